"""One rule for every kind of table: a heading is understood and converted, or a message names it."""

import math
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullwave as hw
from hullwave.analyses.decay.record import read_record
from hullwave.discovery.histories import Histories
from hullwave.discovery.keys import keys_of
from hullwave.sea.scatter import load_scatter
from hullwave.sea.tables import read_elevation, read_spectrum
from hullwave_hulls.readers.offsets import offsets_in
from hullwave_plugins.added_resistance import table as added_resistance
from hullwave_plugins.manoeuvring import open_water, resistance_table
from hullwave_plugins.manoeuvring.coefficients import read_coefficients
from hullwave_plugins.manoeuvring.hull_forces import MmgHull
from hullwave_plugins.manoeuvring.propeller import Propeller
from hullwave_plugins.manoeuvring.rudder import Rudder

SHIP = SimpleNamespace(
    lpp=100.0,
    beam=20.0,
    draught=5.0,
    volume=6e3,
    midships=0.0,
    density=1025.0,
    water_depth=math.inf,
    time_scale=math.sqrt(100 / 9.81),
)
TIME = np.arange(40) / 2
WAVE = np.cos(0.7 * TIME)
# The size of each unit, by its definition. The last of each is of another kind, or is no unit.
SECONDS = {"s": 1, "sec": 1, "ms": 1e-3, "min": 60, "h": 3600, "ticks": 7}
METRES = {"m": 1, "mm": 1e-3, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "in": 0.0254, "V": 3}
DEGREES = {"deg": 1, "°": 1, "rad": 180 / math.pi, "mrad": 0.18 / math.pi, "deg/s": 2}
SPEEDS = {"m/s": 1, "kn": 1852 / 3600, "km/h": 1 / 3.6, "ft/s": 0.3048, "rpm": 5}
PURE = {"-": 1, "%": 0.01, "x1000": 1e-3, "kg": 4}
STRANGERS = "period", "pitch rate", "encounter frequency", "Messwert", "channel A", "k", "wind speed"


def resistance_in_waves(file, ratio=1.2):
    wave = SimpleNamespace(
        ship=SHIP, amplitude=1.0, wave_number=2 * math.pi / (100 * ratio), speed=5.0, direction=[-1]
    )
    added_resistance._read.cache_clear()
    return added_resistance.table(wave, file)["table"] / (1025 * 9.81 * 20**2 / 100)


def decay_record(file):
    record = read_record(file)
    return record.time, record.roll * record.degrees


def motion(file):
    histories = Histories(file, 25)
    return histories.series(histories.column_for("heave"), "m")


def offsets(file):
    surface = offsets_in(hw.read_table(file))
    return np.ptp(surface.mesh.vertices, axis=0) * (surface.unit or 1)


# Each kind's reader, and for each of its columns: some names, some units, and the values in the first of those.
KINDS = {
    "spectrum": (
        lambda file: read_spectrum(file, None),
        (
            ("frequency", "f", "Freq"),
            {"rad/s": 1, "Hz": 2 * math.pi, "rpm": math.pi / 30, "s": 2},
            [0.4, 0.6, 0.9],
        ),
        (
            ("density", "S", "PSD"),
            {"m2 s/rad": 1, "m2/Hz": 0.5 / math.pi, "cm2 s/rad": 1e-4, "m": 2},
            [1, 3, 2],
        ),
    ),
    "elevation": (
        lambda file: read_elevation(file, None),
        (("time", "t", "time_stamp"), SECONDS, TIME),
        (("elevation", "eta", "Wave elevation"), METRES, WAVE),
    ),
    "decay": (
        decay_record,
        (("time", "Elapsed"), SECONDS, TIME),
        (("roll", "phi", "Roll angle"), DEGREES, WAVE),
    ),
    "motion": (motion, (("time", "T"), SECONDS, TIME), (("heave", "HEAVE"), METRES, WAVE)),
    "added resistance": (
        resistance_in_waves,
        (("froude", "Fn", "Froude number"), PURE, [0.1, 0.1, 0.3, 0.3]),
        (("heading", "wave heading"), DEGREES, [170, 170, 170, 170]),
        (("length_ratio", "lambda/L", "λ/Lpp"), PURE, [0.5, 1.5, 0.6, 1.6]),
        (("coefficient", "Caw"), PURE | {"kN/m2": 1e3 / (1025 * 9.81 * 4)}, [1, 4, 3, 9]),
    ),
    "calm resistance": (
        lambda file: resistance_table._read(file, SHIP),
        (("speed", "V", "Ship speed"), SPEEDS, [4, 6, 8]),
        (("resistance", "RT"), {"N": 1, "kN": 1e3, "MN": 1e6, "kgf": 9.80665, "kW": 3}, [1e5, 3e5, 6e5]),
    ),
    "open water": (
        open_water.from_file,
        (("J", "advance ratio"), PURE, [0, 0.4, 0.8]),
        (("KT", "K_T"), PURE, [0.4, 0.25, 0.05]),
    ),
    "offsets": (
        offsets,
        (("x", "distance"), METRES, [0, 0, 30, 30, 60, 60]),
        (("y", "half-breadth"), METRES, [4, 5, 6, 7, 1, 2]),
        (("z", "height"), METRES, [0, 8, 0, 8, 0, 8]),
    ),
}


def saved(folder, text):
    (folder / "table.csv").write_text(text, encoding="utf-8")
    return folder / "table.csv"


def from_columns(folder, columns):
    rows = zip(
        *([heading, *(f"{value:.14g}" for value in values)] for heading, values in columns), strict=True
    )
    return saved(folder, "\n".join(map(",".join, rows)))


def outcome(read, file):
    """The answer as one array, or None after a refusal, and all that was said."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            answer = np.hstack([read(file)] if np.isscalar(read(file)) else read(file))
        except hw.InputError as error:
            return None, str(error)
    return answer, " ".join(str(each.message) for each in said)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=40)
@given(data=st.data())
def test_headings_that_are_renamed_reordered_or_rescaled_give_the_same_or_are_named(folder, kind, data):
    read, *columns = KINDS[kind]
    plain = [(f"{names[0]} [{next(iter(units))}]", values) for names, units, values in columns]
    expected, said = outcome(read, from_columns(folder, plain))
    assert expected is not None and not said

    written, odd = [], []
    for names, units, values in columns:
        name, unit = data.draw(st.sampled_from(names)), data.draw(st.sampled_from(list(units)))
        size = units[unit]
        if not odd and data.draw(st.integers(0, 5)) == 5:
            name, size = data.draw(st.sampled_from(STRANGERS)), 3 * size
            odd.append(name)
        elif hw.read_table(from_columns(folder, [("a", [1])])).conversion(unit, next(iter(units))) is None:
            odd += [] if unit == "kN/m2" else [unit]
        written.append(
            (data.draw(st.sampled_from(["{} [{}]", "{} ({})"])).format(name, unit), np.divide(values, size))
        )
    written = data.draw(st.permutations(written))
    index = [("", range(len(written[0][1])))] * data.draw(st.booleans())
    found, said = outcome(read, from_columns(folder, index + written))
    if odd:
        assert any(word in said for word in odd)
    else:
        assert found == approx(expected), said


@pytest.mark.parametrize("kind", KINDS)
def test_a_column_that_is_not_understood_is_named(folder, kind):
    read, *columns = KINDS[kind]
    plain = [(f"{names[0]} [{next(iter(units))}]", values) for names, units, values in columns]
    said = outcome(read, from_columns(folder, [*plain, ("Tiefe", np.ones(len(plain[0][1])))]))[1]
    assert "Tiefe" in said


@pytest.mark.parametrize(
    ("heading", "value_at"),
    [
        ("L/lambda", lambda ratio: 1 / ratio),
        ("wave length [ft]", lambda ratio: 100 * ratio / 0.3048),
        ("omega [rad/s]", lambda ratio: np.sqrt(2 * np.pi * 9.81 / (100 * ratio))),
        ("frequency_Hz", lambda ratio: np.sqrt(9.81 / (2 * np.pi * 100 * ratio))),
        ("Period (s)", lambda ratio: np.sqrt(2 * np.pi * 100 * ratio / 9.81)),
    ],
)
def test_added_resistance_may_be_given_against_any_measure_of_the_wave(folder, heading, value_at):
    ratios = np.array([0.5, 1, 1.5, 2])
    file = from_columns(folder, [(heading, value_at(ratios)), ("coefficient", [2, 6, 2.5, 0.5])])
    assert resistance_in_waves(file) == approx(0.6 * 6 + 0.4 * 2.5)


@pytest.mark.parametrize("heading", ["omega", "wave length", "omega_e [rad/s]", "kL"])
def test_added_resistance_against_something_unclear_is_refused_by_its_name(folder, heading):
    with pytest.raises(hw.InputError, match=heading.split()[0]):
        resistance_in_waves(from_columns(folder, [(heading, [0.5, 1, 2]), ("coefficient", [2, 6, 1])]))


def test_rows_at_two_speeds_are_never_mixed(folder):
    rows = [("lambda/L", [0.5, 1.5, 0.6, 1.6]), ("coefficient", [1, 1, 3, 3])]
    knots = np.array([4, 4, 6, 6]) / hw.KNOT
    assert resistance_in_waves(from_columns(folder, [("speed [kn]", knots), *rows])) == approx(2)
    with pytest.raises(hw.InputError, match="model speed"):
        resistance_in_waves(from_columns(folder, [("model speed", knots), *rows]))


@pytest.mark.parametrize(
    ("corner", "periods", "heights"),
    [
        ("Hs [ft]\\Tz [s]", "6.5,7.5,8.5", [f"{h / 0.3048:.9f}" for h in (1.5, 2.5, 3.5)]),
        ("Hs_cm / Tz_s", "6.5,7.5,8.5", ["150", "250", "350"]),
        ("H_s in cm\\T_z", "6.5 s,7.5 s,8.5 s", ["150", "250", "350"]),
        ("Hs/Tz", "6-7,7-8,8-9", ["1-2", "2-3", "3-4"]),
        ("Hm0\\Tz", "6.5,7.5,8.5", ["1.0 – 2.0", "2.0 – 3.0", "3.0 – 4.0"]),
        ("Hs\\Tz", '"(6, 7]","(7, 8]","(8, 9]"', ['"(1, 2]"', '"(2, 3]"', '"(3, 4]"']),
        ("Hs\\Tz", "<7,7 to 8,>8", ["100-200 cm", "200-300 cm", "300+ cm"]),
    ],
)
@pytest.mark.parametrize("title", ["", "Area 9, all year\n"])
@pytest.mark.filterwarnings("ignore:.*open bin")
def test_a_scatter_table_may_have_units_and_bins(folder, corner, periods, heights, title):
    rows = [
        f"{height},{counts}" for height, counts in zip(heights, ("30,20,10", "10,15,", "1,2,2"), strict=True)
    ]
    scatter = load_scatter(saved(folder, title + "\n".join([f"{corner},{periods}", *rows])))
    assert [*scatter.heights, *scatter.periods] == approx([1.5, 2.5, 3.5, 6.5, 7.5, 8.5])
    assert scatter.counts.tolist() == [[30, 20, 10], [10, 15, 0], [1, 2, 2]]


@pytest.mark.parametrize("corner", ["Hmax\\Tz", "Hs [fathoms]\\Tz", "Tz\\Hs", "Hs\\Tm"])
def test_a_scatter_tables_odd_corner_is_named(folder, corner):
    assert (
        corner
        in outcome(lambda file: [load_scatter(file).heights], saved(folder, f"{corner},6,7\n1,2,3\n2,3,4"))[1]
    )


@pytest.mark.parametrize(
    ("headings", "order"),
    [
        ("tank time [s],tank roll [deg],time [s],computed roll [deg]", (0, 1, 2, 3)),
        ("time [s],computed roll [deg],tank time [s],tank roll [deg]", (2, 3, 0, 1)),
        ("time [s],tank time [s],computed roll [deg],tank roll [deg]", (2, 0, 3, 1)),
        ("t [s],computed roll [deg],t.1 [s],tank roll [deg]", (2, 3, 0, 1)),
        ("tank roll [deg],time [s],computed roll [deg],time [s]", (1, 0, 3, 2)),
    ],
)
def test_each_series_has_its_own_clock(folder, headings, order):
    columns = [(TIME, WAVE, 1.6 * TIME, -WAVE)[n] for n in order]
    file = from_columns(folder, list(zip(headings.split(","), columns, strict=True)))
    with pytest.warns(hw.HullwaveWarning, match="--time-column"):
        assert read_record(file, "tank roll").time == approx(TIME)
    with pytest.warns(hw.HullwaveWarning, match="time_column"):
        assert Histories(file).series("computed roll", "degree")[0] == approx(1.6 * TIME)
    assert read_record(file, "tank roll", time_column=order.index(2) + 1).time == approx(1.6 * TIME)


@pytest.mark.parametrize("index", ["", "Unnamed: 0", "sample", "time step"])
def test_row_numbers_are_never_taken_for_time(folder, index):
    numbers, roll = (index, range(40)), ("roll [deg]", WAVE)
    assert read_record(from_columns(folder, [numbers, ("time_stamp", TIME), roll])).time == approx(TIME)
    with pytest.raises(hw.InputError, match="which column is time"):
        read_record(from_columns(folder, [numbers, roll]))


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        (
            "Buoy 7\nStart    : 2020-05-01 12:00(UTC)\nFirst column : frequency (Hz)\nSecond column : density (m2/Hz)",
            None,
        ),
        ("Column 1 = frequency [Hz]\nColumn 2 = density", None),
        ("Buoy 7\nStart    : 2020-05-01 12:00(UTC)\nDepth = 30 (m)", "hz"),
        ("f[Hz]  S\nDepth  : 30 (m)", None),
    ],
)
def test_a_title_is_not_taken_for_the_header(folder, title, unit):
    frequency, density = read_spectrum(saved(folder, f"{title}\n0.05  0.0\n0.10  5.0\n0.15  0.0\n"), unit)
    assert 4 * math.sqrt(np.trapezoid(density, frequency)) == approx(2)
    assert frequency[1] == approx(0.2 * math.pi)


@pytest.mark.parametrize("corner", ["WL", "z", "x", "station", "", "x\\z"])
@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
def test_the_corner_of_a_grid_of_offsets_may_name_either_side(folder, corner, is_transposed):
    rows = [
        line.split(",") for line in (Path(__file__).parent / "hulls/files/corner_wl.csv").read_text().split()
    ]
    rows[0][0] = corner
    file = saved(folder, "\n".join(map(",".join, zip(*rows, strict=True) if is_transposed else rows)))
    assert offsets(file)[[0, 2]] == approx([90, 5])


@pytest.mark.parametrize(
    "text",
    [
        "name,value\nL_pp,6\nx_R,-0.5\nD_p,0.18",
        "name,value\nL_pp [m],6\nx_R [m],-3\nD_p (mm),180",
        "unit,value,symbol\nmm,6000,L_pp\nm,-3,x_R\ncm,18,D_p",
        ",name,unit,model\n0,L_pp,m,6\n1,x_R,-,-0.5\n2,D_p,m,0.18",
    ],
)
def test_manoeuvring_coefficients_may_have_units(folder, text):
    assert read_coefficients(saved(folder, text), None, SHIP).values == approx(
        {"l_pp": 100, "x_r": -0.5, "d_p": 3}
    )


@pytest.mark.parametrize(
    ("text", "said"), [("name,value\nY_v [N s/m],-30", "Y_v"), ("name,value (x10^3)\nY_v,-3", "x10")]
)
def test_manoeuvring_coefficients_with_dimensions_are_refused(folder, text, said):
    with pytest.raises(hw.InputError, match=said):
        read_coefficients(saved(folder, text), None, SHIP)


@pytest.mark.parametrize("model", [MmgHull, Propeller, Rudder])
@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
def test_a_value_in_the_file_is_refused_just_where_the_same_key_is(folder, model):
    names = {"wake": "w_p0", "thrust_deduction": "t_p", "diameter": "d_p", "area": "a_r", "span": "h_r"}
    compared = 0
    for key in (field.alias for field in keys_of(model).model_fields.values()):
        for value in -50, -3, -2, -1, -0.5, 0, 0.5, 0.9, 2, 3, 10, 11, 50:
            file = saved(folder, f"name,value\n{names.get(key, key)},{value}")
            found, said = outcome(lambda file: [*read_coefficients(file, None, SHIP).values.values()], file)
            if "no MMG coefficient" in said:
                break
            try:
                keys_of(model)(**{key: value})
            except ValueError:
                assert found is None, (key, value)
            else:
                assert found is not None, (key, value)
            compared += 1
    assert compared >= 7 * 13
