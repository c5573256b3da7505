"""One container's group of segments: its cell, number, weight, ports and cargo."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from portapp.files.vessel.cargo import NO_CELL, Box, Cell, Hazard, Overhang, normalise_id
from portapp.files.vessel.edifact import Elements, value
from portapp.files.vessel.header import port_code

_NUMBER = re.compile(r"[+-]? ?(\d{1,9}([.,]\d*)?|[.,]\d+)", re.ASCII)
_KILOGRAMS = {"LBR": 0.45359237, "LBS": 0.45359237, "TNE": 1000, "TON": 1000}
_METRES = {"INH": 0.0254, "FOT": 0.3048, "MMT": 0.001, "MTR": 1}
# A verified weight outranks any other, and one that includes the container itself outranks the rest.
_WEIGHT_RANKS = {"VGM": 4, "AET": 3, "EGW": 3, "G": 2, "AAB": 2, "WT": 2}
_TARE, _NET = "T", ("AAL", "AAA", "N")
_LIGHTEST, _HEAVIEST = 100, 200_000  # kg
_SIDES = {"5": "front", "6": "back", "7": "right", "8": "left", "9": "top", "13": "top"}
_FULL = {"4": False, "5": True, "6": True, "7": True, "8": True}
_COLDEST, _WARMEST = -80, 60  # °C; senders write 999 for a reefer that is switched off
_RO_RO = "87"


@dataclass(slots=True)
class Unit:
    """A box as it is being read, with what only the reader needs to know of it."""

    box: Box
    cell_text: str | None = None  # as written; None before its LOC+147
    ro_ro: bool = False
    equipment: str | None = None  # CN for a container; None before its EQD
    status: str = ""
    in_bundle: bool = False
    weight_rank: int = 0
    tare: float = 0
    net: float = 0

    def set_cell(self, elements: Elements) -> None:
        """From LOC+147. A second cell, in the same segment or another, is where a restow goes."""
        text = value(elements, 1)
        if self.cell_text is not None:
            self.box.new_cell = Cell.parse(text)
            return
        self.cell_text = text
        self.ro_ro = _RO_RO in elements[1][1:3] if text else False
        self.box.cell = NO_CELL if self.ro_ro else Cell.parse(text) or NO_CELL
        if len(elements) > 2:
            self.box.new_cell = Cell.parse(value(elements, 2))

    def set_equipment(self, elements: Elements) -> None:
        """From EQD."""
        self.equipment = elements[0][0]
        self.box.id = normalise_id(value(elements, 1))[:40]
        self.box.size = value(elements, 2)[:10]
        self.status = value(elements, 4)
        self.box.full = _FULL.get(value(elements, 5))

    def set_port(self, elements: Elements) -> None:
        """From any other LOC. Qualifiers 6 and 12 are those of BAPLIE 1.5."""
        box, qualifier = self.box, elements[0][0]
        if qualifier == "9" or (qualifier == "6" and not box.loaded_at):
            box.loaded_at = port_code(elements)
            if len(elements) > 2:
                box.loading_terminal = value(elements, 2).upper()[:25]
        elif qualifier == "11" or (qualifier == "12" and not box.bound_for):
            box.bound_for = port_code(elements)
            if len(elements) > 2:
                box.discharge_terminal = value(elements, 2).upper()[:25]
        elif qualifier == "13":
            box.transshipped_at = port_code(elements)

    def _weight(self, elements: Elements) -> None:
        kilograms = (_number(value(elements, 2, 1)) or 0) * _KILOGRAMS.get(value(elements, 2), 1)
        purpose = elements[0][0]
        what = purpose if purpose == "VGM" else value(elements, 1) or purpose
        # After a DGS, a weight is that of the dangerous goods.
        if not _LIGHTEST <= kilograms <= _HEAVIEST or (self.box.hazards and what != "VGM"):
            return
        rank = _WEIGHT_RANKS.get(what, 0)
        if rank > self.weight_rank:
            self.box.kilograms, self.weight_rank = kilograms, rank
            self.box.verified = what == "VGM"
        elif what == _TARE:
            self.tare = kilograms
        elif what in _NET:
            self.net = kilograms
        if not self.weight_rank and self.tare and (self.net or self.box.full is False):
            self.box.kilograms = self.tare + self.net

    def _overhang(self, elements: Elements) -> None:
        side = _SIDES.get(value(elements, 0))
        length, width, height = (abs(_number(value(elements, 1, part)) or 0) for part in (1, 2, 3))
        if side and (length or width or height):
            self.box.oversize = True
            amount = height if value(elements, 0) == "9" else max(length, width, height)
            if metres := round(amount * _METRES.get(value(elements, 1), 0.01), 3):
                self.box.overhang = (self.box.overhang or Overhang())._replace(**{side: metres})

    def _temperature(self, elements: Elements) -> None:
        degrees = _number(value(elements, 1))
        if degrees is not None and value(elements, 1, 1).upper().startswith("F"):
            degrees = (degrees - 32) / 1.8
        if degrees is None:
            self.box.reefer = True
        elif _COLDEST <= degrees <= _WARMEST and self.box.temperature is None:
            self.box.reefer, self.box.temperature = True, round(degrees, 1) + 0.0  # never -0.0

    def _dangerous_goods(self, elements: Elements) -> None:
        hazard = Hazard(value(elements, 1)[:10], value(elements, 2).upper().removeprefix("UN").strip()[:10])
        if hazard not in self.box.hazards and len(self.box.hazards) < 100:
            self.box.hazards += (hazard,)

    def _party(self, elements: Elements) -> None:
        role = elements[0][0]
        if role == "CF" or (role == "CA" and not self.box.operator):
            self.box.operator = value(elements, 1).upper()[:17]

    def _reference(self, elements: Elements) -> None:
        if elements[0][0] == "DSI":
            self.box.new_cell = Cell.parse(value(elements, 0, 1))

    def _remark(self, elements: Elements) -> None:
        if elements[0][0] == "CLR" and "BD" in (value(elements, 3).upper(), value(elements, 2).upper()):
            self.in_bundle = True

    def _attachment(self, elements: Elements) -> None:
        if value(elements, 0) == "CN":
            self.box.bundled += (normalise_id(value(elements, 1))[:40],)


def _number(text: str) -> float | None:
    if text.isdecimal() and len(text) < 10:
        return int(text)
    return float(text.replace(",", ".").replace(" ", "")) if _NUMBER.fullmatch(text) else None


DETAIL_READERS: dict[str, Callable[[Unit, Elements], None]] = {
    "MEA": Unit._weight,
    "DIM": Unit._overhang,
    "TMP": Unit._temperature,
    "DGS": Unit._dangerous_goods,
    "NAD": Unit._party,
    "RFF": Unit._reference,
    "FTX": Unit._remark,
    "EQA": Unit._attachment,
}
