"""What `portapp solve` prints."""

from pathlib import Path

import typer

from portapp.kinds.registry import kind_of
from portapp.reporting import wording
from portapp.reporting.front_reading import FrontReading
from portapp.reporting.trade_offs import at_point
from solvers import InputError, Result
from solvers.core.schema import Instance, Plan

_MOST_WARNINGS = 12
_MOST_LIFTS = 5
_TO_THE_GANG_FRONT = "Time against gangs (--set objective=gangs) shows what fewer would cost in time."


def print_warnings(instance: Instance, plan: Plan | None = None) -> None:
    """The first warnings about the data, on standard error."""
    faults = kind_of(instance).warnings(instance, plan)
    for fault in faults[:_MOST_WARNINGS]:
        typer.echo(f"warning: {fault}", err=True)
    if len(faults) > _MOST_WARNINGS:
        typer.echo(f"warning: and {len(faults) - _MOST_WARNINGS:,} more", err=True)


def print_impossible_lifts(instance: Instance, plan: Plan) -> int:
    """The number of lifts that cannot be made as listed, and the first few with their reasons, on standard error."""
    lifts = kind_of(instance).impossible_lifts(instance, plan)
    if lifts:
        lines = [f"warning: {wording.cannot_be_made(len(lifts))}:", *lifts[:_MOST_LIFTS]]
        if len(lifts) > _MOST_LIFTS:
            lines.append(f"and {len(lifts) - _MOST_LIFTS:,} more, which the work list by container marks")
        typer.echo("\n  ".join(lines), err=True)
    if doubts := kind_of(instance).doubts(instance, plan):
        typer.echo(f"warning: {doubts}", err=True)
    return len(lifts)


def print_summary(instance: Instance, result: Result) -> None:
    """The status, the figures and the bound, or why there is no plan."""
    kind = kind_of(instance)
    print_warnings(instance, result.plan)
    if result.plan is None:
        typer.echo(f"{result.status.value}: {result.message}", err=True)
        return
    typer.echo(f"status: {result.status.value} ({kind.verdict(result, instance)})")
    if len(result.front) > 1:
        typer.echo("figures: of point 1, the fastest plan; those of the chosen point follow the front")
    print_impossible_lifts(instance, result.plan)
    if result.message:
        typer.echo(f"warning: {result.message}", err=True)
    for name, value in {**result.figures, "bound": result.bound, "seconds": round(result.seconds, 3)}.items():
        if value is not None:
            typer.echo(f"{name}: {wording.number(value)}")
    among = kind.bound_holds_among(result.settings)
    if result.bound is not None and among:
        typer.echo(f"scope: the bound holds among {among}; one with direction=free may be shorter.")


def print_front(front: FrontReading, chosen: int) -> None:
    """A line for each preferred point, with its trade, and which one the rest is about."""
    for index in front.kept:
        typer.echo(f"{front.title(index)}: {front.line(index)}")
    if footnote := front.footnote():
        typer.echo(footnote)
    typer.echo(f"chosen: {front.title(chosen)}, for the exports and the lines below; --point chooses another")


def stored_point(instance: Instance, result: Result, path: Path, point: str | None) -> Result:
    """A file's result with the named plan of its front, or else with its own plan. It says which that is."""
    front = kind_of(instance).read_front(instance, result.settings, result.front)
    if front is None:
        if point not in (None, "fastest"):
            raise InputError(f"{path} has no front to choose from", "--point")
        return result
    index = front.choice(point or "1")
    typer.echo(f"from {path}: {front.title(index)} of its front" + ("" if point else "; --point chooses another"))
    return at_point(result, index)


def print_gangs(instance: Instance, result: Result, price: float) -> None:
    """The gangs to order, those that are barely used, and why the deadline is missed if it is."""
    kind = kind_of(instance)
    for line in kind.gangs.lines(instance, result.require_plan(), price) if kind.gangs else ():
        typer.echo(line)
    if kind.gangs and (barely_used := kind.gangs.barely_used(instance, result)):
        lead = "" if kind.gangs.are_the_aim(result.settings) else f" {_TO_THE_GANG_FRONT}"
        typer.echo(f"note: {barely_used}{lead}")
    if late := kind.lateness(instance, result):
        lines = [f"late: {late.verdict}", *(f"cause: {cause}" for cause in late.causes), f"remedy: {late.remedy}"]
        typer.echo("\n".join(lines))


def print_machines(instance: Instance, result: Result) -> None:
    """The finish time, and what the kind has to say of its machines."""
    kind = kind_of(instance)
    typer.echo(f"finish: {wording.moment(instance.clock, result.figures['makespan'])}")
    for line in kind.machine_lines(instance, result.require_plan()):
        typer.echo(line)
    if kind.find_bottleneck:
        typer.echo(kind.bottleneck(instance, result))
