"""A run as a time series for ParaView: the moving hull with its pressures, and the sea's surface."""

import math
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.sax.saxutils import escape

import numpy as np
from pyevtk.hl import gridToVTK, unstructuredGridToVTK
from pyevtk.vtk import VtkGroup, VtkTriangle

from hullwave.analyses.replay import Replay
from hullwave.case.schema import Case
from hullwave.contract.state import State
from hullwave.errors import InputError, collecting
from hullwave.files import hidden_beside, replacing
from hullwave.frames import rotation
from hullwave.report.animation import FRAME_STEP, MOST_FRAMES, stretch, write_still
from hullwave.report.source import opened_for
from hullwave.results.file import writing

if TYPE_CHECKING:
    import xarray as xr

_CELLS, _REACH = 96, 0.75  # across the patch of sea; and from G to its edge, in Lpp
_FRAME_FILE = re.compile(r"hull_\d{5,}\.vtu|sea_\d{5,}\.vts")


def export(
    result: "xr.Dataset | str | Path",
    path: str | Path,
    case: Case | None = None,
    *,
    start: float | None = None,
    end: float | None = None,
    interval: float | None = None,
    follow: bool = False,
    picture: str | Path | None = None,
    progress: Callable[[float], None] | None = None,
) -> dict[str, Any]:
    """Run a simulation again, and write the hull with its pressures and the sea's surface for ParaView.

    `path` ends in .pvd, and the frames go into a folder beside it. They are `interval` seconds apart, from `start` to
    `end`: by default 300 of them, round the largest roll. With `follow`, the origin moves along with the ship.
    Give the `case` if it has plugin files, or objects from Python. A `picture` shows the frame of largest roll.
    Returns the `files`, the number of `frames`, their `start`, `end` and `interval`, and the `warnings`.
    """
    path = Path(path)
    if path.suffix.lower() != ".pvd":
        raise InputError(f"Cannot write {path}: end its name with .pvd.")
    if interval is not None and not 0 < interval < math.inf:
        raise InputError(f"interval must be a time in seconds, above zero, not {interval:g}.")
    with collecting([]) as notes, _opened(result, path) as stored:
        replay = Replay(stored, case)
        dt, ship = replay.time_step, replay.ship
        stride = max(round((interval or FRAME_STEP * ship.time_scale) / dt), 1)
        first, last = stretch(
            stored["time"].values, stored["roll"].values, (MOST_FRAMES - 1) * stride * dt, start, end
        )
        steps = range(round(first / dt), round(last / dt) + 1, stride)
        most, names = None, []
        with writing(path), _frames_beside(path) as (draft, folder):
            for number, (state, hull) in enumerate(replay.frames(steps, progress)):
                origin = np.array([state.x, state.y, 0.0]) * follow
                names.append((f"hull_{number:05d}.vtu", f"sea_{number:05d}.vts"))
                _write_hull(draft / names[-1][0], hull, state, origin, ship.lpp)
                _write_sea(draft / names[-1][1], replay, state, origin, ship.lpp)
                if most is None or abs(state.roll) >= abs(most[0].roll):
                    most = state, hull
        assert most is not None
        steps = steps[: len(names)]
        with writing(path), replacing(path) as temporary:
            _write_index(temporary, folder.name, [step * dt for step in steps], names)
        if picture is not None:
            write_still(stored, Path(picture), ship, most[0].t, most[1])
    return {
        "files": [path, *(folder / name for pair in names for name in pair)],
        "frames": len(steps),
        "start": steps[0] * dt,
        "end": steps[-1] * dt,
        "interval": stride * dt,
        "warnings": notes,
    }


@contextmanager
def _opened(result: "xr.Dataset | str | Path", path: Path) -> Iterator["xr.Dataset"]:
    stored = opened_for(result, path, load=False)
    try:
        yield stored
    finally:
        if stored is not result:
            stored.close()


@contextmanager
def _frames_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """A hidden folder, and the one whose place it takes if the block succeeds. That holds frames or nothing."""

    def is_free(folder: Path) -> bool:
        if folder.is_symlink() or not folder.is_dir():
            return not (folder.is_symlink() or folder.exists())
        return all(_FRAME_FILE.fullmatch(file.name) and file.is_file() for file in folder.iterdir())

    names = (path.with_name(f"{path.stem}_frames{n if n > 1 else ''}") for n in count(1))
    folder, draft = next(filter(is_free, names)), hidden_beside(path.with_name("frames"))
    draft.mkdir()
    try:
        yield draft, folder
        if folder.exists():
            shutil.rmtree(folder)
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _write_hull(file: Path, hull: "xr.Dataset", state: State, origin: np.ndarray, lpp: float) -> None:
    turned, faces = (
        np.array(rotation(state.roll, state.pitch, state.yaw)),
        hull["faces"].values.astype(np.int32),
    )
    points = turned @ hull["vertices"].values.T + (np.array([state.x, state.y, state.z]) - origin)[:, None]
    unstructuredGridToVTK(
        str(file.with_suffix("")),
        *_stored(points, lpp),
        faces.ravel(),
        3 * np.arange(1, len(faces) + 1, dtype=np.int32),
        np.full(len(faces), VtkTriangle.tid, np.uint8),
        cellData={
            name: part.values.astype(np.float32) for name, part in hull.items() if part.dims == ("face",)
        },
        pointData={"pressure": hull["vertex_pressure"].values.astype(np.float32)},
    )


def _write_sea(file: Path, replay: Replay, state: State, origin: np.ndarray, lpp: float) -> None:
    line = np.linspace(-_REACH, _REACH, _CELLS + 1) * lpp
    x, y, elevation = state.x + line, state.y + line, replay.elevation(line)
    points = np.array(
        [*np.meshgrid(x - origin[0], y - origin[1], indexing="ij"), state.water_level + elevation]
    )
    gridToVTK(
        str(file.with_suffix("")),
        *_stored(points[..., None], lpp),
        pointData={"elevation": elevation[..., None].astype(np.float32)},
    )


def _stored(points: np.ndarray, lpp: float) -> np.ndarray:
    """In single precision, unless the ship has sailed too far for it."""
    return np.ascontiguousarray(points, np.float32 if np.abs(points).max() < 50 * lpp else float)


def _write_index(file: Path, folder: str, times: list[float], names: list[tuple[str, str]]) -> None:
    index = VtkGroup(str(file.absolute().with_suffix("")))
    for t, pair in zip(times, names, strict=True):
        for part, name in enumerate(pair):
            place = Path(index.root, escape(folder, {'"': "&quot;"}), name)  # the writer escapes nothing
            index.addFile(str(place), round(t, 9), part=str(part), name=name.partition("_")[0])
    index.save()
    file.with_suffix(".pvd").replace(file)
