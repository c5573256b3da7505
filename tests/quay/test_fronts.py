"""Time against energy."""

import random

import pytest

import solvers
from solvers import Cancel, Status, TimeLimit, UnsupportedError
from solvers.core import front_choice
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.figures import crane_energy
from solvers.quay.methods.pareto.front import Front
from solvers.quay.methods.pareto.labels.search import LabelSearch
from solvers.quay.settings import QuaySettings
from tests.quay.calls import call, example
from tests.quay.exhaustive import pareto_front
from tests.quay.test_exact import plannable

PARETO = {"objective": "pareto"}
PATIENT = TimeLimit(120)
IDLE = ["ready", "first-task"]


def points(result):
    return [(round(point.figures["makespan"], 3), round(point.figures["energy"], 2)) for point in result.front]


def assert_exact(instance, method, seed, split=False, direction="one-way", idle_from="ready", **more):
    settings = PARETO | {"split": split, "direction": direction, "idle_from": idle_from} | more
    result = solvers.solve(instance, method, settings=settings, stop=PATIENT)
    expected = pareto_front(instance, split, direction, idle_from)
    assert result.status is (Status.OPTIMAL if expected else Status.INFEASIBLE), seed
    assert points(result) == [(round(time, 3), round(energy, 2)) for time, energy in expected], seed


@pytest.mark.parametrize("idle_from", IDLE)
@pytest.mark.parametrize("split", [False, True])
def test_the_label_search_is_exact(idle_from, split):
    for seed, instance in plannable(range(120), units=6, split=split, ties=False, energy=True):
        assert_exact(instance, "auto", seed, split, idle_from=idle_from)


@pytest.mark.parametrize("idle_from", IDLE)
@pytest.mark.parametrize("method", ["auto", "epsilon"])
@pytest.mark.parametrize("direction", ["one-way", "free"])
def test_exact_with_ties_and_in_any_direction(method, direction, idle_from):
    for seed, instance in plannable(range(25), units=4, ties=True, energy=True):
        assert_exact(instance, method, seed, direction=direction, idle_from=idle_from)


def test_epsilon_is_exact_with_shared_tasks():
    for seed, instance in plannable(range(40), units=5, split=True, ties=False, energy=True):
        assert_exact(instance, "epsilon", seed, split=True)


@pytest.mark.parametrize("idle_from", IDLE)
@pytest.mark.parametrize("bounds", [1, 2, 3])
def test_branch_and_bound_is_exact(bounds, idle_from):
    for seed, instance in plannable(range(100 * bounds, 100 * bounds + 100), units=5, energy=True):
        assert_exact(instance, "branch-bound", seed, idle_from=idle_from, bounds=bounds)


@pytest.mark.parametrize("idle_from", IDLE)
def test_labels_and_branching_agree_beyond_exhaustive_search(idle_from):
    for seed in range(30):
        data = solvers.generate("quay", {"style": "unlike", "tasks": 11, "cranes": 2 + seed % 3}, seed=seed).to_dict()
        data["cranes"][seed % 2]["ready"] = 20 * (seed % 4)
        instance = solvers.parse_instance(data)
        settings = PARETO | {"idle_from": idle_from}
        labels, branching = (
            solvers.solve(instance, method, settings=settings, stop=PATIENT) for method in ("auto", "branch-bound")
        )
        assert (labels.status, branching.status, points(labels)) == (
            Status.OPTIMAL,
            Status.OPTIMAL,
            points(branching),
        ), seed


def test_a_beam_that_dropped_labels_proves_nothing(monkeypatch):
    monkeypatch.setattr("solvers.quay.methods.pareto.labels.search._MOST_WORDS", 0)
    run = Run(PATIENT)
    front = Front(solvers.generate("quay", {"style": "D"}), QuaySettings(**PARETO), run)
    for view in front.views:
        LabelSearch(view, front).run(Halt())
    assert len(front.points) > 5
    assert not run.findings.front_proven


@pytest.mark.parametrize("method", ["auto", "branch-bound", "epsilon", "swarm"])
def test_the_papers_case_study(method):
    result = solvers.solve(example("time-energy"), method, settings=PARETO, stop=PATIENT)
    assert result.status is (Status.FEASIBLE if method == "swarm" else Status.OPTIMAL)
    assert points(result) == pareto_front(example("time-energy"), False, "one-way", "ready")
    assert (len(result.front), result.plan) == (8, result.front[0].plan)


def test_the_papers_second_branching_criterion_would_lose_the_best_plan():
    """A could be at the first task sooner than B, yet B must take it."""
    cranes = [{"id": "A", "bay": 1, "travel": 1}, {"id": "B", "bay": 4, "travel": 1}]
    tasks = [
        {"id": "a", "bay": 2, "time": 20},
        {"id": "b", "bay": 2, "time": 60, "after": ["a"]},
        {"id": "c", "bay": 3, "time": 1},
    ]
    tasks[0]["time"] = [40, 20]
    result = solvers.solve(call(cranes=cranes, tasks=tasks, rail=None), "branch-bound", settings={"direction": "up"})
    assert result.status is Status.OPTIMAL
    assert next(piece.crane for piece in result.plan.work if piece.task == "a") == "B"


@pytest.mark.parametrize("split", [False, True])
def test_a_large_call_gets_a_front_and_no_proof_and_stop_keeps_it(split):
    instance = solvers.generate("quay", {"cranes": 6}, seed=1)
    cancel = Cancel()
    result = solvers.solve(
        instance,
        settings=PARETO | {"split": split},
        stop=cancel | PATIENT,
        on_progress=lambda step: len(step.front) > 2 and cancel.set(),
    )
    assert (result.status, len(result.front) > 1) == (Status.FEASIBLE, True)
    assert result.bound <= result.figures["makespan"]


@pytest.mark.parametrize("idle_from", IDLE)
def test_energy_by_crane_adds_up(idle_from):
    instance = solvers.generate("quay", {"style": "B"}, seed=3)
    for point in solvers.solve(instance, settings=PARETO | {"idle_from": idle_from}, stop=PATIENT).front:
        parts = [part for crane in crane_energy(instance, point.plan, idle_from) for part in crane]
        assert (sum(parts), min(parts) > -1e-6) == (pytest.approx(point.figures["energy"]), True)


@pytest.mark.parametrize(
    ("method", "settings", "advice"),
    [
        ("auto", {}, "no energy data.*Fill in each task's energy"),
        ("balance", {}, "does not weigh energy"),
        ("bisect", {"split": True}, "does not weigh energy"),
        ("branch-bound", {"split": True}, "whole tasks only"),
        ("swarm", {"direction": "free"}, "one way only"),
    ],
)
def test_what_cannot_be_done_is_said(method, settings, advice):
    with pytest.raises(UnsupportedError, match=advice):
        solvers.solve(call(), method, settings=PARETO | settings)


def test_the_generator_makes_the_papers_sets():
    for style, (tasks, cranes) in {"A": (10, 2), "B": (15, 2), "C": (20, 3), "D": (25, 3)}.items():
        instance = solvers.generate("quay", {"style": style})
        assert (len(instance.tasks), instance.bays, len(instance.cranes)) == (tasks, tasks, cranes)


def test_marks():
    assert front_choice.marks([(10, 100), (11, 60), (15, 55), (20, 50)]) == ["fastest", "knee", "", "leanest"]
    assert front_choice.marks([(10, 100), (19, 99), (20, 50)]) == ["fastest", "", "leanest"]
    assert front_choice.marks([(10, 100)]) == ["fastest and leanest"]


@pytest.mark.parametrize("first", ["time", "energy"])
def test_ranking_keeps_what_drawn_weights_would(first):
    draw = random.Random(1)
    for _ in range(30):
        times, energies = ([0, *sorted(draw.random() ** 2 for _ in range(6)), 1] for _ in range(2))
        front = list(zip(times, energies[::-1], strict=True))
        weights = [
            (0.5 + step / 8000) if first == "time" else (0.5 - step / 8000) for step in (*range(1, 4000), 3999.99999)
        ]
        drawn = {min(range(8), key=lambda i: w * front[i][0] + (1 - w) * front[i][1]) for w in weights}
        assert front_choice.preferred([(3 * time + 5, 7 * energy + 1) for time, energy in front], first) == sorted(
            drawn
        )


def test_a_model_on_which_the_presolve_fails():
    cranes = [
        {"id": "A", "bay": 7, "travel": 1},
        {"id": "B", "bay": 12, "travel": 0},
        {"id": "C", "bay": 16, "travel": 2, "idle_power": 0.5},
    ]
    rows = ((12, 2, [20, 1, 3]), (12, 20, [1, 1, 3]), (14, 20, 0), (4, 40, 0))
    tasks = [{"id": str(i), "bay": bay, "time": time, "energy": energy} for i, (bay, time, energy) in enumerate(rows)]
    assert_exact(
        call(bays=14, margin=3, rail=[1, 16], cranes=cranes, tasks=tasks),
        "epsilon",
        0,
        direction="free",
        idle_from="first-task",
    )
