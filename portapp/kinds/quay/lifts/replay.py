"""Goes through a plan lift by lift, to find those that cannot be made as listed."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

from portapp.files.vessel.cargo import Cell
from portapp.files.vessel.sizes import fits_bay, height_in_inches, length_in_feet
from portapp.kinds.quay.call.ship.ship_check import HIGHEST_ROW, NO_TIERS
from portapp.kinds.quay.lifts.on_board import Hatch, Stacks, cell_named, hatches_of
from portapp.kinds.quay.lifts.support import Support
from solvers.quay.cargo import Container, Dispute
from solvers.quay.lifts import Lift, lifts, loads_of
from solvers.quay.model import QuayInstance, QuayPlan, Task

LiftAction = Literal["off", "on", "open", "close", ""]
TO_DECIDE = "decide with the ship"
_MADE_ALTHOUGH = "done, but a report may be missing or wrong"
_PERHAPS_MADE = "it may be done already, and not reported"


class ReplayedLift(NamedTuple):
    """A lift with what it does. Each container has a warning, and so has a lift without any; empty if all is well."""

    lift: Lift
    action: LiftAction
    warnings: tuple[str, ...]  # why it cannot be made as listed
    caution: str = ""  # what may be against it, and should be looked at


def replay(instance: QuayInstance, plan: QuayPlan) -> Iterator[ReplayedLift]:
    """All lifts of a plan, by their start."""
    options = instance.source.options if instance.source else {}
    disputes = [dispute for dispute in instance.source.disputes if dispute.words] if instance.source else []
    by_name = {(dispute.container or dispute.cell, dispute.onto_ship): dispute for dispute in disputes}
    in_time = sorted(_in_their_real_cells(instance, plan), key=lambda lift: lift.start)
    ashore = Counter[str]()  # the restows, by number
    in_doubt = set[int]()  # the bays with a real move that should not have been possible
    to_lift_off = {
        each.id for lift in in_time if lift.type == "restow" and not lift.onto_ship for each in lift.containers
    }
    for lift, action, warnings, caution in _on_the_ship(instance, in_time, with_support=True):
        faults = [_misfit(container) for container in lift.containers]
        for index, container in enumerate(lift.containers if lift.type == "restow" else ()):
            ashore[container.id] += 1 if action == "off" else -1
            if action == "on" and container.id and container.id in to_lift_off and ashore[container.id] < 0:
                faults[index] = _joined(faults[index], "it has not been lifted off yet")
        if len(lift.containers) > 1:
            faults = [_joined(fault, _twin_fault(lift.containers)) for fault in faults]
            caution = _joined(caution, *_twin_doubts(lift.containers, options))
        if any(faults):
            warnings = tuple(map(_joined, faults, warnings))
        if lift.actual and any(warnings):
            in_doubt.add(lift.task.bay)
        elif lift.task.bay in in_doubt:
            warnings = tuple(text and f"{text}; {_PERHAPS_MADE}" for text in warnings)
        if lift.actual:
            warnings, caution = tuple(text and f"{_MADE_ALTHOUGH}: {text}" for text in warnings), ""
        if decision := _to_decide(lift, by_name):
            caution = _joined(decision, caution)
            warnings = tuple(text and _joined(text, decision) for text in warnings)  # which hide a caution
        yield ReplayedLift(lift, action, warnings, caution)


def _to_decide(lift: Lift, disputes: Mapping[tuple[str, bool], Dispute]) -> str:
    """What a revision that came too late for this lift wants."""
    texts = []
    for box in lift.containers if disputes else ():
        dispute = disputes.get((box.id or box.cell, lift.onto_ship))
        if dispute and not box.in_the_way and not (box.cell and box.cell == dispute.wanted):
            which = f" for {box.id or box.cell}" if len(lift.containers) > 1 else ""
            texts.append(f"{TO_DECIDE}{which}: {dispute.words}")
    return _joined(*texts)


def _in_their_real_cells(instance: QuayInstance, plan: QuayPlan) -> Iterator[Lift]:
    """A load that was reported in another cell than planned takes up that one."""
    moves = plan.actual.moves if plan.actual else ()
    cells = {(move.task, move.move, move.container): move.cell for move in moves if move.cell}
    for lift in lifts(instance, plan):
        if cells and lift.actual:
            real = (cells.get((lift.task.id, lift.move, each.id), each.cell) for each in lift.containers)
            containers = (
                each.model_copy(update={"cell": cell}) for each, cell in zip(lift.containers, real, strict=True)
            )
            yield lift._replace(containers=tuple(containers))
        else:
            yield lift


def blocked_lifts(instance: QuayInstance) -> int:
    """How many lifts have cargo or a cover in their way, if the tasks are worked in the order of their list."""
    listed = [
        Lift("", task, load, 0, 0, task.covers[move] if task.covers else None)
        for task in instance.tasks
        for move, load in enumerate(loads_of(task))
    ]
    return sum(any(replayed.warnings) for replayed in _on_the_ship(instance, listed, with_support=False))


def _on_the_ship(instance: QuayInstance, in_order: Sequence[Lift], with_support: bool) -> Iterator[ReplayedLift]:
    """Makes the lifts, even those that it warns of, so that one fault does not hide or cause the next."""
    actions = _actions(in_order)
    stacks = Stacks()
    leaving = []
    loaded = set[tuple[str, str]]()  # after a revision, what was loaded at this call may have to make way
    for lift, action in zip(in_order, actions, strict=True):
        if action == "on":
            loaded.update((each.id, each.cell) for each in lift.containers)
        elif action == "off":
            leaving += [each for each in lift.containers if not (each.in_the_way and (each.id, each.cell) in loaded)]
    for container in (*instance.staying, *leaving):
        if cell := cell_named(container.cell):
            stacks.add(cell)
    opened = {lift.task.bay for lift, action in zip(in_order, actions, strict=True) if action == "open"}
    hatches = hatches_of(instance, stacks, opened)
    support = Support(instance, stacks)
    for lift, action in zip(in_order, actions, strict=True):
        hatch, caution = hatches[lift.task.bay], ""
        cells = [cell_named(container.cell) for container in lift.containers] or [None]
        if action in ("open", "close"):
            warnings = [hatch.lift(lift.cover, off=action == "open")] * len(cells)
            caution = hatch.doubt(lift.cover)
        elif action:
            lacks = [support.lack(cell) if cell and action == "on" and with_support else None for cell in cells]
            caution = _joined(*dict.fromkeys(lack.words for lack in lacks if lack and not lack.is_certain))
            certain = [lack.words if lack and lack.is_certain else "" for lack in lacks]
            faults = [_move(cell, action == "on", lift.task, stacks, hatch) for cell in cells]
            warnings = list(map(_joined, faults, certain))
        else:
            warnings = [""] * len(cells)
        yield ReplayedLift(lift, action, tuple(warnings), caution)


def _move(cell: Cell | None, loading: bool, task: Task, stacks: Stacks, hatch: Hatch) -> str:
    """Lifts a container off or on, and says what was against it."""
    if cell is None:
        return "the hatch is closed" if task.level == "hold" and hatch.is_closed else ""
    faults = _joined(stacks.obstacle(cell, loading), *hatch.faults(cell))
    if loading:
        stacks.add(cell)
    else:
        stacks.remove(cell)
    return faults


def _joined(*texts: str) -> str:
    return "; ".join(filter(None, texts))


def _misfit(container: Container) -> str:
    cell = cell_named(container.cell)
    if cell is None:
        return ""
    faults = []
    if not fits_bay(container.size, cell.bay):
        faults.append(f"size {container.size} does not fit the {20 if cell.bay % 2 else 40} ft bay {cell.bay:02}")
    if cell.row > HIGHEST_ROW:
        faults.append(f"no ship has a row {cell.row:02}")
    if cell.tier == 0 or cell.tier in NO_TIERS:
        faults.append(f"no ship has a tier {cell.tier:02}")
    return "; ".join(faults)


def _twin_fault(containers: Sequence[Container]) -> str:
    """Why no spreader can hold these containers at once."""
    if len(containers) > 2 or any(length_in_feet(container.size) not in (20, None) for container in containers):
        return "a twin lift takes two 20 ft containers"
    first, second = (cell_named(container.cell) for container in containers)
    if first and second and not (first.bay % 2 and abs(first.bay - second.bay) == 2 and first[1:] == second[1:]):
        return "the twins do not stand end to end"
    if len({height_in_inches(container.size) for container in containers}) > 1:
        return "the twins differ in height"
    return ""


def _twin_doubts(containers: Sequence[Container], options: Mapping[str, object]) -> Iterator[str]:
    """What the terminal's rules, as far as the call keeps them, have against a twin lift."""
    weights = [container.weight for container in containers if container.weight]
    limit, difference = options.get("twin_limit"), options.get("twin_difference")
    if len(weights) < len(containers):
        yield "a twin's weight is not known"
    elif isinstance(difference, int | float) and max(weights) - min(weights) > difference + 1e-6:
        yield f"the twins differ by more than {difference:g} t"
    if isinstance(limit, int | float) and sum(weights) > limit + 1e-6:
        yield f"the twins weigh more than {limit:g} t"
    if not options.get("twin_dangerous") and any(container.dangerous for container in containers):
        yield "dangerous goods in a twin lift"


def hatch_actions(in_order: Iterable[Task]) -> dict[str, LiftAction]:
    """By task. One whose name says neither open nor close does the opposite of the bay's last one."""
    actions: dict[str, LiftAction] = {}
    last_at_hatch: dict[int, LiftAction] = {}
    for task in in_order:
        if task.type == "hatch" and task.id not in actions:
            actions[task.id] = last_at_hatch[task.bay] = _hatch_action(task, last_at_hatch.get(task.bay) == "open")
    return actions


def _actions(in_order: Sequence[Lift]) -> list[LiftAction]:
    of_hatch_task = hatch_actions(lift.task for lift in in_order)
    actions: list[LiftAction] = []
    for lift in in_order:
        task = lift.task
        if task.type == "hatch":
            actions.append(of_hatch_task[task.id])
        elif lift.onto_ship:
            actions.append("on")
        else:
            actions.append("off" if task.type else "")
    return actions


def _hatch_action(task: Task, is_open: bool) -> LiftAction:
    said = re.search(r"\b(open|close)\b", task.id.lower())
    if said:
        return "open" if said[1] == "open" else "close"
    return "close" if is_open else "open"
