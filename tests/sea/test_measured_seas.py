import math
from datetime import datetime

import numpy as np
import pytest

import hullwave as hw
from hullwave.sea.measured import ndbc, record, tabulated

VOYAGE = hw.Voyage(600)
HERTZ = np.arange(5, 16) / 100
TRIANGLE = 10 - 2 * np.abs(np.arange(-5, 6))  # m²/Hz; its area is 0.5 m²
NOON = datetime(2021, 3, 4, 12)


def hs(waves):
    return 4 * math.sqrt(waves.variance)


def written(path, header, *columns):
    path.write_text(
        "\n".join([header, *(",".join(f"{v:.9g}" for v in row) for row in zip(*columns, strict=True))])
    )
    return path


def historical(path, values, header="#YY  MM DD hh mm", date="2021 03 04 12 00"):
    path.write_text(f"{header} {' '.join(map(str, HERTZ))}\n{date} {' '.join(map(str, values))}\n")
    return path


def real_time(path, values, first=""):
    pairs = " ".join(f"{value} ({hertz})" for value, hertz in zip(values, HERTZ, strict=True))
    path.write_text(f"#YY  MM DD hh mm < value_1 (freq_1) ... >\n2021 03 04 12 00 {first} {pairs}\n")
    return path


@pytest.mark.parametrize(
    ("header", "across", "up", "keys"),
    [
        ("frequency [Hz],density [m2/Hz]", 1, 1, {}),
        ("omega (rad/s),S (m^2 s/rad)", 2 * math.pi, 1 / (2 * math.pi), {}),
        ("omega [rad/s],S [m²/Hz]", 2 * math.pi, 1, {}),
        ("f,S(f)", 1, 1, {"frequency_unit": "hz"}),
        ("", 2 * math.pi, 1 / (2 * math.pi), {"frequency_unit": "rad/s"}),
    ],
)
def test_a_table_gives_its_area_and_period_in_any_unit(tmp_path, header, across, up, keys):
    waves = tabulated(VOYAGE, written(tmp_path / "s.csv", header, HERTZ * across, TRIANGLE * up), **keys)
    assert hs(waves) == pytest.approx(4 * math.sqrt(0.5))
    assert waves.mean_frequency == pytest.approx(2 * math.pi * math.sqrt(0.1**2 + 0.05**2 / 6), rel=1e-3)


@pytest.mark.parametrize(
    ("header", "density", "message"),
    [
        ("f,S", TRIANGLE, "Hz or rad/s"),
        ("f [Hz],S [m/Hz]", TRIANGLE, "Convert it"),
        ("period,S [m2/Hz]", TRIANGLE, "has periods"),
        ("f [Hz],S", -TRIANGLE, "line 3"),
        ("f [Hz],S", 0 * TRIANGLE, "zero throughout"),
        ("f [Hz],S", 1000 * TRIANGLE, "would break"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, header, density, message):
    with pytest.raises(hw.InputError, match=message):
        tabulated(VOYAGE, written(tmp_path / "s.csv", header, HERTZ, density))


@pytest.mark.parametrize(
    ("header", "date", "year"),
    [
        ("#YY  MM DD hh mm", "2021 03 04 12 00", 2021),
        ("YYYY MM DD hh", "2001 03 04 12", 2001),
        ("YY MM DD hh", "96 03 04 12", 1996),
    ],
)
def test_each_historical_layout_is_read(tmp_path, header, date, year):
    file = historical(tmp_path / "buoy.txt", TRIANGLE, header, date)
    assert hs(ndbc(VOYAGE, file, NOON.replace(year=year))) == pytest.approx(4 * math.sqrt(0.5))


def test_missing_densities_are_never_taken_for_waves(tmp_path):
    with pytest.warns(hw.HullwaveWarning, match="lacks 1 of"):
        waves = ndbc(VOYAGE, historical(tmp_path / "a.txt", np.where(HERTZ == 0.07, 999.0, TRIANGLE)))
    assert hs(waves) == pytest.approx(4 * math.sqrt(0.5))
    with pytest.raises(hw.InputError, match="lacks 11 of"):
        ndbc(VOYAGE, real_time(tmp_path / "b.data_spec", ["MM"] * 11, "9.999"))
    with pytest.raises(hw.InputError, match="line 2"):
        ndbc(VOYAGE, historical(tmp_path / "c.txt", TRIANGLE[:-2]))


def test_a_time_is_matched_in_utc_or_refused(tmp_path):
    file = historical(tmp_path / "buoy.txt", TRIANGLE)
    assert len(ndbc(VOYAGE, file, datetime.fromisoformat("2021-03-04T07:00-05:00")))
    with pytest.raises(hw.InputError, match="nearest is 2021-03-04 12:00"):
        ndbc(VOYAGE, file, NOON.replace(hour=7))


@pytest.mark.parametrize("layout", ["historical", "real time"])
def test_waves_from_the_east_meet_a_northbound_ship_from_starboard(tmp_path, layout):
    if layout == "historical":
        file = historical(tmp_path / "12345w2021.txt", TRIANGLE)
        others = [
            historical(tmp_path / f"12345{c}2021.txt", [v] * 11)
            for c, v in zip("dijk", (90, 90, 80, 50), strict=True)
        ]
    else:
        file = real_time(tmp_path / "12345.data_spec", TRIANGLE, "0.1")
        values = {"swdir": 90, "swdir2": 90, "swr1": 0.8, "swr2": 0.5}
        others = [real_time(tmp_path / f"12345.{suffix}", [v] * 11) for suffix, v in values.items()]
    waves = ndbc(VOYAGE, file, course=0)
    moments = waves.amplitude**2 @ np.exp(1j * np.outer(waves.direction, [1, 2])) / (2 * waves.variance)
    assert moments == pytest.approx([0.8j, -0.5], abs=0.01)
    assert len(np.unique(ndbc(VOYAGE, file, directional=False).direction)) == 1
    with pytest.raises(hw.InputError, match="holds directions"):
        ndbc(VOYAGE, others[0])
    others[1].unlink()
    with pytest.raises(hw.InputError, match=others[1].name):
        ndbc(VOYAGE, file)


def test_real_time_directions_are_read_though_their_headers_have_no_opening_bracket(tmp_path):
    file = real_time(tmp_path / "41010.data_spec", TRIANGLE)
    for suffix, value in {"swdir": 60.0, "swdir2": 60.0, "swr1": 0.8, "swr2": 0.5}.items():
        cells = " ".join(f"{value} ({hertz:.3f})" for hertz in HERTZ)
        file.with_suffix(f".{suffix}").write_text(
            f"#YY  MM DD hh mm a_1 (freq_1) ... >\n2021 03 04 12 00 {cells}\n"
        )
    waves = ndbc(VOYAGE, file, course=0)
    assert (hs(waves), math.degrees(waves.heading) % 360) == pytest.approx(
        (4 * math.sqrt(0.5), 120), rel=0.01
    )


@pytest.mark.filterwarnings("ignore:.*has no record at")
def test_a_buoys_five_real_time_files_give_the_heights_that_ndbc_reports(data):
    folder = data / "wave_spectra"
    for line in (folder / "ndbc_41010.spec").read_text().splitlines()[2:20:3]:
        cells = line.split()
        waves = ndbc(hw.Voyage(), folder / "realtime/41010.data_spec", datetime(*map(int, cells[:5])))
        assert hs(waves) == pytest.approx(float(cells[5]), abs=0.1)
        assert len(np.unique(waves.direction)) > 8


@pytest.mark.filterwarnings("ignore:.*has no record at")
def test_real_time_spectra_give_the_heights_that_ndbc_reports(data):
    folder, misses = data / "wave_spectra", []
    for line in (folder / "ndbc_41010.spec").read_text().splitlines()[2::4]:
        cells = line.split()
        waves = ndbc(hw.Voyage(), folder / "ndbc_41010.data_spec", datetime(*map(int, cells[:5])))
        misses.append(hs(waves) - float(cells[5]))
    # NDBC rounds to 0.1 m.
    assert np.abs(misses).max() < 0.1
    assert abs(np.mean(misses)) < 0.03


def test_historical_spectra_give_the_sum_over_their_bands(data):
    folder = data / "wave_spectra"
    bands = {
        "ndbc_44004w2000.txt": (4, np.full(38, 0.01)),
        "ndbc_41010w2019part.txt": (5, np.repeat([0.02, 0.005, 0.01, 0.02], [1, 13, 26, 7])),
    }
    for name, (dated, widths) in bands.items():
        hertz = np.array((folder / name).read_text().split()[dated : dated + len(widths)], float)
        for row in np.loadtxt(folder / name, skiprows=1)[:3]:
            waves = ndbc(hw.Voyage(), folder / name, datetime(*row[:dated].astype(int)))
            assert hs(waves) == pytest.approx(4 * math.sqrt(row[dated:] @ widths), rel=0.001)
            squares = row[dated:] * (2 * math.pi * hertz) ** 2 @ widths / (row[dated:] @ widths)
            assert waves.mean_frequency == pytest.approx(math.sqrt(squares), rel=0.005)


def test_a_real_buoys_directions_keep_their_sides(data):
    folder = data / "wave_spectra"
    density, bearing, _, first, _ = (
        np.loadtxt(folder / f"ndbc_41010{c}2019part.txt", skiprows=1)[1, 5:] for c in "wdijk"
    )
    hertz = np.array((folder / "ndbc_41010w2019part.txt").read_text().split()[5:52], float)
    waves = ndbc(hw.Voyage(), folder / "ndbc_41010w2019part.txt", datetime(2019, 2, 6, 1, 40), course=100)
    expected = density * first / 100 * np.exp(1j * np.radians(180 - (bearing - 100)))
    for power in 0, 3:
        found = (
            waves.amplitude**2 / 2 * (waves.frequency / 2 / math.pi) ** power @ np.exp(1j * waves.direction)
        )
        assert found == pytest.approx(np.trapezoid(expected * hertz**power, hertz), rel=0.03)


def swell(time):
    return 1.2 * np.cos(0.53 * time + 1) + 0.7 * np.sin(0.71 * time) + 0.2 * np.cos(1.37 * time)


def test_a_measured_record_is_reproduced_at_the_origin(tmp_path):
    time = np.arange(0, 300, 0.5)
    file = written(
        tmp_path / "probe.csv", "time [s],probe [cm],other", 1000 + time, 100 * swell(time) + 30, 0 * time
    )
    sea = {"model": "record", "file": file, "column": "probe", "start": 20, "heading": 130}
    result = hw.simulate(
        hw.Case(hull={"builtin": "c11"}, sea=sea, run={"duration": 279, "ramp": 0, "free": ["heave"]})
    )
    expected = swell(result["time"].values + 20) - swell(time).mean()
    assert result["wave_elevation"].values == pytest.approx(expected, abs=0.01)


def test_a_record_with_uneven_times_and_a_gap_is_interpolated(tmp_path):
    time = np.delete(np.arange(0, 300, 0.5) + np.random.default_rng(0).uniform(-0.1, 0.1, 600), [200, 201])
    with pytest.warns(hw.HullwaveWarning, match="gaps"):
        waves = record(hw.Voyage(200), written(tmp_path / "r.csv", "t,eta", time, swell(time)))
    found = np.cos(np.outer(time - time[0], waves.frequency) + waves.phase) @ waves.amplitude
    assert found == pytest.approx(swell(time) - swell(time).mean(), abs=0.02)
    # Joining the ends must add no waves that the record lacks.
    assert waves.select(waves.frequency < 0.3).variance < 0.005 * waves.variance
    assert hs(waves) == pytest.approx(4 * swell(time).std(), rel=0.1)


def test_a_spoilt_first_row_is_not_taken_for_the_header(tmp_path):
    time = np.arange(1, 300, 0.5)
    file = written(tmp_path / "r.csv", "time [s],eta [cm]\ninf,1.5", time, swell(time))
    with pytest.raises(hw.InputError, match="inf"):
        record(hw.Voyage(), file)


@pytest.mark.filterwarnings("ignore:The sea largely repeats")
@pytest.mark.parametrize("seconds", [9, 40, 300, 1200])
def test_a_record_has_the_height_that_was_measured(tmp_path, seconds):
    time, random = np.arange(0, seconds, 0.5), np.random.default_rng(seconds)
    elevation = 0.15 * np.cos(np.outer(time, random.uniform(0.5, 1.2, 50)) + random.uniform(0, 7, 50)).sum(
        axis=1
    )
    sea = {"model": "record", "file": written(tmp_path / "r.csv", "t,eta", time, elevation)}
    found = hw.describe_sea(hw.Case(hull={"builtin": "c11"}, sea=sea, run={"duration": 0.8 * seconds}))
    assert found["hs"] == pytest.approx(4 * elevation.std(), rel=1e-3)


def test_a_record_is_not_stretched_past_its_end(tmp_path):
    time = np.arange(0, 300, 0.5)
    file = written(tmp_path / "r.csv", "t,eta", time, swell(time))
    with pytest.raises(hw.InputError, match=r"at most 299\.5"):
        record(hw.Voyage(400), file)
    with pytest.warns(hw.HullwaveWarning, match="record repeats"):
        record(hw.Voyage(250, speed=8), file)
    with pytest.raises(hw.InputError, match="gap of 10"):
        record(VOYAGE, written(file, "t,eta", np.delete(time, range(50, 69)), swell(time[19:])))
