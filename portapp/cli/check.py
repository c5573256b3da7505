"""`portapp check`."""

import math
from pathlib import Path
from typing import Annotated

import typer

import solvers
from portapp import wording
from portapp.files import json_files
from portapp.files.text import naming
from solvers import FrontPoint, PlanError, Result, Status
from solvers.api import kind_named
from solvers.core.result import Figures
from solvers.core.schema import Instance


def check(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    result: Annotated[Path | None, typer.Argument(help="A result file whose plan to judge.")] = None,
) -> None:
    """Check an instance, or a plan against it."""
    problem = json_files.load_instance(instance)
    if result is None:
        if why := kind_named(problem.kind).why_infeasible(problem):
            typer.echo(f"infeasible: {why}", err=True)
            raise typer.Exit(1)
        typer.echo(f"valid: {problem.summary()}")
        return
    try:
        with naming(result):
            figures = _judge(problem, json_files.load_result(result, problem.kind))
    except PlanError as error:
        typer.echo(f"invalid: {result}: {error}", err=True)
        raise typer.Exit(1) from None
    typer.echo("valid: " + ", ".join(f"{name} {wording.number(value)}" for name, value in figures.items()))


def _judge(instance: Instance, result: Result) -> Figures:
    if result.plan is None:
        raise PlanError("the result has no plan")
    figures = _true_figures(instance, FrontPoint(result.figures, result.plan), result)
    previous = None
    for number, point in enumerate(result.front, 1):
        try:
            own = _true_figures(instance, point, result)
        except PlanError as error:
            raise PlanError(f"point {number} of the front: {error}") from None
        if previous and not (own["makespan"] > previous["makespan"] and own["energy"] < previous["energy"]):
            raise PlanError(f"point {number} of the front is not both later and leaner than the one before")
        previous = own
    if result.bound is not None and not _close(result.bound, figures["makespan"]):
        if result.bound > figures["makespan"]:
            raise PlanError("the bound lies above the plan's makespan")
        if result.status is Status.OPTIMAL:
            raise PlanError("the plan is called optimal, but its bound is lower")
    return figures


def _true_figures(instance: Instance, point: FrontPoint, result: Result) -> Figures:
    figures = solvers.check(instance, point.plan, result.settings)
    for name, value in figures.items():
        if not _close(given := point.figures.get(name, value), value):
            raise PlanError(f"{name} is given as {wording.number(given)}, but is {wording.number(value)}")
    return figures


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-4)
