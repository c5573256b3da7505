"""Options that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from solvers import InputError

SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting; may be repeated. `portapp methods` lists them."),
]
SeedOption = Annotated[int, typer.Option(help="Seed of the random choices.")]


def parse_settings(pairs: list[str] | None, option: str = "--set") -> dict[str, str]:
    settings = {}
    for pair in pairs or []:
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"{pair!r} must have the form KEY=VALUE", option)
        if key.strip().lower() in settings and option != "--set":
            raise InputError(f"{key} is given twice", option)
        settings[key.strip().lower()] = value.strip()
    return settings


def require_writable(outputs: Iterable[Path | None], inputs: Iterable[Path] = ()) -> None:
    """Asked before the work, so that none is lost to a slip in a file name."""
    taken = {path.resolve() for path in inputs}
    for path in filter(None, outputs):
        if path.is_dir():
            raise InputError("is a folder; name a file in it", str(path))
        if not path.parent.is_dir():
            raise InputError("cannot be written: its folder does not exist", str(path))
        if path.resolve() in taken:
            raise InputError("is named twice, and would be overwritten", str(path))
        taken.add(path.resolve())
