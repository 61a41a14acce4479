"""public_api.txt lists what users may rely on. A line may be added to it, and never changed or removed."""

import inspect
import re
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import typer

import hullwave as hw
from hullwave.case.table import Table
from hullwave.cli import COMMANDS
from hullwave.contract import hooks

LIST = Path(__file__).with_name("public_api.txt")


def of_function(name, function):
    yield name
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"argument {place}"
        yield f"{name} {where}: {parameter.name}{', required' if parameter.default is parameter.empty else ''}"


def of_class(name, kind):
    yield name
    members = {field.name for field in fields(kind)} if is_dataclass(kind) else set()
    members |= {member for member in vars(kind) if not member.startswith("model_")}
    yield from (f"{name}.{member}" for member in members if not member.startswith("_"))


def of_table(name, schema):
    for key, field in schema.model_fields.items():
        yield f"{name}{key}"
        if isinstance(field.annotation, type) and issubclass(field.annotation, Table):
            yield from of_table(f"{name}{key}.", field.annotation)


def of_command(name):
    app = typer.Typer(add_completion=False)
    app.command()(import_module(f"hullwave.cli.{name.replace('-', '_')}").command)
    yield f"command {name}"
    for parameter in typer.main.get_command(app).params:
        yield from (f"command {name} {flag}" for flag in parameter.opts if flag.startswith("-"))


def present():
    named = {f"hw.{name}": getattr(hw, name) for name in hw.__all__}
    named |= {f"hw.testing.{name}": getattr(hw.testing, name) for name in hw.testing.__all__}
    for name, value in named.items():
        if inspect.isclass(value):
            yield from of_class(name, value)
        elif inspect.isfunction(function := getattr(value, "py_func", value)):
            yield from of_function(name, function)
        else:
            yield name
    yield from (f"hook {name}" for name in vars(hooks) if name.startswith("hullwave_"))
    yield from of_table("key ", hw.Case)
    for model in hw.list_plugins()["models"]:
        if model["origin"] == "hullwave":
            yield f"{model['kind']} {model['name']}"
            yield from (f"{model['kind']} {model['name']}.{key['name']}" for key in model["parameters"])
    for name in COMMANDS:
        yield from of_command(name)


def plain(line):
    """A function's ** keywords have no place among its arguments: a keyword may be added before them."""
    return re.sub(r"argument \d+: (options|running), required", r"keywords: \1", line)


def test_nothing_public_has_gone_and_nothing_has_become_public_unlisted():
    listed, found = set(map(plain, LIST.read_text("utf-8").splitlines())), set(map(plain, present()))
    assert sorted(listed - found) == [], "Users rely on these."
    assert sorted(found - listed) == [], "If these are meant to be public for good, add them to the list."
