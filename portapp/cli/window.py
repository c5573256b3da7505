"""`portapp [FILE]`. Qt is imported only here and for pictures, so the other commands run without it."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from solvers import InputError


@contextmanager
def needing_qt() -> Iterator[None]:
    """Turn a failed import of Qt into an error that says what to install."""
    try:
        yield
    except ImportError as error:
        advice = "`python3 packaging/start.py setup` in the checkout installs the system libraries"
        raise InputError(f"Qt cannot be loaded ({error}); {advice}") from None


def window(
    file: Annotated[Path | None, typer.Argument(help="A file to open.")] = None,
    solve: Annotated[bool, typer.Option("--solve", help="Press Solve at once.")] = False,
) -> None:
    """Open the window; the same as `portapp [FILE]`."""
    has_console = sys.__stderr__ is not None  # without one, the window must say what is wrong with the file
    if has_console and file and not file.exists():
        raise InputError("is neither a file nor a command; `portapp --help` lists the commands", str(file))
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError("there is no screen to open the window on; `portapp solve` works without one")
    with needing_qt():
        from portapp.ui.shell.app import run_window
    raise typer.Exit(run_window(file, solve))
