"""Telling a file that a command wrote earlier from a file of the user's."""

import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

_NETCDF_START = b"\x89HDF"
_PNG_END = b"\0\0\0\0IEND\xaeB`\x82"
_COMMENTS = {".toml": b"\n# %b\n", ".pdf": b"%%%b\n", ".svg": b"<!-- %b -->\n", ".html": b"\n<!-- %b -->\n"}
_COMMENTS[".pvd"] = _COMMENTS[".html"]
_LOOKED_AT = 4096  # bytes at each end
_WRITTEN_TOGETHER = 120  # seconds


def attributes_of(path: Path) -> dict[str, Any]:
    """The attributes of a result file. Any other file has none."""
    with suppress(OSError, RuntimeError, UnicodeError):
        if path.is_file() and _ends(path)[0].startswith(_NETCDF_START):
            from hullwave.results.netcdf import opened

            with opened(path) as file:
                if "format_version" in file.ncattrs():
                    return {name: file.getncattr(name) for name in file.ncattrs()}
    return {}


def mark(path: Path, kind: str) -> None:
    """Note at the end of a picture, a page or a case, where no viewer shows it, what kind of result it is of."""
    suffix = path.suffix.lower()
    with path.open("rb+") as file:
        if suffix == ".png":
            chunk = b"tEXtComment\0" + _mark(kind)
            file.seek(-len(_PNG_END), 2)
            file.write((len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) + _PNG_END)
        elif suffix in _COMMENTS:
            file.seek(0, 2)
            file.write(_COMMENTS[suffix] % _mark(kind))


def is_earlier_output(path: Path, kind: str) -> bool:
    """Whether a command wrote this file, for this kind of result."""
    if attributes := attributes_of(path):
        return attributes.get("kind") == kind
    try:
        start, end = _ends(path)
    except OSError:
        return False
    if path.suffix == ".csv":  # which has no room for a mark
        heading = start.partition(b"\r\n")[0]
        is_ours = heading.startswith(b'"variable",') and heading.endswith(b',"value","units"')
        return is_ours and b'\r\n"added_mass",' in path.read_bytes() and kind == "coefficients"
    return _mark(kind) in end or _is_from_before_marks(path, kind, start + end)


def _is_from_before_marks(path: Path, kind: str, content: bytes) -> bool:
    """Versions before 0.3 left no mark, so their pictures are known by the result that was written with them."""
    beside = attributes_of(result := path.with_suffix(".nc"))
    return (
        beside.get("kind") == kind
        and str(beside.get("hullwave_version")).startswith(("0.1.", "0.2."))
        and (b"<footer>Written by Hullwave" if path.suffix == ".html" else b"Matplotlib") in content
        and b"Hullwave output:" not in content
        and abs(path.stat().st_mtime - result.stat().st_mtime) < _WRITTEN_TOGETHER
    )


def _mark(kind: str) -> bytes:
    return f"Hullwave output: {kind}.".encode()


def _ends(path: Path) -> tuple[bytes, bytes]:
    if not path.is_file():  # a pipe would never open
        raise FileNotFoundError(path)
    with path.open("rb") as file:
        start = file.read(_LOOKED_AT)
        file.seek(max(path.stat().st_size - _LOOKED_AT, 0))
        return start, file.read()
