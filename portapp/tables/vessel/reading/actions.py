"""Decides what is done with a row's container."""

from collections import Counter

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Action, Box, Stowage
from portapp.tables.importing.rows import Row, TableRows
from portapp.tables.importing.titles import normalise_title
from portapp.tables.vessel.headings import Heading
from portapp.tables.vessel.reading.places import Place
from portapp.tables.vessel.terms import (
    ACTIONS,
    ASHORE,
    BACK_ON,
    CANCELLED,
    STAYING,
    TRANSSHIPPED,
    UNDIRECTED,
    yes_or_no,
)

_LEFT_OUT = {
    "staying": "Skipped rows that remain on board",
    "cancelled": "Skipped rows that are cancelled",
    "ashore": "Skipped moves that do not touch the ship",
}


class ActionReader:
    """The row's own word counts first; then its two positions, a heading, its ports, and last the sheet's title."""

    def __init__(self, rows: TableRows, titled: Action | None, notes: Notes) -> None:
        self._rows = rows
        self._titled = titled
        self._notes = notes
        self._has_ports = {role: role in rows.columns for role in ("loaded_at", "bound_for")}
        self._has_both_ends = {"from_position", "to_position"} <= rows.columns.keys()
        self._open: list[Box] = []  # left to the ports or the title
        self._transshipped: list[Box] = []  # which says that they are moved, but not which way
        self._ashore: list[Box] = []  # restows whose row ends ashore
        self._back_on: list[Box] = []  # restows for which a row has only the new cell

    def note_heading(self, heading: Heading) -> None:
        """Ports that change from group to group are the containers' own, unlike those of a title."""
        self._has_ports["loaded_at"] |= bool(heading.loaded_at)
        self._has_ports["bound_for"] |= bool(heading.bound_for)

    def leaves_out(self, row: Row, place: Place, heading: Heading) -> str:
        """Why the row is no move of a quay crane, which is then noted: staying, cancelled or ashore. Else empty."""
        said = normalise_title(row.fields.get("move", ""))
        action = ACTIONS.get(said)
        if said in STAYING or said in CANCELLED:
            reason = "staying" if said in STAYING else "cancelled"
        elif _is_marked(row, "cancelled", CANCELLED):
            reason = "cancelled"
        elif _is_marked(row, "staying", STAYING):
            reason = "staying"
        elif heading.left_out and (not action or heading.left_out == "cancelled"):
            reason = heading.left_out
        elif place.old or place.new:
            stays = place.old == place.new and not (action or heading.action or self._titled)
            reason = "staying" if stays else ""
        else:
            is_ashore = said in ASHORE or (
                place.from_ashore and place.to_ashore and action not in ("discharge", "load")
            )
            reason = "ashore" if is_ashore else ""
        if reason:
            self._notes.count(_LEFT_OUT[reason], self._rows.place(row))
        return reason

    def state(self, box: Box, row: Row, place: Place, heading: Heading, counted: Action | None = None) -> None:
        """Give the box its move and its cells. `counted` is the move of the column that counts it."""
        text = row.fields.get("move")
        action = counted or (ACTIONS.get(normalise_title(text)) if text else None)
        shown = _shown_by(place)
        if text and not action and normalise_title(text) not in UNDIRECTED:
            raise self._rows.fault(row, "move", "is not load, discharge or restow")
        if action and shown and {action, shown} == {"discharge", "load"}:
            way = "off" if shown == "discharge" else "onto"
            raise self._rows.error(f"{self._rows.place(row)} says {action}, but its positions lead {way} the ship")
        action = action or shown or heading.action
        if action is None and not self._titled and (place.new or self._has_both_ends):
            action = "load" if place.new else "discharge"
        if action is None and text is not None:
            has_ports = box.loaded_at or box.bound_for
            if not text or not (self._titled or has_ports):
                raise self._rows.fault(row, "move", "is not load, discharge or restow")
        box.action = action
        if action is None and text and normalise_title(text) in TRANSSHIPPED:
            self._transshipped.append(box)
        elif action is None:
            self._open.append(box)
        elif text and normalise_title(text) in BACK_ON and not (place.old and place.new):
            self._back_on.append(box)
        elif action == "load" and place.new:
            box.cell = place.new
        elif action == "restow" and place.old:
            box.new_cell = place.new
            if place.to_ashore:
                self._ashore.append(box)
        elif action == "restow":
            self._back_on.append(box)

    def finish(self, stowage: Stowage) -> None:
        """Join the two halves of restows, and settle the rows that said nothing themselves."""
        self._join_restows(stowage)
        for box in self._ashore:
            if box.new_cell is None:
                self._notes.count(
                    "Restows with no new cell on the ship, put back where they stood", box.id or str(box.cell)
                )
        self._settle_transshipped(stowage)
        titled = self._titled
        if not self._open:
            return
        if titled is None:
            for box in () if any(self._has_ports.values()) else self._open:
                box.loaded_at = box.bound_for = ""  # a title's ports are the voyage's, and say nothing of the move
            return
        # A load list that has only ports of discharge cannot be checked by them.
        role = "loaded_at" if titled == "load" else "bound_for"
        ports = Counter(getattr(box, role) for box in self._open if titled != "restow" and self._has_ports[role])
        del ports[""]
        for box in self._open:
            if not (ports and getattr(box, role)):
                box.action = titled
                self._notes.say(f"Rows under a title that says {titled} are taken as that")
        if len(ports) > 1:
            self._notes.say(f"The title says {titled}, but the rows name several ports for it, so the ports decide")
        if ports and titled == "discharge":
            stowage.next_port = ports.most_common(1)[0][0]
        elif len(ports) == 1:
            stowage.port = next(iter(ports))

    def _settle_transshipped(self, stowage: Stowage) -> None:
        """Their ports are often those of the whole journey. If so, they go the way of the title or the other rows."""
        if not self._transshipped:
            return
        stated = [box for box in stowage.boxes if box.action in ("discharge", "load")]
        here = {box.bound_for if box.action == "discharge" else box.loaded_at for box in stated} - {""}
        ways = {self._titled} if self._titled else {box.action for box in stated}
        for box in self._transshipped:
            if len(ways) == 1 and (self._titled or here.isdisjoint((box.loaded_at, box.bound_for))):
                (box.action,) = ways
                self._notes.count(f"Transshipment taken as {box.action}, like the rest", box.id or str(box.cell))
            else:
                self._open.append(box)

    def _join_restows(self, stowage: Stowage) -> None:
        """A restow over the quay is exported as two rows, in either order."""
        if not self._back_on:
            return
        back_on = set(map(id, self._back_on))
        off = {box.id: box for box in stowage.boxes if box.action == "restow" and id(box) not in back_on}
        joined = set()
        for box in self._back_on:
            first = off.get(box.id) if box.id else None
            if first and first.new_cell is None:
                first.new_cell = box.cell
                joined.add(id(box))
        stowage.boxes = [box for box in stowage.boxes if id(box) not in joined]


def _is_marked(row: Row, role: str, marks: frozenset[str]) -> bool:
    text = row.fields.get(role)
    return bool(text and (normalise_title(text) in marks or yes_or_no(text)))


def _shown_by(place: Place) -> Action | None:
    if place.old and place.new:
        return "restow"
    if place.old and place.to_ashore:
        return "discharge"
    return "load" if place.new and place.from_ashore else None
