"""What `portapp solve` prints."""

from typing import Any

import typer

from portapp.cautions import warnings_about
from portapp.files import trade_offs
from portapp.files.trade_offs import Valuation
from portapp.limits import what_limits
from portapp.reporting import wording
from solvers import Result
from solvers.core.front_choice import marks
from solvers.core.schema import Instance
from solvers.quay.figures import crane_figures, crane_intensity
from solvers.quay.model import QuayInstance

_MOST_WARNINGS = 12


def print_warnings(instance: Instance, plan: Any = None) -> None:
    faults = warnings_about(instance, plan)
    for fault in faults[:_MOST_WARNINGS]:
        typer.echo(f"warning: {fault}", err=True)
    if len(faults) > _MOST_WARNINGS:
        typer.echo(f"warning: and {len(faults) - _MOST_WARNINGS:,} more", err=True)


def print_summary(instance: Instance, result: Result) -> None:
    print_warnings(instance, result.plan)
    if result.plan is None:
        typer.echo(f"{result.status.value}: {result.message}", err=True)
        return
    typer.echo(f"status: {result.status.value} ({wording.verdict(result, instance)})")
    if result.message:
        typer.echo(f"warning: {result.message}", err=True)
    for name, value in {**result.figures, "bound": result.bound, "seconds": round(result.seconds, 3)}.items():
        if value is not None:
            typer.echo(f"{name}: {wording.number(value)}")
    if result.bound is not None and (among := wording.plans_allowed(result.settings)):
        typer.echo(f"The bound holds among {among}; one with direction=free may be shorter.")


def print_front(result: Result, valuation: Valuation) -> None:
    points = trade_offs.points_of(result.front)
    names = marks(points)
    for index in trade_offs.preferred(result.front, valuation):
        time, energy = map(wording.number, points[index])
        name, trade = f" ({names[index]})" * bool(names[index]), trade_offs.trade(result.front, index, valuation)
        typer.echo(f"point {index + 1}{name}: makespan {time}, energy {energy}. {trade}")


def _print_cranes(instance: QuayInstance, result: Result) -> None:
    cranes = crane_figures(instance, result.plan)
    typer.echo(f"crane intensity: {crane_intensity(cranes):.2f}")
    for crane in cranes:
        typer.echo(f"{crane.id}: {crane.moves:,} moves, {crane.gross_rate:,.1f} an hour gross")


def print_machines(instance: Instance, result: Result) -> None:
    typer.echo(f"finish: {wording.moment(instance.clock, result.figures['makespan'])}")
    if isinstance(instance, QuayInstance):
        _print_cranes(instance, result)
    else:
        typer.echo(what_limits(instance, result))
