"""Which of a call's work a revised file lists in full, so that what it leaves out is called off."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Action, Stowage
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.moves.plans import Plans
from portapp.kinds.quay.revision.matching import matched

Scope = Literal["auto", "replace", "amend"]
ACTIONS: tuple[Action, ...] = ("discharge", "load", "restow")
_A_FEW = 10
_TO_REPLACE = "If it is the whole list, say so (--scope replace)"


class Coverage(NamedTuple):
    """The kinds of move that are replaced. Orders that are each for one line replace only those lines' moves."""

    actions: frozenset[Action] = frozenset()
    operators: frozenset[str] = frozenset()

    def includes(self, move: Move) -> bool:
        """Whether the file would list this move if it were still to be made."""
        return move.type in self.actions and (not self.operators or move.box.operator in self.operators)

    def __str__(self) -> str:
        if not self.actions:
            return "It amends the call: containers that it does not name stay as they are"
        replaced = [f"{action}s" for action in ACTIONS if action in self.actions]
        text = f"It replaces the call's {_listed(replaced)}"
        if self.operators:
            text += f" for {', '.join(sorted(self.operators))}"
        kept = [f"{action}s" for action in ACTIONS if action not in self.actions]
        return f"{text}; {_listed(kept)} that it does not name stay as they are" if kept else text


def coverage_of(
    plans: Plans,
    orders: Sequence[Stowage],
    listed: Sequence[Move],
    old: Sequence[Move],
    whole_sides: int,
    scope: Scope,
    notes: Notes,
) -> Coverage:
    """`listed` are the moves that follow from the files. The through cargo is then known on so many `whole_sides`."""
    if scope == "amend":
        return Coverage()
    by_plans = _by_plans(plans, listed, scope)
    pictures = [plan for plan in (plans.arrival, plans.departure, plans.undated) if plan]
    if whole_sides == 2 and by_plans:
        by_plans.add("restow")
    by_orders = set[Action]()
    for order in (order for order in orders if order.message != "COARRI" or scope == "replace"):  # a report is partial
        by_orders |= _by_order(order, listed, restows_are_ordered=whole_sides < 2)
    lines = {order.operator for order in orders if order.message == "COPRAR"}
    is_by_line = not by_plans and len(lines) > 0 and all(order.message == "COPRAR" for order in orders)
    operators = lines if is_by_line and "" not in lines and lines & {move.box.operator for move in old} else set()
    coverage = Coverage(frozenset(by_plans | by_orders), frozenset(operators))
    is_certain = any(plan.message for plan in pictures) or any(order.function == "replacement" for order in orders)
    if scope == "replace" or is_certain:
        return coverage
    doubtful = set[Action]()
    for action in coverage.actions & {"discharge", "load"}:
        before = [move for move in old if move.type == action and coverage.includes(move)]
        if _is_a_supplement(before, [move for move in listed if move.type == action]):
            notes.say(f"The file lacks most of the call's {action}s, so it is taken to add to them. {_TO_REPLACE}")
            doubtful |= {action, "restow"}
    return coverage._replace(actions=coverage.actions - doubtful)


def _by_plans(plans: Plans, listed: Sequence[Move], scope: Scope) -> set[Action]:
    def is_whole(plan: Stowage | None) -> bool:
        return plan is not None and (scope == "replace" or not plan.partial)

    types = {move.type for move in listed} - {"restow"}
    actions = set[Action]()
    if is_whole(plans.arrival):
        actions.add("discharge")
    if plans.departure and is_whole(plans.departure):
        actions |= {"load", "discharge"} if _shows_discharges(plans.departure, listed) else {"load"}
    return actions | types if is_whole(plans.undated) else actions


def _shows_discharges(departure: Stowage, listed: Sequence[Move]) -> bool:
    """Whether most of them are its own, and not those of the call's arrival plan."""
    shown = {(box.id, box.cell, box.bound_for) for box in departure.boxes}
    discharges = [(move.box.id, move.cell, move.box.bound_for) for move in listed if move.type == "discharge"]
    return 2 * sum(each in shown for each in discharges) > len(discharges)


def _by_order(order: Stowage, listed: Sequence[Move], restows_are_ordered: bool) -> set[Action]:
    stated = {box.action for box in order.boxes}
    actions = {action for action in ACTIONS if action in stated}
    if None in stated:
        actions |= {move.type for move in listed} - {"restow"}
    if order.order:  # a COPRAR has only one half of each restow
        return actions - {"restow"}
    if restows_are_ordered and actions >= {"discharge", "load"}:
        actions.add("restow")
    return actions


def _is_a_supplement(before: Sequence[Move], listed: Sequence[Move]) -> bool:
    """A short list of late containers must not call off a thousand others."""
    if not any(move.box.id or move.cell.row >= 0 for move in listed):
        return False
    found = len(matched(before, listed))
    missing = len(before) - found
    return missing > len(listed) and (missing >= _A_FEW or not found)


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
