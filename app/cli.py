"""The `pesquisa` command: loads the one subcommand asked for, and turns errors into messages."""

import gc
import os
import pkgutil
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"pesquisa {version('pesquisa')}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Search Spanish and English collections, extract templates from them, and evaluate both."""


def application(arguments: Sequence[str]) -> typer.Typer:
    """Importing every command would double the start-up time, so only help and mistakes pay for that."""
    from . import commands

    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in [name for name in arguments[:1] if name in names] or names:
        app.command(name)(import_module(f".{name}", commands.__name__).main)
    return app


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def run(arguments: Sequence[str]) -> int:
    """Runs one command line and returns its exit status."""
    from ..linguistics.errors import PesquisaError, PesquisaWarning

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PesquisaWarning)
            warnings.showwarning = _show_warning
            application(arguments)(list(arguments), prog_name="pesquisa")
    except SystemExit as stop:
        return int(stop.code or 0)
    except PesquisaError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        remedy = "Check the path, its permissions and the free space"
        print(f"error: {where}{error.strerror or error}. {remedy}.", file=sys.stderr)
        return 2
    return 0


def main() -> None:
    # Work is spread over processes; a pool of BLAS threads in each would only slow its start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # pyright: ignore[reportAttributeAccessIssue]
    # Loading modules and reading documents make many objects and no garbage.
    gc.set_threshold(200_000, 20, 20)
    status = run(sys.argv[1:])
    gc.freeze()  # nor need the exit walk through them all
    sys.exit(status)
