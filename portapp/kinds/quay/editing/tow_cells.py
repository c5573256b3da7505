"""A crane's tows as the text of a cell."""

import contextlib
import re
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any

from typing_extensions import override

from portapp.reporting.wording import clock_time
from portapp.tables.column import Column, read_number, show_value
from portapp.tables.draft import Row
from portapp.tables.times import TimeReader
from solvers import InputError

_TOW = re.compile(r"(.+) to (?:bay )?(\S+)", re.IGNORECASE)


@dataclass(frozen=True)
class _Tows(Column):
    """Its `read` is for a tow's bay."""

    @override
    def read_time(self, text: str, record: Row, reader: TimeReader) -> object:
        tows = []
        for part in filter(str.strip, text.split(";")):
            found = _TOW.fullmatch(" ".join(part.split()))
            if not found:
                raise InputError("must be two times and a bay, such as 10:30-10:32 to 22")
            bay = self.read(found[2])
            if not isinstance(bay, int):
                raise InputError(f"the ship has no bay {found[2]}")
            tows += [{"start": start, "end": end, "bay": bay} for start, end in reader.ranges(found[1])]
        return tows


def tows_column(start: datetime | None, bay: Column) -> Column:
    """With the clock of the call, and bays as that column shows and reads them."""
    return replace(TOWS, read=bay.read, show=partial(_show, start, bay))


def _show(start: datetime | None, bay: Column, tows: list[dict[str, Any]] | str) -> str:
    if isinstance(tows, str):
        return tows
    return "; ".join(f"{_span(start, tow['start'], tow['end'])} to {bay.show(tow['bay'])}" for tow in tows)


def _span(start: datetime | None, begin: float, end: float) -> str:
    """The shortest clock times that are read back as it; else seconds."""
    if start:
        for day in ("%a", "%Y-%m-%d"):
            for time in ("%H:%M", "%H:%M:%S"):
                text = f"{clock_time(start, begin):{day} {time}}-{clock_time(start, end):{time}}"
                with contextlib.suppress(InputError):
                    if TimeReader(start).ranges(text) == [[begin, end]]:
                        return text
    return f"{show_value(begin)}-{show_value(end)}"


TOWS = _Tows(
    "tows",
    "Tows",
    "Such as 10:30-10:32 to 22: a gap between two breaks, and the bay that it is towed to. Replan works it out.",
    read_number,
    time="moment",
)
