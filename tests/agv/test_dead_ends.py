"""Double cycling that is known to be possible gets a plan, and the compiled search's verdicts are true."""

import random

import pytest

import solvers
from solvers import Status, TimeLimit
from solvers.agv.methods.search.interleaving import Interleaving
from solvers.agv.problem import in_ticks, tick_of
from tests.agv.calls import job, of_types, transport
from tests.agv.test_methods import can_alternate


def possible_call(seed, jobs, orders=""):
    """An order that the fleet can do is dealt out to cranes that each favour one type, and now and then change."""
    draw = random.Random(seed)
    fleet, favours = draw.choice([2, 3, 4, 6, 9, 12, 18]), [draw.random() for _ in range(draw.randint(2, 8))]
    lists, excess = [[] for _ in favours], draw.randint(0, fleet)
    for number in range(jobs):
        change = draw.choice([change for change in (1, -1) if 0 <= excess + change <= fleet])
        excess += change
        if draw.random() < 0.02:
            favours[draw.randrange(len(favours))] = draw.random()
        [q] = draw.choices(range(len(lists)), [(share if change > 0 else 1 - share) ** 2 + 1e-3 for share in favours])
        lists[q].append(job(f"c{number}", "discharge" if change > 0 else "load", 1 + q % 4))
    pairs = [[f"c{n}", f"c{n + draw.randint(1, 12)}"] for n in draw.sample(range(jobs - 12), jobs // 10)]
    return transport(*lists, agvs=fleet, double_cycling=True, **({orders: pairs} if orders else {}))


@pytest.mark.parametrize("orders", ["", "quay_order", "yard_order"])
def test_a_possible_call_gets_a_plan(orders):
    for seed, jobs in [*((seed, 150) for seed in range(30)), (30, 2000)]:
        assert solvers.solve(possible_call(seed, jobs, orders), "fcfs", stop=TimeLimit(120)).plan, seed


def test_the_compiled_search_agrees_with_a_search_through_all_orders():
    verdicts = []
    for seed in range(150):
        draw = random.Random(seed)
        job_types = "".join(draw.sample(["dd", "ll", "d", "l", "dddd", "llll"] * 2, 12))
        patterns, fleet = (job_types[:9], job_types[9:17], job_types[17:]), draw.randint(1, 4)
        instance = of_types(*patterns, agvs=fleet)
        search = Interleaving(in_ticks(instance, tick_of(instance)), (), with_yard_orders=False)
        while (order := search.attempt(bool)) is None and not search.exhausted:
            pass
        verdicts.append(order is not None)
        assert verdicts[-1] == can_alternate(patterns, fleet), seed
    assert set(verdicts) == {True, False}


def test_a_long_call_is_proven_impossible():
    instance = of_types("dl" * 600 + "d" * 9 + "l" * 9, "ld" * 600, agvs=7)
    assert solvers.solve(instance, stop=TimeLimit(120)).status is Status.INFEASIBLE
