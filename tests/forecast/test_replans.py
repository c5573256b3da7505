"""The planner who shares the work anew at each change of shift."""

import random
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import solvers
from solvers import Keep, TimeLimit
from solvers.quay.forecast.estimate import Pace
from solvers.quay.forecast.outlook import Outlook
from solvers.quay.forecast.plan_forecast import forecast
from solvers.quay.forecast.settings import ForecastSettings
from solvers.quay.problem import Piece, prepare
from solvers.quay.reach import why_infeasible
from solvers.quay.timing.timetable import build_plan
from tests.differential.quay_calls import draw_call
from tests.forecast.calls import HOUR, balanced, even_ship, far_apart, in_random_order, result_of, varied

CALM = ForecastSettings(lift_spread=0, breakdowns=0)


@pytest.fixture
def simulation():
    varied(*far_apart([1]), runs=1)  # loads the kernels
    from solvers.quay.forecast.runs import Simulation

    return Simulation


def test_replanning_helps_where_cranes_can_help_one_another():
    instance = even_ship(due=12 * HOUR, shifts=[0, 4 * HOUR])
    made = forecast(instance, balanced(instance), {"runs": 400})
    assert made.replanned.p90 < made.kept.p90 - 1800 and made.replanned.on_time > made.kept.on_time


def test_it_changes_nothing_where_they_cannot():
    made = varied(*far_apart([20, 20]), crane_spread=0.2, runs=200)
    assert made.replanned == made.kept and made.replans == 0


def test_it_is_near_the_solvers_replan(simulation):
    instance, factors = even_ship(moves=30, shifts=[0, 2 * HOUR, 20 * HOUR]), [1.25, 1, 0.8]
    plan = balanced(instance).plan
    run = simulation(Outlook(instance, plan, 0), CALM, [Pace(f, 0, 0) for f in factors], True, "one-way").batch(0, 1)
    paced = instance.revised(tasks=[task.revised(time=[task.time * f for f in factors]) for task in instance.tasks])
    pieces = sorted(plan.work, key=lambda piece: piece.start)
    order = [Piece(int(piece.task[1:]) - 1, int(piece.crane[2:]) - 1, int(piece.moves)) for piece in pieces]
    keep = Keep(build_plan(prepare(paced, True), order), 2 * HOUR)
    solved = solvers.solve(paced, settings={"split": True}, keep=keep, stop=TimeLimit(1))
    assert run.finish[0] > solved.figures["makespan"] + HOUR
    assert solved.bound <= run.replanned[0] <= solved.figures["makespan"] + 600


def test_the_planner_cannot_see_what_is_to_come(simulation):
    from solvers.quay.forecast.runs_kernel import run_batch

    instance = even_ship(shifts=[0, 4 * HOUR, 100 * HOUR])
    made = simulation(
        Outlook(instance, balanced(instance).plan, 0), CALM, [Pace(f, 0, 0) for f in (1.3, 1, 1)], True, "up"
    )
    layout, batch, in_force = made.layout, made.batch(0, 1), made.planner.in_force
    calm_order = in_force.crane.tolist(), in_force.first.tolist()
    down = np.full((1, 3, 2, 2), np.inf)
    down[0, 2, 0] = 5 * HOUR, 9 * HOUR
    broken = batch._replace(down=down, replanned=np.zeros(1))
    run_batch(layout.call, layout.state, layout.board, layout.steps, made.planner, broken)
    assert broken.replans[0] == 1 and (in_force.crane.tolist(), in_force.first.tolist()) == calm_order
    assert broken.replanned[0] > batch.replanned[0] + 3 * HOUR


def rows(steps):
    names = "task", "crane", "place", "first", "last", "start", "end"
    return [{name: getattr(steps, name)[index] for name in names} for index in range(steps.size[0])]


@pytest.mark.parametrize("split", [True, False])
def test_a_replanned_run_keeps_the_rules(simulation, split):
    replanned = 0
    for seed in range(200):
        draw = random.Random(seed)
        data, _ = draw_call(draw)
        data["cranes"] = [crane | {"until": None} for crane in data["cranes"]]
        instance = solvers.parse_instance(data)
        if why_infeasible(instance):
            continue
        plan = in_random_order(draw, instance)
        length = result_of(instance, plan).figures["makespan"]
        outlook = Outlook(instance, plan, 0)
        now = draw.uniform(0.05, 0.5) * length
        made = simulation(outlook, ForecastSettings(seed=seed), [Pace(1, 0.3, 0)] * len(instance.cranes), split, "free")
        made.planner = made.planner._replace(changes=np.array([now]))
        if made.batch(0, 1).replans[0]:
            replanned += 1
            require_rules(instance, made, now)
    assert replanned > 25


def require_rules(instance, made, now):
    call, begun = made.layout.call, made.planner.begun
    past = [row for row in rows(made.layout.steps) if row["start"] < now]
    for row in past:  # a piece that was under way ends with its last lift that had begun
        if row["task"] >= 0 and row["end"] > now:
            row["last"] = min(row["last"], begun.next_lift[row["task"]])
            row["end"] = begun.ended[row["task"]]
    future = rows(made.planner.in_force)
    assert min(row["start"] for row in future) >= now
    work = [row for row in past + future if row["task"] >= 0]
    lifts = Counter(lift for row in work for lift in range(row["first"], row["last"]))
    assert lifts == Counter(range(sum(task.moves for task in instance.tasks)))
    assert all(call.lowest[row["task"]] <= row["crane"] <= call.highest[row["task"]] for row in work)
    for first, second in combinations(sorted(past + future, key=lambda row: row["start"]), 2):
        low, high = sorted((first["crane"], second["crane"]))
        way = second["place"] - first["place"]
        if low == high or way * (second["crane"] - first["crane"]) < 0:
            assert second["start"] >= first["end"] + abs(way) * call.travel[low : high + 1].max() - 1e-3
        if min(first["task"], second["task"]) >= 0:
            assert second["task"] not in call.ties[call.first_tie[first["task"]] : call.first_apart[first["task"]]]
            if first["task"] in call.ties[call.first_tie[second["task"]] : call.first_tie[second["task"] + 1]]:
                assert second["start"] >= first["end"] - 1e-3
