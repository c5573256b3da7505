"""Each rule, broken once, and each fault of an instance."""

import pytest

import solvers
from tests.agv.calls import job, transport, transport_data

# Two discharges at columns 1 and 4 go straight down to their blocks.
JOBS = [job("a")], [job("b", column=4, block="B2")]
A, B = [[0, 0, 30], [10, 0, 30], [30, 0, 10]], [[0, 30, 30], [10, 30, 30], [30, 30, 10]]


def plan(a=A, b=B, starts=((0, 30), (0, 30))):
    rows = zip(("a", "b"), ("A1", "A2"), starts, strict=True)
    trips = [{"job": name, "agv": agv, "quay_start": quay, "yard_start": yard} for name, agv, (quay, yard) in rows]
    return {"jobs": trips, "paths": {"A1": a, "A2": b}}


def test_a_valid_plan():
    assert solvers.check(transport(*JOBS), plan()).items() >= {"makespan": 35, "loaded_distance": 40}.items()


@pytest.mark.parametrize(
    ("broken", "changes", "words"),
    [
        (plan(a=[*A[:2], [29, 0, 10]]), {}, "wrong speed"),
        (plan(a=[*A[:2], [40, 10, 10]]), {}, "leaves the paths"),
        (plan(a=[*A[:2], [25, 0, 15]]), {}, "no column meets"),
        (plan(a=[*A, [32, 0, 10], [42, 0, 0]], starts=((0, 42), (0, 30))), {}, "breaks off a straight run"),
        (plan(starts=((5, 30), (0, 30))), {}, "moves during"),
        (plan(starts=((30, 0), (0, 30))), {}, "delivered before"),
        (plan(a=A[:2]), {}, "wrong place"),
        (plan(a=[]), {}, "no path"),
        (
            plan(
                a=[*A[:2], [40, 30, 30], [60, 30, 10], [80, 10, 10]],
                b=[B[0], [45, 30, 30], [65, 30, 10]],
                starts=((0, 80), (0, 65)),
            ),
            {},
            "share column 4",
        ),
        (plan(a=[*A, [35, 0, 10], [55, 20, 10]], b=[*B, [35, 30, 10], [55, 10, 10]]), {}, "head-on"),
        (
            plan(
                a=[*A[:2], [40, 30, 30], [40, 30, 30], [70, 0, 30], [90, 0, 10]],
                b=[B[0], [45, 30, 30], [65, 30, 10]],
                starts=((0, 90), (35, 65)),
            ),
            {},
            "drives into A2",
        ),
        (plan(), {"quay_order": [["a", "b"]]}, "too soon after job 'a' at the quay"),
        (plan(), {"yard_order": [["b", "a"]]}, "too soon after job 'b' at the yard"),
        (plan(), {"agvs": [{"id": "A1", "ready": 1}, {"id": "A2"}]}, "before it is ready"),
        (plan(), {"agvs": [{"id": "A1", "at": [10, 0]}, {"id": "A2"}]}, "does not start where"),
        (plan(), {"agvs": [{"id": "A1"}]}, "unknown AGV"),
        (plan() | {"jobs": []}, {}, "planned 0 times"),
    ],
)
def test_a_broken_rule_is_named(broken, changes, words):
    with pytest.raises(solvers.PlanError, match=words):
        solvers.check(transport(*JOBS, **changes), broken)


def test_double_cycling_and_unknown_jobs_are_held_against_a_plan():
    jobs = [job("a"), job("b")]
    made = solvers.solve(transport(jobs, agvs=1), "fcfs").plan
    with pytest.raises(solvers.PlanError, match="two discharges in a row"):
        solvers.check(transport(jobs, agvs=1, double_cycling=True), made)
    with pytest.raises(solvers.PlanError, match="before it is known"):
        solvers.check(transport([job("a"), job("b", known=36)], agvs=1), made)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (transport_data([job("a", column=9)]), r"jobs\[0\].column: job 'a' is at column 9"),
        (transport_data([job("a", block="Z")]), "unknown block 'Z'"),
        (
            transport_data([job("a"), job("b")], quay_order=[["b", "a"]]),
            r"quay_order\[0\].*cycle: . at the quay before",
        ),
        (transport_data([job("a"), job("b", "load")], yard_order=[["a", "x"]]), "unknown job 'x'"),
        (transport_data([job("a", "load"), job("b")], yard_order=[["b", "a"]]), "cycle"),
        (transport_data([], blocks=[{"id": "B", "columns": [3, 5]}]), "block 'B' has columns 3 to 5"),
        (transport_data([], agvs=[{"id": "A", "at": [5, 0]}]), "A starts at x = 5"),
        (transport_data([job("a")], [job("a")]), "'a' is used twice"),
    ],
)
def test_a_fault_is_named(data, words):
    with pytest.raises(solvers.InputError, match=words):
        solvers.parse_instance(data)
