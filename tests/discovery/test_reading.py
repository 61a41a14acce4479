import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hullwave as hw
from hullwave.discovery.reading import parse_setting

TEXT = """\
# Fähre, 12° of heel
[hull]
builtin = "ropax"

[loading]
kg = 11.5

[sea]
model = "regular"
amplitude = 1.25
length = 170.0

[run]
speed = "12 kn"
free = ["heave", "roll"]

[forces.damping]
model = "roll_damping"
ratio = 0.04
"""


def load(folder, text=TEXT, encoding="utf-8", changes=None):
    (folder / "case.toml").write_bytes(text.encode(encoding))
    return hw.load_case(folder / "case.toml", changes)


def meaning(case):
    from hullwave.discovery.choices import choose_models

    return case.hull, case.loading, case.run, [(c.offer.label, c.keys) for c in choose_models(case)]


def test_a_case_file_gives_its_values_in_si_units(tmp_path):
    case = load(tmp_path)
    assert case.run.speed == pytest.approx(12 * 1852 / 3600)
    assert (case.loading.kg, case.run.free, case.folder) == (11.5, ("heave", "roll"), tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ends_give_the_same_case(tmp_path, encoding, line_end):
    assert meaning(load(tmp_path, TEXT.replace("\n", line_end), encoding)) == meaning(load(tmp_path))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("11.5", "11,5"),
        ("1.25", "1,25  # metres"),
        ("170.0", "1.7D+02"),
        ("kg = ", "KG\u00a0= "),
        ("[sea]\nmodel", "[SEA]\nModel"),
        ("amplitude", "Amplitude"),
        ('"regular"', '"Regular"'),
        ('"heave"', '"Heave"'),
        ("12 kn", "12,0KN"),
    ],
)
def test_other_spellings_give_the_same_case(tmp_path, clean, typed):
    assert meaning(load(tmp_path, TEXT.replace(clean, typed))) == meaning(load(tmp_path))


@pytest.mark.parametrize(
    ("clean", "typed", "cause"),
    [
        ("kg =", "kgg =", "loading: unknown key 'kgg'. Did you mean 'kg'"),
        ("kg = 11.5", "draft = 6", "Did you mean 'draught'"),
        ("[run]", "[runs]", "Did you mean 'run'"),
        ("amplitude", "amplitud", "sea: unknown key 'amplitud'. Did you mean 'amplitude'"),
        ("ratio", "ration", "forces.damping: unknown key 'ration'. Did you mean 'ratio'"),
        ("roll_damping", "roll_dampng", "Did you mean 'roll_damping'"),
        ('"heave"', '"heve"', "Did you mean 'heave'"),
        ("kg = 11.5", "kg = 11.5\ngm = 2", "gm and kg contradict"),
        ("kg = 11.5", "kg = 11.5\nKG = 2", "given twice"),
        ("kg = 11.5", 'kg = "high"', "loading.kg must be a number, not 'high'"),
        ("170.0", "170.0\nperiod = 9", "length and period contradict"),
        ("[run]", "[run]\nfroude = 0.1", "speed and froude contradict"),
        ("1.25", "13", "steeper than 1/7"),
        ("1.25", "1,250", "decimal point"),
        ("1.25", "nan", "sea.amplitude should be a finite number"),
        ("1.25", "true", "amplitude cannot be true"),
        ("1.25", "-1", "greater than or equal to 0"),
        ("12 kn", "12 mph", "not a speed"),
        ('model = "regular"', "", "sea.model is missing"),
        ('builtin = "ropax"', "", "file or builtin is missing"),
        ('"ropax"', "“ropax”", "straight quotes"),
        ("[hull]", "format_version = 2\n[hull]", "format_version should be 1"),
        ("forces.damping", "forces.restraint", "uses that name"),
    ],
)
def test_a_mistake_is_named(tmp_path, clean, typed, cause):
    with pytest.raises(hw.InputError, match=cause):
        load(tmp_path, TEXT.replace(clean, typed))


def test_a_windows_path_with_spaces_and_another_script_is_found(tmp_path):
    (tmp_path / "новые hulls").mkdir()
    (tmp_path / "новые hulls" / "test.stl").touch()
    case = load(tmp_path, '[hull]\nfile = "новые hulls\\test.stl"\n')
    assert case.path(case.hull.file) == tmp_path / "новые hulls" / "test.stl"


def test_changes_set_and_remove_keys_and_leave_the_original(tmp_path):
    case = load(tmp_path)
    changed = case.updated({"loading.kg": None, "loading.gm": 2, "sea.Amplitude": 3})
    assert (changed.loading.kg, changed.loading.gm, changed.sea["amplitude"]) == (None, 2, 3)
    assert (case.loading.kg, case.sea["amplitude"]) == (11.5, 1.25)


@given(
    st.one_of(
        st.floats(allow_nan=False, allow_infinity=False),
        st.integers(-(2**62), 2**62),
        st.booleans(),
        st.lists(st.integers(0, 999)),
    )
)
def test_a_setting_gives_back_its_value(value):
    assert parse_setting(f"table.key={json.dumps(value, separators=(',', ':'))}") == ("table.key", value)


@pytest.mark.parametrize(
    ("text", "value"), [("12 kn", "12 kn"), ("[heave, roll]", ["heave", "roll"]), ("-z", "-z"), ("", None)]
)
def test_text_in_a_setting_needs_no_quotes(text, value):
    assert parse_setting(f"a.b={text}") == ("a.b", value)


@pytest.mark.slow
@given(st.integers(0, len(TEXT) - 1), st.text(max_size=3), st.integers(0, 6))
def test_a_damaged_case_is_read_or_refused_but_never_crashes(tmp_path_factory, place, inserted, removed):
    try:
        case = load(tmp_path_factory.mktemp("case"), TEXT[:place] + inserted + TEXT[place + removed :])
    except hw.InputError as error:
        assert str(error)
    else:
        assert case.hull.builtin is not None


def test_swapping_a_model_leaves_out_only_the_keys_that_were_the_old_ones(tmp_path):
    text, swap = TEXT.replace("length = 170.0", "length = 170.0\nheading = 150"), {"sea.model": "jonswap"}
    with pytest.warns(hw.HullwaveWarning, match="leaving out amplitude, length"):
        case = load(tmp_path, text, changes=swap | {"sea.hs": 3, "sea.tp": 9})
    assert case.sea == {"model": "jonswap", "heading": 150, "hs": 3, "tp": 9}
    with pytest.warns(hw.HullwaveWarning), pytest.raises(hw.InputError, match="unknown key 'amplitude'"):
        load(tmp_path, text, changes=swap | {"sea.hs": 3, "sea.tp": 9, "sea.amplitude": 1})
    with pytest.raises(hw.InputError, match="Did you mean 'jonswap'"):
        load(tmp_path, text, changes={"sea.model": "jonswp"})


@pytest.mark.slow
def test_a_heading_alone_is_enough_for_transfer_functions():
    case = hw.Case(hull={"builtin": "ropax"}, sea={"heading": 90})
    long_wave = hw.rao(case, [20]).isel(length_ratio=0)
    # In a long beam wave the ship goes round with the water.
    assert long_wave["amplitude"].sel(motion=["sway", "heave"]).values == pytest.approx(1, abs=0.1)
    with pytest.raises(hw.InputError, match="model is missing"):
        hw.rao(case.updated({"sea.amplitude": 1}), [20])


def test_a_list_without_its_brackets_is_not_taken_for_a_decimal_comma(tmp_path):
    with pytest.raises(hw.InputError, match="speeds must be a list in square brackets"):
        load(tmp_path, changes=dict([parse_setting("polar.speeds=0,5")]))


def test_a_path_in_the_place_of_a_case_is_told_how_to_load_it():
    with pytest.raises(hw.InputError, match="load_case"):
        hw.simulate("case.toml")
