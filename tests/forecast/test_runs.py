"""The runs of a forecast, against the plan, closed forms and the methods' own timetable."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from statistics import NormalDist

import pytest

import solvers
from solvers import Cancel, UnsupportedError
from solvers.quay.forecast.estimate import Pace
from solvers.quay.forecast.outlook import Outlook
from solvers.quay.forecast.plan_forecast import forecast
from solvers.quay.forecast.settings import ForecastSettings
from solvers.quay.problem import Piece, prepare
from solvers.quay.reach import why_infeasible
from solvers.quay.timing.timetable import build_plan
from tests.differential.quay_calls import draw_call
from tests.forecast.calls import (
    FREE,
    HOUR,
    NOTHING_VARIES,
    balanced,
    even_ship,
    far_apart,
    in_random_order,
    random_plan,
    result_of,
    towed_plan,
    varied,
)
from tests.quay.calls import call


def lognormal_below(factor, spread):
    variance = math.log1p(spread**2)
    return NormalDist(-variance / 2, math.sqrt(variance)).cdf(math.log(factor))


def finish_at(instance, result, *factors):
    """Of the run in which the cranes have these factors on their times, and nothing else varies."""
    varied(instance, result, runs=1)  # loads the kernels
    from solvers.quay.forecast.runs import Simulation

    outlook, paces = Outlook(instance, result.plan, result.kept_until), [Pace(each, 0, 0) for each in factors]
    return Simulation(outlook, ForecastSettings.parse(NOTHING_VARIES), paces, True, "free").batch(0, 1).finish[0]


def one_crane(work, settings=FREE, crane=None, **changes):
    """With moves of 100 s, in pieces of so many moves from a start."""
    moves = sum(count for _, count in work)
    tasks = [{"id": "a", "bay": 1, "moves": moves, "time": 100 * moves}]
    instance = call(cranes=[{"id": "A", "bay": 1, "travel": 1} | (crane or {})], tasks=tasks, **changes)
    pieces = [{"crane": "A", "task": "a", "moves": n, "start": start, "end": start + 100 * n} for start, n in work]
    return instance, result_of(instance, {"work": pieces, "paths": {"A": [[0, 1]]}}, settings)


@pytest.mark.parametrize(("draw_plan", "seeds"), [(random_plan, 400), (towed_plan, 150)])
def test_it_is_the_plan_when_nothing_varies(draw_plan, seeds):
    planned = [(seed, made) for seed in range(seeds) if (made := draw_plan(seed)) and made[1].plan]
    assert len(planned) > seeds / 6
    for seed, (instance, result) in planned:
        made = varied(instance, result, runs=2)
        assert made.kept.p50 == made.kept.p90 == made.kept.mean == result.figures["makespan"], seed
        assert made.replanned.p90 <= made.planned, seed
        assert not made.extra_gang and not any(made.overruns.values()), seed


def test_a_call_without_work():
    instance = call(tasks=[])
    made = forecast(instance, solvers.solve(instance, "balance"), {"runs": 3})
    assert (made.kept.p90, made.deciders) == (0, [])


def test_slower_and_faster_cranes_get_the_times_of_the_methods_timetable():
    compared = 0
    for seed in range(150):
        draw = random.Random(seed)
        data, _ = draw_call(draw)
        data["cranes"] = [{**crane, "breaks": [], "until": None} for crane in data["cranes"]]
        instance = solvers.parse_instance(data)
        if why_infeasible(instance) or any(
            crane.bay == each.bay for crane in instance.cranes for each in instance.obstacles
        ):
            continue
        plan = in_random_order(draw, instance)
        factors = [draw.uniform(0.5, 2) for _ in instance.cranes]
        tasks = [task.revised(time=[task.time_on(k) * f for k, f in enumerate(factors)]) for task in instance.tasks]
        pieces = sorted(plan.work, key=lambda piece: piece.start)
        names = [task.id for task in tasks]
        order = [Piece(names.index(piece.task), int(piece.crane[2:]), int(piece.moves)) for piece in pieces]
        retimed = build_plan(prepare(instance.revised(tasks=tasks), True), order)
        expected = max(piece.end for piece in retimed.work)
        assert finish_at(instance, result_of(instance, plan), *factors) == pytest.approx(expected, abs=2e-3), seed
        compared += 1
    assert compared > 80


@pytest.mark.parametrize(("crane", "lift"), [(0.2, 0), (0, 0.3), (0.15, 0.4)])
def test_cranes_that_never_meet_have_the_closed_form(crane, lift):
    hours = [10, 9, 10.5]
    instance, result = far_apart(hours, due=12 * HOUR)
    made = varied(instance, result, crane_spread=crane, lift_spread=lift, runs=20_000).kept
    spread = math.sqrt((1 + crane**2) * (1 + lift**2) - 1)  # of the product, which is lognormal too

    def ended_by(seconds):
        return math.prod(lognormal_below(seconds / HOUR / each, spread) for each in hours)

    assert [ended_by(made.p50), ended_by(made.p90)] == pytest.approx([0.5, 0.9], abs=0.012)
    assert made.on_time == pytest.approx(ended_by(12 * HOUR), abs=0.012)


def test_each_lift_has_its_own_factor():
    made = varied(*far_apart([10], moves=400), lift_spread=0.3, runs=5000).kept
    assert made.mean == pytest.approx(10 * HOUR, rel=0.001)
    assert made.p90 - made.p50 == pytest.approx(1.2816 * 10 * HOUR * 0.3 / 20, rel=0.08)
    assert made.on_time is None


@pytest.mark.parametrize("often", [4, 100])
def test_breakdowns_are_poisson(often):
    made = varied(*far_apart([20], moves=50, due=20 * HOUR), breakdowns=often, repair=1800, runs=10_000).kept
    assert made.on_time == pytest.approx(math.exp(-often / 5), abs=0.015)
    assert made.mean - 20 * HOUR == pytest.approx(often / 5 * 1800, rel=0.05)


def test_endless_breakdowns_are_refused():
    with pytest.raises(UnsupportedError, match="thousands of times"):
        varied(*far_apart([200_000]), breakdowns=100)


def test_lifts_do_not_run_into_a_break():
    instance, result = one_crane([(0, 3), (1000, 2)], crane={"breaks": [[300, 1000]]})
    assert finish_at(instance, result, 1.1) == pytest.approx(1000 + 3 * 110)
    assert finish_at(instance, result, 0.5) == pytest.approx(250)


def test_a_lift_too_long_for_any_stretch_pauses_for_a_break():
    breaks = [[110 + 200 * n, 200 + 200 * n] for n in range(50)]
    assert finish_at(*one_crane([(0, 1)], crane={"breaks": breaks}), 1.5) == pytest.approx(440)


def test_a_wait_of_the_plans_own_is_kept_when_early_and_used_up_when_late():
    instance, result = one_crane([(0, 2), (300, 2)])
    assert finish_at(instance, result, 0.5) == pytest.approx(100 + 100 + 100)
    assert finish_at(instance, result, 1.25) == pytest.approx(300 + 250)
    assert finish_at(instance, result, 2) == pytest.approx(800)


def test_no_gang_can_be_had_for_a_shift_that_the_plan_leaves_out():
    instance, result = one_crane([(0, 5), (1000, 4)], shifts=[0, 500])
    assert finish_at(instance, result, 1.1) == pytest.approx(1000 + 5 * 110)
    assert finish_at(instance, result, 0.5) == pytest.approx(450)


def test_it_says_how_often_a_crane_or_its_gang_has_to_stay():
    made = varied(*one_crane([(0, 9)], crane={"until": 950}, shifts=[0, 1000]), crane_spread=0.1, runs=10_000)
    assert made.overruns == {"A": pytest.approx(1 - lognormal_below(950 / 900, 0.1), abs=0.015)}
    assert made.extra_gang == pytest.approx(1 - lognormal_below(1000 / 900, 0.1), abs=0.015)


def handover(**first_crane):
    """B takes over from A in bay 3, once A has made way."""
    cranes = [{"id": "A", "bay": 3, "travel": 10} | first_crane, {"id": "B", "bay": 5, "travel": 10}]
    instance = call(cranes=cranes, tasks=[{"id": "a", "bay": 3, "time": 200}, {"id": "b", "bay": 3, "time": 50}])
    work = [
        {"crane": "A", "task": "a", "moves": 1, "start": 0, "end": 200},
        {"crane": "B", "task": "b", "moves": 1, "start": 220, "end": 270},
    ]
    paths = {"A": [[200, 3], [220, 1]], "B": [[200, 5], [220, 3]]}
    return instance, result_of(instance, {"work": work, "paths": paths})


def test_a_resting_crane_blocks_its_neighbour():
    assert finish_at(*handover(breaks=[[230, 900]]), 1.1, 1) == pytest.approx(900 + 10 + 50)


def test_a_towed_crane_frees_its_bay_and_blocks_the_one_that_it_is_towed_to():
    broken = {"breaks": [[0, 100], [140, 1000]], "tows": [{"start": 100, "end": 140, "bay": 1}]}
    cranes = [{"id": "A", "bay": 4, "travel": 10} | broken, {"id": "B", "bay": 6, "travel": 10}]
    tasks = [{"id": "a", "bay": 4, "time": 200}, {"id": "b", "bay": 2, "time": 50}]
    work = [
        {"crane": "B", "task": "a", "moves": 1, "start": 120, "end": 320},
        {"crane": "B", "task": "b", "moves": 1, "start": 1010, "end": 1060},
    ]
    paths = {"A": [[100, 4], [130, 1], [1000, 1], [1010, 0]], "B": [[100, 6], [120, 4], [990, 4], [1010, 2]]}
    instance = call(cranes=cranes, tasks=tasks, rail=None)
    result = result_of(instance, {"work": work, "paths": paths})
    assert finish_at(instance, result, 1, 0.5) == pytest.approx(1010 + 25)
    assert finish_at(instance, result, 1, 5) == pytest.approx(120 + 1000 + 20 + 250)


def test_a_tow_that_a_slow_crane_holds_up_ends_late_but_before_the_repair():
    broken = {"breaks": [[0, 100], [140, 5000]], "tows": [{"start": 100, "end": 140, "bay": 4}]}
    cranes = [{"id": "A", "bay": 1, "travel": 10}, {"id": "B", "bay": 6, "travel": 10} | broken]
    cranes.append({"id": "C", "bay": 8, "travel": 10})
    tasks = [{"id": "a", "bay": 4, "time": 60}, {"id": "b", "bay": 6, "time": 500}]
    work = [
        {"crane": "A", "task": "a", "moves": 1, "start": 30, "end": 90},
        {"crane": "C", "task": "b", "moves": 1, "start": 120, "end": 620},
    ]
    paths = {"A": [[0, 1], [30, 4], [90, 4], [110, 2]], "B": [[100, 6], [120, 4]], "C": [[100, 8], [120, 6]]}
    instance = call(cranes=cranes, tasks=tasks, rail=None)
    assert finish_at(instance, result_of(instance, {"work": work, "paths": paths}), 3, 1, 1) == pytest.approx(230 + 500)


def test_the_chain_leads_back_to_the_crane_that_held_the_last_one_up():
    made = varied(*handover(), runs=1)
    assert [(each.crane, each.bay, each.share) for each in made.deciders] == [("A", 3, 1)]


def test_each_crane_decides_as_often_as_it_ends_last():
    made = varied(*far_apart([10, 9]), crane_spread=0.1, runs=10_000)
    expected = NormalDist().cdf(math.log(10 / 9) / math.sqrt(2 * math.log1p(0.01)))
    assert made.cranes == pytest.approx({"QC1": expected, "QC2": 1 - expected}, abs=0.015)
    assert [(each.crane, each.bay) for each in made.deciders] == [("QC1", 1), ("QC2", 11)]


def test_what_has_begun_before_a_replan_does_not_vary():
    assert finish_at(*one_crane([(0, 10)], FREE | {"until": 750}), 2) == pytest.approx(800 + 2 * 200)
    assert forecast(*one_crane([(0, 10)], FREE | {"until": 901})).kept.p90 == 1000


def test_a_seed_gives_one_answer_in_any_thread():
    instance = even_ship()
    result = balanced(instance)
    with ThreadPoolExecutor(3) as pool:
        first, second, other = pool.map(lambda seed: forecast(instance, result, {"runs": 300, "seed": seed}), [1, 1, 2])
    assert first == second and first.kept != other.kept
    assert sum(first.kept.counts) == sum(first.replanned.counts) == 300


def test_it_can_be_stopped():
    cancel = Cancel()
    cancel.set()
    assert forecast(*far_apart([1]), stop=cancel) is None
