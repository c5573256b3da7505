"""Yards of 20,000 jobs: on the usual block, on the largest, and with all that makes a decision slow."""

from collections.abc import Iterator
from typing import Any

import solvers
from largest import Case
from solvers.core.schema import Instance
from solvers.yard.model import MOST_JOBS
from solvers.yard.settings import MOST_LOOKAHEAD

_LARGEST = {"bays": 200, "rows": 30, "tiers": 10, "fill": 0.8}


def _week(**settings: Any) -> Instance:
    return solvers.generate("yard", {"system": "trmg", "jobs": MOST_JOBS} | settings)


def _changed(instance: Instance, **changes: Any) -> Instance:
    return solvers.parse_instance(instance.to_dict() | changes)


def cases() -> Iterator[Case]:
    far_ahead = {"lookahead": MOST_LOOKAHEAD, "decision_limit": 3600}
    week = _week(jobs=2400)
    yield Case("a week of 2,400 jobs", week)
    yield Case("a week, 16 jobs ahead", week, "branch-bound", far_ahead)
    usual = _week()
    for method in ("auto", "fifo", "edd", "branch-bound"):
        yield Case("20,000 jobs", usual, method)
    yield Case("20,000 jobs, 16 ahead", usual, "auto", far_ahead)
    cranes = [{"id": f"C{k}", "rail": "inner" if k else "outer"} for k in range(4)]
    yield Case("20,000 jobs, 100 known, 4 cranes", _changed(usual, known_jobs=100, cranes=cranes))
    boxes = [box["id"] for box in usual.to_dict()["containers"]]
    housekeeping = [
        {"id": f"h{n}", "type": "housekeeping", "container": boxes[n % len(boxes)]} for n in range(MOST_JOBS)
    ]
    yield Case("20,000 housekeeping jobs", _changed(usual, jobs=housekeeping))
    yield Case("20,000 jobs in a tight block", _week(bays=10, rows=3, tiers=5, fill=0.8))
    largest = _week(**_LARGEST)
    for method in ("auto", "fifo"):
        yield Case("20,000 jobs, largest block", largest, method)
    yield Case("largest block, 100 known, 4 cranes", _changed(largest, known_jobs=100, cranes=cranes))
