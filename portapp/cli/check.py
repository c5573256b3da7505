"""`portapp check`."""

from pathlib import Path
from typing import Annotated

import typer

from portapp.cli.report import print_impossible_lifts, print_warnings
from portapp.files import json_files
from portapp.files.text import errors_from
from portapp.files.verification import verify_result
from portapp.kinds.registry import kind_of
from portapp.reporting import wording
from portapp.workspace.workspace import load_workspace
from solvers import PlanError
from solvers.api import kind_named
from solvers.core.schema import Instance, Plan


def check(
    instance: Annotated[Path, typer.Argument(help="An instance file, or a workspace.")],
    result: Annotated[Path | None, typer.Argument(help="A result file whose plan to judge.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if lifts cannot be made as listed.")] = False,
) -> None:
    """Check an instance, or a plan against it."""
    if result is None and json_files.is_workspace(instance):
        impossible = False
        for document in load_workspace(instance).documents:
            print_warnings(document.instance)
            run = document.usable
            impossible |= _print_impossible(document.instance, run.result.plan if run else None)
            typer.echo(f"valid: {document.instance.summary()}, {len(document.runs)} runs")
        raise typer.Exit(int(strict and impossible))
    problem = json_files.load_instance(instance)
    if result is None:
        print_warnings(problem)
        if why := kind_named(problem.kind).why_infeasible(problem):
            typer.echo(f"infeasible: {why}", err=True)
            raise typer.Exit(1)
        impossible = _print_impossible(problem, None)
        typer.echo(f"valid: {problem.summary()}")
        raise typer.Exit(int(strict and impossible))
    stored, tracking = json_files.load_result(result, problem.kind), kind_of(problem).tracking
    if tracking and stored.plan and (note := tracking.revision_note(problem, stored.plan)):
        typer.echo(f"warning: {note}", err=True)
    try:
        with errors_from(result):
            verified = verify_result(problem, stored, kind_of(problem).front_type(stored.settings))
    except PlanError as error:
        typer.echo(f"invalid: {result}: {error}", err=True)
        raise typer.Exit(1) from None
    print_warnings(problem, verified.plan)
    if tracking and verified.plan and (note := tracking.history_note(problem, verified.plan)):
        typer.echo(f"note: {note}")
    figures = ", ".join(f"{name} {wording.number(value)}" for name, value in verified.figures.items())
    lifts = print_impossible_lifts(problem, verified.plan) if verified.plan else 0
    if lifts and strict:
        typer.echo(f"invalid: {result}: {wording.cannot_be_made(lifts)}", err=True)
        raise typer.Exit(1)
    typer.echo(f"valid: {figures}; but {wording.cannot_be_made(lifts)}" if lifts else f"valid: {figures}")


def _print_impossible(instance: Instance, plan: Plan | None) -> bool:
    """Whether there are lifts that cannot be made: in this plan, or without one in any."""
    if plan:
        return print_impossible_lifts(instance, plan) > 0
    hindrance = kind_of(instance).hindrance(instance)
    if hindrance:
        typer.echo(f"warning: {wording.cannot_be_made(hindrance.lifts)}. {hindrance.cause}.", err=True)
    return hindrance is not None
