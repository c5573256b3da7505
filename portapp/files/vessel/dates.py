"""Dates and times as a DTM segment writes them."""

import re
from datetime import datetime, timedelta, timezone

_TIME = re.compile(r"(\d{10,14}) ?(?:([A-Z]{1,4})|(?:UTC|GMT)?([+-])(\d\d?)(\d\d)?)?", re.ASCII)
_SHORT_YEAR_WITH_SECONDS = ("202", "302")
_LONG_YEAR = ("203", "204", "205", "303", "304")
_NEAR = timedelta(days=60)
# Names such as CST and IST stand for several zones, so their times are left as the port's wall clock.
_HOURS_EAST = {
    "Z": 0,
    "GMT": 0,
    "UTC": 0,
    "UT": 0,
    "CET": 1,
    "CEST": 2,
    "EET": 2,
    "EEST": 3,
    "HKT": 8,
    "SGT": 8,
    "JST": 9,
}


def read_time(text: str, code: str, issued: datetime | None = None) -> datetime | None:
    """The time in format `code`, with its zone if it has one. None for a bare date, or one that is in doubt.

    Senders often give the wrong code. A time too short for its code counts only if it lies near `issued`.
    """
    match = _TIME.fullmatch(text.upper())
    if not match:
        return None
    digits, zone, sign, hours, minutes = match.groups()
    short_year = len(digits) == 10 or (len(digits) == 12 and code in _SHORT_YEAR_WITH_SECONDS)
    if short_year:
        digits = "20" + digits
    if len(digits) % 2 or not digits.startswith("20"):
        return None
    try:
        time = datetime.strptime(digits.ljust(14, "0"), "%Y%m%d%H%M%S")
        if short_year and code in _LONG_YEAR and not (issued and abs(time - issued.replace(tzinfo=None)) < _NEAR):
            return None
        if sign:
            offset = timedelta(hours=int(hours), minutes=int(minutes or 0))
            return time.replace(tzinfo=timezone(offset if sign == "+" else -offset))
    except ValueError:
        return None
    return time.replace(tzinfo=timezone(timedelta(hours=_HOURS_EAST[zone]))) if zone in _HOURS_EAST else time


def is_before(first: datetime, second: datetime) -> bool:
    """Compares by the wall clock where only one of the two has a zone."""
    if (first.tzinfo is None) != (second.tzinfo is None):
        return first.replace(tzinfo=None) < second.replace(tzinfo=None)
    return first < second
