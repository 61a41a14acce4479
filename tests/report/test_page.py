"""The web page, as a file and in a real browser."""

import base64
import io
import json
import re

import numpy as np
import pytest
from PIL import Image

import hullwave as hw
from browser import ask_browser
from commands import run_command
from hullwave.report.picture import draw_picture
from hullwave.report.scene import VIEWS, scene_of
from reported_runs import capsize_in_calm_water, changed, short_crested

ODD_NAME = "</script><img src=x onerror=document.title=1> $\\no{$ {{ 7*7 }} \"'&"
_PROBE = """
const $ = (id) => document.getElementById(id), seen = {};
const look = () => ({ readout: $("readout").textContent, picture: $("picture").toDataURL() });
seen.opened = look();
for (const t of [20, 120]) {
  $("time").value = t;
  $("time").dispatchEvent(new Event("input"));
  seen[t] = look();
}
for (const [type, clientX] of [["pointerdown", 100], ["pointermove", 200], ["pointerup", 200], ["pointermove", 300]])
  $("picture").dispatchEvent(new PointerEvent(type, { clientX, clientY: 50 }));
seen.dragged = { ...look(), bearing: camera.bearing };
document.querySelector("#views button").click();
seen.reset = look();
$("pressure").click();
seen.pressure = { ...look(), scale: !$("scale").hidden };
$("pressure").click();

let frame;
window.requestAnimationFrame = (callback) => ((frame = callback), 1);
$("play").click();
frame(0);
frame(200);
seen.played = { time: Number($("time").value), rate: Number($("rate").value), button: $("play").textContent };
$("play").click();
return {
  ...seen,
  paused: $("play").textContent,
  title: document.title,
  texts: ["h1", "#message", "#warnings", "#forces", "#histories", "#provenance"].map(
    (part) => document.querySelector(part).textContent),
  images: [...document.images].map((image) => image.naturalWidth),
  scripts: document.scripts.length,
};
"""


def sections(page):
    return set(re.findall(r'<section id="(\w+)"', page.read_text(encoding="utf-8")))


def pixels(seen):
    data = base64.b64decode(seen["picture"].split(",")[1])
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGB")).astype(int)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """Of a file in which every name is odd, and whose plugin file would fail if it were run."""
    folder, plain = tmp_path_factory.mktemp("report"), short_crested()
    (folder / "mine.py").write_text("raise RuntimeError")
    case = json.loads(plain.attrs["case"]) | {
        "plugins": [str(folder / "mine.py")],
        ODD_NAME: {"file": ODD_NAME},
    }
    texts = {"hull_name": ODD_NAME, "message": ODD_NAME, "warnings": json.dumps([ODD_NAME])}
    result = changed(plain, case=json.dumps(case), **texts)
    result["model"] = [*plain["model"].values[:-1], ODD_NAME]
    result["a <b> $\\no{$"] = result["roll"].assign_attrs(units=ODD_NAME, long_name=ODD_NAME)
    hw.save_result(result, folder / "odd.nc")
    told = run_command("report", folder / "odd.nc", "-o", folder / "odd.html", "--json").json
    assert told == {
        "output": str(folder / "odd.html"),
        "format": "html",
        "bytes": (folder / "odd.html").stat().st_size,
    }
    return folder / "odd.html"


@pytest.fixture(scope="module")
def seen(page):
    return ask_browser(page, _PROBE)


@pytest.mark.slow
def test_page_has_every_part_and_needs_nothing_outside_it(page):
    text = page.read_text(encoding="utf-8")
    assert sections(page) == {
        *("warnings", "playback", "histories", "spectra", "portrait", "forces", "outputs"),
        *("particulars", "lines", "transfer", "provenance"),
    }
    assert not re.search(r"://|url\(|@import", text)
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|href)="([^"]*)"', text))
    assert f"<dd>{hw.summarise(short_crested())['max_roll']:.3g}°</dd>" in text


def test_names_stay_text_in_the_browser(seen):
    assert seen["title"].startswith(ODD_NAME)
    assert all(ODD_NAME in text for text in seen["texts"])
    assert len(seen["images"]) == 7
    assert min(seen["images"]) > 1000
    assert seen["scripts"] == 3  # the data, the player and the test's own


@pytest.mark.parametrize("t", [20, 120])
def test_slider_puts_the_ship_and_the_sea_where_python_draws_them(seen, t):
    result, shown = short_crested(), pixels(seen[str(t)])
    expected = draw_picture(scene_of(result), t, VIEWS["Bow quarter"], shown.shape[1], shown.shape[0])
    assert (np.abs(shown - expected).max(axis=2) > 2).mean() < 0.005
    roll = float(re.search(r"roll\s+(\S+)°", seen[str(t)]["readout"])[1])
    assert roll == pytest.approx(np.interp(t, result["time"], result["roll"]), abs=0.006)


def test_the_hull_is_coloured_by_pressure_as_python_draws_it(seen):
    scene, shown = scene_of(short_crested()), pixels(seen["pressure"])
    shares = scene.pressure(120) / scene.most_pressure
    expected = draw_picture(scene, 120, VIEWS["Bow quarter"], shown.shape[1], shown.shape[0], shares)
    assert (np.abs(shown - expected).max(axis=2) > 2).mean() < 0.005 and seen["pressure"]["scale"]
    assert (np.abs(shown - pixels(seen["120"])).max(axis=2) > 20).mean() > 0.03


def test_playback_opens_at_the_largest_roll_and_the_slider_changes_it(seen):
    assert f"{np.abs(short_crested()['roll'].values).max():.2f}°" in seen["opened"]["readout"]
    assert pixels(seen["opened"]).std() > 30
    assert (np.abs(pixels(seen["20"]) - pixels(seen["120"])).max(axis=2) > 10).mean() > 0.2


def test_drag_goes_round_the_ship_until_it_is_released(seen):
    assert seen["dragged"]["bearing"] == pytest.approx(VIEWS["Bow quarter"][0] - 30)
    assert seen["dragged"]["picture"] != seen["120"]["picture"] == seen["reset"]["picture"]


def test_play_advances_at_the_chosen_rate(seen):
    assert seen["played"]["time"] == pytest.approx(120 + 0.2 * seen["played"]["rate"])
    assert (seen["played"]["button"], seen["paused"]) == ("Pause", "Play")


@pytest.mark.slow
def test_short_capsize_in_calm_water_is_played_to_its_end(tmp_path):
    hw.write_report(capsize_in_calm_water(), page := tmp_path / "capsize.html")
    text = ask_browser(page, "return document.body.innerText")
    assert all(
        part in text for part in ("At rest in calm water", "The ship capsized", "too short for spectra")
    )
    assert float(re.search(r"roll\s+(\S+)°\npitch", text)[1]) > 80


@pytest.mark.parametrize(
    ("rows", "status", "parts"),
    [
        (0, "incomplete", set()),
        (1, "interrupted", set()),
        (2, "diverged", {"histories", "portrait", "forces"}),
    ],
)
def test_broken_off_run_without_its_setup_shows_what_it_has(tmp_path, rows, status, parts):
    result = short_crested().isel(time=slice(rows)).assign_attrs(status=status)
    result.encoding = {}
    hw.write_report(result, page := tmp_path / "part.html")
    assert sections(page) - {"warnings"} == {"provenance", *parts}
    assert f'class="bad">{status}<' in page.read_text(encoding="utf-8")
    assert "run the case again" in page.read_text(encoding="utf-8")


def test_other_datasets_get_their_figure_and_provenance(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rao = hw.rao(hw.Case(hull={"builtin": "c11"}), [1, 2]).assign_attrs(hull_name=ODD_NAME)
    hw.save_result(rao, "rao.nc")
    assert run_command("report", "rao.nc").out == "Wrote rao.html\n"
    assert sections(tmp_path / "rao.html") == {"figure", "provenance"}
    assert "<script" not in (tmp_path / "rao.html").read_text(encoding="utf-8")
