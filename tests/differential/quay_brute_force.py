"""The shortest quay plan, by trying every order of work and of places for breaks. It reads only plain data.

Breaks are tried at each whole and half bay, and as far as the crane can get either way. Without breaks it is exact.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, floor, inf
from typing import NamedTuple

from tests.quay.crossings import Rail, clear_the_way, sides_at_the_start

SAME = 1e-6  # seconds or bays
INSTANT = 1e-4  # a crane without travel time borrows less than this from a piece
SIGNS = {"up": [1], "down": [-1], "one-way": [1, -1], "free": [0]}


class Stay(NamedTuple):
    crane: int
    place: float  # its bay, less the room that the cranes below need
    start: float
    end: float
    task: str | None = None
    swept: bool = False  # whether the direction counts it


@dataclass
class State:
    """Where the search begins."""

    stays: list
    breaks: list  # (start, end, crane), still to be placed
    left: dict  # moves by task
    sides: dict  # of each obstacle, for each crane
    begun: dict = field(default_factory=dict)  # the crane of each whole task that a replan found unfinished


def move_time(task, k):
    return (task["time"][k] if isinstance(task["time"], list) else task["time"]) / task["moves"]


def at_the_start(call):
    stays = [
        Stay(k, crane["bay"] - k * (call["margin"] + 1), 0, crane["ready"]) for k, crane in enumerate(call["cranes"])
    ]
    sides = sides_at_the_start(_rail(call), [crane["bay"] for crane in call["cranes"]])
    return State(stays, _breaks_after(call, 0), {task["id"]: task["moves"] for task in call["tasks"]}, sides)


def _rail(call):
    booms = {obstacle["bay"]: obstacle["time"] for obstacle in call["obstacles"]}
    return Rail(booms, call["margin"] + 1, [crane["travel"] for crane in call["cranes"]])


def _breaks_after(call, now):
    cranes = enumerate(call["cranes"])
    return sorted(
        (max(start, now), end, k) for k, crane in cranes for start, end in crane["breaks"] if end > now + SAME
    )


def at_a_replan(call, split, plan, now):
    """The moves begun by `now` are kept, each crane is where the plan has it, and a whole task goes on."""
    state = at_the_start(call)
    tasks = {task["id"]: task for task in call["tasks"]}
    state.breaks = _breaks_after(call, now)
    for k, crane in enumerate(call["cranes"]):
        room = k * (call["margin"] + 1)
        path = plan["paths"][crane["id"]]
        moves = _single_moves(plan, crane, tasks, k, room, [start for start, _, _ in _breaks_after(call, 0)])
        kept = [move for move, begun in moves if begun < now and _free(crane, move.start, move.end)]
        if kept and not split:
            kept += _going_on(call, k, tasks[kept[-1].task], kept, [move for move, _ in moves], path, now)
        state.stays += [*kept, Stay(k, bay_at(path, now) - room, now, now)]
        for obstacle in call["obstacles"]:
            state.sides[k, obstacle["bay"]], since = _side_of(obstacle["bay"], path, now)
            away = [(time, bay) for time, bay in path if time < since][-1:]
            state.stays += [Stay(k, bay - room, time, time) for time, bay in away if crane["travel"]]
            if since < now:
                state.stays.append(Stay(k, obstacle["bay"] - room, since, now))
        for move in (move for move in kept if move.task):
            state.left[move.task] -= 1
            state.begun[move.task] = k
    state.begun = {name: k for name, k in state.begun.items() if state.left[name] and not split}
    return state


def _side_of(bay, path, now):
    """The side on which a path last was, and since when it has stood at the bay."""
    points = [*(point for point in path if point[0] < now), (now, bay_at(path, now))]
    since = now
    for time, at in reversed(points):
        if abs(at - bay) > SAME:
            return (1 if at > bay else -1), since
        since = time
    return 0, since


def _single_moves(plan, crane, tasks, k, room, breaks):
    """Each with the time from which it counts as begun."""
    moves = []
    for piece in sorted(
        (piece for piece in plan["work"] if piece["crane"] == crane["id"]), key=lambda row: row["start"]
    ):
        if piece["task"] in tasks:
            start, end = (piece["start"], piece["end"]) if crane["travel"] else _nominal_span(piece, breaks)
            each = (end - start) / piece["moves"]
            place = tasks[piece["task"]]["bay"] - room
            for number in range(int(piece["moves"])):
                move = Stay(k, place, start + number * each, start + (number + 1) * each, piece["task"])
                moves.append((move, move.start + SAME / 10 if number else piece["start"]))
    return moves


def _nominal_span(piece, breaks):
    """With borrowed instants given back. The drawn lengths are multiples of a 1,680th of a second."""
    start, end = piece["start"], piece["end"]
    length = round((end - start) * 1680) / 1680
    if not SAME < length - (end - start) < INSTANT:
        return start, end
    if length - (end - start) > 0.6 * INSTANT:  # at both ends
        return start - (length - (end - start)) / 2, end + (length - (end - start)) / 2
    if any(abs(begins - start - length) < SAME for begins in breaks) and abs(start * 1680 - round(start * 1680)) < 0.01:
        end = start + length
    return end - length, end


def _free(crane, start, end):
    return all(end <= begins + SAME or ends <= start + SAME for begins, ends in crane["breaks"])


def bay_at(path, time):
    for (since, origin), (until, target) in pairwise(path):
        if since <= time < until:
            return origin + (target - origin) * (time - since) / (until - since)
    return path[-1][1]


def _soonest(crane, time, length):
    return min(
        start
        for start in (time, *(end for _, end in crane["breaks"] if end > time))
        if _free(crane, start, start + length)
    )


def _going_on(call, k, task, kept, planned, path, now):
    """The rest of a begun whole task; or up to its pause, if it is kept apart or the old plan turned from it."""
    crane = call["cranes"][k]
    last = kept[-1]
    ahead = [move for move in planned if move.task == task["id"] and move.start >= last.start]
    turned = any(
        any(first.end <= start + SAME and end <= second.start + SAME for start, end in crane["breaks"])
        and (
            _soonest(crane, first.end, first.end - first.start) < second.start - INSTANT
            or any(first.end <= move.start + SAME < second.start for move in planned)
            or any(abs(bay_at(path, time) - task["bay"]) > INSTANT for time in _moments(path, first.end, second.start))
        )
        for first, second in pairwise(ahead)
    )
    moves = []
    time = max(last.end, now)
    for number in range(1, task["moves"] - sum(move.task == task["id"] for move in kept) + 1):
        start = _soonest(crane, time, move_time(task, k))
        before = [last, *moves][-1]
        pauses = any(before.end < end <= start + SAME for _, end in crane["breaks"])
        planned_pause = turned and ahead[number].start > ahead[number - 1].end + SAME
        if planned_pause or (pauses and (turned or any(task["id"] in pair for pair in call["apart"]))):
            break
        time = start + move_time(task, k)
        moves.append(last._replace(start=start, end=time))
    return moves and [*moves, last._replace(start=last.end, end=time - INSTANT, task=None)]


def _moments(path, start, end):
    return [start, end, *(time for time, _ in path if start < time < end)]


def shortest(call, rules, state, limit=inf):
    """The least makespan under the limit, or infinity."""
    best = inf
    for sign in SIGNS[rules["direction"]]:
        search = Search(call, rules["split"], sign, state.begun, min(limit, best))
        search.extend(state.stays, state.breaks, state.left, -inf, state.sides)
        best = min(best, search.best)
    return best


class Search:
    def __init__(self, call, split, sign, begun, limit):
        self.call = call
        self.split = split
        self.sign = sign
        self.begun = begun
        self.limit = limit
        self.best = inf
        self.cranes = call["cranes"]
        self.obstacles = _rail(call)
        self.spacing = call["margin"] + 1
        low, high = call["rail"] or (-inf, inf)
        self.rail = low, high - (len(self.cranes) - 1) * self.spacing
        travel = [crane["travel"] for crane in self.cranes]
        self.slowest = [
            [max(travel[min(v, w) : max(v, w) + 1]) for w in range(len(travel))] for v in range(len(travel))
        ]
        pairs = [*call["apart"], *(pair[::-1] for pair in call["apart"])]
        self.tied = {task["id"]: {*task["after"], *(b for a, b in pairs if a == task["id"])} for task in call["tasks"]}

    def extend(self, stays, breaks, left, since, sides):
        """Stays are added by their start, which loses no plan."""
        tasks = [task for task in self.call["tasks"] if left[task["id"]]]
        if not tasks:
            finish = max((stay.end for stay in stays if stay.task), default=0)
            if finish >= self.limit - SAME:
                return
            if self.may_end(breaks, finish):
                self.note(stays, finish)
                return
        cranes = range(len(self.cranes))
        if any(
            since + left[task["id"]] * min(move_time(task, k) for k in cranes) >= self.limit - SAME for task in tasks
        ):
            return
        if not all(any(self.may_still(task, k, since, stays) for k in cranes) for task in tasks):
            return
        for task in tasks:
            if not any(left[name] for name in task["after"]):
                for k in cranes:
                    self.try_piece(stays, breaks, left, since, sides, task, k)
        if breaks:
            start, end, k = breaks[0]
            for place in self.resting_places(stays, k, start, end):
                crossings, new_sides = self.crossings(stays, sides, k, place)
                if all(stay.end + abs(stay.place - place) * self.slowest[k][stay.crane] <= start for stay in crossings):
                    self.extend([*stays, *crossings, Stay(k, place, start, end)], breaks[1:], left, start, new_sides)

    def may_end(self, breaks, finish):
        """Breaks that begin after all work need no place."""
        return not breaks or breaks[0][0] >= finish - SAME

    def note(self, stays, finish):
        self.best = self.limit = finish

    def starts_from(self, earliest):
        return [earliest]

    def may_still(self, task, k, since, stays):
        """Whether a move of the task could fit before the crane leaves. Without this, hopeless calls take minutes."""
        crane = self.cranes[k]
        if task.get("crane", crane["id"]) != crane["id"]:
            return False
        if not self.rail[0] <= task["bay"] - k * self.spacing <= self.rail[1]:
            return False
        free = max(since, *(stay.end for stay in stays if stay.crane == k))
        return (
            "until" not in crane
            or _soonest(crane, free, move_time(task, k)) + move_time(task, k) <= crane["until"] + SAME
        )

    def crossings(self, stays, sides, k, place):
        new, sides = clear_the_way(self.obstacles, stays, sides, k, place) if sides else ([], sides)
        return [Stay(*stay) for stay in new], sides

    def try_piece(self, stays, breaks, left, since, sides, task, k):
        name = task["id"]
        place = task["bay"] - k * self.spacing
        if task.get("crane", self.cranes[k]["id"]) != self.cranes[k]["id"] or not self.rail[0] <= place <= self.rail[1]:
            return
        start = 0
        swept = name not in self.begun
        crossings, sides = self.crossings(stays, sides, k, place)
        stays = [*stays, *crossings]
        for stay in stays:
            if stay.crane == k or (stay.place - place) * (k - stay.crane) > SAME:
                if swept and stay.swept and self.sign * (stay.place - place) > 0:
                    return
                start = max(start, stay.end + abs(stay.place - place) * self.slowest[k][stay.crane])
            if stay.task in self.tied[name]:
                start = max(start, stay.end)
        for later in self.starts_from(start):
            if since - SAME <= later and not (breaks and later > breaks[0][0] + SAME):
                self.try_start(stays, breaks, left, sides, task, Stay(k, place, later, later, name, swept))

    def try_start(self, stays, breaks, left, sides, task, stay):
        k, place, start, _, name, swept = stay
        earlier = [] if self.split else [stay for stay in stays if stay.task == name]
        if earlier:
            ended = max(stay.end for stay in earlier)
            rested = any(ended <= begins + SAME and ends <= start + SAME for begins, ends in self.cranes[k]["breaks"])
            called_off = name in self.begun and all(ends <= ended + SAME for _, ends in self.cranes[k]["breaks"])
            if earlier[0].crane != k or not (rested or called_off):
                return
        pause = next((begins for begins, _, crane in breaks if crane == k), inf)
        for moves in [1] if self.split else range(left[name], 0, -1) if pause < inf else [left[name]]:
            end = start + moves * move_time(task, k)
            if end <= min(pause, self.cranes[k].get("until", inf)) + SAME and end < self.limit - SAME:
                piece = Stay(k, place, start, end, name, swept)
                self.extend([*stays, piece], breaks, left | {name: left[name] - moves}, start, sides)

    def resting_places(self, stays, k, start, end):
        places = [stay.place for stay in stays]
        places += [task["bay"] - v * self.spacing for task in self.call["tasks"] for v in (0, len(self.cranes) - 1)]
        low, high = max(self.rail[0], min(places)), min(self.rail[1], max(places))
        for stay in stays:
            time = max(start - stay.end, stay.start - end)
            travel = self.slowest[k][stay.crane]
            jumps = time > SAME or (stay.task and time > -SAME)
            way = max(0, time) / travel if travel else inf if jumps else 0
            low = max(low, stay.place - way) if stay.crane <= k else low
            high = min(high, stay.place + way) if stay.crane >= k else high
        if low > high + 10 * SAME:
            return []
        return sorted(
            {
                round(place, 9)
                for place in (low, high, *(half / 2 for half in range(ceil(2 * low), floor(2 * high) + 1)))
            }
        )
