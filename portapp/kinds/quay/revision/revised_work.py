"""The moves and the staying cargo of a call once revised files are applied to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import NO_CELL, Box, Stowage, by_unique_id
from portapp.files.vessel.revisions import apply_revisions, loose_amendments
from portapp.kinds.quay.call.assembly import CallWork
from portapp.kinds.quay.call.moves.completeness import Shown, shows_through_cargo, whole_plans
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.moves.orders import other_place
from portapp.kinds.quay.call.moves.plans import side_by_header
from portapp.kinds.quay.call.moves.selection import Selection, select_moves
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.call.ship.ship_change import is_numbered_by_position
from portapp.kinds.quay.call.ship.ship_check import check_cells
from portapp.kinds.quay.call.ship.ship_choice import choose_ship
from portapp.kinds.quay.revision.coverage import Coverage, Scope, coverage_of
from portapp.kinds.quay.revision.kept_moves import kept_moves, with_known_cargo, without_containers
from portapp.kinds.quay.revision.on_board import Side, boxes_on, in_its_cell, known_plans, without_the_moved
from solvers import InputError

_STAYS = "Taken to stay on board, since they are no longer to be lifted off"


@dataclass
class RevisedWork:
    """Takes one message after the other. `whole_plans` are the sides on which the through cargo is known."""

    work: CallWork
    whole_plans: set[Side]
    place: CallPlace
    options: ImportOptions
    notes: Notes
    shown: Shown = field(default_factory=Shown)
    conclusions: list[str] = field(default_factory=list)

    def take(self, stowages: Sequence[Stowage], scope: Scope) -> None:
        """Whole messages first, and then those that amend a message which the call has from before."""
        loose = loose_amendments(stowages)
        if whole := [stowage for stowage in stowages if not any(stowage is other for other in loose)]:
            self._take_lists(apply_revisions(whole, self.notes), scope)
        for message in loose:
            if message.function in ("deletion", "cancellation"):
                self._delete(message)
            else:
                self._take_lists([self._completed(message)], "amend")
        self.conclusions = list(dict.fromkeys(self.conclusions))

    def _take_lists(self, stowages: Sequence[Stowage], scope: Scope) -> None:
        if scope != "auto":
            stowages = [replace(stowage, partial=scope == "amend") for stowage in stowages]
        stowages = self._with_known_cells(stowages)
        selection = self._select(stowages)
        plans = selection.plans
        orders = [stowage for stowage in stowages if stowage.message != "BAPLIE" and self._states_moves(stowage)]
        if not (orders or plans.arrival or plans.departure or plans.undated):
            reasons = selection.conclusions or ["It names no move"]
            raise InputError(f"has nothing for the call at {self.place}. {'. '.join(reasons)}.")
        check_cells(selection.moves, self.notes)
        listed = self._on_the_ship(stowages, selection.moves)
        self.whole_plans |= set(whole_plans(plans, self.place))
        coverage = coverage_of(plans, orders, listed, self.work.moves, len(self.whole_plans), scope, self.notes)
        self.conclusions += [*selection.conclusions, str(coverage)]
        listed = with_known_cargo(listed, self.work, stowages)
        called_off = {number for order in orders for number in order.not_moved}
        old = [move for move in self.work.moves if move.box.id not in called_off or move.type == "restow"]
        moves = [*kept_moves(old, listed, selection, coverage, self.place, self.notes), *listed]
        self._set(moves, self._staying(selection), by_order=not (plans.arrival or plans.departure or plans.undated))
        self.shown = Shown(*map(any, zip(self.shown, selection.shown, strict=True)))

    def _select(self, stowages: Sequence[Stowage]) -> Selection:
        """A part of the arrival plan is not compared with the whole departure, which would seem to load the rest."""
        is_partial = any(stowage.partial for stowage in stowages)
        sides = self.whole_plans - {"departure"} if is_partial else self.whole_plans
        return select_moves(stowages, self.place, self.options, self.notes, known_plans(self.work, sides, self.place))

    def _states_moves(self, order: Stowage) -> bool:
        if other_place(order, self.place):
            return False
        has_ports = any(box.loaded_at or box.bound_for for box in order.boxes if box.action is None)
        return not has_ports or any(box.action for box in order.boxes)

    def _on_the_ship(self, stowages: Sequence[Stowage], moves: Sequence[Move]) -> Sequence[Move]:
        """A ship without a profile grows with its cargo. One with a profile refuses cells that it does not have."""
        ship = self.work.ship
        if not (moves or any(box.cell is not NO_CELL for stowage in stowages for box in stowage.boxes)):
            return moves
        options = self.options.revised(sister_ship=True)
        if not ship.profile and options.bay_numbers == "auto":
            options = options.revised(bay_numbers="positions" if is_numbered_by_position(ship) else "ship")
        in_use = Stowage("call", [*boxes_on("arrival", self.work), *boxes_on("departure", self.work)])
        chosen = choose_ship([], stowages if ship.profile else [*stowages, in_use], moves, options, Notes(), ship)
        self.work = self.work._replace(ship=chosen.ship)
        return chosen.moves

    def _staying(self, selection: Selection) -> list[Box]:
        plans = selection.plans
        pictures = filter(None, (plans.arrival, plans.departure, plans.undated))
        if any(shows_through_cargo(plan, self.place) for plan in pictures):
            return selection.staying
        numbers, cells = by_unique_id(selection.staying), {box.cell for box in selection.staying}
        return [
            *(box for box in self.work.staying if box.id not in numbers and box.cell not in cells),
            *selection.staying,
        ]

    def _set(self, moves: Sequence[Move], staying: Sequence[Box], by_order: bool) -> None:
        """An order can call a lift off, but it cannot take the container out of the arrival plan."""
        left = []
        if by_order and self.whole_plans:
            is_known = {"discharge": "arrival" in self.whole_plans, "restow": True, "load": False}
            lifted_off = [move for move in self.work.moves if is_known[move.type] and not move.onto_ship]
            left = without_the_moved([in_its_cell(move) for move in lifted_off if move.cell.row >= 0], moves)
        for box in left:
            self.notes.count(_STAYS, box.id or str(box.cell))
        self.work = self.work._replace(moves=moves, staying=[*without_the_moved(staying, moves), *left])

    def _with_known_cells(self, stowages: Sequence[Stowage]) -> list[Stowage]:
        """An order without cells takes them from the call, unless another of the files has the container."""
        placed = {box.id for stowage in stowages for box in stowage.boxes if box.cell is not NO_CELL}
        known = {side: by_unique_id(boxes_on(side, self.work)) for side in ("arrival", "departure")}

        def in_cell(box: Box, order: Stowage) -> Box:
            if box.cell is not NO_CELL or box.id in placed:
                return box
            side: Side = "departure" if "load" in (order.order, box.action) else "arrival"
            return replace(box, cell=known[side].get(box.id, box).cell)

        return [replace(stowage, boxes=[in_cell(box, stowage) for box in stowage.boxes]) for stowage in stowages]

    def _completed(self, message: Stowage) -> Stowage:
        """A change need not repeat what stays as it is."""
        known = {side: by_unique_id(boxes_on(side, self.work)) for side in ("arrival", "departure")}
        boxes = []
        for box in map(replace, message.boxes):
            found = (known[side].get(box.id) for side in self._sides_of(message, box))
            if old := next(filter(None, found), None):
                box.cell = old.cell if box.cell is NO_CELL else box.cell
                box.complete_from(old)
            if box.cell is NO_CELL and message.message == "BAPLIE":
                self.notes.count("Skipped containers without a readable cell", box.id)
            else:
                boxes.append(box)
        return replace(message, boxes=boxes)

    def _delete(self, message: Stowage) -> None:
        if not message.boxes:
            raise InputError(
                f"{message.name} cancels an earlier message without naming its containers, and the call does not keep "
                "which message gave which. Update it with the messages that still hold."
            )
        if elsewhere := message.message != "BAPLIE" and other_place(message, self.place):
            raise InputError(f"has nothing for the call at {self.place}: {message.name} is for {elsewhere}.")
        named = [(box, self._sides_of(message, box)) for box in message.boxes]
        moves, staying = without_containers(self.work, named, message.message == "BAPLIE", self.notes)
        self._set(moves, staying, by_order=message.message != "BAPLIE")
        self.conclusions.append(f"{message.name[0].upper()}{message.name[1:]} deletes containers. {Coverage()}")

    def _sides_of(self, message: Stowage, box: Box) -> tuple[Side, ...]:
        if message.message == "BAPLIE":
            side = side_by_header(message, self.place) if self.options.plan == "auto" else self.options.plan
            return ("arrival", "departure") if side == "unknown" else (side,)
        action = message.order or box.action
        return ("departure",) if action == "load" else ("arrival",)
