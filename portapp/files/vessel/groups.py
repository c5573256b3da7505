"""Cuts one message into its header and a group of segments for each container, and says what is done with each."""

from collections import defaultdict
from dataclasses import replace

from portapp.files.notes import Notes
from portapp.files.text import Unfinished
from portapp.files.vessel.cargo import NO_CELL, Action, Box, Cell, Stowage
from portapp.files.vessel.edifact import Elements, value
from portapp.files.vessel.header import ORDERS, Header
from portapp.files.vessel.units import DETAIL_READERS, Unit
from portapp.runtime.gil_yield import give_way
from solvers import InputError

READ_MESSAGES = ("BAPLIE", "MOVINS", *ORDERS)
_SECTIONS: dict[str, Action] = {"LOA": "load", "DIS": "discharge", "RES": "restow", "SHI": "restow"}
_NEW_DESTINATION = "COD"
# The status in an order's EQD. A BAPLIE gives the same codes other meanings.
STATUS_ACTIONS: dict[str, Action] = {"2": "load", "3": "discharge"}
RESTOWS = ("5", "14")
NOT_MOVED = {"4": "remain on board", "7": "were short-landed"}


class Message:
    """Builds a stowage from the segments of one message."""

    def __init__(self, notes: Notes, must_end: bool) -> None:
        self.stowage = Stowage("BAPLIE", message="BAPLIE")
        self.ro_ro_cells: list[str] = []
        self.unreadable_cells: list[str] = []
        self._notes = notes
        self._must_end = must_end
        self._segments = 0
        self._header = Header(self.stowage, notes)
        self._in_header = True
        self._equipment_first = False  # whether EQD opens a group, and not LOC+147
        self._section: str | None = None
        self._unit: Unit | None = None
        self._bundle_cells: set[Cell] = set()

    def read(self, tag: str, elements: Elements) -> None:
        """Take in one segment."""
        self._segments += 1
        is_cell = tag == "LOC" and elements[0][0] == "147"
        if self._in_header:
            if tag == "HAN":
                self._open_section(value(elements, 0))
            if not (is_cell or tag == "EQD") or self.stowage.message not in READ_MESSAGES:
                self._header.read(tag, elements)
                return
            self._in_header = False
            self._header.finish()
            self._equipment_first = tag == "EQD"
        if is_cell:
            self._unit_for_cell().set_cell(elements)
        elif tag == "EQD":
            self._unit_for_equipment().set_equipment(elements)
        elif self._unit and tag == "LOC":
            self._unit.set_port(elements)
        elif self._unit and tag in DETAIL_READERS:
            DETAIL_READERS[tag](self._unit, elements)
        elif tag == "HAN":
            self._open_section(value(elements, 0))
        elif tag == "CNT" and value(elements, 0) == "8":
            self._close_unit()

    def finish(self, stated_count: str | None = None, may_lack_end: bool = False) -> None:
        """End the message. `stated_count` is from its UNT, and None if it has none."""
        if stated_count is None:
            unfinished = self._unit is not None and self._unit.equipment is None and self._section is None
            if not may_lack_end and (self._must_end or unfinished):
                raise Unfinished(
                    f"is cut off after {len(self.stowage.boxes):,} containers: the closing UNT segment is missing"
                )
            self._notes.say("There is no closing UNT segment to show that the file is whole; check the counts")
        elif stated_count.lstrip("0") != str(self._segments):
            self._notes.say(f"UNT counts {stated_count[:12]} segments, but the message has {self._segments}")
        if self._in_header:
            self._header.finish()
        self._close_unit()
        self._join_bundles()

    def _open_section(self, code: str) -> None:
        stowage = self.stowage
        # In other messages HAN is a remark on one container.
        if stowage.message == "MOVINS" or (stowage.form == "BAPLIE" and code in _SECTIONS):
            self._close_unit()
            self._section = code
            stowage.message, stowage.form = "MOVINS", stowage.form.replace("BAPLIE", "MOVINS")

    def _unit_for_cell(self) -> Unit:
        if self._unit and self._equipment_first:
            if self._unit.cell_text is None or self.stowage.message in ORDERS:
                return self._unit
            raise self._mixed_groups()
        return self._open_unit(Unit(Box(NO_CELL)))

    def _unit_for_equipment(self) -> Unit:
        unit = self._unit
        if unit is None or self._equipment_first:
            return self._open_unit(Unit(Box(NO_CELL)))
        if unit.equipment is None:
            return unit
        # A further unit in the same cell shares the ports, unless it names its own.
        first = unit.box
        box = Box(first.cell, loaded_at=first.loaded_at, bound_for=first.bound_for, new_cell=first.new_cell)
        box.transshipped_at = first.transshipped_at
        box.loading_terminal, box.discharge_terminal = first.loading_terminal, first.discharge_terminal
        return self._open_unit(Unit(box, unit.cell_text, unit.ro_ro, in_bundle=unit.in_bundle))

    def _open_unit(self, unit: Unit) -> Unit:
        self._close_unit()
        self._unit = unit
        return unit

    def _mixed_groups(self) -> InputError:
        return InputError(
            f"segment {self._segments:,}: the first container (EQD) stands before its cell (LOC+147), and a later one "
            "does not, so it cannot be told which cell is whose"
        )

    def _close_unit(self) -> None:
        unit, self._unit = self._unit, None
        if unit is None:
            return
        box, stowage, cell_text = unit.box, self.stowage, unit.cell_text or ""
        names_only = stowage.function in ("deletion", "change", "cancellation") or self._section == _NEW_DESTINATION
        if self._equipment_first and unit.cell_text is None and stowage.message not in ORDERS and not names_only:
            raise self._mixed_groups()
        if self._section is not None and self._section not in (*_SECTIONS, _NEW_DESTINATION):
            self._notes.count(f"Skipped, since MOVINS section {self._section[:3]} holds no moves", cell_text)
        elif unit.equipment is None and self._section is None and stowage.function != "deletion":
            self._notes.count("Skipped cells without a container", cell_text)
        elif unit.equipment not in (None, "CN"):
            self._notes.count("Skipped breakbulk and other cargo that is no container", cell_text)
        elif unit.ro_ro:
            self.ro_ro_cells.append(cell_text)
            self._notes.count("Skipped containers in Ro/Ro positions (code 87)", f"{box.id} {cell_text}".strip())
        elif stowage.message in ORDERS and unit.status in NOT_MOVED:
            self._notes.count(f"Skipped containers that {NOT_MOVED[unit.status]}", box.id or cell_text)
            stowage.not_moved += filter(None, [box.id])
        elif box.cell is NO_CELL and not (box.id and (names_only or (stowage.message in ORDERS and not cell_text))):
            if cell_text:
                self.unreadable_cells.append(cell_text)
            self._notes.count("Skipped containers without a readable cell", f"{box.id} {cell_text}".strip())
        elif self._section == _NEW_DESTINATION:
            stowage.new_destinations.append(box)
        else:
            self._keep(unit)

    def _keep(self, unit: Unit) -> None:
        box, stowage = unit.box, self.stowage
        if stowage.message in ORDERS:
            box.action = "restow" if unit.status in RESTOWS else stowage.order or STATUS_ACTIONS.get(unit.status)
            box.operator = box.operator or stowage.operator
            if box.action == "discharge" and not box.bound_for:
                box.bound_for = stowage.port
        elif self._section:
            box.action = _SECTIONS[self._section]
        if not box.loaded_at and (box.action == "load" or self._header.loads_only):
            box.loaded_at = stowage.port
        if (unit.in_bundle or box.bundled) and box.cell is not NO_CELL:
            self._bundle_cells.add(box.cell)
        stowage.boxes.append(box)
        give_way()

    def _join_bundles(self) -> None:
        """Bundled or attached flats that share their cell and their voyage are one lift."""
        if not self._bundle_cells:
            return
        bundles = defaultdict(list)
        loose = []
        attached = {name for box in self.stowage.boxes if box.cell is not NO_CELL for name in box.bundled}
        for box in self.stowage.boxes:
            if box.cell in self._bundle_cells:
                bundles[box.cell, box.action, box.loaded_at, box.bound_for].append(box)
            elif box.cell is not NO_CELL or box.id not in attached:
                loose.append(box)
        for first, *others in bundles.values():
            weights = [box.kilograms for box in (first, *others) if box.kilograms]
            named = {name for box in (first, *others) for name in box.bundled if name}
            ids = [name for box in (first, *others) for name in box.bundled if not name or name != first.id]
            ids += [box.id for box in others if box.id not in named]
            loose.append(replace(first, kilograms=sum(weights) or None, bundled=tuple(ids)))
            if others:
                self._notes.count("Bundles of flats, each planned as one lift", str(first.cell))
        self.stowage.boxes = loose
