"""A plan's reported moves, by names that outlast a change of the data."""

from collections.abc import Collection, Iterator

from portapp.kinds.edit import delay_of_start
from portapp.kinds.quay.progress.made import CallMoves, Key
from portapp.kinds.quay.progress.report import Report
from solvers.quay.model import QuayInstance, QuayPlan


def real_moves(instance: QuayInstance, plan: QuayPlan) -> frozenset[str]:
    """One name for each container that is reported or ticked. A restow has two."""
    return frozenset(name for report in _reports(instance, plan) for name in names_of(report))


def names_of(report: Report) -> list[str]:
    """Those of the moves that a report can be about."""
    box = report.container.replace(" ", "").upper() or report.cell
    return [f"{box} {way}" for way, onto in (("off", False), ("on", True)) if report.onto_ship in (None, onto)]


def reports_for(new: QuayInstance, old: QuayInstance, plan: QuayPlan, names: Collection[str]) -> list[Report]:
    """These real moves of a plan for `old`, as reports for other data."""
    return on_clock_of(new, old, [report for report in _reports(old, plan) if names_of(report)[0] in names])


def on_clock_of(new: QuayInstance, old: QuayInstance, reports: list[Report]) -> list[Report]:
    """They keep their clock times if the start of work has moved."""
    delay = delay_of_start(old, new)
    return [report._replace(time=report.time - delay) for report in reports]


def _reports(instance: QuayInstance, plan: QuayPlan) -> Iterator[Report]:
    if not plan.actual:
        return
    call = CallMoves(instance)
    for move in plan.actual.moves:
        key = Key(move.task, move.move, move.part)
        if not move.assumed and (box := call.container(key)):
            yield Report(box.id, move.end, call.onto_ship(key), box.cell, move.crane, "another run")
