"""The script that writes the validation page."""

import pytest

from reference.ships import motions
from reference.tank_tests import wigley_model
from validation import __main__ as script
from validation import wigley_broad, wigley_loads
from validation.page import MEASUREMENT, THEORY, Check, Section, rms


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(script, "ROOT", tmp_path)
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/validation.md").write_text("as it was")
    return tmp_path / "docs/validation.md"


@pytest.mark.parametrize(("folder", "said"), [("", "is not set"), ("absent", "absent, which lacks")])
def test_without_the_data_it_says_what_is_needed_and_leaves_the_page(page, monkeypatch, capsys, folder, said):
    monkeypatch.setenv("HULLWAVE_DATA", folder)
    with pytest.raises(SystemExit, match="2"):
        script.main()
    message = capsys.readouterr().err
    assert said in message and "III_motions.csv" in message and "Journée" in message
    assert page.read_text() == "as it was"


@pytest.mark.slow
def test_the_page_and_its_pictures_are_written_only_once_every_subject_has_run(data, page, monkeypatch):
    monkeypatch.setattr(script, "SUBJECTS", ("cylinders", "absent"))
    with pytest.raises(ImportError):
        script.main()
    assert page.read_text() == "as it was"
    assert list(page.parent.iterdir()) == [page]
    monkeypatch.setattr(script, "SUBJECTS", ("cylinders",))
    script.main()
    assert "(images/validation/cylinders.png)" in page.read_text("utf-8")
    assert (page.parent / "images/validation/cylinders.png").stat().st_size


@pytest.mark.parametrize("error", [0.06, -0.06, float("nan")])
def test_a_missed_target_is_known(error):
    assert not Check("Heave", "Ursell", THEORY, 0.04, 0.05, "%").missed
    assert Check("Sway", "Ursell", THEORY, error, 0.05, "%").missed


def test_each_theory_is_held_to_its_own_target():
    assert Check("Heave", "A tank", MEASUREMENT, 0.2, 0.1, rankine=0.05).missed
    assert Check("Heave", "A tank", MEASUREMENT, 0.05, rankine=0.2, rankine_target=0.1).missed
    assert not Check("Heave", "A tank", MEASUREMENT, 0.2, rankine=0.05, rankine_target=0.1).missed


def test_each_measurement_stands_once_in_the_opening_table():
    measured = Check("Heave", "A tank", MEASUREMENT, 0.16, ship="KCS", rankine=0.05, peer=("Other", 0.1))
    section = Section("The KCS: heave", [measured, Check("Sway", "Ursell", THEORY, 0.04)], None, [])
    opening = "\n".join(script.opening([section]))
    assert "| [KCS](#the-kcs-heave) | Heave | A tank | 0.16 | 0.050 | 0.10 (Other) |" in opening
    assert "Sway" not in opening and "A tank" not in section.markdown("")


@pytest.mark.filterwarnings("ignore::hullwave.HullwaveWarning")
def test_the_broad_wigley_is_scaled_and_loaded_as_journee_tested_it(data):
    """Hull III's mass or stiffness in the place of hull IV's would miss by a factor of two."""
    for mode in "33", "55":
        assert wigley_loads.coefficient_errors(data, mode, "IV", theory=0)[0] < 0.15
    lengths, measured = wigley_broad.runs(data, "IV", 0)
    heave = abs(motions(wigley_model("IV", 0), lengths, 180)[:, 2])
    assert rms(heave - measured["heave"]) < 0.1


def test_a_miss_is_written_down_and_then_fails_the_script(page, monkeypatch):
    missed = Section("Cylinders", [Check("Heave", "Ursell", THEORY, 0.06, 0.05)], None, [])
    monkeypatch.setattr(script, "data_folder", lambda: None)
    monkeypatch.setattr(script, "SUBJECTS", ("cylinders",))
    monkeypatch.setattr("validation.cylinders.section", lambda data: missed)
    with pytest.raises(SystemExit, match="1"):
        script.main()
    assert "0.060" in page.read_text("utf-8")
