"""The three starting plans of Li and Li 2022, section 4.3."""

from itertools import takewhile

from solvers.core.running.pool import Halt
from solvers.quay.methods.balance import equal_shares
from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.problem import Piece, Problem
from solvers.quay.timing.timetable import start_times


def starting_orders(view: Problem, halt: Halt) -> list[list[Piece]]:
    """S-TASKS, S-LOAD and SCD, without any that break the tasks' order."""
    by_count = equal_shares(view, weights=[1] * len(view.bay))
    by_load = equal_shares(view)
    orders = (upward_order(view, pieces) for pieces in (by_count, by_load, _least_delay(view, by_load, halt)))
    return [order for order in takewhile(lambda _: not halt, orders) if order]


def _least_delay(view: Problem, pieces: list[Piece], halt: Halt) -> list[Piece]:
    """SCD: moves the edges between the zones for as long as the cranes then wait less."""
    delay = _delay(view, pieces)
    improved = True
    while improved and not halt:
        improved = False
        for edge in [i for i in range(1, len(pieces)) if pieces[i - 1].crane != pieces[i].crane]:
            for moved, beside in ((edge - 1, edge), (edge, edge - 1)):
                if halt:
                    return pieces
                trial = list(pieces)
                trial[moved] = pieces[moved]._replace(crane=pieces[beside].crane)
                if trial[moved].crane not in view.allowed[trial[moved].task]:
                    continue
                trial_delay = _delay(view, trial)
                if trial_delay < delay:
                    pieces = trial
                    delay = trial_delay
                    improved = True
    return pieces


def _delay(view: Problem, pieces: list[Piece]) -> tuple[float, int]:
    """All waiting, and then the makespan."""
    order = upward_order(view, pieces)
    if order is None:
        return float("inf"), 0
    times = view.times
    waiting = 0
    makespan = 0
    last = list(zip(times.ready, view.start, strict=True))
    for (task, k, units), start in zip(order, start_times(view, order, times), strict=True):
        waiting += start - last[k][0] - abs(view.bay[task] - last[k][1]) * times.travel[k]
        last[k] = start + units * times.unit[task][k], view.bay[task]
        makespan = max(makespan, last[k][0])
    return waiting, makespan
