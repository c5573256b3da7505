"""Dates and clock times as people type them and spreadsheets save them, taken apart but not yet placed in a call."""

import contextlib
import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple

LONGEST_TIME = 80  # characters
SERIALS = range(36526, 73051)  # Excel's numbers for the days from 2000 to 2099
_SERIAL_ZERO = datetime(1899, 12, 30)
_NEAR_DAYS = range(-3, 22)  # from the start of work; swapping day and month moves a date by 27 days or more
_MONTH_NAMES = (
    "january januar januari janvier enero",
    "february februar februari fevrier febrero",
    "march marz mrz maart mrt mars marzo",
    "april avril abril",
    "may mai mei mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august augustus aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"

_ISO = re.compile(r"(19|2[0-2])\d\d-?(\d\d-?\d\d|W\d\d-?\d)([ T]\d\d(?![.,])[\d:.,]* ?(Z|[+-]\d\d[\d:]*)?)?", re.ASCII)
_PACKED = re.compile(r"(20\d{6})(\d{4}|\d{6})", re.ASCII)
_WEEKDAY = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?")
_HALF_DAY = r" ?(?P<half>[ap])\.? ?m\b\.?"
_AFTER_CLOCK = (
    r"(?: ?(?:h|hrs?|uhr|lt)\b)?"
    r"(?: ?\(?\+(?P<later>\d)(?![\d:]) ?(?:d|days?)?\)?"
    r"| ?(?:utc|gmt)?(?P<offset>\+\d\d:?\d\d|(?<=[ct])[+-]\d\d?(?::?\d\d)?)"
    r"| ?(?P<name>z|utc|[a-z]{1,3}t|msk)$)?"
)
_CLOCKS = (
    re.compile(
        rf"(?<![\d:.])(?P<h>\d\d?):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))?(?![\d:])(?:{_HALF_DAY})?{_AFTER_CLOCK}"
    ),
    re.compile(rf"(?<![^ ])(?P<h>\d\d?)(?:\.(?P<m>[0-5]\d))?{_HALF_DAY}{_AFTER_CLOCK}"),
)
_CLOCK_AFTER_A_DAY = re.compile(rf"(?<= )(?P<h>[01]?\d|2[0-4])[.h]?(?P<m>[0-5]\d)(?:\.(?P<s>[0-5]\d))?{_AFTER_CLOCK}$")
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = (
    re.compile(r"(?P<year>\d{4})[-/. ] ?(?P<month>\d\d?|[a-z]{3,})[-/. ] ?(?P<day>\d\d?)\.?"),
    re.compile(rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}?"),
    re.compile(rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?P<month>[a-z]{{3,}})(?:[-/., ]*{_YEAR})?\.?"),
    re.compile(rf"(?P<month>[a-z]{{3,}})[-/. ]*(?P<day>\d\d?)(?:st|nd|rd|th)?(?:[-/, ]+{_YEAR})?"),
)
_EITHER_ORDER = re.compile(rf"(?P<day>\d\d?)(?:/|-(?=\d+-))(?P<month>\d\d?)(?:[/-]{_YEAR})?")


class WrittenDay(NamedTuple):
    """A date's numbers. In 3/2/2027, day and month may be meant the other way round."""

    year: int | None
    month: int
    day: int
    either_order: bool = False


@dataclass(frozen=True)
class Stamp:
    """A date, a clock time, or both."""

    day: WrittenDay | None = None
    weekday: int | None = None  # 0 is Monday
    time: timedelta | None = None  # since midnight; 25:30 is on the next day
    zone: tzinfo | None = None
    zone_name: str = ""  # such as CEST

    @property
    def is_undated(self) -> bool:
        """Whether it is a clock time alone, with neither a date nor a weekday."""
        return self.day is None and self.weekday is None

    def dates(self, near: date | None = None, day_first: bool | None = None) -> list[date]:
        """The dates that it can mean. `near` gives a missing year, and may tell the day from the month."""
        if self.day is None:
            return []
        year, month, day, either_order = self.day
        orders = [(month, day), (day, month)] if either_order else [(month, day)]
        if either_order and day_first is not None:
            orders = [orders[0 if day_first else 1]]
        found = {_date(year, *order, near) for order in orders}
        dates = sorted(one for one in found if one and self.weekday in (None, one.weekday()))
        return [one for one in dates if near and is_near(one, near)] or dates


def is_near(day: date, start: date) -> bool:
    """Whether a day can belong to work that begins on `start`."""
    return (day - start).days in _NEAR_DAYS


def from_serial(serial: float) -> datetime:
    """The time that Excel stores as this number of days, to the second."""
    return _SERIAL_ZERO + timedelta(seconds=round(serial * 86400))


@lru_cache(maxsize=4096)
def tidy(text: str) -> str:
    """In lower case, with plain spaces and dashes, and without accents."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = re.sub("[\u2010-\u2015\u2212]", "-", text)
    return " ".join(text.lower().split())


@lru_cache(maxsize=65536)
def read_stamp(text: str) -> Stamp | None:
    """None if the text is no date or clock time. A bare 0615 or 6.15 is neither."""
    text = tidy(text)
    if len(text) > LONGEST_TIME:
        return None
    if stamp := _iso_stamp(_PACKED.sub(r"\1t\2", text).upper()):
        return stamp
    weekday = None
    if named := _WEEKDAY.search(text):
        weekday = next((n for n, name in enumerate(_WEEKDAYS) if name.startswith(named[0].rstrip("."))), None)
        if weekday is None:
            return None
        text = text.replace(named[0], " ", 1)
    clock = _CLOCKS[0].search(text) or _CLOCKS[1].search(text)
    if clock is None and (day := _written_day(text)):
        return Stamp(day, weekday)
    if clock is None and not (clock := _CLOCK_AFTER_A_DAY.search(text)):
        return None
    rest = re.sub(r"(\bat|(?<=\d)t| -)? *$", "", text[: clock.start()]) + " " + text[clock.end() :]
    day, stamp = _written_day(rest), _clock_stamp(clock.groupdict())
    if stamp is None or (day is None and rest.strip(" ,")):
        return None
    return replace(stamp, day=day, weekday=weekday)


def _iso_stamp(text: str) -> Stamp | None:
    match = _ISO.fullmatch(text)
    if match is None:
        return None
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        return None
    since_midnight = time - time.replace(hour=0, minute=0, second=0, microsecond=0)
    if time.year == 1900:  # how Excel stores a clock time after the first midnight
        return Stamp(time=since_midnight + timedelta(days=time.timetuple().tm_yday))
    return Stamp(WrittenDay(time.year, time.month, time.day), None, since_midnight if match[3] else None, time.tzinfo)


def _clock_stamp(parts: dict[str, str | None]) -> Stamp | None:
    hours = int(parts["h"] or 0)
    if half := parts.get("half"):
        if hours > 12 and half == "a":
            return None
        hours = hours % 12 + (12 if half == "p" else 0)
    seconds = float((parts.get("s") or "0").replace(",", "."))
    time = timedelta(days=int(parts["later"] or 0), hours=hours, minutes=int(parts["m"] or 0), seconds=seconds)
    if offset := parts["offset"]:
        digits = offset[1:].replace(":", "")
        shift = timedelta(hours=int(digits[:-2] or 0), minutes=int(digits[-2:]))
        if len(digits) <= 2:
            shift = timedelta(hours=int(digits))
        return Stamp(time=time, zone=timezone(shift if offset[0] == "+" else -shift)) if not shift.days else None
    name = (parts["name"] or "").upper()
    return Stamp(time=time, zone=UTC) if name in ("Z", "UTC", "GMT") else Stamp(time=time, zone_name=name)


def _written_day(text: str) -> WrittenDay | None:
    text = text.strip(" ,")
    for pattern in (*_DATES, _EITHER_ORDER):
        match = pattern.fullmatch(text)
        if match and (month := _month(match["month"])) is not None:
            year = int(match["year"]) if match["year"] else None
            if year is not None and len(match["year"]) == 2:
                year += 2000
            return WrittenDay(year, month, int(match["day"]), pattern is _EITHER_ORDER)
    return None


def _month(text: str) -> int | None:
    if text.isdigit():
        return int(text)
    months = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(text) for name in names.split())]
    return months[0] if len(months) == 1 else None


def _date(year: int | None, month: int, day: int, near: date | None) -> date | None:
    years = [year] if year is not None else []
    if near and not years:
        years = [near.year - 1, near.year, near.year + 1]
    dates = []
    for candidate in years:
        with contextlib.suppress(ValueError):
            dates.append(date(candidate, month, day))
    return min(
        (one for one in dates if 1970 <= one.year <= 2200), key=lambda one: abs(one - (near or one)), default=None
    )
