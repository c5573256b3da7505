"""The command line. Exit codes: 0 a plan was made or is valid; 1 no plan, or an invalid one; 2 bad input."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from portapp.cli.check import check
from portapp.cli.derive import derive, follow
from portapp.cli.forecast import forecast
from portapp.cli.generate import generate
from portapp.cli.import_files import import_files, template
from portapp.cli.methods import methods
from portapp.cli.roster import roster
from portapp.cli.ships import ships
from portapp.cli.solve import solve
from portapp.cli.study import study
from portapp.cli.window import window
from portapp.runtime.kernels import COMPILE, compile_here, use_user_cache
from portapp.runtime.version import installed_version
from solvers import InputError

COMMANDS: dict[str, Callable[..., None]] = {
    "solve": solve,
    "check": check,
    "forecast": forecast,
    "generate": generate,
    "import": import_files,
    "ships": ships,
    "roster": roster,
    "derive": derive,
    "follow": follow,
    "study": study,
    "template": template,
    "methods": methods,
    "open": window,
}

app = typer.Typer(
    help="Crane planning for container terminals. `portapp [FILE]` opens the window.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name, _command in COMMANDS.items():
    app.command(_name)(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"PortApp {installed_version()}")
        raise typer.Exit


@app.callback()
def _program_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Declares the options that stand before any command."""


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Arguments that name none open the window."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if len(arguments) == 3 and arguments[0] == COMPILE:
        compile_here(arguments[1], Path(arguments[2]))
        return
    if not arguments or (arguments[0] not in COMMANDS and not arguments[0].startswith("-")):
        arguments = ["open", *arguments]
    use_user_cache()
    try:
        app(arguments, prog_name="portapp")
    except InputError as error:
        typer.echo(f"error: {error}", err=True)
        sys.exit(2)
