"""Any key of a case as a quantity with a unit, for a dataset's coordinates and a figure's axes."""

import re

from hullwave.case.schema import Case
from hullwave.constants import MOTIONS
from hullwave.discovery.choices import choose_models
from hullwave.discovery.keys import keys_of
from hullwave.kit.catalogue import describe_key
from hullwave.results.units import unit_attributes

_POSE = {motion: "m" if motion in MOTIONS[:3] else "degree" for motion in MOTIONS}
_OWN = {
    "hull.scale": ("scale of the hull", "1"),
    "hull.baseline": ("baseline in the hull's file", "1"),
    "hull.deck_height": ("deck height", "m"),
    "hull.lpp": ("Lpp", "m"),
    "hull.panels": ("number of panels", "1"),
    "hull.sections": ("number of sections", "1"),
    "loading.draught": ("draught", "m"),
    "loading.displacement": ("displacement", "t"),
    "loading.trim": ("trim by the stern", "m"),
    "loading.lcg": ("LCG", "m"),
    "loading.tcg": ("TCG, to port", "m"),
    "loading.gm": ("GM", "m"),
    "loading.kg": ("KG", "m"),
    "loading.roll_period": ("natural roll period", "s"),
    "loading.kxx": ("radius of gyration in roll", "m"),
    "loading.kyy": ("radius of gyration in pitch", "m"),
    "loading.kzz": ("radius of gyration in yaw", "m"),
    "loading.ixz": ("product of inertia Ixz", "kg m2"),
    "loading.water_density": ("water density", "kg/m3"),
    "water.current": ("current", "m/s"),
    "water.current_heading": ("heading of the current", "degree"),
    "water.depth": ("water depth", "m"),
    "run.speed": ("speed", "m/s"),
    "run.froude": ("Froude number", "1"),
    "run.duration": ("duration", "s"),
    "run.time_step": ("time step", "s"),
    "run.output_every": ("steps between outputs", "1"),
    "run.ramp": ("length of the ramp", "s"),
    "run.initial_heel": ("initial heel", "degree"),
    "run.initial_roll_rate": ("initial roll rate", "degree/s"),
    "run.spring_period": ("period of the soft springs", "s"),
    "run.capsize_angle": ("capsize angle", "degree"),
    "run.realisation": ("realisation", "1"),
    "study.disturbance": ("disturbance of the heading", "degree"),
    "study.settle": ("settling time", "s"),
}
for _rate, (_motion, _units) in zip("uvwpqr", _POSE.items(), strict=True):
    _OWN[f"initial.{_motion}"] = f"initial {_motion}", _units
    _OWN[f"initial.{_rate}"] = f"initial {_motion} velocity", f"{_units}/s"
    _OWN[f"prescribed.{_motion}.mean"] = f"prescribed mean {_motion}", _units
    for _name, _own in ("amplitude", _units), ("period", "s"), ("phase", "degree"), ("start", "s"):
        _OWN[f"prescribed.{_motion}.{_name}"] = f"{_name} of the prescribed {_motion}", _own
_OF_WAVES = "amplitude", "height", "length", "period", "heading", "phase"
_SYMBOLS = {"hs": "Hs", "tz": "Tz", "tp": "Tp", "gm": "GM", "gamma": "γ"}
_TABLES = "forces", "observers", "hull", "loading", "run"  # whose names add nothing


def quantity_of(key: str) -> str:
    """In words: `sea.amplitude` is "wave amplitude", and a plugin's `forces.fins.max_angle` "fins max angle"."""
    if key.lower() in _OWN:
        return _OWN[key.lower()][0]
    table, _, rest = key.partition(".")
    words = " ".join(_SYMBOLS.get(word.lower(), word) for word in re.split(r"[._]+", rest or table))
    if table.lower() == "sea" and rest != "model":
        return f"wave {words.lower()}" if rest.lower() in _OF_WAVES else words
    return words if table.lower() in _TABLES or not rest else f"{table} {words}"


def units_of(case: Case, key: str) -> str:
    """As a dataset has them. Those of a model's key are in its annotation, and are "1" if it gives none."""
    if key.lower() in _OWN:
        return _OWN[key.lower()][1]
    for chosen in choose_models(case):
        for each in map(describe_key, keys_of(chosen.offer.model).model_fields.values()):
            if f"{key}.".lower().startswith(f"{chosen.place}.{each['name']}.".lower()):
                return unit_attributes(each["units"] or "1")["units"]
    return "1"
