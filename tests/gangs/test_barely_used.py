"""Gangs that end no move in their shift."""

import pytest

from portapp.kinds.quay.gangs.barely_used import barely_used
from solvers import solve
from solvers.quay.model import Task
from tests.roster.calls import rostered


@pytest.mark.parametrize(("last", "words"), [("hatch", "hatch covers alone"), ("load", "1 move")])
def test_a_gang_for_covers_is_not_said_to_be_for_no_moves(last, words):
    call = rostered(start="2027-03-01 13:40")
    tasks = [
        Task(id="first", bay=1, moves=10, time=1100, type="load"),
        Task(id="last", bay=1, moves=1, time=300, type=last, after=["first"]),
    ]
    call = call.revised(tasks=tasks, cranes=call.cranes[:1])
    assert f"1 gang for {words} in Late" in barely_used(call, solve(call, "balance"))
