"""`portapp check`."""

from pathlib import Path
from typing import Annotated

import typer

from portapp.cli.report import print_warnings
from portapp.files import json_files
from portapp.files.text import errors_from
from portapp.files.verification import verify_result
from portapp.reporting import wording
from portapp.workspace.workspace import load_workspace
from solvers import PlanError
from solvers.api import kind_named


def check(
    instance: Annotated[Path, typer.Argument(help="An instance file, or a workspace.")],
    result: Annotated[Path | None, typer.Argument(help="A result file whose plan to judge.")] = None,
) -> None:
    """Check an instance, or a plan against it."""
    if result is None and json_files.is_workspace(instance):
        for document in load_workspace(instance).documents:
            print_warnings(document.instance)
            typer.echo(f"valid: {document.instance.summary()}, {len(document.runs)} runs")
        return
    problem = json_files.load_instance(instance)
    if result is None:
        print_warnings(problem)
        if why := kind_named(problem.kind).why_infeasible(problem):
            typer.echo(f"infeasible: {why}", err=True)
            raise typer.Exit(1)
        typer.echo(f"valid: {problem.summary()}")
        return
    try:
        with errors_from(result):
            verified = verify_result(problem, json_files.load_result(result, problem.kind))
    except PlanError as error:
        typer.echo(f"invalid: {result}: {error}", err=True)
        raise typer.Exit(1) from None
    print_warnings(problem, verified.plan)
    typer.echo("valid: " + ", ".join(f"{name} {wording.number(value)}" for name, value in verified.figures.items()))
