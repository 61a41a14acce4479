"""Write the references of cases, models and the API from the source: `make docs`."""

import inspect
import json
import runpy
from itertools import groupby
from pathlib import Path
from typing import get_args

import hullwave as hw
from hullwave.case.table import Table
from hullwave.kit.catalogue import describe_key

NOTICE = "<!-- Written by `make docs`. Edit the source, not this page. -->"
KINDS = {
    "force": "Forces: `[forces.NAME]`",
    "observer": "Observers: `[observers.NAME]`",
    "sea_model": "Seas: `[sea]`",
    "hydrodynamics": "Stage 1: `[hydrodynamics]`",
    "resistance_method": "Added resistance: `[resistance]`",
}
INTRODUCTION = """\
A case is a TOML file, in SI units and degrees. Only `[hull]` is required, but a hull from a file also needs a
draught and a GM. The tables `[sea]`, `[forces.NAME]`, `[observers.NAME]`, `[hydrodynamics]` and `[resistance]` each
name a `model` and take [its keys](models.md). The sea is calm by default. `[forces.pressure]` and
`[forces.radiation]` are always present, and you may replace their models.

On the command line, `--set table.key=value` changes a key, and `--set table.key=` removes it. In Python, use
`case.updated({"table.key": value})`, with `None` to remove. If `--set` changes a `model`, the keys that belong only
to the old model are ignored, with a warning.

If you change the GM, KG, draught or displacement of a builtin hull, it keeps its kxx, so its roll period changes.
A run may have up to 10⁹ steps, of which 10⁷ can be kept in memory. A sea may have up to 10⁶ components."""
SEA_KEYS = "heading", "seed", "components", "spreading"
SEAS = "Several sea models share these keys, which [the guide to seas](seas.md) explains."
MODELS = """\
This page gives the equation, the range of validity and the keys of each bundled model. A key with no default is
optional, and the text says what happens without it. `hullwave plugins` lists the same models, and any others that
are installed. The [bibliography](bibliography.md) says which sources were consulted."""


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def key_cells(key):
    default = "" if key["default"] in (None, (), {}) else f"`{json.dumps(key['default'], default=str)}`"
    kind = ", ".join(filter(None, (key["type"], key["range"])))
    return [f"`{key['name']}`", kind, "required" if key["required"] else default]


def key_table(keys):
    """A model's keys, as no block or one. Neighbours that differ only in name share a row."""
    rows = ([*key_cells(key), key["units"] or ""] for key in keys)
    rows = [[", ".join(row[0] for row in alike), *rest] for rest, alike in groupby(rows, lambda row: row[1:])]
    return [table(["Key", "Type", "Default", "Unit"], rows)] if rows else []


def schema_sections(schema, name):
    """The keys of one table, and then those of the tables inside it."""
    rows, inner = [], []
    for key, field in schema.model_fields.items():
        place = f"{name}.{key}".lstrip(".")
        for kind in field.annotation, *get_args(field.annotation):
            if isinstance(kind, type) and issubclass(kind, Table):
                inner += schema_sections(kind, place if kind is field.annotation else f"{place}.NAME")
        if field.description:
            described = describe_key(field) | {"name": key} | ({"default": None} if key == "folder" else {})
            rows.append([*key_cells(described), " ".join(field.description.split())])
    heading = f"## [{name}]\n\n{inspect.getdoc(schema)}" if name else "## At the top of the file"
    return [heading, table(["Key", "Type", "Default", "Meaning"], rows), *inner]


def case_reference():
    return ["# Case reference", NOTICE, INTRODUCTION, *schema_sections(hw.Case, "")]


def models():
    parts = ["# Models", NOTICE, MODELS]
    bundled = [model for model in hw.list_plugins()["models"] if model["origin"] == "hullwave"]
    jonswap = next(model for model in bundled if model["name"] == "jonswap")
    sea_keys = [key for key in jonswap["parameters"] if key["name"] in SEA_KEYS]
    for kind, heading in KINDS.items():
        parts.append(f"## {heading}")
        parts += [SEAS, *key_table(sea_keys)] if kind == "sea_model" else []
        for model in (model for model in bundled if model["kind"] == kind):
            shared = [key for key in model["parameters"] if kind == "sea_model" and key in sea_keys]
            parts += [f"### {model['name']}", model["description"]]
            parts += key_table(key for key in model["parameters"] if key not in shared)
            names = ", ".join(f"`{key['name']}`" for key in shared)
            parts += [f"Shared keys: {names}."] if shared else []
    return parts


def pages():
    """The text of each page, by its path."""
    made = {"case-reference.md": case_reference(), "models.md": models()}
    made["api.md"] = [
        "# Python API",
        NOTICE,
        *runpy.run_path(str(Path(__file__).with_name("make_api.py")))["blocks"](table),
    ]
    return {Path(__file__).with_name(name): "\n\n".join(parts) + "\n" for name, parts in made.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
