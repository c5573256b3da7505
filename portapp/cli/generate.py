"""`portapp generate`."""

from pathlib import Path
from typing import Annotated

import typer

import solvers
from portapp.cli.options import SeedOption, SetOption, parse_settings
from portapp.files import json_files


def generate(
    kind: Annotated[str, typer.Argument(help="The kind of instance: quay, loading, agv or yard.")],
    out: Annotated[Path, typer.Option(help="The instance file to write.")],
    pairs: SetOption = None,
    seed: SeedOption = 0,
) -> None:
    """Make a random instance."""
    instance = solvers.generate(kind, parse_settings(pairs), seed=seed)
    json_files.save(out, instance)
    typer.echo(f"{out}: {instance.summary()}")
