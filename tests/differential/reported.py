"""Quay calls of every feature, of which any moves are reported at any time and on any crane, and then replanned."""

import copy
import random
from collections import Counter
from math import inf

import solvers
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from solvers import Keep, TimeLimit
from solvers.quay.lifts import lifts
from tests.differential import quay_brute_force, quay_calls, relations
from tests.differential.relations import TOLERANCE

SECONDS = 0.3


def examine(seed, tally):
    draw = random.Random(seed)
    call, rules = quay_calls.draw_call(draw)
    instance = solvers.parse_instance(call)
    result, now = _solve(instance, rules), 0
    for _ in range(2 if result.plan else 0):
        step = draw.uniform(0.05, 0.6) * result.figures["makespan"]
        now = max(now, round(now + step, draw.choice([0, 1, 3]))) or 0.5
        taken = take_in(instance, result, _draw_reports(draw, call, now), now)
        result = _solve(instance, rules, taken.keep)
        _compare(result, call, rules, taken.keep.plan, tally)
        if not result.plan:
            return
        assert result.plan.actual == taken.keep.plan.actual
        listed = Counter((lift.task.id, lift.move) for lift in lifts(instance, result.plan))
        assert listed == Counter((task.id, move) for task in instance.tasks for move in range(task.moves))
        if draw.random() < 0.5:
            now = round(draw.uniform(now, max(now, result.figures["makespan"])) + 0.001, 3)
            later = _solve(instance, rules, Keep(result.plan, now))
            assert later.figures["makespan"] <= result.figures["makespan"] + TOLERANCE, "a replan lost time"
            assert later.plan.actual == result.plan.actual
            result = later
            tally["replans without reports"] += 1


def _solve(instance, rules, keep=None):
    return solvers.solve(instance, settings=rules | {"workers": 1}, stop=TimeLimit(SECONDS), keep=keep)


def _draw_reports(draw, call, now):
    share = draw.choice([0.15, 0.4, 0.4, 1])
    cranes = ["", "", *(crane["id"] for crane in call["cranes"])]
    return [
        Report(
            "",
            draw.choice([now, now / 2, draw.uniform(0.01, now)]),
            crane=draw.choice(cranes),
            withdrawn=draw.random() < 0.1,
            move=(task["id"], move),
        )
        for task in call["tasks"]
        for move in range(task["moves"])
        if draw.random() < share
    ]


def _compare(result, call, rules, past, tally):
    """With a call that begins where the reports end, and has only the moves that they lack."""
    rest = _call_after(call, past)
    makespan = result.figures.get("makespan", inf)
    state = quay_brute_force.at_the_start(rest)
    optimum = quay_brute_force.shortest(rest, rules, state, makespan + TOLERANCE) if rest["tasks"] else 0
    optimum = max([optimum, *(move.end for move in past.actual.moves)])
    if optimum > makespan + TOLERANCE and state.breaks:
        tally["plans finer than the brute force"] += 1
        optimum = makespan
    relations.require_true(result, optimum, tally)
    tally["of them above the optimum"] += makespan > optimum + TOLERANCE


def _call_after(call, past):
    rest, now = copy.deepcopy(call), past.actual.until
    done = Counter(move.task for move in past.actual.moves)
    for crane in rest["cranes"]:
        has_worked = any(move.crane == crane["id"] for move in past.actual.moves)
        crane["bay"] = round(past.paths[crane["id"]][-1][1])
        crane["ready"] = now if has_worked else max(now, crane["ready"])
        crane["breaks"] = [[max(start, now), end] for start, end in crane["breaks"] if end > now]
    for task in list(rest["tasks"]):
        left = task["moves"] - done[task["id"]]
        task["time"] = quay_calls.times(task["time"], left / task["moves"])
        task["moves"] = left
        if not left:
            rest["tasks"].remove(task)
            rest["apart"] = [pair for pair in rest["apart"] if task["id"] not in pair]
            for other in rest["tasks"]:
                if task["id"] in other["after"]:
                    other["after"] = sorted({*other["after"], *task["after"]} - {task["id"]})
    return rest
