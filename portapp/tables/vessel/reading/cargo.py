"""Reads what a row says of its container's cargo. A value that cannot be read is noted, since no move depends on it."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import zip_longest

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Hazard, Overhang
from portapp.tables.importing.layout import Layout
from portapp.tables.importing.rows import Row, TableRows
from portapp.tables.importing.titles import normalise_title, words
from portapp.tables.vessel import measures
from portapp.tables.vessel.terms import EMPTY, FULL, is_blank, is_locode, terms, whole_number, yes_or_no

_DRY_TYPE = re.compile(r"..'? ?([GUP]\d|DV|DC|GP|HC|HQ|OT|FR)")
_LIVE = terms("r rf rfr reefer live active on")
_NOT_LIVE = terms("nor dry off nonoperating inactive")
_IN_GAUGE = terms("ig notoog nooog nonoog ingauge normal std standard")
_OUT_OF_GAUGE = terms("o oog oh ow ol ohw owh oversize outofgauge overheight overwidth overlength")
_DANGEROUS = terms("dg imo imdg haz hazardous dangerous")
_NOT_DANGEROUS = terms("nondg nonhaz nonhazardous gen general")


@lru_cache(maxsize=4096)
def read_port(text: str) -> str:
    """A port's code, also from "Rotterdam (NLRTM)" and "NLRTM - Rotterdam". A name alone stands for itself."""
    if is_blank(text):
        return ""
    codes = [part for part in re.split(r" *[(),/] *| +- +", text) if part.isupper() and is_locode(part)]
    return normalise_title(codes[0] if len(codes) == 1 else text).upper()


class CargoReader:
    """Fills in a `Box` from the cargo columns that a table has."""

    def __init__(self, rows: TableRows, layout: Layout, notes: Notes) -> None:
        self._rows = rows
        self._layout = layout
        self._notes = notes
        self._title_words = [frozenset(words(re.sub(r"([a-z])([A-Z])", r"\1 \2", title))) for title in layout.titles]
        self._verified = set(filter(self._is_verified, rows.columns.get("weight", ())))
        self._mass_units = {
            column: measures.mass_unit(layout.titles[column]) for column in rows.columns.get("weight", ())
        }
        readers: dict[str, Callable[[Box, Row, int], bool]] = {
            "size": self._size,
            "weight": self._weight,
            "full": self._full,
            "operator": self._operator,
            "temperature": self._temperature,
            "reefer": self._reefer,
            "dangerous": self._dangerous,
            "un_number": self._un_number,
            "oversize": self._oversize,
            "special": self._special,
            **{f"over_{side}": self._overhang for side in Overhang._fields},
        }
        self._readers = [
            (column, reader)
            for role, reader in readers.items()
            for column in sorted(rows.columns.get(role, ()), key=lambda column: column not in self._verified)
        ]

    def fill(self, box: Box, row: Row) -> None:
        """Set the box's size, weight and cargo. Each reader says whether it understood its cell."""
        for column, reader in self._readers:
            text = row.cells[column]
            if text and (text.isdigit() or not is_blank(text)) and not reader(box, row, column):
                what = f"Values in column {self._layout.name(column)} that are not understood"
                if self._layout.roles[column].startswith("over"):
                    what += ", taken as out of gauge"
                self._notes.count(what, f"{text[:20]!r} in {self._rows.place(row)}")

    def keep_counted(self, boxes: Sequence[Box], row: Row) -> None:
        """In a bay summary, a number under OOG, Reefer or Dangerous says how many of the row's containers are."""
        for role in ("oversize", "reefer", "dangerous"):
            count = whole_number(row.fields.get(role, ""))
            if count and count < len(boxes) and boxes[0].action != boxes[-1].action:
                what = f"Rows that do not say which moves are {role}, so their first ones are taken to be"
                self._notes.count(what, self._rows.place(row))
            for index, box in enumerate(boxes) if count is not None else ():
                is_one = index < (count or 0)
                if role == "oversize":
                    box.oversize = is_one
                elif role == "reefer":
                    box.reefer, box.temperature = is_one, None
                else:
                    box.hazards = (Hazard(""),) if is_one else ()

    def _is_verified(self, column: int) -> bool:
        return normalise_title(self._layout.titles[column]).count("vgm") > 0 or "verified" in self._title_words[column]

    def _size(self, box: Box, row: Row, column: int) -> bool:
        """Of several columns, an ISO code outranks a length, and a length a type such as HC."""
        text = row.cells[column].upper()[:10]
        if not box.size or _size_rank(text) > _size_rank(box.size):
            box.size = text
        return True

    def _weight(self, box: Box, row: Row, column: int) -> bool:
        if box.kilograms:
            return True
        unit = self._mass_units[column]
        if "weight_unit" in row.fields:
            unit = measures.mass_unit(row.fields["weight_unit"]) or unit
        weight = measures.read_weight(row.cells[column], unit)
        if weight is None:
            return False
        box.kilograms = weight.kilograms or None
        box.verified = bool(box.kilograms) and column in self._verified
        if unit and weight.unit != unit:
            what = f"Weights in column {self._layout.name(column)} that are read as {weight.unit}, not {unit}"
            self._notes.count(what, self._rows.place(row))
        return True

    def _full(self, box: Box, row: Row, column: int) -> bool:
        name = normalise_title(row.cells[column])
        if name in FULL or name in EMPTY:
            box.full = name in FULL
        elif (flag := yes_or_no(row.cells[column])) is not None:  # under a title such as "Laden" or "Empty"
            says_full, says_empty = (bool(self._title_words[column] & names) for names in (FULL, EMPTY))
            box.full = flag == says_full if says_full != says_empty else None
        return box.full is not None

    def _operator(self, box: Box, row: Row, column: int) -> bool:
        box.operator = row.cells[column][:40]
        return True

    def _temperature(self, box: Box, row: Row, column: int) -> bool:
        text = row.cells[column]
        if normalise_title(text) in _NOT_LIVE:
            return True
        unit_words = words(row.fields.get("temperature_unit", "")) or self._title_words[column]
        in_fahrenheit = not terms("f degf fah fahrenheit").isdisjoint(unit_words)
        celsius = measures.read_temperature(text, in_fahrenheit)
        if celsius is None:
            box.reefer = bool(yes_or_no(text)) or normalise_title(text) in _LIVE
            return box.reefer or yes_or_no(text) is False
        # Some systems write 0 for every container that has no setting.
        is_unset = not text.strip("0.,") and (
            _DRY_TYPE.match(box.size) or box.full is False or row.fields.get("reefer") == ""
        )
        if not is_unset:
            box.reefer, box.temperature = True, celsius
        return True

    def _reefer(self, box: Box, row: Row, column: int) -> bool:
        name, flag = normalise_title(row.cells[column]), yes_or_no(row.cells[column])
        if flag or name in _LIVE:
            box.reefer = True
        elif flag is False or name in _NOT_LIVE:
            box.reefer, box.temperature = False, None
        elif box.temperature is None:
            return self._temperature(box, row, column)
        return True

    def _dangerous(self, box: Box, row: Row, column: int) -> bool:
        text = row.cells[column]
        name, flag = normalise_title(text), yes_or_no(text)
        if flag is False or name in _NOT_DANGEROUS:
            return True
        is_class = text[0].isdigit() and not self._holds_flags(column)
        hazards = measures.read_hazards(text) if is_class or not flag else ()
        if hazards:
            box.hazards = tuple(dict.fromkeys(hazard for hazard in (*box.hazards, *hazards) if any(hazard)))
        elif not box.hazards:
            box.hazards = (Hazard(""),)
        return bool(hazards or flag or name in _DANGEROUS)

    def _holds_flags(self, column: int) -> bool:
        """Whether a 1 in this column says yes, rather than class 1: explosives come with their division."""
        return not self._title_words[column] & terms("class classes cls")

    def _un_number(self, box: Box, row: Row, column: int) -> bool:
        text = row.cells[column]
        if yes_or_no(text) is False:
            return True
        numbers = measures.read_un_numbers(text)
        known = {hazard.un_number for hazard in box.hazards}
        complete = [hazard for hazard in box.hazards if hazard.un_number]
        classes = [hazard.imdg_class for hazard in box.hazards if not hazard.un_number]
        numbers_left = [number for number in numbers if number not in known]
        shared = classes[0] if len(classes) == 1 else ""  # one class for several goods
        pairs = zip_longest(classes, numbers_left, fillvalue="")
        box.hazards = (*complete, *(Hazard(imdg_class or shared, number) for imdg_class, number in pairs))
        return bool(numbers)

    def _oversize(self, box: Box, row: Row, column: int) -> bool:
        text = row.cells[column]
        name, flag = normalise_title(text), yes_or_no(text)
        numbers = re.findall(r"\d+", text)
        if flag is False or name in _IN_GAUGE or (numbers and not "".join(numbers).strip("0")):
            return True
        box.oversize = True
        box.overhang = box.overhang or measures.read_overhang(text)
        return bool(flag or numbers or name in _OUT_OF_GAUGE or _OUT_OF_GAUGE.issuperset(words(text)))

    def _special(self, box: Box, row: Row, column: int) -> bool:
        """A column of remarks, of which only these few are read."""
        name = normalise_title(row.cells[column])
        said = set() if name.startswith(("no", "ingauge")) else set(words(row.cells[column]))
        box.oversize |= bool(said & _OUT_OF_GAUGE - {"o"})
        box.reefer |= bool(said & terms("rf reefer"))
        if said & _DANGEROUS and not box.hazards:
            box.hazards = (Hazard(""),)
        return True

    def _overhang(self, box: Box, row: Row, column: int) -> bool:
        if row.cells[column] == "0":
            return True
        metres = measures.read_length(row.cells[column], measures.length_unit(self._layout.titles[column]))
        if metres is None:
            return self._oversize(box, row, column)
        if metres:
            side = self._layout.roles[column].removeprefix("over_")
            box.oversize, box.overhang = True, (box.overhang or Overhang())._replace(**{side: metres})
        return True


@lru_cache(maxsize=256)
def _size_rank(size: str) -> int:
    return 2 if measures.ISO_SIZE.fullmatch(size) else int(size[0].isdigit())
