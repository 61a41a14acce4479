"""Several variants of a case, run in the same waves."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullwave.analyses.simulate import simulate
from hullwave.assembly.problem import Problem, prepare
from hullwave.case.schema import Case
from hullwave.contract.waves import Waves
from hullwave.discovery.reading import read_case_file
from hullwave.errors import ComputationError, InputError, collecting, warn
from hullwave.results.comparison import side_by_side
from hullwave.results.file import open_result
from hullwave.results.labels import resolved_case
from hullwave.studies.compare.measured import Measured
from hullwave.studies.compare.variants import variants_of

if TYPE_CHECKING:
    import xarray as xr

_NETCDF_MARKS = (b"\x89HDF", b"CDF\x01", b"CDF\x02")


def compare(
    subjects: Any,
    vary: Mapping[str, Sequence[Any]] | None = None,
    *,
    measured: str | Path | None = None,
    scale: float = 1.0,
    columns: Mapping[str, str] | None = None,
    shift: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> "xr.Dataset":
    """Run variants in the same waves, and gather their records and statistics along the dimension `variant`.

    `subjects` is a case, a result or the path of either. It may also be a list of them, or a dict by name. `vary`
    maps dotted keys to lists of values, and each case is run with every combination.

    `measured` is a table of time histories at the model `scale`, to compare the runs with. `columns` maps channels,
    and `time`, to that table's names. `shift` is the full-scale seconds to add to its times, by default the best
    fit.
    """
    with collecting([]) as notes:
        variants = _variants(subjects, vary or {})
        if measured is None and (scale != 1 or columns or shift is not None):
            raise InputError(
                "A scale, columns and a shift describe a measured file, but none is given. Give one, or leave them out."
            )
        test = None if measured is None else Measured(Path(measured), scale, columns or {}, shift)
        if len(variants) < (1 if test else 2):
            raise InputError(
                "A comparison needs two variants or more: vary a key, or give several cases or results, or a "
                "measured file."
            )
        waves = _shared_waves({name: case for name, case in variants.items() if isinstance(case, Case)})
        results = {}
        for done, (name, subject) in enumerate(variants.items()):

            def advanced(share: float, done: int = done) -> None:
                if progress:
                    progress((done + share) / len(variants))

            if name in waves:
                results[name] = _run(name, subject, waves[name], advanced)
            else:
                results[name] = subject
                notes += json.loads(subject.attrs["warnings"])
        comparison = side_by_side(results)
        if test:
            comparison = comparison.assign(test.variables(list(results.values())))
    return comparison.assign_attrs(warnings=json.dumps(list(dict.fromkeys(notes))))


def read_subject(path: Path, changes: Mapping[str, Any] | None = None) -> "Case | xr.Dataset":
    """A result or a case, whichever the file holds. A case's models are checked later, variant by variant."""
    is_result = path.suffix.lower() == ".nc"
    with suppress(OSError), path.open("rb") as file:
        is_result = is_result or file.read(4) in _NETCDF_MARKS
    return open_result(path) if is_result else read_case_file(path, changes)


def _variants(subjects: Any, vary: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
    if isinstance(subjects, dict):
        named = [(str(name), subject) for name, subject in subjects.items()]
    else:
        listed = list(subjects) if isinstance(subjects, list | tuple) else [subjects]
        named = list(zip(names_for(listed), listed, strict=True))
    named = [(name, read_subject(Path(s)) if isinstance(s, str | Path) else s) for name, s in named]
    if vary and not any(isinstance(subject, Case) for _, subject in named):
        raise InputError("Only a case can be varied, and none is given.")
    variants: dict[str, Any] = {}
    for name, subject in named:
        if not isinstance(subject, Case) and getattr(subject, "attrs", {}).get("kind") != "simulation":
            raise InputError(f"{name} is neither a case nor the result of a simulation.")
        found = [(name, subject)]
        if vary and isinstance(subject, Case):
            found = [(f"{name}: " * (len(named) > 1) + own, case) for own, case in variants_of(subject, vary)]
        for own, variant in found:
            variants[own if own not in variants else f"{own} ({len(variants) + 1})"] = variant
    return variants


def names_for(subjects: Sequence[Any]) -> list[str]:
    """Files go by their stems, or their paths where those are alike; objects by their numbers."""
    stems = [Path(s).stem if isinstance(s, str | Path) else None for s in subjects]
    return [
        f"variant {number}" if stem is None else stem if stems.count(stem) == 1 else str(subject)
        for number, (stem, subject) in enumerate(zip(stems, subjects, strict=True), 1)
    ]


def _shared_waves(cases: Mapping[str, Case]) -> dict[str, Waves]:
    """Set every variant up before any runs. Those of one sea take the record that lasts longest."""
    seas: dict[str, list[tuple[str, Problem]]] = {}
    for name, case in cases.items():
        with _naming(name):
            problem = prepare(case)
        table = resolved_case(case, problem.choices, problem.ship)["sea"]
        sea = json.dumps([table, case.run.realisation], default=_whole), problem.choices.sea.offer.identity
        seas.setdefault(repr(sea), []).append((name, problem))
    waves: dict[str, Waves] = {}
    for group in seas.values():
        longest = max((problem for _, problem in group), key=lambda p: (len(p.waves), p.duration))
        waves |= {name: longest.waves for name, _ in group}
    return waves


def _whole(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else repr(value)


def _run(name: str, case: Case, waves: Waves, progress: Callable[[float], None]) -> "xr.Dataset":
    with _naming(name):
        try:
            return simulate(case, waves=waves, progress=progress)
        except ComputationError as error:
            if error.result is None or not error.result.sizes["time"]:
                raise
            warn(f"{name}: {error}")
            return error.result


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, ComputationError) as error:
        raise type(error)(f"{name}: {error}") from None
