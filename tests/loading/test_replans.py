"""Replans at a moment when an AGV is under way with a container whose turn has not come."""

import pytest

import solvers
from solvers import InputError, Keep, Status
from tests.loading.test_solvers import METHODS, PATIENT, job, loading

ASCS = [{"id": name, "from_point": 0} for name in ("S1", "S2", "S3")]
FIELDS = "job", "agv", "dispatch", "asc_start", "handover", "lift"


def plan(*rows):
    return {"jobs": [dict(zip(FIELDS, row, strict=True)) for row in rows]}


def two_cranes(first=(), ready=0):
    return loading(
        agvs=[{"id": "A1", "ready": ready}, {"id": "A2", "ready": 2}],
        ascs=ASCS,
        quay_cranes=[
            {"id": "QC1", "to_point": 0, "jobs": [*first, job("a", asc_time=0), job("b", asc="S2", asc_time=0)]},
            {"id": "QC2", "to_point": 0, "jobs": [job("long", asc="S3", asc_time=0, qc_time=100)]},
        ],
    )


OUT_OF_TURN = plan(("b", "A1", 0, 0, 0, 20), ("long", "A2", 2, 2, 2, 7), ("a", "A2", 7, 7, 7, 12))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("ready", [0, 500])
def test_the_container_that_an_agv_waits_for_need_not_go_next(method, ready):
    result = solvers.solve(two_cranes(ready=ready), method, keep=Keep(OUT_OF_TURN, 1), stop=PATIENT)
    assert (result.figures["makespan"], result.bound, result.status) == (107, 107, Status.OPTIMAL)


def test_a_job_cannot_be_put_before_one_that_is_lifted():
    with pytest.raises(InputError, match="job 'new' is to come before job 'a', which is already lifted"):
        solvers.solve(two_cranes([job("new")]), keep=Keep(OUT_OF_TURN, 13))


def test_the_bound_holds_for_an_old_plan_in_which_a_later_agv_is_served_first():
    cranes = [
        {"id": "QC1", "to_point": 0, "jobs": [job("a", asc_time=50)]},
        {"id": "QC2", "to_point": 0, "jobs": [job("long", qc_time=100)]},
    ]
    old = plan(("a", "A1", 0, 12, 62, 67), ("long", "A2", 4, 2, 12, 17))
    result = solvers.solve(loading(quay_cranes=cranes), "branch-bound", keep=Keep(old, 1))
    assert (result.figures["makespan"], result.bound) == (117, 100)


def test_a_container_is_not_handed_over_by_an_asc_that_is_out_of_service():
    cranes = [{"id": "QC1", "to_point": 0, "jobs": [job("a")]}]
    stopped = loading(quay_cranes=cranes, ascs=[{"id": "S1", "from_point": 2, "ready": 60}])
    result = solvers.solve(stopped, keep=Keep(plan(("a", "A2", 4, 0, 10, 15)), 3))
    assert (result.figures["makespan"], result.bound) == (83, 83)
