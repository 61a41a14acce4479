"""One web page that holds all it shows."""

import base64
import hashlib
import io
import json
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from hullwave import __version__
from hullwave.errors import ComputationError, InputError
from hullwave.files import replacing
from hullwave.plots.figures import plot
from hullwave.plots.load_tables import TITLES, tabulated
from hullwave.report import charts, criteria, facts
from hullwave.report.inside import inside_of
from hullwave.report.playback import playback_of
from hullwave.report.scene import scene_of
from hullwave.report.source import opened_for
from hullwave.results.budget import force_budget, settled_from
from hullwave.results.file import writing
from hullwave.results.hull_loads import observers_of, stability_tables
from hullwave.results.summary import summarise
from hullwave.statics.girder import ASSUMED
from hullwave_hulls.errors import unheard

if TYPE_CHECKING:
    import xarray as xr

_MOST_OUTPUTS = 40
_CAPTIONS = {
    "girder_loads": "The loads on a rigid hull, about the centreplane at the height of G.",
    "hull_pressure": "Each point is given forward of midships, to port and above the baseline.",
}


def write_report(result: "xr.Dataset | str | Path", path: str | Path) -> None:
    """Write any of Hullwave's datasets, or its file, as an HTML page that works offline. No plugin is run."""
    dataset = opened_for(result, Path(path))
    attributes = dataset.attrs
    content = _simulation(dataset) if attributes["kind"] == "simulation" else _study(dataset)
    script = (
        "\n".join(map(_asset, ("surface.js", "picture.js", "inside.js", "player.js")))
        if "playback" in content
        else ""
    )
    templates = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    templates.filters["number"] = facts.number
    page = templates.from_string(_asset("page.html")).render(
        content,
        title=attributes.get("hull_name", "Hullwave"),
        status=attributes.get("status"),
        message=attributes.get("message"),
        warnings=json.loads(attributes.get("warnings", "[]")),
        provenance=facts.provenance(dataset),
        case=facts.case_keys(dataset),
        version=__version__,
        style=_asset("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    with writing(path), replacing(path) as temporary:
        temporary.write_bytes(page.encode(errors="replace"))


def _study(dataset: "xr.Dataset") -> dict[str, Any]:
    kind = str(dataset.attrs["kind"])
    if kind == "criteria":
        return criteria.content(dataset, _image)
    return {
        "subtitle": kind.replace("_", " "),
        "figure": _image(plot(dataset), titled=True),
        "scalars": facts.scalars(dataset),
        "hull_loads": _hull_loads(dataset),
    }


def _simulation(result: "xr.Dataset") -> dict[str, Any]:
    """Each part that the result has enough for, and under `omitted` the reasons for the rest."""
    rows = result.sizes["time"]
    omitted: list[str] = []
    content: dict[str, Any] = {"subtitle": facts.conditions(result), "omitted": omitted}
    try:
        content["playback"] = playback_of(scene := scene_of(result), inside_of(result, scene))
    except InputError as error:
        omitted.append(str(error))
    if rows:
        content["headlines"] = facts.headlines(result)
    if rows > 1:
        with unheard():  # the page says how well it closes
            budget, names = force_budget(result), facts.plugin_outputs(result)
        content |= {
            "settled": settled_from(result),
            "transient": summarise(result)["transient"] or "",
            "statistics": facts.statistics(result),
            "histories": _image(plot(result)),
            "portrait": _image(charts.phase_portrait(result)),
            "forces": _image(plot(budget)),
            "budget": _budget_rows(budget),
            "closure": facts.closure(budget),
            "hull_loads": _hull_loads(result),
        }
        for table in stability_tables(result)[:1]:
            content["stability"] = _image(plot(result, observer=table))
        if names:
            content["outputs"] = _image(charts.outputs(result, names[:_MOST_OUTPUTS]))
        if len(names) > _MOST_OUTPUTS:
            omitted.append(f"Only the first {_MOST_OUTPUTS} of the {len(names)} plugin outputs are drawn.")
    if rows >= charts.FEWEST_FOR_SPECTRA:
        content["spectra"] = _image(charts.spectra(result))
    else:
        omitted.append(
            f"The record is too short for {'spectra' if rows > 1 else 'time histories or spectra'}."
        )
    if (setup := result.encoding.get("setup")) is not None:
        content |= {
            "particulars": facts.scalars(setup),
            "transfer": _image(charts.transfer_functions(result)),
        }
        try:
            content["lines"] = _image(charts.lines_and_stability(setup))
        except ComputationError as error:
            omitted.append(f"There is no GZ curve. {error}")
    return content


def _hull_loads(dataset: "xr.Dataset") -> list[dict[str, Any]]:
    """A section for each observer of girder loads or hull pressure."""
    sections, kinds = [], observers_of(dataset)
    for number, (table, kind) in enumerate(kinds.items()):
        before = list(kinds.values())[:number].count(kind)
        words, header, rows = tabulated(dataset, table)
        is_assumed = kind == "girder_loads" and dataset.attrs.get("weights") == "assumed"
        sections.append(
            {
                "id": kind + str(before or ""),
                "heading": f"{TITLES[kind]}: {table}" if before else TITLES[kind],
                "image": _image(plot(dataset, observer=table)),
                "caption": f"{_CAPTIONS[kind]} The table has {words}. {ASSUMED * is_assumed}",
                "header": header,
                "rows": [[facts.number(cell) for cell in row] for row in rows],
            }
        )
    return sections


def _budget_rows(budget: "xr.Dataset") -> list[list[str]]:
    along, roll = budget["track_force"].sel(direction="along"), budget.sel(component="roll")
    columns = [budget["mean_power"], roll["power"], along, roll["load_std"]]
    return [
        [str(name), *(facts.number(column.values[index] / 1000) for column in columns)]
        for index, name in enumerate(budget["model"].values)
    ]


def _image(figure: Figure, titled: bool = False) -> str:
    """As a PNG, whose size does not grow with the record. Unless `titled`, the page's heading serves."""
    if not titled:
        figure.suptitle("").set_in_layout(False)
    figure.set_dpi(130)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    # A palette makes the page a third of the size.
    image = Image.frombytes("RGBA", size, pixels).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(stream := io.BytesIO(), "png")
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()


def _asset(name: str) -> str:
    return files("hullwave.report").joinpath("assets", name).read_text(encoding="utf-8")
