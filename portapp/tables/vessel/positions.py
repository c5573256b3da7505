"""Reads bays, cells, and positions as terminal systems export them."""

import re
from functools import lru_cache

from portapp.files.vessel.cargo import Cell
from portapp.tables.importing.titles import normalise_title
from portapp.tables.vessel.terms import LEVELS

_AS_TEXT = re.compile(r"""'(.*)|="(.*)"|(\d+)[.,]0{1,2}""")  # Excel's ways to keep or to lose leading zeros
_SEPARATED = re.compile(
    r"(?:B|Bay ?)?(\d{1,3}) ?[ ./:_-] ?(?:R|Row ?)?(\d\d?) ?[ ./:_-] ?(?:T|Tier ?)?(\d\d?)", re.IGNORECASE | re.ASCII
)
_ON_VESSEL = re.compile(  # V-GH071-020182
    r"(?:V|VSL|VESSEL)[ :_-]+(?:(?P<visit>.+)[ :_-])??B?(?P<cell>\d{5,7}|\d{2,3}[ ./-]\d\d[ ./-]\d\d)",
    re.IGNORECASE | re.ASCII,
)
_AFTER_LETTER = re.compile(r"[BV] ?(\d{5,6}[02468])", re.IGNORECASE | re.ASCII)  # an odd tier is a yard's, in block B
_BAY = re.compile(
    r"(?:bay|b)?[\s.:#-]*(?:no\.? ?)?(\d{1,3})(?:[.,]0{1,2})?[\s(-]*([a-z/ ]*)\)?", re.IGNORECASE | re.ASCII
)
_BAY_GROUP = re.compile(  # 01/03, 01/02/03 or 01(02)03
    r"(?:bay ?)?(\d{1,3}) ?(?:[/+&–-] ?(?:\(?\d{1,3}\)? ?[/-] ?)?|\(\d{1,3}\) ?)(\d{1,3})", re.IGNORECASE | re.ASCII
)
_BAY_PAIR = re.compile(r"(?:bay ?)?(\d{1,3}) ?(?:\((\d{1,3})\)|/ ?(\d{1,3}))", re.IGNORECASE | re.ASCII)  # 01(02)


@lru_cache(maxsize=64)  # a row's cells are asked for more than once
def read_cell(text: str) -> Cell | None:
    """A cell on a ship. None for anything else, such as a position in the yard or on a truck."""
    if text.isdigit():
        return Cell.parse(text)
    if text.startswith("Y"):
        return None
    if match := _ON_VESSEL.fullmatch(text[:80]):
        return Cell.parse(match["cell"])
    text = _bare(text[:80])
    if match := _AFTER_LETTER.fullmatch(text):
        text = match[1]
    if match := _SEPARATED.fullmatch(text):
        bay, row, tier = map(int, match.groups())
        return Cell.at(bay, row, tier) if bay else None
    return Cell.parse(text)


def read_visit(text: str) -> str:
    """The vessel's visit that a position names, or ""."""
    match = _ON_VESSEL.fullmatch(text[:80])
    return (match["visit"] or "").upper() if match else ""


def names_vessel(text: str) -> bool:
    """Whether a position says that it is on a vessel, with or without a cell."""
    return text[:7].upper().startswith(("V-", "VSL", "VESSEL"))


def is_likely_cell(text: str) -> bool:
    """Whether a ship could have this cell, as few weights and reference numbers would be."""
    cell = read_cell(text)
    return bool(
        cell and cell.bay < 130 and cell.row < 30 and cell.tier % 2 == 0 and (0 < cell.tier < 30 or cell.tier > 68)
    )


@lru_cache(maxsize=4096)
def read_bay(text: str) -> Cell | None:
    """A bay such as "14", "Bay 14 U/D" or "13/15", with its level if the text has one."""
    text = _bare(text[:80])
    if group := _BAY_GROUP.fullmatch(text):
        fore, aft = int(group[1]), int(group[2])
        if fore % 2 and aft == fore + 2:
            return Cell(fore + 1)
    if pair := _BAY_PAIR.fullmatch(text):
        first, second = int(pair[1]), int(pair[2] or pair[3])
        if abs(first - second) == 1 and first and second:
            return Cell(second if first % 2 else first)
    match = None if text.startswith(("-", ".")) else _BAY.fullmatch(text)
    if not match or not int(match[1]):
        return None
    level = normalise_title(match[2])
    if level in ("a", "b") or (level and level not in LEVELS):  # "14A" is as often aft as above
        return None
    return Cell(int(match[1]), level=LEVELS.get(level))


def _bare(text: str) -> str:
    match = _AS_TEXT.fullmatch(text)
    return match[match.lastindex or 0] if match else text
