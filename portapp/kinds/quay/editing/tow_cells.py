"""A crane's tows as the text of a cell."""

import re
from typing import Any

from portapp.tables.column import Column, read_number, show_value

_TOW = re.compile(r"([\d.,]+)\s*-\s*([\d.,]+)\s+to\s+(-?\d+)")


def _show(tows: list[dict[str, Any]] | str) -> str:
    if isinstance(tows, str):
        return tows
    return "; ".join(f"{show_value(tow['start'])}-{show_value(tow['end'])} to {tow['bay']}" for tow in tows)


def _read(text: str) -> object:
    """Text that cannot be read stays as it is, and is marked."""
    tows = []
    for part in text.split(";"):
        found = _TOW.fullmatch(part.strip())
        if not found:
            return text
        tows.append(dict(zip(("start", "end", "bay"), map(read_number, found.groups()), strict=True)))
    return tows


TOWS = Column(
    "tows",
    "Tows (s)",
    "Such as 37800-37920 to 23: a gap between two breaks, and the position that it is towed to. Replan works it out.",
    _read,
    _show,
)
