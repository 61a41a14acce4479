"""Finding the models that are built in, installed, or in a case's own files."""

import ast
import importlib
import importlib.metadata
import os
import pkgutil
import sys
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import pluggy

from hullwave import __version__
from hullwave.contract import hooks
from hullwave.contract.models import KINDS, Label, label_of
from hullwave.discovery.case_files import run_file
from hullwave.errors import InputError, suggestion

_CORE = (
    "hullwave.sea.models",
    "hullwave.sea.measured",
    "hullwave.linear.strip_model",
    "hullwave.hull_loads.observers",
    "hullwave.analyses.design_wave",
)
# The first release's names. A bundled model of any other name gives way to a user's, which may be older than it.
_FIRST_NAMES = """
added_resistance autopilot bretschneider calm capytaine constant_coefficients cross_flow_drag damping_matrix
fins gerritsma_beukelman gusts holtrop_mennen ikeda ikeda_sections jonswap limit linear_pressure maruo
mmg_hull ndbc nonlinear_pressure point propeller rankine record reflection regular resistance_table
retardation roll_damping roll_decay rudder slamming snnm stawave2 strip_theory table tabulated turning_circle
u_tube_tank wind wind_and_swell zigzag
"""
_TEST_MODULES = ("test", "tests", "conftest")


@dataclass(frozen=True, eq=False)
class Plugin:
    """A module or object that offers models, or the reason why it could not be loaded."""

    origin: str
    version: str
    content: object = None
    failure: str | None = None


@dataclass(frozen=True)
class Offer:
    """A model and where it comes from."""

    model: Callable[..., Any]
    label: Label
    origin: str
    version: str

    @property
    def is_core(self) -> bool:
        """Whether the solver has it built in."""
        return getattr(self.model, "__module__", None) in _CORE

    @cached_property
    def identity(self) -> object:
        """The same for one definition, even where its file was both run and imported."""
        name = getattr(self.model, "__qualname__", "<")
        file = getattr(sys.modules.get(getattr(self.model, "__module__", "")), "__file__", None)
        return (file, name, self.label) if file and "<" not in name else id(self.model)


class Registry:
    """The models on offer to one case."""

    def __init__(self, files: Iterable[Path] = ()) -> None:
        own = [_from_file(file) for file in dict.fromkeys(file.resolve() for file in files)]
        self.case_files = {plugin.origin for plugin in own}
        self.offers: list[Offer] = []
        self.broken: list[Plugin] = []
        self._known: set[object] = set()
        for plugin in (*_installed(), *own):
            self._add(plugin)
        for plugin in own:
            if failures := [broken.failure for broken in self.broken if broken.origin == plugin.origin]:
                raise InputError(f"The plugin file {plugin.origin} failed:\n{failures[0]}")
            for offer in self.offers:
                if offer.origin == plugin.origin:
                    self.find(offer.label.kind, offer.label.name)

    def _add(self, plugin: Plugin) -> None:
        try:
            offers = _offers(plugin)
        except (Exception, SystemExit) as error:
            plugin, offers = Plugin(plugin.origin, plugin.version, failure=own_traceback(error)), ()
        if plugin.failure:
            self.broken.append(plugin)
        # A module that imports another's model does not offer a second one.
        self.offers += [offer for offer in offers if offer.identity not in self._known]
        self._known.update(offer.identity for offer in offers)

    def of_kind(self, kind: str) -> list[Offer]:
        """Every model of one kind."""
        return [offer for offer in self.offers if offer.label.kind == kind]

    def bundled(self, kind: str, name: str) -> Offer:
        """Hullwave's own model of this name, whatever a user has called so."""
        return next(o for o in self.of_kind(kind) if o.origin == "hullwave" and o.label.name == name)

    def find(self, kind: str, name: str) -> Offer:
        """The one model of this kind and name."""
        offers = self.of_kind(kind)
        found = [offer for offer in offers if offer.label.name.lower() == name.lower()]
        if len(found) > 1 and name.lower() not in _FIRST_NAMES.split():
            found = [offer for offer in found if offer.origin != "hullwave"]
        if len(found) > 1:
            origins = " and ".join(offer.origin for offer in found)
            raise InputError(f"Duplicate model name '{name}', in {origins}: rename or uninstall one.")
        if not found:
            nearest = suggestion(name, [offer.label.name for offer in offers])
            broken = "".join(
                f"\nThe plugin {p.origin} could not be loaded:\n{p.failure}" for p in self.broken
            )
            raise InputError(f"There is no {kind.replace('_', ' ')} called '{name}'. {nearest}{broken}")
        return found[0]


def own_traceback(error: BaseException) -> str:
    """The frames of an exception that lie outside Hullwave's core, and its message."""
    core = f"{Path(__file__).parents[1]}{os.sep}"
    frames = traceback.extract_tb(error.__traceback__)
    internal = core, "<frozen", "<hullwave", importlib.__file__, importlib.metadata.__file__, ast.__file__
    own = [frame for frame in frames if not frame.filename.startswith(internal)]
    return "".join([*traceback.format_list(own), *traceback.format_exception_only(error)]).rstrip()


@cache
def _offers(plugin: Plugin) -> tuple[Offer, ...]:
    if plugin.failure:
        return ()
    manager = pluggy.PluginManager("hullwave")
    manager.add_hookspecs(hooks)
    manager.register(plugin.content, "explicit")
    manager.register(_hooks_for_decorated(plugin.content), "decorated")
    manager.check_pending()
    offers = {}
    for kind in KINDS:
        for models in getattr(manager.hook, f"hullwave_{kind}")():
            for model in models:
                label = label_of(model)
                if label is None or label.kind != kind:
                    raise TypeError(f"hullwave_{kind} returned {model!r}, which @hw.{kind} has not named.")
                offers[id(model)] = Offer(model, label, plugin.origin, plugin.version)
    return tuple(offers.values())


def _hooks_for_decorated(content: object) -> object:
    members: list[Any] = [content, *getattr(content, "__dict__", {}).values()]

    def hook(kind: str) -> Callable[[], hooks.Models]:
        return hooks.hookimpl(lambda: [m for m in members if (label := label_of(m)) and label.kind == kind])

    return SimpleNamespace(**{f"hullwave_{kind}": hook(kind) for kind in KINDS})


@cache
def _installed() -> tuple[Plugin, ...]:
    plugins = [Plugin("hullwave", __version__, importlib.import_module(name)) for name in _CORE]
    points = importlib.metadata.entry_points(group="hullwave")
    # The bundled models come first, so that a package that imports one is not taken for its origin.
    for point in sorted(points, key=lambda point: (point.value != "hullwave_plugins", point.name)):
        origin, version = (point.dist.name, point.dist.version) if point.dist else (point.name, "unknown")
        plugins += _with_submodules(point.load, origin, version)
    return tuple(plugins)


def _with_submodules(load: Callable[[], object], origin: str, version: str) -> list[Plugin]:
    """A package offers the models of all its modules, so that it needs no list of them."""
    try:
        content = load()
    except (Exception, SystemExit) as error:
        return [Plugin(origin, version, failure=own_traceback(error))]
    plugins = [Plugin(origin, version, content)]
    if isinstance(content, ModuleType):
        for module in pkgutil.iter_modules(getattr(content, "__path__", [])):
            if not module.name.startswith(("_", "test_")) and module.name not in _TEST_MODULES:
                name = f"{content.__name__}.{module.name}"
                plugins += _with_submodules(lambda name=name: importlib.import_module(name), origin, version)  # type: ignore[misc]
    return plugins


def _from_file(file: Path) -> Plugin:
    if not file.is_file():
        raise InputError(f"The plugin file {file} does not exist. Paths are relative to the case file.")
    try:
        return _file_plugin(file.name, *run_file(file))
    except (Exception, SystemExit) as error:
        raise InputError(f"The plugin file {file} failed:\n{own_traceback(error)}") from None


_file_plugin = cache(Plugin)
