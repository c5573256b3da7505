import random

import pytest

import solvers
from portapp.kinds.quay.lifts.impossible import impossible_lifts
from portapp.kinds.quay.lifts.replay import replay
from tests.vessel.stowages import built, random_work


@pytest.mark.parametrize("seed", range(8))
def test_each_plan_of_a_series_gets_the_findings_of_its_own_replay(seed):
    draw = random.Random(seed)
    call = built(random_work(seed), cranes=2)
    for _ in range(6):
        factor, loosened = draw.choice([1, 2]), draw.choice(call.tasks)
        tasks = [
            task.revised(time=task.time_on(0) * factor, after=() if task is loosened else task.after)
            for task in call.tasks
        ]
        call = call.revised(tasks=tasks)
        plan = solvers.solve(call, "balance", settings={"split": True, "direction": "free"}).plan
        expected = [(lift, warnings) for lift, _, warnings, _ in replay(call, plan) if any(warnings)]
        assert impossible_lifts(call, plan) == expected
