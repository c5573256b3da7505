"""Quay calls in which a crane may move but not work for a time: it is towed, or waits for the next shift's gang."""

import copy
import random
from math import inf

import solvers
from solvers import InputError, Keep, TimeLimit
from solvers.core.rules import Rules
from solvers.quay.adjust import retimed
from solvers.quay.check import check
from solvers.quay.model import QuayInstance
from solvers.quay.rostering import own_breaks, with_breaks
from solvers.quay.timing.duty import merged
from solvers.quay.towing import with_tow
from tests.differential import quay_brute_force, quay_calls
from tests.differential.quay_brute_force import SAME, SIGNS
from tests.differential.relations import TOLERANCE

SECONDS = 0.04  # few of these calls can be proven, so most take it all
MOST_NODES = 20_000  # beyond this the brute force gives up, and its best plan so far is compared


class ClosedSearch(quay_brute_force.Search):
    """`closed` has, for each crane, the times in which it does no work."""

    def __init__(self, call, closed, *arguments):
        tows = [(k, tow) for k, crane in enumerate(call["cranes"]) for tow in crane.get("tows", [])]
        # Tasks without moves left, which only make the base try places that far out.
        marks = [{"id": None, "bay": tow["bay"], "after": []} for _, tow in tows]
        super().__init__(call | {"tasks": call["tasks"] + marks}, *arguments)
        self.closed = closed
        self.nodes = 0
        self.towed = {(k, tow["end"]): tow["bay"] - k * self.spacing for k, tow in tows}

    def extend(self, stays, breaks, left, since, sides):
        last = stays[-1]
        self.nodes += 1
        if self.nodes > MOST_NODES:
            return
        if not (last.swept and any(last.start < b - SAME and a + SAME < last.end for a, b in self.closed[last.crane])):
            super().extend(stays, breaks, left | {None: 0}, since, sides)

    def may_end(self, breaks, finish):
        return super().may_end(breaks, finish) and not any((k, start) in self.towed for start, _, k in breaks)

    def starts_from(self, earliest):
        return sorted({earliest, *(end for spans in self.closed for _, end in spans if end > earliest)})

    def resting_places(self, stays, k, start, end):
        places = super().resting_places(stays, k, start, end)
        return [place for place in places if abs(place - self.towed.get((k, start), place)) < SAME]


def examine(seed, tally, judge=lambda instance, result: None):
    """`judge` is a further opinion on each result with a plan."""
    draw = random.Random(seed)
    call, rules = quay_calls.draw_call(draw)
    old = _solve(call, rules)
    if not old.plan:
        return
    if seed % 4 == 0:
        _keep_gangs(draw, call, rules, old, tally)
        return
    length = old.figures["makespan"]
    now = round(draw.uniform(0, 0.8 * length), 2)
    try:
        instance = _towed(draw, solvers.parse_instance(call), Keep(old.plan, now), max(4, length))
        call = _as_data(call, instance)
        result = _solve(call, rules, Keep(old.plan, now))
    except InputError as error:
        assert "tow" in str(error), error
        tally["tows refused"] += 1
        return
    if rules["split"]:
        _compare(result, call, rules, _state_at(call, old, now), _gaps(call), tally)
    for _ in range(2 if result.plan else 0):
        _require_valid_without_tows(instance, result, judge, tally)
        tow = next(tow for crane in instance.cranes for tow in crane.tows)
        now = max(now, draw.choice([tow.start, (tow.start + tow.end) / 2, tow.end, draw.uniform(now, tow.end + 3)]))
        later = _solve(call, rules, Keep(result.plan, now))
        assert later.figures["makespan"] <= result.figures["makespan"] + TOLERANCE, "a replan without news lost time"
        _require_valid_without_tows(instance, retimed(instance, later, later.plan.work), judge, tally)
        result = later
    try:
        afresh = _solve(call, rules)
    except InputError as error:
        assert "tow" in str(error), error
        tally["tows refused from the start"] += 1
        return
    _compare(afresh, call, rules, quay_brute_force.at_the_start(call), _gaps(call), tally)
    if afresh.plan:
        _require_valid_without_tows(instance, afresh, judge, tally)


def _solve(call, rules, keep=None):
    settings = rules | {"workers": 1}
    return solvers.solve(solvers.parse_instance(call), settings=settings, stop=TimeLimit(SECONDS), keep=keep)


def _towed(draw, instance: QuayInstance, keep, length):
    """One crane breaks down and is towed, and now and then a second."""
    count = len(instance.cranes)
    for k in draw.sample(range(count), 2 if count > 1 and draw.random() < 0.2 else 1):
        cranes = list(instance.cranes)
        outage = keep.until, keep.until + length * draw.choice([1, 2, 4])
        cranes[k] = with_breaks(cranes[k], merged([*own_breaks(cranes[k]), outage]), ())
        start = max(cranes[k].ready, keep.until + draw.choice([0, 0.1, 0.3]) * length)
        bay = cranes[k].bay + draw.randint(-3, 3)
        instance = with_tow(instance.revised(cranes=cranes), keep, cranes[k].id, bay, start)
    return instance


def _as_data(call, instance):
    call = copy.deepcopy(call)
    for row, crane in zip(call["cranes"], instance.cranes, strict=True):
        row.update(breaks=list(map(list, crane.breaks)), tows=[tow.model_dump() for tow in crane.tows])
    return call


def _gaps(call):
    return [[(tow["start"], tow["end"]) for tow in crane["tows"]] for crane in call["cranes"]]


def _state_at(call, old, now):
    """A move under way is given up for a tow as for a break."""
    cranes = [
        crane | {"breaks": crane["breaks"] + gaps} for crane, gaps in zip(call["cranes"], _gaps(call), strict=True)
    ]
    state = quay_brute_force.at_a_replan(call | {"cranes": cranes}, True, old.plan.to_dict(), now)
    state.breaks = [row for row in state.breaks if row[:2] not in _gaps(call)[row[2]]]
    return state


def _compare(result, call, rules, state, closed, tally):
    makespan = optimum = result.figures.get("makespan", inf)
    for sign in SIGNS[rules["direction"]]:
        search = ClosedSearch(call, closed, rules["split"], sign, state.begun, optimum + TOLERANCE)
        search.extend(state.stays, state.breaks, state.left, -inf, state.sides)
        optimum = min(optimum, search.best)
        tally["searches cut short"] += search.nodes > MOST_NODES
    assert (result.bound or 0) <= optimum + TOLERANCE, "the bound lies above a plan"
    assert result.status.value != "optimal" or makespan <= optimum + TOLERANCE, "a shorter plan exists"
    assert result.status.value != "infeasible" or optimum == inf, "a plan exists"
    tally["against brute force"] += 1
    tally["of them proven"] += result.status.value == "optimal"
    tally["of them above the optimum"] += makespan > optimum + TOLERANCE


def _require_valid_without_tows(instance, result, judge, tally):
    """To a program that knows no tows, the plan is an ordinary one."""
    plain = instance.revised(cranes=[crane.revised(tows=()) for crane in instance.cranes])
    check(plain, result.plan, Rules(result.settings, result.replan))
    judge(instance, result)
    tally["plans with a tow"] += 1


def _keep_gangs(draw, call, rules, old, tally):
    """A crane that the old plan does not use in the running shift does no work in the rest of it."""
    call = quay_calls.with_shifts(draw, call)
    _, first, second = call["shifts"]
    now = round(draw.uniform(0, second), 2)
    begins, ends = (0, first) if now < first else (first, second)
    used = {piece.crane for piece in old.plan.work if piece.start < ends - 1e-4 and piece.end > begins + 1e-4}
    closed = [[] if crane["id"] in used else [(now, ends)] for crane in call["cranes"]]
    quay_calls.add_break(draw.choice(call["cranes"]), now, now + second)
    if now >= second:
        return
    result = _solve(call, rules | {"keep_gangs": True}, Keep(old.plan, now))
    state = quay_brute_force.at_a_replan(call, rules["split"], old.plan.to_dict(), now)
    _compare(result, call, rules, state, closed, tally)
    idle = {crane["id"] for crane in call["cranes"]} - used
    for piece in result.plan.work if result.plan else ():
        assert piece.crane not in idle or not now <= piece.start < ends - 1e-4, f"{piece.crane} works without a gang"
    tally["replans with the shift's gangs"] += 1
