"""Where a command's files go. Every output is decided here, before any work.

No file that the command reads is written. A file that the user did not name, a side file, replaces only an
earlier output of its own kind. If any other file has its name, it takes another.
"""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullwave.cli.console import Reply, as_text
from hullwave.cli.side_files import is_earlier_output, mark
from hullwave.errors import InputError, warn
from hullwave.files import check_writable, is_netcdf, replacing

if TYPE_CHECKING:
    import xarray as xr

    from hullwave.case.schema import Case

_PICTURES = ".png", ".pdf", ".svg"


class Places:
    """Where a command with these inputs may write."""

    def __init__(self, inputs: Iterable[Path]) -> None:
        self._inputs = list(inputs)

    def named(self, path: Path) -> Path:
        """A file that the user named, which may replace anything but an input."""
        check_writable(path)
        if self._is_input(path):
            raise InputError(
                f"Writing {path} would overwrite a file that this command or its case reads. Give -o another name."
            )
        return path

    def side(self, path: Path, kind: str) -> Path:
        """A file that the user did not name: `path` if that is safe, and otherwise NAME.KIND.SUFFIX."""
        others = (path.with_suffix(f".{kind}{n if n > 1 else ''}{path.suffix}") for n in count(1))
        free = next(
            place
            for place in chain([path], others)
            if not self._is_input(place) and (not os.path.lexists(place) or is_earlier_output(place, kind))
        )
        check_writable(free)
        if free != path:
            what = "an input" if self._is_input(path) else "not an earlier output of this kind"
            warn(f"{path} is {what}, and is left as it is. The new file is {free}.")
        return free

    def _is_input(self, path: Path) -> bool:
        for file in self._inputs:
            with suppress(OSError):
                if os.path.realpath(path) == os.path.realpath(file) or path.samefile(file):
                    return True
        return False


@dataclass(frozen=True)
class Outputs:
    """A NetCDF file and a picture of the same name, and the JSON or a page too if the command writes one."""

    data: Path
    picture: Path
    summary: Path | None
    page: Path | None
    kind: str
    places: Places
    _stem: Path

    def beside(self, ending: str, kind: str | None = None) -> Path:
        """A further side file, whose name has this ending, such as ".csv". Ask for it before any work."""
        return self.places.side(self._stem.with_name(self._stem.name + ending), kind or self.kind)

    def write(self, dataset: "xr.Dataset", reply: Reply) -> None:
        """Save a dataset, its page and its picture."""
        from hullwave.results.file import save_result

        save_result(dataset, self.data)
        if self.page:
            from hullwave.report.page import write_report

            write_report(dataset, self.page)
            mark(self.page, self.kind)
        self.finish(dataset, reply)

    def second_picture(self, name: str) -> Path:
        """STEM_NAME in the format of the picture. Ask for it before any work."""
        return self.beside(f"_{name}{self.picture.suffix}")

    def draw(self, dataset: "xr.Dataset", path: Path, **options: Any) -> None:
        """Save a figure, marked as this command's."""
        from hullwave.plots.figures import plot

        plot(dataset, path, **options)
        mark(path, self.kind)

    def write_case(self, case: "Case", path: Path, comment: str) -> None:
        """Save a case, marked as this command's."""
        from hullwave.discovery.writing import save_case

        save_case(case, path, comment=comment)
        mark(path, self.kind)

    def finish(self, dataset: "xr.Dataset", reply: Reply) -> None:
        """Draw a dataset that is already saved, and say where the files are."""
        self.draw(dataset, self.picture)
        reply.data.setdefault("warnings", json.loads(dataset.attrs["warnings"]))
        if (error := dataset.attrs.get("grid_error")) is not None:
            reply.data["grid_error"] = float(error)
            reply.lines += [
                "",
                f"Stage 1's grid error is probably up to {error:.2g} of the wave's amplitude or slope.",
            ]
        reply.data |= {"output": self.data, "plot": self.picture}
        reply.lines += ["", f"Wrote {self.data} and {self.picture}"]
        if self.summary:
            write_json(reply, self.summary)


def outputs(
    chosen: Path | None, default_stem: str, kind: str, places: Places, *, picture: str, page: bool
) -> Outputs:
    """The files for -o. Without it they go into the current folder."""
    path = places.named(chosen) if chosen else Path(f"{default_stem}.nc")
    suffix, pages = path.suffix.lower(), (".html", ".htm") if page else ()
    if not is_netcdf(path) and suffix not in ("", ".json", *_PICTURES, *pages):
        raise InputError(f"Cannot write {path}: end its name with .nc, .png, .pdf, .svg or .json.")

    def place(is_named: bool, usual: str) -> Path:
        return path if chosen and is_named else places.side(path.with_suffix(usual), kind)

    return Outputs(
        place(is_netcdf(path) or not suffix, ".nc"),
        place(suffix in _PICTURES, picture),
        path if suffix == ".json" else None,
        place(suffix in pages, ".html") if page else None,
        kind,
        places,
        path.with_suffix(""),
    )


def write_json(reply: Reply, path: Path) -> None:
    """Save what --json prints."""
    with replacing(path) as temporary:
        temporary.write_text(as_text(reply.data) + "\n", encoding="utf-8")
