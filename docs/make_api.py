"""The API reference, from the docstrings and the comments of every public name."""

import ast
import inspect
import textwrap

import hullwave as hw
from hullwave.analyses.simulator import Snapshot
from hullwave.contract.context import StageOne
from hullwave.contract.setup import RollMode, SeaResistance
from hullwave.contract.wave_probe import Wave, WaveAcceleration
from hullwave.wetted.wet_panels import WettedHull
from hullwave_hulls.geometry.mesh import Mesh
from hullwave_hulls.geometry.sections import Section

INTRODUCTION = """\
Every name here is reached as `hw.NAME`, after `import hullwave as hw`. Cases and results use SI units and degrees.
What a plugin receives and returns is in SI units and radians, in the ship's [body axes](conventions.md) at its
centre of gravity G. `**running` stands for `progress`, and for `workers`, `scheduler` and `store`, which control
[parallel runs](studies.md#parallel-and-interrupted-runs)."""
# By the floor that a name comes from. Those of any other floor are tools.
GROUPS = {
    "Cases": ("case", "discovery"),
    "Analyses of one case": ("analyses",),
    "Studies of many runs": ("studies",),
    "Results, figures and reports": ("results", "plots", "report"),
    "What a plugin sees and returns": ("contract", "linear", "wetted", "compiled"),
    "Types that have no name in `hw`": ("handed out",),
    "Tools, errors and constants": (),
}
# Types that the public names hand out, and that have no name in `hw`.
HANDED_OUT = Snapshot, StageOne, WettedHull, Wave, WaveAcceleration, RollMode, SeaResistance, Section, Mesh
VALUES = {
    "GRAVITY": "9.81 m/s².",
    "KNOT": "One knot, in m/s.",
    "MOTIONS": "The names of the six motions in their order: surge, sway, heave, roll, pitch and yaw.",
    "hookimpl": "pluggy's decorator for a function that [implements a hook](plugins.md#models-made-by-code).",
    "Speed": 'The type of a model\'s key that takes a speed: in m/s, or as text such as `"12 kn"`.',
}


def signature(function):
    """Without annotations, which the source has, and without `self`."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def members(kind):
    """The meaning of each public member: its docstring, or the comment at the end of its line."""
    source = textwrap.dedent(inspect.getsource(kind))
    lines, body, found = source.splitlines(), ast.parse(source).body[0].body, {}
    for node, after in zip(body, [*body[1:], None], strict=True):
        if isinstance(node, ast.If):  # methods that only the type checker sees
            for each in node.body:
                names = [argument.arg for argument in each.args.args[1:]]
                found[f"{each.name}({', '.join(names)})"] = ast.get_docstring(each)
        elif isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            member = inspect.getattr_static(kind, node.name)
            called = signature(member) if inspect.isfunction(member) else ""
            found.setdefault(node.name + called, ast.get_docstring(node) or "")  # a setter comes second
        elif isinstance(node, ast.AnnAssign) and not node.target.id.startswith("_"):
            told = (
                after.value.value
                if isinstance(after, ast.Expr)
                else lines[node.end_lineno - 1].partition("  # ")[2]
            )
            found[node.target.id] = told
    return found


def entries():
    """For each public name: its floor, its signature, its description and its members."""
    named = {name: getattr(hw, name) for name in hw.__all__ if name != "testing"}
    named |= {f"testing.{name}": getattr(hw.testing, name) for name in hw.testing.__all__}
    named |= {f"({kind.__name__})": kind for kind in HANDED_OUT}
    for name, value in named.items():
        value = getattr(value, "py_func", value)
        if name in VALUES:
            yield name, "", "", VALUES[name], {}
            continue
        floor = "handed out" if value in HANDED_OUT else f"{value.__module__}.".split(".")[1]
        if inspect.isclass(value):
            listed = members(value)
            if value is hw.Case:  # its keys have a page of their own
                listed = {member: text for member, text in listed.items() if member not in value.model_fields}
            yield name, floor, "", inspect.getdoc(value), listed
        else:
            yield name, floor, f"hw.{name}{signature(value)}", inspect.getdoc(value), {}


def blocks(table):
    """The page, below its title. `table` makes a table from a header and rows."""
    parts, found, known = [INTRODUCTION], list(entries()), sum(GROUPS.values(), ())
    for heading, floors in GROUPS.items():
        parts.append(f"## {heading}")
        for name, floor, call, text, listed in found:
            if floor in floors or not (floors or floor in known):
                parts.append(f"### {name.strip('()')}")
                parts += ["```text\n" + textwrap.fill(call, 110, subsequent_indent="    ") + "\n```"] * bool(
                    call
                )
                rows = [(f"`{member}`", " ".join(meaning.split())) for member, meaning in listed.items()]
                parts += [text, *([table(["Member", "Meaning"], rows)] if rows else [])]
    return parts
