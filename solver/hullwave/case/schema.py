"""The tables and keys of a case."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, model_validator

from hullwave.case.criteria import CriteriaTable
from hullwave.case.initial import VELOCITIES, InitialTable
from hullwave.case.polar import PolarTable
from hullwave.case.prescribed import PrescribedTable
from hullwave.case.quantities import AnyCase, NotNegative, Positive, Speed
from hullwave.case.study import StudyTable
from hullwave.case.table import Table, explained
from hullwave.case.water import WaterTable
from hullwave.constants import MOTIONS
from hullwave.errors import InputError, one_of, suggestion
from hullwave_hulls.limits import FEWEST_PANELS, MOST_PANELS


def _signed(axis: Any) -> Any:
    return f"+{axis}" if axis in ("x", "y", "z") else axis


def _motion(name: Any) -> Any:
    if name not in MOTIONS:
        raise ValueError(f"'{name}' is not a motion. {suggestion(str(name), MOTIONS)}")
    return name


def _choice(given: Any) -> Any:
    """A model's table, from the shorter forms that Python allows: the model, or a partial call of it."""
    if isinstance(given, partial) and not given.args and not vars(given):
        return {"model": given.func, **given.keywords}
    if not isinstance(given, Mapping):
        return {"model": given} if callable(given) or isinstance(given, str) else given
    return {"model" if str(key).lower() == "model" else key: value for key, value in given.items()}


Axis = Annotated[Literal["+x", "-x", "+y", "-y", "+z", "-z"], BeforeValidator(_signed), AnyCase]
Motion = Annotated[str, BeforeValidator(_motion), AnyCase]
Choice = Annotated[dict[str, Any], BeforeValidator(_choice)]


class HullTable(Table):
    """Where the hull comes from, and how finely it is resolved."""

    name: Annotated[str, Field(min_length=1, max_length=80)] | None = None
    """The ship's name, for figures and reports. Default: that of the file or of the bundled hull."""
    file: Path | None = None
    """A mesh or a table of offsets."""
    builtin: Annotated[str, AnyCase] | None = None
    """A bundled hull: `c11`, `ropax`, `wigley`, or `wigley1` to `wigley4`."""
    mesh: Annotated[Any, BeforeValidator(lambda source: getattr(source, "mesh", source))] = None
    """From Python only: a `trimesh.Trimesh`, or what `hw.generate_hull` returns."""
    scale: Positive | tuple[Positive, Positive, Positive] | None = None
    """Metres per unit of the file, or three factors: length, beam, height."""
    units: Annotated[Literal["m", "cm", "mm", "ft", "in"], AnyCase] | None = None
    """The file's unit, in place of `scale`."""
    bow: Axis = "+x"
    """The file's axis that points forward."""
    up: Axis = "+z"
    """The file's axis that points up."""
    baseline: float | None = None
    """The baseline, in the file's own coordinate on the `up` axis. Default: the lowest point."""
    deck_height: Positive | None = None
    """Metres above the baseline to which a hull without topsides is extended."""
    lpp: Positive | None = None
    """Length between perpendiculars in metres. Default: the waterline length."""
    panels: Annotated[int, Field(ge=FEWEST_PANELS, le=MOST_PANELS)] | None = None
    """The most triangles in the working mesh. Default: by convergence."""
    sections: int = Field(default=41, ge=5, le=1001)
    """Stations for strip theory."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.mesh is None:
            one_of(file=self.file, builtin=self.builtin)
        else:
            one_of(file=self.file, builtin=self.builtin, mesh=self.mesh)
        one_of(scale=self.scale, units=self.units, required=False)
        if self.bow[1] == self.up[1]:
            raise ValueError(f"bow and up both lie along {self.up[1]}: they must be different axes.")
        for_files = self.units, self.baseline, self.deck_height
        if self.builtin and ((self.bow, self.up) != ("+x", "+z") or any(for_files)):
            raise ValueError("units, bow, up, baseline and deck_height describe a file, not a builtin hull.")
        return self


class LoadingTable(Table):
    """Mass and its distribution. A builtin hull brings its own, which these keys override."""

    draught: Positive | None = None
    """Metres above the baseline, at the middle of the waterline."""
    displacement: Positive | None = None
    """Tonnes, in place of `draught`."""
    trim: float | None = None
    """Draught aft less draught forward, in metres over Lpp. Default: even keel."""
    lcg: float | None = None
    """Metres forward of the hull's own origin, in place of `trim`."""
    tcg: float | None = None
    """Metres from the centreplane to G, to port. The ship then lists. Default: 0."""
    gm: float | None = None
    """Metacentric height in metres."""
    kg: float | None = None
    """Height of G above the baseline in metres, in place of `gm`."""
    allow_negative_gm: bool = False
    """Let a ship that is unstable upright be free in roll."""
    roll_period: Positive | None = None
    """Seconds, in water, at small angles and at rest."""
    kxx: Positive | None = None
    """Roll radius of gyration in air, in metres, in place of `roll_period`. Default: 0.38 B."""
    kyy: Positive | None = None
    """Pitch radius of gyration in metres. Default: 0.25 Lpp."""
    kzz: Positive | None = None
    """Yaw radius of gyration in metres. Default: 0.25 Lpp."""
    ixz: float | None = None
    """The product of inertia ∫ x z dm about G, in kg m². Default: 0."""
    weights: Path | None = None
    """A [table of masses](girder-loads.md#weights) along the ship. It sets the keys above that are not given."""
    water_density: float = Field(default=1025.0, ge=500, le=2000)
    """kg/m³."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for first, second in ALTERNATIVE_LOADING_KEYS:
            one_of(**{first: getattr(self, first), second: getattr(self, second)}, required=False)
        return self


ALTERNATIVE_LOADING_KEYS = ("draught", "displacement"), ("trim", "lcg"), ("gm", "kg"), ("roll_period", "kxx")


class RunTable(Table):
    """What the ship is asked to do, and how time is stepped."""

    speed: Speed | None = None
    """In m/s, or as "12 kn". Default: at rest."""
    froude: NotNegative | None = None
    """Froude number on Lpp, in place of `speed`."""
    duration: Positive | None = None
    """Seconds. Default: 300 √(Lpp/g), which is half an hour for a ship of 350 m."""
    time_step: Positive | None = None
    """Seconds. Default: chosen from the ship, the sea and the forces."""
    output_every: int = Field(default=1, ge=1)
    """Keep one step in so many."""
    ramp: NotNegative | None = None
    """Seconds over which the waves grow to full height. Default: five wave periods."""
    initial_heel: float = Field(default=0.0, gt=-180, lt=180)
    """Degrees, starboard down. The ship starts balanced in heave and pitch at this heel."""
    initial_roll_rate: float = 0.0
    """Degrees per second."""
    free: tuple[Motion, ...] = MOTIONS
    """The motions that are not locked. A locked surge tows the ship at its speed."""
    mode: Annotated[Literal["moored", "free_running"], AnyCase] = "moored"
    """`moored` holds the ship to its track by soft springs; `free_running` leaves that to the forces."""
    spring_period: Positive | None = None
    """Seconds: the springs' natural period in surge and sway; that in yaw is half. Default: 25 √(Lpp/g)."""
    method: Annotated[Literal["two_stage", "direct"], AnyCase] = "two_stage"
    """`direct` integrates the whole motion by Cummins' equation, as a cross-check."""
    steady_flow: bool = False
    """Whether the ship has her own steady wave, with the sinkage, the trim and the change of GM that it gives."""
    capsize_angle: float = Field(default=90.0, gt=0)
    """Degrees of roll at which the run ends as a capsize."""
    realisation: int = Field(default=0, ge=0)
    """Which of the independent records of an irregular sea's seed to run."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        one_of(speed=self.speed, froude=self.froude, required=False)
        if abs(self.initial_heel) >= self.capsize_angle:
            raise ValueError("initial_heel is past capsize_angle: lower the one or raise the other.")
        if self.initial_roll_rate and "roll" not in self.free:
            raise ValueError("initial_roll_rate needs roll among the free motions.")
        return self


class Case(Table):
    """Everything that a run depends on. Each table may be given as a dict of the case file's keys."""

    plugins: tuple[Path, ...] = ()
    """Python files whose models this case may name. Loading the case runs them."""
    hull: HullTable
    loading: LoadingTable = LoadingTable.model_construct()
    sea: Choice = Field(default_factory=dict)
    water: WaterTable = WaterTable.model_construct()
    run: RunTable = RunTable.model_construct()
    initial: InitialTable = InitialTable.model_construct()
    forces: dict[str, Choice] = Field(default_factory=dict)
    observers: dict[str, Choice] = Field(default_factory=dict)
    prescribed: dict[Motion, PrescribedTable] = Field(default_factory=dict)
    hydrodynamics: Choice = Field(default_factory=dict)
    study: StudyTable = StudyTable.model_construct()
    resistance: Choice = Field(default_factory=dict)
    polar: PolarTable = PolarTable.model_construct()
    criteria: CriteriaTable = CriteriaTable.model_construct()
    folder: Path = Field(default_factory=Path.cwd)
    """What relative paths start from. Default: the case file's folder."""
    format_version: Literal[1] = 1
    """The version of the case format."""

    def __init__(self, **tables: Any) -> None:
        try:
            super().__init__(**tables)
        except ValidationError as error:
            raise explained(error) from None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if "roll" in self.prescribed and (self.run.initial_heel or self.run.initial_roll_rate):
            raise ValueError(
                "prescribed.roll contradicts run.initial_heel and run.initial_roll_rate: remove those."
            )
        for place, value in self.initial.values().items():
            key, motion = (*MOTIONS, *VELOCITIES)[place], MOTIONS[place % 6]
            if motion in self.prescribed:
                raise ValueError(f"prescribed.{motion} contradicts initial.{key}: remove one.")
            if motion not in self.run.free and (
                self.initial.after_ramp or (place >= 6 and (value or key == "u"))
            ):
                raise ValueError(f"initial.{key} needs {motion} among the free motions.")
        if abs(self.initial.roll or 0) >= self.run.capsize_angle:
            raise ValueError("initial.roll is past run.capsize_angle: lower the one or raise the other.")
        return self

    def __repr__(self) -> str:
        tables = {name: table for name, table in self.given().items() if name != "folder" and table}
        return "Case(\n" + "".join(f"    {name}={_brief(table)},\n" for name, table in tables.items()) + ")"

    __str__ = __repr__

    def given(self) -> dict[str, Any]:
        """The keys that were set, as nested dicts."""
        return {**_given(self), "folder": self.folder}

    def updated(self, changes: Mapping[str, Any]) -> "Case":
        """A copy with dotted keys set, such as {"sea.amplitude": 1.5}. None removes a key or a table."""
        return Case(**with_changes(self.given(), changes))

    def path(self, file: Path) -> Path:
        """Where a file that the case names lies."""
        path = self.folder / file.expanduser()
        written_on_windows = self.folder / str(file).replace("\\", "/")
        return written_on_windows if not path.exists() and written_on_windows.exists() else path


def starts_rolling(case: Case) -> bool:
    """Whether the case itself takes the ship from upright."""
    run, initial = case.run, case.initial
    return any((run.initial_heel, run.initial_roll_rate, initial.roll, initial.p, case.loading.tcg))


def _given(value: Any) -> Any:
    if isinstance(value, Table):
        return {key: _given(item) for key, item in value if key in value.model_fields_set}
    return {key: _given(item) for key, item in value.items()} if isinstance(value, dict) else value


def _brief(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {_brief(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join([*map(_brief, value[:6]), *["..."] * (len(value) > 6)]) + "]"
    if value is None or isinstance(value, str | int | float | Path):
        return repr(str(value) if isinstance(value, Path) else value)
    return getattr(value, "__name__", None) or f"<{type(value).__name__}>"


def with_changes(tables: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Nested dicts with dotted keys set or, for None, removed."""
    tables = _given(tables)
    for dotted, value in changes.items():
        *parents, last = dotted.split(".")
        table = tables
        for parent in parents:
            table = table.setdefault(_as_spelt(parent, table), {})
            if not isinstance(table, dict):
                raise InputError(f"Cannot set {dotted}: {parent} is a value, not a table.")
        if value is None:
            table.pop(_as_spelt(last, table), None)
        else:
            table[_as_spelt(last, table)] = _given(value)
    return tables


def _as_spelt(key: str, table: Mapping[str, Any]) -> str:
    return key if key in table else next((known for known in table if known.lower() == key.lower()), key)
