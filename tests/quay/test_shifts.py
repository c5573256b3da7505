import pytest

import solvers
from solvers import InputError
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.shifts import shift_at, shift_start


def call(**changes):
    tasks = [{"id": "a", "bay": 1, "time": 100}, {"id": "b", "bay": 1, "time": 50}, {"id": "c", "bay": 4, "time": 250}]
    cranes = [{"id": "QC1", "bay": 1, "travel": 1}, {"id": "QC2", "bay": 4, "travel": 1}]
    return QuayInstance.parse({"bays": 4, "cranes": cranes, "tasks": tasks} | changes)


PLAN = QuayPlan.parse(
    {
        "work": [
            {"crane": "QC1", "task": "a", "moves": 1, "start": 0, "end": 100},
            {"crane": "QC1", "task": "b", "moves": 1, "start": 300, "end": 350},
            {"crane": "QC2", "task": "c", "moves": 1, "start": 0, "end": 250},
        ],
        "paths": {"QC1": [[0, 1]], "QC2": [[0, 4]]},
    }
)


@pytest.mark.parametrize(
    ("shifts", "count"),
    [([0, 1000], 2), ([0, 100], 2 + 3), ([0, 99], 3 + 3), ([0, 20, 320], 3 + 2), ([0, 99.99995], 2 + 3), ([0, 1], 400)],
)
def test_a_gang_counts_in_each_shift_in_which_it_works(shifts, count):
    assert solvers.check(call(shifts=shifts), PLAN)["gang_shifts"] == count


def test_shifts_and_a_sailing_time_only_add_a_figure():
    plain, timed = solvers.solve(call()), solvers.solve(call(shifts=[0, 1000], due=10))
    assert "gang_shifts" not in plain.figures
    assert timed.figures == {**plain.figures, "gang_shifts": 2}


def test_later_shifts_follow_at_the_last_interval():
    assert [shift_start([0, 10, 40], number) for number in range(5)] == [0, 10, 40, 70, 100]
    assert [shift_at([0, 10, 40], time) for time in (0, 10, 39, 40, 99, 100)] == [0, 1, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shifts": [0]}, "two or more"),
        ({"shifts": [5, 10]}, "must begin at 0"),
        ({"shifts": [0, 10, 10]}, "later than the one before"),
        ({"due": -1}, "due"),
    ],
)
def test_wrong_shifts_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        call(**changes)
