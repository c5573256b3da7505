"""Shares a bay's changed work among the cranes that had the bay."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from solvers.quay.model import Task
from solvers.quay.visits import FEWEST_LIFTS

_REGROUPED = 0.2  # of a bay's moves; if more have gone from old tasks to new ones, the names say little


class Share(NamedTuple):
    """Moves of a task on a crane. `start` and `visit` are from the old plan, and only give its turn."""

    task: str
    moves: int
    crane: str
    start: float
    visit: int


def shared_as_before(old: Sequence[Share], tasks: Sequence[Task], split: bool) -> list[Share]:
    """`old` is what the old plan had still to do in a bay, and `tasks` is what is left there now, each in its order."""
    had = Counter[str]()
    for share in old:
        had[share.task] += share.moves
    if had == {task.id: task.moves for task in tasks}:
        return list(old)
    if _is_regrouped(old, had, tasks):
        return _by_visit(old, tasks, split)
    return _without_new_short_visits(old, _by_task(old, tasks))


def _is_regrouped(old: Sequence[Share], had: Counter[str], tasks: Sequence[Task]) -> bool:
    """Other rules for the lifts make other tasks of the same containers, and some get names that were there before."""
    has = Counter({task.id: task.moves for task in tasks})
    fresh = sum(moves for name, moves in has.items() if name not in had)
    if not fresh:
        return False
    if has.total() == had.total() or not has.keys() & had.keys():
        return True
    if min(fresh, (had - has).total()) > _REGROUPED * has.total():
        return True
    turns = {share.task: turn for turn, share in enumerate(old)}
    waits_for: dict[str, int] = {}  # the latest old turn among all that a task comes after
    for task in tasks:
        waits_for[task.id] = max((max(turns.get(name, -1), waits_for.get(name, -1)) for name in task.after), default=-1)
    return any(waits_for[name] > turn for name, turn in turns.items() if name in waits_for)


def _by_task(old: Sequence[Share], tasks: Sequence[Task]) -> list[Share]:
    """A known task keeps its cranes. A new one follows what it comes after, or else goes with what comes after it."""
    by_task = defaultdict[str, list[Share]](list)
    for share in old:
        by_task[share.task].append(share)
    shares = []
    for task in tasks:
        if task.id in by_task:
            counts = _in_proportion(task.moves, [share.moves for share in by_task[task.id]])
            shares += [share._replace(moves=n) for share, n in zip(by_task[task.id], counts, strict=True) if n]
    shares.sort(key=lambda share: share.start)
    for turn, task in enumerate(tasks):
        if task.id in by_task:
            continue
        later = {task.id}
        for other in tasks[turn:]:
            if not later.isdisjoint(other.after):
                later.add(other.id)
        before = [index for index, share in enumerate(shares) if share.task in task.after]
        after = [index for index, share in enumerate(shares) if share.task in later]
        if before:
            place, like = before[-1] + 1, shares[before[-1]]
        elif after:
            place, like = after[0], shares[after[0]]
        else:
            place, like = len(shares), (shares or old)[-1]
        shares.insert(place, like._replace(task=task.id, moves=task.moves))
    return shares


def _by_visit(old: Sequence[Share], tasks: Sequence[Task], split: bool) -> list[Share]:
    """Each visit gets the part of the bay that it had. In a bay of another size, a task's end nearby is the cut."""
    had = _moves_by_visit(old)
    firsts = {share.visit: share for share in reversed(old)}
    total = sum(task.moves for task in tasks)
    counts = dict(zip(had, _in_proportion(total, list(had.values())), strict=True))
    visits = [visit for visit in had if counts[visit] >= min(had[visit], FEWEST_LIFTS)] or [
        max(had, key=had.__getitem__)
    ]
    cuts = list(accumulate(_in_proportion(total, [had[visit] for visit in visits])))
    fewest = 1 if total == sum(had.values()) else FEWEST_LIFTS // 2
    shares = []
    begins = 0
    for task in tasks:
        within = [_cut_in(task, cut - begins, fewest if split else task.moves) for cut in cuts]
        for visit, (first, last) in zip(visits, pairwise([0, *within]), strict=True):
            if last > first:
                shares.append(firsts[visit]._replace(task=task.id, moves=last - first))
        begins += task.moves
    return shares


def _cut_in(task: Task, moves: int, fewest: int) -> int:
    if task.cargo_moves and min(moves, task.moves - moves) >= fewest:
        return moves
    return task.moves if 2 * moves >= task.moves else 0


def _without_new_short_visits(old: Sequence[Share], shares: list[Share]) -> list[Share]:
    """A visit that has become short is dropped, if it is only for tasks that another visit works on too."""
    had = _moves_by_visit(old)
    for visit in had:
        mine = [share for share in shares if share.visit == visit]
        others = {share.task: index for index, share in enumerate(shares) if share.visit != visit}
        is_short = sum(share.moves for share in mine) < FEWEST_LIFTS <= had[visit]
        if is_short and all(share.task in others for share in mine):
            for share in mine:
                heir = shares[others[share.task]]
                shares[others[share.task]] = heir._replace(moves=heir.moves + share.moves)
            shares = [share for share in shares if share.visit != visit]
    return shares


def _moves_by_visit(shares: Sequence[Share]) -> Mapping[int, int]:
    moves = Counter[int]()
    for share in shares:
        moves[share.visit] += share.moves
    return moves


def _in_proportion(total: int, weights: Sequence[int]) -> list[int]:
    whole = sum(weights)
    cuts = [0, *(round(total * so_far / whole) for so_far in accumulate(weights))]
    return [last - first for first, last in pairwise(cuts)]
