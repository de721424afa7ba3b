"""The `rescreen` command. Command modules import their libraries when called, so that help is quick."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

import rescreen
from rescreen.cli.help import Command, Group
from rescreen.cli.output import Verbose, follow_language, say, say_json, spell_what_cannot_be_shown
from rescreen.errors import DataError, RescreenError, UsageError

COMMANDS = {
    "Renew a screening": ["demo", "init", "update", "findings", "status", "releases", "serve", "prune", "restore"],
    "Look at one file": ["columns", "check", "trend", "screen", "assess", "sensitivity"],
    "Answer questions": ["diff", "explain", "uncertainty", "whatif", "measures", "parameters"],
    "Hand in": ["document", "export"],
    "Audit and approve": ["verify", "reproduce", "bundle", "acknowledge", "approve", "reject", "withdraw"],
}


def _print_version(is_asked: bool) -> None:
    if is_asked:
        say(f"rescreen {rescreen.__version__}")
        raise typer.Exit


def _enter_workspace(
    context: typer.Context,
    folder: Annotated[Path | None, typer.Option("-C", metavar="DIR", help="Run as if started in DIR.")] = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Screen railways, roads and gas pipelines for major-accident risk, and keep the screening current.

    Each command's help has an example, and most can be tried in the demo's folder.

    Example: rescreen demo
    """
    if folder:
        if not folder.is_dir():
            raise UsageError("{path} is no folder. Give -C the folder that holds rescreen.toml.", path=folder)
        start = Path.cwd()
        context.call_on_close(lambda: os.chdir(start))
        os.chdir(folder)
    follow_language(Path("rescreen.toml"))


def build_app() -> typer.Typer:
    """Gather the commands. Each one's module defines the function `command`, or `app` if it has subcommands."""
    app = typer.Typer(cls=Group, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode="markdown")
    app.callback()(_enter_workspace)
    for panel, names in COMMANDS.items():
        for name in names:
            module = import_module(f"rescreen.cli.{name}")
            if hasattr(module, "app"):
                for command in module.app.registered_commands:
                    command.cls = Command
                app.add_typer(module.app, name=name, cls=Group, rich_help_panel=panel)
            else:
                app.command(name, cls=Command, rich_help_panel=panel)(module.command)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:  # started as a program, so the process is ours to tune
        arguments = sys.argv[1:]
        spell_what_cannot_be_shown()
        gc.set_threshold(1_000_000)  # frequent collections make loading the libraries slow
        atexit.register(gc.freeze)  # and so does the last one, at exit
        if not sys.warnoptions:
            warnings.showwarning = lambda *_, **__: None  # their notes to programmers; -W shows them
    follow_language(None)
    try:
        build_app()(list(arguments), prog_name="rescreen")
    except SystemExit as end:
        return int(end.code or 0)
    except RescreenError as error:
        return _report(error, "--json" in arguments)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _report(
            RescreenError("{place}{cause}.", place=place, cause=error.strerror or error), "--json" in arguments
        )
    return 0


def _report(error: RescreenError, as_json: bool) -> int:
    say(error.message, style="red", stderr=True)
    if as_json:
        findings = error.findings if isinstance(error, DataError) else ()
        say_json(
            {"status": "blocked" if findings else "failed", "ok": False, "error": str(error), "findings": findings}
        )
    return error.exit_status
