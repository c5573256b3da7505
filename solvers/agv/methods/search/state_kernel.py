"""What the compiled dispatcher works on: the terminal, which never changes, and the state of a partial plan."""

from typing import NamedTuple

import numpy as np

from solvers.agv.methods.search.route_kernel import Roads
from solvers.agv.methods.search.traffic_kernel import Records
from solvers.core.running.compiled import Ints, step

JOB = np.dtype(
    [
        ("crane", "i8"),
        ("type", "i8"),
        ("switch", "i8"),
        ("known", "i8"),
        ("head", "i8"),  # of its quay stop
        ("tail", "i8"),
        ("work", "i8"),
        ("least_work", "i8"),  # among it and the jobs after it in its crane's list
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        ("clock", "i8"),  # the latest start at the quay
        ("finish", "i8"),
        ("waste", "i8"),  # waiting and empty driving
        ("delay", "i8"),  # time lost to other AGVs
        ("work_left", "i8"),
        ("excess", "i8"),  # of discharges over loads, among the jobs left
        ("scheme", "i8"),  # in branch and bound: which share of the jobs among the AGVs it follows
        ("busy_agvs", "i8"),
    ],
    align=True,
)
AGV = np.dtype(
    [
        ("free", "i8"),
        ("column", "i8"),
        ("lane", "i8"),
        ("next_type", "i8"),
        ("next_stop", "i8"),  # the stop that it waits to make, or −1
        ("back_in_service", "i8"),
        ("quota", "i8"),  # the jobs that the scheme still has for it
    ],
    align=True,
)
CRANE = np.dtype([("next_job", "i8"), ("free", "i8")], align=True)
_TOTALS_SIZE, _AGV_SIZE, _CRANE_SIZE = (record.itemsize // 8 for record in (TOTALS, AGV, CRANE))


class Terminal(NamedTuple):
    """The problem as arrays, with one thread's reservation table and routes."""

    roads: Roads
    stops: Records  # STOP
    jobs: Records  # JOB
    first_jobs: Ints  # [crane]; one more entry ends the last crane's
    after_from: Ints  # [stop] where its part of `after` begins
    after: Ints  # stops that the orders put first
    routes: Records  # [stop] ROUTE, filled in as jobs are given
    agvs: int
    awaited: int  # how many stops others wait for
    double_cycling: bool
    lead: int  # an AGV need not set off longer than this before its crane is free


class State(NamedTuple):
    """The machines after some choices. The arrays share one *buffer*, which a search copies to save them all."""

    totals: Records  # [1] TOTALS
    agvs: Records  # AGV
    cranes: Records  # CRANE
    ends: Ints  # [slot] of the stops that others wait for; −1 until they are made
    heads: Ints  # [path] of the reservation table's lists


def buffer_size(terminal: Terminal) -> int:
    """How many numbers a state takes."""
    cranes = len(terminal.first_jobs) - 1
    paths = len(terminal.roads.y) + len(terminal.roads.x)
    return _TOTALS_SIZE + _AGV_SIZE * terminal.agvs + _CRANE_SIZE * cranes + terminal.awaited + paths


def view_state(terminal: Terminal, buffer: Ints) -> State:
    """The state that a buffer holds. Nothing is copied. Kernels call it as `state_in`."""
    agvs_end = _TOTALS_SIZE + _AGV_SIZE * terminal.agvs
    cranes_end = agvs_end + _CRANE_SIZE * (len(terminal.first_jobs) - 1)
    ends_end = cranes_end + terminal.awaited
    return State(
        buffer[:_TOTALS_SIZE].view(TOTALS),
        buffer[_TOTALS_SIZE:agvs_end].view(AGV),
        buffer[agvs_end:cranes_end].view(CRANE),
        buffer[cranes_end:ends_end],
        buffer[ends_end:],
    )


state_in = step(view_state)
