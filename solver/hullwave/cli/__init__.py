"""The command line, one command a file. Each imports what it needs only when it runs."""

import atexit
import gc
import os
from importlib import import_module

COMMANDS = (
    "init",
    "hydrostatics",
    "rao",
    "seakeeping",
    "coefficients",
    "pattern",
    "resistance",
    "sea",
    "run",
    "force-budget",
    "decay",
    "fit",
    "damping",
    "ensemble",
    "polar",
    "risk",
    "criteria",
    "booklet",
    "sweep",
    "periodic",
    "compare",
    "report",
    "export",
    "plugins",
    "new-plugin",
)


def main() -> None:
    """The `hullwave` command."""
    # The matrices are small, and studies use the cores for whole runs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects that live to the end; looking them over would take a fifth of a short run.
    gc.set_threshold(400_000)
    atexit.register(gc.freeze)
    import typer

    from hullwave import __version__

    app = typer.Typer(
        no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
    )

    @app.callback(invoke_without_command=True)
    def hullwave(version: bool = typer.Option(False, "--version", help="Print the version.")) -> None:
        """Ship motions in waves, in six degrees of freedom."""
        if version:
            print(__version__)
            raise typer.Exit

    for name in COMMANDS:
        app.command(name)(import_module(f"hullwave.cli.{name.replace('-', '_')}").command)
    app(prog_name="hullwave")
