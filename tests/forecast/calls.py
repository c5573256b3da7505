"""Calls and plans for the forecast's tests."""

import copy
import random
from itertools import pairwise

import solvers
from solvers import InputError, Keep, PlanError, Result, Status
from solvers.quay.forecast.plan_forecast import forecast
from solvers.quay.model import QuayPlan
from solvers.quay.problem import Piece, prepare
from solvers.quay.reach import why_infeasible
from solvers.quay.replanning.frozen_schedule import freeze
from solvers.quay.timing.timetable import build_plan
from solvers.quay.towing import with_tow
from tests.differential.quay_calls import add_break, draw_call, with_shifts

NOTHING_VARIES = {"crane_spread": 0, "lift_spread": 0, "breakdowns": 0}
FREE = {"split": True, "direction": "free"}
HOUR = 3600


def result_of(instance, plan, settings=FREE):
    """Checked."""
    plan = QuayPlan.parse(plan)
    return Result(Status.FEASIBLE, "manual", settings, solvers.check(instance, plan, settings), plan=plan)


def balanced(instance, **settings):
    return solvers.solve(instance, "balance", settings={"split": True} | settings)


def far_apart(hours, moves=1, **changes):
    """A crane for each of these lengths of work, standing at its own bay."""
    bays = [1 + 10 * k for k in range(len(hours))]
    cranes = [{"id": f"QC{k + 1}", "bay": bay, "travel": 20} for k, bay in enumerate(bays)]
    tasks = [{"id": f"t{k}", "bay": bays[k], "moves": moves, "time": time * HOUR} for k, time in enumerate(hours)]
    instance = solvers.parse_instance({"kind": "quay", "bays": bays[-1], "cranes": cranes, "tasks": tasks} | changes)
    work = [
        {"crane": crane["id"], "task": task["id"], "moves": moves, "start": 0, "end": task["time"]}
        for crane, task in zip(cranes, tasks, strict=True)
    ]
    return instance, result_of(instance, {"work": work, "paths": {each["id"]: [[0, each["bay"]]] for each in cranes}})


def even_ship(bays=16, cranes=3, moves=60, **changes):
    """Two minutes a move, and as many in every bay: the cranes can always help one another."""
    starts = [1 + k * bays // cranes for k in range(cranes)]
    data = {
        "kind": "quay",
        "bays": bays,
        "cranes": [{"id": f"QC{k + 1}", "bay": bay, "travel": 20} for k, bay in enumerate(starts)],
        "tasks": [{"id": f"t{bay}", "bay": bay, "moves": moves, "time": 120 * moves} for bay in range(1, bays + 1)],
    }
    return solvers.parse_instance(data | changes)


def varied(instance, result, **settings):
    """The forecast in which only what is named varies."""
    return forecast(instance, result, NOTHING_VARIES | settings)


def in_random_order(draw, instance, keep=None):
    """A plan that takes the moves in any order, on any cranes that may do them."""
    problem = prepare(instance, True, freeze(instance, keep, True))
    left, order = list(problem.units), []
    while any(left):
        task = draw.choice([i for i in problem.tasks if left[i] and not any(left[j] for j in problem.after[i])])
        order.append(Piece(task, draw.choice(problem.allowed[task]), draw.randint(1, left[task])))
        left[task] -= order[-1].units
    return build_plan(problem, order)


def _hindered(draw, data):
    """A call whose plans suit the given one too, but wait for no reason that it knows."""
    data = copy.deepcopy(data)
    unit = min(task["time"] if isinstance(task["time"], float | int) else task["time"][0] for task in data["tasks"])
    for crane in data["cranes"]:
        crane["ready"] += unit * draw.choice([0, 0, 1.5])
        crane["travel"] *= draw.choice([1, 1, 1.7])
        start = unit * draw.uniform(0, 8)
        add_break(crane, start, start + unit * draw.uniform(0.2, 3))
    for obstacle in data["obstacles"]:
        obstacle["time"] *= draw.choice([1, 2])
    return data


def _with_breaks_at_rest(draw, data, plan):
    """Breaks that no method has planned around: wherever a crane happens to stand, as at an obstacle."""
    for crane in data["cranes"]:
        work = plan.work_of(crane["id"])
        for (start, here), (end, there) in pairwise(plan.paths[crane["id"]]):
            is_idle = all(piece.end <= start or end <= piece.start for piece in work)
            if here == there and end - start > 0.01 and is_idle and draw.random() < 0.5:
                add_break(crane, start, end)


def towed_plan(seed):
    """A replan in which a crane is out of service and is towed. None if that tow cannot be made."""
    draw = random.Random(seed)
    data, _ = draw_call(draw)
    instance = solvers.parse_instance(data)
    if why_infeasible(instance):
        return None
    plan = in_random_order(draw, instance)
    length = max(piece.end for piece in plan.work)
    keep, k = Keep(plan, draw.uniform(0, 0.6) * length), draw.randrange(len(data["cranes"]))
    add_break(data["cranes"][k], keep.until, keep.until + length)
    start = keep.until + draw.choice([0, 0.2 * length])
    try:
        instance = with_tow(solvers.parse_instance(data), keep, f"QC{k}", draw.randint(1, data["bays"]), start)
        return instance, solvers.solve(instance, "balance", settings=FREE, keep=keep)
    except InputError:
        return None


def random_plan(seed):
    """A tiny call with every feature and a valid plan for it, which may be a replan. None if the draw has none."""
    draw = random.Random(seed)
    data, _ = draw_call(draw)
    data = with_shifts(draw, data) if draw.random() < 0.4 else data
    planned_for = solvers.parse_instance(_hindered(draw, data) if draw.random() < 0.5 else data)
    if why_infeasible(planned_for):
        return None
    plan, settings = in_random_order(draw, planned_for), FREE
    if draw.random() < 0.4:
        until = draw.uniform(0, 1.1) * max(piece.end for piece in plan.work)
        settings = FREE | {"until": until}
        if until < max(piece.start for piece in plan.work) and draw.random() < 0.5:
            plan = in_random_order(draw, planned_for, Keep(plan, until))
    if draw.random() < 0.3:
        _with_breaks_at_rest(draw, data, plan)
    instance = solvers.parse_instance(data)
    try:
        return instance, result_of(instance, plan, settings)
    except PlanError:  # a crane has left before its work
        return None
