"""Finds done moves again among a call's new tasks."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence

from portapp.kinds.quay.lifts.replay import hatch_actions
from portapp.kinds.quay.progress.made import CallMoves, Key
from solvers import PlanError
from solvers.quay.ship import Cover, offset_from_centre

_SIGNS = 3


def same_moves(
    before: CallMoves, after: CallMoves, done: Sequence[Key], cells: Mapping[Key, str], position: Callable[[int], int]
) -> dict[Key, Key]:
    """From old keys to new ones, by the surest sign first. `cells` has those of loads that went elsewhere.

    Raises `PlanError` if the new work would not leave the ship as it now is.
    """
    if before.instance.tasks == after.instance.tasks:
        return {key: key for key in done}
    old_signs = dict(_signs(before, position))
    new_signs = list(_signs(after, lambda bay: bay))
    found: dict[Key, Key] = {}
    for level in range(_SIGNS):
        taken = set(found.values())
        waiting = defaultdict[Hashable, list[Key]](list)
        for key, signs in new_signs:
            if key not in taken and signs[level]:
                waiting[signs[level]].append(key)
        for key in (key for key in done if key not in found):
            alike = waiting.get(old_signs[key][level], [])
            same = next((new for new in alike if not level or _can_be(before, key, after, new, cells)), None)
            if same:
                found[key] = same
                alike.remove(same)
    _require_all(before, after, [key for key in done if key not in found])
    return found


def _can_be(before: CallMoves, old: Key, after: CallMoves, new: Key, cells: Mapping[Key, str]) -> bool:
    was, task = before.tasks[old.task], after.tasks[new.task]
    if was.type == "hatch":  # a cover that is inferred from the stowage may have grown or shrunk
        return not (was.covers and task.covers) or _overlap(was.covers[old.move], task.covers[new.move])
    box, new_box = before.container(old), after.container(new)
    if not (box and new_box):
        return True
    if not (box.id or box.cell):  # a count from the deck does not become one from the hold
        return None in (was.level, task.level) or was.level == task.level
    return not (before.onto_ship(old) and box.cell and new_box.cell) or new_box.cell in (box.cell, cells.get(old))


def _overlap(first: Cover, second: Cover) -> bool:
    (port, starboard), (other_port, other_starboard) = (
        map(offset_from_centre, cover.hold) for cover in (first, second)
    )
    return port <= other_starboard and other_port <= starboard


def _require_all(before: CallMoves, after: CallMoves, lost: Sequence[Key]) -> None:
    """Nothing hangs on a cover that was lifted off and is back."""
    name = before.instance.bay_name
    covers_off = Counter[tuple[int, str]]()
    for key in lost:
        task, box = before.tasks[key.task], before.container(key)
        if task.type == "hatch":
            cover = f"cover {task.covers[key.move].name}" if task.covers else "the hatch cover"
            covers_off[task.bay, cover] += 1 if hatch_actions(before.by_bay[task.bay])[task.id] == "open" else -1
            continue
        what = f"container {box.id}" if box and box.id else f"a move of task {task.id!r}"
        if box and box.id and before.onto_ship(key) and (cell := _loading_cell(after, box.id)):
            raise PlanError(f"{what} is loaded into {box.cell}, but the call now has it in {cell}")
        raise PlanError(f"{what} in bay {name(task.bay)} is done, but is no longer in the call")
    for bay, cover in +covers_off:
        raise PlanError(f"{cover} of bay {name(bay)} is off, but the call no longer puts it back")


def _loading_cell(call: CallMoves, number: str) -> str:
    keys = (key for task in call.instance.tasks for key in call.keys(task) if call.onto_ship(key))
    return next((box.cell for box in map(call.container, keys) if box and box.id == number), "")


def _signs(call: CallMoves, position: Callable[[int], int]) -> Iterator[tuple[Key, tuple[Hashable, ...]]]:
    for bay, tasks in call.by_bay.items():
        actions = hatch_actions(tasks)
        place = position(bay)
        for task in tasks:
            for key in call.keys(task):
                box = call.container(key)
                if task.type == "hatch":
                    rows = task.covers[key.move].hold if task.covers else None
                    yield key, ((place, actions[task.id], rows), (place, actions[task.id]), None)
                elif box is None:
                    yield key, ((task.id,), (place, task.type, task.level), None)
                else:
                    way = call.onto_ship(key)
                    counted = None if box.id or box.cell else (place, way)
                    yield key, ((place, way, box.id, box.cell, task.level), (way, box.id) if box.id else None, counted)
