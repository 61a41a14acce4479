"""Run every comparison, and only then replace docs/validation.md and its pictures."""

import os
import sys
import time
import warnings
from importlib import import_module
from pathlib import Path

import hullwave as hw
from hullwave.files import replacing
from reference.ships import REAL_HULLS
from validation import ROOT
from validation.page import MEASUREMENT, palette_png, paragraph, table

SUBJECTS = (
    "hydrostatics",
    "cylinders",
    "wigley_loads",
    "wigley_motions",
    "wigley_broad",
    "head_seas",
    "oblique_seas",
    "s175",
    "under_way",
    "rankine",
    "strip_depth",
    "hull_loads",
    "added_resistance",
    "drift",
    "depth",
    "roll_damping",
    "calm_resistance",
    "manoeuvring",
    "roll_theory",
    "sphere",
    "large_roll",
    "parametric_roll",
    "liquids",
    "ropax",
    "periodic",
    "criteria",
    "consistency",
)
# By folder: the files that are read, and where they come from.
SOURCES = {
    "hulls": (
        list(REAL_HULLS),
        "OpenFOAM's examples; on GitHub, baptistelabat/shipbuilder, NavalToolbox, cybergalactic/MSS, BEMRosetta, "
        "eriove/pdstrip and Capytaine",
    ),
    "cylinders": (
        [
            "ntnu_section_forces.csv",
            "ntnu_section_motions.csv",
            "ursell_semicircle_heave_computed.csv",
            "vugts1968_semicircle.csv",
            "vugts_circle_rectangle_points.csv",
        ],
        "Vugts' tests (1968); Ursell's series, evaluated by R. Castro; Sundsdal, Greco, Hanssen and Lugni (2025)",
    ),
    "wigley": (
        [
            *(f"III_{name}.csv" for name in ("motions", "motions_fn000", "radiation", "wave_loads")),
            "II_III_IV_runs.csv",
            "IV_radiation.csv",
            "added_resistance_peaks.csv",
            "pdstrip_wigley3.csv",
            "capytaine_wigley3.csv",
        ],
        "Journée's tests (Delft report 0909, 1992), by way of cxs503/TensorBEM; his peaks and another strip code's "
        "from risingtideresearch/michell; runs of PDStrip and Capytaine",
    ),
    "s175": (
        ["veres_motion_rao.csv", "veres_added_resistance.csv"],
        "ShipX VERES results in cybergalactic/MSS",
    ),
    "ship_tests": (
        [
            "kcs_head.csv",
            "dtmb5512_head.csv",
            "s175_oblique.csv",
            "s175_drift.csv",
            "dtc_calm_resistance.csv",
        ],
        "The Tokyo 2015 workshop (KCS); Irvine, Longo and Stern (2008), read by a model from FRyDoM's plots "
        "(DTMB 5512); the ITTC's comparative study, by way of Gil Rosa (2019), and Yasukawa and Adnan (2006) "
        "(S175); SVA Potsdam, in el Moctar, Shigunov and Zorn (2012) (DTC)",
    ),
    "calm_water": (
        ["kcs_sinkage_trim.csv", "wigley_wave_profiles.csv"],
        "KRISO's tests for the Tokyo 2015 workshop, by way of vamseeachanta/digitalmodel; the University of Tokyo and "
        "SRI, by way of mathLab/WaveBEM",
    ),
    "large_roll": (
        ["anthineas.stl.gz", "beam_waves.csv", "pitch_decay.csv", "roll_decay.csv"],
        "SIREHNA's validation of xdyn",
    ),
    "sphere": (
        ["oes10_heave_computed.csv"],
        "MARIN's and NREL's results for the IEA's OES Task 10, in Project-SEA-Stack/SEA-Stack",
    ),
    "flooding": (
        ["ruponen_barge_side_damage.csv"],
        "Ruponen, Sundell and Larmela (2007), by way of scottcampbelldata/margoengine",
    ),
    "sloshing": (
        ["spheric9_tank_roll.csv"],
        "Bulian, Souto-Iglesias, Delorme and Botia-Vera (2010), SPHERIC's test 9, by way of sanguinariojoe/aquagpusph",
    ),
    "roll_decay": (
        ["model_test_21337.csv", "model_test_21340.csv"],
        "SSPA's tests of the KVLCC2, published by Alexandersson and Kjellberg",
    ),
    "roll_damping": (
        ["simplified_ikeda_examples_computed.csv", "kawahara2009_fig1_full_ikeda.csv"],
        "Kawahara, Maekawa and Ikeda (2009); worked values checked against martinlarsalbert/rolldecay-estimators",
    ),
    "manoeuvring": (
        ["kvlcc2_turning_and_zigzag.csv"],
        "Yasukawa and Yoshimura (2015); MARIN's tests for SIMMAN 2008 (Quadvlieg and others, 2014)",
    ),
}


def data_folder():
    """The folder that HULLWAVE_DATA names; or else the run ends, saying what is missing."""
    folder = os.environ.get("HULLWAVE_DATA")
    lines = []
    for name, (files, source) in SOURCES.items():
        if missing := [file for file in files if not (folder and Path(folder, name, file).is_file())]:
            lines.append(f"  {name}/: {', '.join(missing)}\n    From: {source}")
    if lines:
        cause = (
            f"HULLWAVE_DATA is {folder}, which lacks"
            if folder
            else "HULLWAVE_DATA is not set. Set it to a folder with"
        )
        print(
            f"{cause} these public data:",
            *lines,
            "docs/validation.md is left as it is.",
            sep="\n",
            file=sys.stderr,
        )
        sys.exit(2)
    return Path(folder).resolve()


def opening(sections):
    rows = [
        (f"[{check.ship}]({section.anchor})", *check.measured_row())
        for section in sections
        for check in section.checks
        if check.kind == MEASUREMENT
    ]
    return [
        "# Validation",
        "<!-- Written by `make validate`: edit the scripts in validation/, and not this page. -->",
        "## Against measurements",
        paragraph(
            """Only measurements test the physics, and this table lists our errors against all that we have. Each ship
            links to its section. [Choosing a method](choosing.md) says what follows for your case."""
        ),
        paragraph(
            """An error without a unit is in a translation over the wave amplitude ζ, a rotation over the wave slope kζ,
            or a coefficient that its section defines. "RMS", "mean" and "largest" say how the errors of several points
            are combined. A single error is negative if Hullwave is too low. The default stage 1 is strip theory."""
        ),
        table(("Ship", "Quantity", "Measured by", "Default", "`rankine`", "Another code"), rows),
        paragraph(
            """We have no measurement of a ship's sway or yaw in waves, of motions in an irregular sea, or of parametric
            roll on a hull whose lines are public."""
        ),
        paragraph(
            """The sections below also compare Hullwave with **theory**, with **another code** and with **itself**.
            Those checks test the programming and the numerics. A **fit** is no evidence of prediction.
            `HULLWAVE_DATA=folder make validate` recomputes this page from the [data](#data)."""
        ),
    ]


def closing():
    return [
        "## Data",
        paragraph(
            """The data are not distributed with Hullwave. `make validate` names any files that are missing. The tables
            are second-hand transcriptions, and were not checked against the original reports. The amplitudes of
            parametric roll are from Matusiak, *On the effects of wave amplitude, damping and initial conditions on the
            parametric roll resonance*, and from Lu, Gu and Umeda's study of added resistance with parametric roll."""
        ),
        table(("Folder", "Source"), [(f"`{name}/`", source) for name, (_, source) in SOURCES.items()]),
    ]


def main():
    data = data_folder()
    # Several comparisons go beyond a method's range on purpose.
    warnings.simplefilter("ignore", hw.HullwaveWarning)
    sections, files, blocks = [], {}, []
    for subject in SUBJECTS:
        start, image = time.process_time(), f"images/validation/{subject}.png"
        section = import_module(f"validation.{subject}").section(data)
        sections.append(section)
        blocks.append(section.markdown(image))
        if section.figure:
            files[image] = palette_png(section.figure)
        missed = "".join(f"\n  missed: {check.what}" for check in section.checks if check.missed)
        print(f"{section.title} ({time.process_time() - start:.0f} s){missed}", flush=True)
    files["validation.md"] = ("\n\n".join([*opening(sections), *blocks, *closing()]) + "\n").encode()
    for name, content in files.items():
        with replacing(ROOT / "docs" / name) as temporary:
            temporary.write_bytes(content)
    print("Wrote docs/validation.md")
    if count := sum(check.missed for section in sections for check in section.checks):
        print(f"Targets missed: {count}", file=sys.stderr)
        sys.exit(1)


if __name__ == "__main__":
    main()
