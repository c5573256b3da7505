"""Spreads and paces from the moves that were really made."""

import math
import random
from statistics import fmean

import pytest

from portapp.kinds.quay.forecast.forecasting import FORECASTING
from solvers.quay.forecast.estimate import observe
from solvers.quay.forecast.plan_forecast import forecast
from tests.forecast.calls import FREE, HOUR, far_apart, result_of, varied

MOVES = 600  # of each crane, at 2 min


def under_way(factors, lifts, lift_spread=0.0, *, in_minutes=False, waits=0.0, assumed=False):
    """Cranes that never meet, each of which has really made that many lifts."""
    draw, variance = random.Random(0), math.log1p(lift_spread**2)
    instance, _ = far_apart([20] * len(factors), moves=MOVES)
    moves = []
    for crane, task, factor in zip(instance.cranes, instance.tasks, factors, strict=True):
        time = 0
        for number in range(lifts):
            time += 120 * factor * draw.lognormvariate(-variance / 2, math.sqrt(variance))
            time += draw.uniform(600, 2400) if draw.random() < waits else 0
            end = 60 * round(time / 60) if in_minutes else time
            moves.append({"task": task.id, "move": number, "crane": crane.id, "start": end, "end": end})
    until = max(move["end"] for move in moves) + 1
    left = MOVES - lifts
    work = [
        {"crane": crane.id, "task": task.id, **times}
        for crane, task in zip(instance.cranes, instance.tasks, strict=True)
        for times in (
            {"moves": lifts, "start": 0, "end": until},
            {"moves": left, "start": until, "end": until + 120 * left},
        )
    ]
    actual = {"until": until, "moves": [move | {"assumed": assumed} for move in moves]}
    plan = {"work": work, "paths": {crane.id: [[0, crane.bay]] for crane in instance.cranes}, "actual": actual}
    return instance, result_of(instance, plan, FREE | {"until": until})


@pytest.mark.parametrize("spread", [0.12, 0.5])
@pytest.mark.parametrize("reports", [{}, {"in_minutes": True, "waits": 0.03}], ids=["exact", "minutes and waits"])
def test_the_lifts_spread_is_found(spread, reports):
    made = forecast(*under_way([1, 1.2, 0.9, 1], 500, spread, **reports), {"runs": 1})
    assert made.settings.lift_spread == pytest.approx(spread, abs=0.035)
    assert [pace.mean for pace in made.paces.values()] == pytest.approx([1, 1.2, 0.9, 1], abs=0.06)


def test_the_cranes_spread_is_found_and_drawn_toward_the_default():
    factors = [0.7, 1.3, 0.8, 1.2] * 5
    true = math.sqrt(fmean((factor - 1) ** 2 for factor in factors))
    made = forecast(*under_way(factors, 80, 0.3), {"runs": 1})
    assert made.estimated == ["crane_spread", "lift_spread"]
    assert true - 0.04 < made.settings.crane_spread < true


def test_few_or_assumed_moves_leave_the_defaults():
    for call in (under_way([2, 2], 10, 0.6), under_way([2, 2], 200, 0.6, assumed=True)):
        made = forecast(*call, {"runs": 1})
        assert (made.estimated, made.settings.crane_spread, made.settings.lift_spread) == ([], 0.1, 0.3)


def test_a_lift_across_a_break_is_left_out():
    instance, result = under_way([1], 100)
    resting = instance.revised(cranes=[instance.cranes[0].revised(breaks=[[130, 150]])])
    assert (observe(instance, result.plan)[0].lifts, observe(resting, result.plan)[0].lifts) == (99, 98)


def test_a_slow_crane_is_expected_to_stay_slow_and_the_words_say_so():
    instance, result = under_way([1.25, 1], 300, 0.2)
    reading = FORECASTING.make(instance, result, {"breakdowns": 0, "crane_spread": 0.2, "runs": 500}, None)
    left = reading.spread.p50 - result.kept_until
    assert left == pytest.approx(1.25 * 10 * HOUR, rel=0.03)
    assert reading.spread.p90 - reading.spread.p50 < 0.03 * left
    assert "cranes vary by 20%, lifts by" in reading.assumed and reading.assumed.count("from real moves") == 1
    assert "% longer on QC1" in reading.findings[-1]


def test_settings_win_over_real_moves():
    instance, result = under_way([1.25, 1], 300, 0.2)
    made = varied(instance, result, runs=2)
    assert made.estimated == [] and made.kept.p90 == result.figures["makespan"]
