"""The surfaces of STEP and IGES files, divided into triangles by cascadio."""

import ctypes
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from hullwave_hulls.errors import InputError, warn
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.geometry.surface import UNITS, Surface
from hullwave_hulls.readers.exchange import read_with_trimesh
from hullwave_hulls.readers.iges import assembled, prepared

# The largest gap between a CAD surface and its triangles, over the hull's length.
_TOLERANCE = 2e-5
_STEP_UNITS = {
    rb"CONVERSION_BASED_UNIT\s*\(\s*'INCH": 0.0254,
    rb"CONVERSION_BASED_UNIT\s*\(\s*'F(OO|EE)T": 0.3048,
    rb"CONVERSION_BASED_UNIT\s*\(\s*'YARD": 0.9144,
    rb"\.MILLI\.\s*,\s*\.METRE\.": 1e-3,
    rb"\.CENTI\.\s*,\s*\.METRE\.": 0.01,
    rb"\.DECI\.\s*,\s*\.METRE\.": 0.1,
}
_STEP_POINT = re.compile(rb"#(\d+)\s*=\s*CARTESIAN_POINT\s*\(\s*(?:'(?:[^']|'')*'|\$)\s*,([^;]*);")
_STEP_NUMBER = rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_STEP_COORDINATES = re.compile(rb"\(%b(?:,%b){0,2}\)\)" % (_STEP_NUMBER, _STEP_NUMBER))


def read_step(content: bytes, name: str) -> Surface:
    """The surfaces of a STEP file, in triangles."""
    if b"END-ISO-10303" not in content[-4096:]:
        raise InputError(f"{name} is truncated, or is not a STEP file. Copy or export it again.")
    for number, written in _STEP_POINT.findall(content):
        if not _STEP_COORDINATES.fullmatch(re.sub(rb"\s|/\*.*?\*/", b"", written)):
            raise InputError(f"{name} is damaged at its point #{number.decode()}. Copy or export it again.")
    if re.search(rb"=\s*INVISIBILITY\s*\(", content):
        warn(f"{name} has hidden objects, which are read with the rest. Export the hull's surfaces alone.")
    stated = (unit for pattern, unit in _STEP_UNITS.items() if re.search(pattern, content, re.IGNORECASE))
    return _divided(content, "step", next(stated, 1.0), name)


def read_iges(content: bytes, name: str) -> Surface:
    """The visible surfaces of an IGES file, in triangles."""
    file = prepared(content, name)
    try:
        surface = _divided(file.content, "iges", file.stated, name)
    except InputError as error:
        raise InputError(
            f"{error}{' Its blanked surfaces are left out: show them.' * bool(file.hidden)}"
        ) from None
    notes = (f"Left out the file's blanked objects: {file.hidden:,}.",) * bool(file.hidden)
    return replace(surface, notes=(*notes, *surface.notes), unit=file.unit)


def _divided(content: bytes, kind: Any, unit: float, name: str) -> Surface:
    try:
        import cascadio
    except ImportError:
        raise InputError(
            f'{name} needs the optional CAD reader. Install it with `pip install "hullwave[{kind}]"`.'
        ) from None

    def triangulated(
        source: bytes, tolerance: float = 0.1, angle: float = 0.5, relative: bool = True
    ) -> Mesh:
        with _without_printing():
            packed = cascadio.load(source, kind, tolerance, angle, relative, use_parallel=False)
        if b'"mode":4' not in packed:  # glTF's code for triangles
            raise InputError(
                f"{name} holds no surface that can be read. Export the hull's surfaces, and not its curves alone."
            )
        return read_with_trimesh(packed, "glb", name).mesh

    # cascadio takes its tolerance in millimetres. It gives STEP in metres, and IGES in a unit that is measured here.
    metre = float(np.ptp(triangulated(_square_metre()).vertices)) if kind == "iges" else 1.0
    length = float(np.ptp(triangulated(content).vertices, axis=0).max()) / metre
    mesh = triangulated(content, _TOLERANCE * length / UNITS["mm"], 0.2, False)
    note = f"Divided the CAD surfaces into {len(mesh.faces):,} triangles."
    return Surface(Mesh(mesh.vertices / (metre * unit), mesh.faces), (note,), unit)


def _square_metre() -> bytes:
    """An IGES file of one flat patch."""
    return assembled(
        [",,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,6,1HM,1,1.,,1.E-6,1.,,,11,0;"],
        [f"{128:8}{1:8}{'00000000':>56}", f"{128:8}{2:24}{0:8}"],
        [
            f"{'128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,':64}{1:8}",
            f"{'0.,0.,0.,1.,0.,0.,0.,1.,0.,1.,1.,0.,0.,1.,0.,1.;':64}{1:8}",
        ],
    )


@contextmanager
def _without_printing() -> Iterator[None]:
    """The library reports on the process's standard output, where a command's JSON goes."""
    try:
        saved = os.dup(1)
    except OSError:  # there is none
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        # Into a pipe or a file, C holds its output back, and would write it after the JSON's place is restored.
        with suppress(OSError, AttributeError):
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
