"""Loadings of 20,000 jobs: a usual terminal, the widest one, the widest beam, and replans."""

import random
from collections.abc import Iterator

import solvers
from largest import Case
from solvers import Keep
from solvers.core.schema import Instance
from solvers.loading.methods.exact_model import MOST_JOBS as MOST_EXACT_JOBS
from solvers.loading.model import MOST_JOBS, MOST_MACHINES

_METHODS = "auto", "tail", "branch-bound", "beam"


def _widest() -> Instance:
    """Every limit at once, with ready times, and times that have no common step."""
    draw = random.Random(0)
    machines = range(MOST_MACHINES)

    def machine(name: str, **fields: object) -> dict:
        return {"id": name, "ready": draw.uniform(0, 600), **fields}

    def job(name: str) -> dict:
        times = {field: draw.uniform(60, 200) for field in ("asc_time", "drive_time", "qc_time")}
        return {"id": name, "asc": f"S{draw.choice(machines)}", **times}

    turns = range(MOST_JOBS // MOST_MACHINES)
    return solvers.parse_instance(
        {
            "kind": "loading",
            "agvs": [machine(f"A{n}") for n in machines],
            "ascs": [machine(f"S{n}", from_point=draw.uniform(20, 90)) for n in machines],
            "quay_cranes": [machine(f"QC{n}", to_point=40, jobs=[job(f"c{n}-{t}") for t in turns]) for n in machines],
        }
    )


def cases() -> Iterator[Case]:
    usual, widest = solvers.generate("loading", {"jobs": MOST_JOBS}), _widest()
    yield from (Case("20,000 jobs, 16 AGVs", usual, method) for method in _METHODS)
    yield from (Case("500 of each machine", widest, method) for method in _METHODS)
    yield Case("the widest beam", widest, "beam", {"beam_width": 1000, "filter_width": 200})
    yield Case("500 jobs", solvers.generate("loading", {"jobs": MOST_EXACT_JOBS, "agvs": 10}), "cp-sat")
    old = solvers.solve(widest, "tail")
    for name, share in (("replan at the start", 0.01), ("replan near the end", 0.9)):
        yield Case(name, widest, keep=Keep(old.plan, share * old.figures["makespan"]))
