"""The fiberfe command."""

import atexit
import errno
import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from fiberfe._version import __version__
from fiberfe.errors import FiberfeError

# Each is a module of fiberfe.commands with a function `command`.
COMMANDS = (
    "run",
    "check",
    "size",
    "view",
    "report",
    "study",
    "loss",
    "plan",
    "predict",
    "section",
    "example",
    "convert",
    "template",
    "schema",
)
BAD_INPUT = 2
BLAS_THREADS = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
)
OUT_OF_MEMORY = (
    "there is not enough memory for this model. Give members fewer `elements`, "
    "or run fewer cases at once with --threads 1 or --case"
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"fiberfe {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find at what load a steel lattice structure fails, where and how."""


def main(arguments: list[str] | None = None) -> None:
    """Run the command line and exit with its code."""
    if arguments is None:
        arguments = sys.argv[1:]
        # Collecting garbage during the imports and at exit would be a third of a small model's run.
        gc.set_threshold(1_000_000)
        atexit.register(gc.freeze)
        # NumPy's BLAS starts a thread for each core as it loads. Ours share the work, and its would spin beside them.
        os.environ.update(dict.fromkeys(BLAS_THREADS, "1"))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks λ
    try:
        _application(arguments)(arguments, prog_name="fiberfe")
    except FiberfeError as error:
        fault = str(error)
    except MemoryError:
        fault = OUT_OF_MEMORY
    except OSError as error:
        if error.errno != errno.ENOMEM:
            raise
        fault = OUT_OF_MEMORY
    # Only here has the error let go of the arrays that filled the memory.
    typer.echo(f"error: {fault}", err=True)
    sys.exit(BAD_INPUT)


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_options)
    # Importing only the command that was asked for keeps the start quick.
    for name in [name for name in COMMANDS if arguments[:1] == [name]] or COMMANDS:
        app.command(name)(import_module(f"fiberfe.commands.{name}").command)
    return app
