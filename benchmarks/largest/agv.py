"""Transports of 20,000 jobs: a usual terminal, the widest one, awkward orders, stages and replans."""

import random
from collections.abc import Iterator

import solvers
from largest import Case
from solvers import Keep, TimeLimit
from solvers.agv.model import MOST_JOBS, MOST_MACHINES
from solvers.core.schema import Instance

_METHODS = "auto", "fcfs", "settf", "greedy", "branch-bound"


def _widest() -> Instance:
    """Every limit at once, with times that have no common step."""
    draw = random.Random(0)
    columns = range(1, MOST_MACHINES + 1)
    layout = {"landside": list(range(0, 100, 5)), "seaside": list(range(150, 250, 5)), "speed": 4}

    def job(column: int, turn: int) -> dict:
        times = {"quay_time": draw.uniform(60, 90), "yard_time": draw.uniform(20, 30)}
        job_type = draw.choice(["load", "discharge"])
        block = f"B{draw.choice(columns)}"
        return {"id": f"c{column}-{turn}", "type": job_type, "column": column, "block": block, **times}

    turns = range(MOST_JOBS // MOST_MACHINES)
    return solvers.parse_instance(
        {
            "kind": "agv",
            "layout": {"columns": len(columns), "column_spacing": 8, **layout},
            "blocks": [{"id": f"B{column}", "columns": [column, column]} for column in columns],
            "agvs": [{"id": f"A{column}", "at": [8 * (column - 1), 0]} for column in columns],
            "quay_cranes": [{"id": f"QC{column}", "jobs": [job(column, turn) for turn in turns]} for column in columns],
        }
    )


def _shuffled(usual: Instance) -> Instance:
    """Loads and discharges drift far apart in each list, and the yard has orders."""
    data = usual.to_dict()
    draw = random.Random(0)
    for crane in data["quay_cranes"]:
        draw.shuffle(crane["jobs"])
    names = [job["id"] for job in data["quay_cranes"][0]["jobs"]]
    return solvers.parse_instance(data | {"yard_order": list(zip(names[::2], names[1::2], strict=True))})


def cases() -> Iterator[Case]:
    sizes = {"jobs": MOST_JOBS, "agvs": 30, "cranes": 8}
    usual, widest = solvers.generate("agv", sizes), _widest()
    yield from (Case("20,000 jobs, 30 AGVs", usual, method) for method in _METHODS)
    yield from (Case("500 of each machine", widest, method) for method in _METHODS)
    yield Case("shuffled, with yard orders", _shuffled(usual))
    yield Case("stages of 1", usual, "auto", {"stage_size": 1})
    yield Case("stages of 30", usual, "cp-sat", {"stage_size": 30})
    yield Case(
        "stages of 50, known late", solvers.generate("agv", sizes | {"known_ahead": 900}), "auto", {"stage_size": 50}
    )
    yield Case(
        "30 jobs, 500 AGVs", solvers.generate("agv", {"jobs": 30, "agvs": 500, "cranes": 30, "blocks": 5}), "cp-sat"
    )
    old = solvers.solve(usual, "fcfs", stop=TimeLimit(60))
    for name, share in (("replan at the start", 0.01), ("replan near the end", 0.9)):
        yield Case(name, usual, keep=Keep(old.plan, share * old.figures["makespan"]))
