"""Calls at the limits: 5,000 tasks, 200,000 moves, 500 bays and 30 cranes."""

import random
from collections.abc import Iterator
from typing import Any

import solvers
from largest import Case
from solvers import Keep
from solvers.quay.crane import MOST_BAYS
from solvers.quay.model import MOST_CRANES, MOST_MOVES, MOST_OBSTACLES, MOST_TASKS

FRONT, GANGS = {"objective": "pareto"}, {"objective": "gangs"}
SHARED, FREE = {"split": True}, {"direction": "free"}


def call(
    tasks: int = MOST_TASKS,
    bays: int = MOST_BAYS,
    cranes: int = MOST_CRANES,
    margin: int = 1,
    breaks: int = 0,
    unlike: bool = False,
    ties: bool = False,
) -> Any:
    """Unlike cranes have times without a common step. Ties are pins, and orders and `apart` pairs across bays."""
    draw = random.Random(1)
    length = 120 * 30 * tasks // cranes
    fleet = []
    for k in range(cranes):
        starts = sorted(draw.sample(range(0, length, 600), breaks))
        fleet.append(
            {
                "id": f"QC{k}",
                "bay": 1 + k * max(margin + 1, bays // cranes),
                "travel": draw.choice([15, 20, 33]) if unlike else 20,
                "idle_power": 0.01,
                "breaks": [[start, start + 420] for start in starts],
            }
        )
    rows = []
    for number in range(tasks):
        moves = draw.randint(20, MOST_MOVES // MOST_TASKS)
        bay = 1 + number % bays
        row = {"id": str(number), "bay": bay, "moves": moves, "after": [str(number - bays)] if number >= bays else []}
        row["time"] = [moves * draw.uniform(100, 140) for _ in fleet] if unlike else 120 * moves
        row["energy"] = [moves * draw.randint(5, 7) for _ in fleet]
        if ties and bay > 3 and draw.random() < 0.2:
            row["after"].append(str(number - draw.randint(1, 3)))
        if ties and number >= tasks - bays and draw.random() < 0.05:
            row["crane"] = "QC0"
        rows.append(row)
    apart = [[str(number) for number in draw.sample(range(tasks), 2)] for _ in range(tasks if ties else 0)]
    data = {"kind": "quay", "bays": bays, "margin": margin, "cranes": fleet, "tasks": rows, "apart": apart}
    return solvers.parse_instance(data)


def with_obstacles(instance: Any) -> Any:
    """The work at their positions goes to the bay below."""
    bays = range(50, instance.bays, instance.bays // MOST_OBSTACLES)
    tasks = [task.revised(bay=task.bay - (task.bay in bays)) for task in instance.tasks]
    return instance.revised(tasks=tasks, obstacles=[{"bay": bay, "time": 360} for bay in bays])


def cases() -> Iterator[Case]:
    plain, unlike, tied = call(), call(unlike=True), call(ties=True)
    for method in ("auto", "balance", "branch-bound", "swarm", "epsilon"):
        yield Case("5,000 tasks", plain, method)
    yield Case("shared", plain, settings=SHARED)
    yield Case("free", plain, settings=FREE)
    yield Case("unlike cranes", unlike)
    yield Case("unlike cranes, shared, free", unlike, settings=SHARED | FREE)
    yield Case("ties", tied)
    yield Case("ties, shared", tied, settings=SHARED)
    yield Case("one bay", call(bays=1), settings=SHARED)
    yield Case("margin of 20", call(margin=20))
    yield Case("8 obstacles", with_obstacles(plain))
    yield Case("8 obstacles, breaks, shared, free", with_obstacles(call(breaks=2)), settings=SHARED | FREE)
    with_breaks = call(breaks=2)
    yield Case("2 breaks a crane", with_breaks)
    yield Case("100 breaks a crane, shared", call(breaks=100), settings=SHARED)
    yield Case("breaks, ties, unlike cranes, free", call(breaks=20, unlike=True, ties=True), settings=FREE)
    for name, instance in (("replan", plain), ("replan with breaks", with_breaks)):
        old = solvers.solve(instance, "balance")
        yield Case(name, instance, keep=Keep(old.plan, old.figures["makespan"] / 7))
    for method in ("auto", "branch-bound", "swarm", "epsilon"):
        yield Case("front", unlike, method, FRONT)
    yield Case("front, shared, ties", tied, settings=FRONT | SHARED)
    yield Case("front, 2 breaks a crane", with_breaks, settings=FRONT)
    yield Case("gang front, shared", with_breaks.revised(shifts=[0, 8 * 3600]), settings=GANGS | SHARED)
    medium = call(tasks=160, bays=60, cranes=8, unlike=True)
    yield Case("160 tasks, free", call(tasks=160, bays=MOST_BAYS), settings=FREE)
    yield Case("160 tasks, front, free", medium, "epsilon", FRONT | FREE)
    for method in ("auto", "branch-bound", "swarm"):
        yield Case("160 tasks, front", medium, method, FRONT)
    graph = solvers.generate("quay", {"style": "bays", "moves": 2600, "bays": 60, "move_time": 1, "travel": 1})
    for method in ("flow", "bisect"):
        yield Case("a graph of 35,000 nodes", graph, method, SHARED | FREE)
