"""Lengths of time, such as 90, 90 min, 1.5 h, 1h30 or 0:01:30, as seconds."""

import re
from functools import lru_cache
from typing import Literal

from portapp.tables.dates import LONGEST_TIME, read_stamp, tidy
from solvers import InputError

SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "d": 86400}
UNIT_NAMES = {
    **dict.fromkeys(["ms", "milliseconds"], "ms"),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "sek", "sekunden"], "s"),
    **dict.fromkeys(["m", "mn", "min", "mins", "minute", "minutes", "minuten"], "min"),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "std", "stunden"], "h"),
    **dict.fromkeys(["d", "day", "days"], "d"),
}
# What a bare number counts is a key of SECONDS_IN, or one of these.
HHMM, MMSS, EXCEL = "hhmm", "mmss", "excel"
Topic = Literal["decimal", "date_order", "bare_times", "unit", "start", "time_zone"]

_NUMBER = re.compile(r"[+-]?(\d{1,15}([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,2})?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[ '\u2019.,])\d{3}((?P=mark)\d{3})*(?P<decimals>(?!(?P=mark))[.,]\d+)?")
_PART = re.compile(r"(\d+(?:[.,]\d+)?|[.,]\d+) ?([a-z]*)\.?,? ?", re.ASCII)
_COLONS = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)? ?([a-z]*)", re.ASCII)
_LIKE_A_CLOCK = re.compile(r"(0\d)[.,h]?([0-5]\d)(?:[0-5]\d)?|([01]\d|2[0-3])([0-5]\d) ?(?:h|hrs?|hours)", re.ASCII)
_BARE_CLOCK = re.compile(r"([01]?\d|2[0-3])[.,]?([0-5]\d)", re.ASCII)


class DoubtError(InputError):
    """A time that could be read if one more thing were known. An import has an option for each `topic`."""

    topic: Topic


def doubt(topic: Topic, question: str) -> DoubtError:
    """An error that asks about that topic."""
    error = DoubtError(question)
    error.topic = topic
    return error


def refusal(text: str, cause: str) -> InputError:
    """An error that quotes the text."""
    return InputError(f"{cause} (found {text.strip()[:40]!r})")


def thousands_question(text: str) -> InputError:
    """For a number such as 1,440, whose mark may be a decimal one."""
    decimal = text.replace(",", ".").rstrip("0").rstrip(".")
    return doubt("decimal", f"{text} could mean {text[:-4]}{text[-3:]} or {decimal}; write one of those")


def whole_if_can(seconds: float) -> float:
    """Without the noise of a multiplication, and as an integer if it is one."""
    seconds = round(float(seconds), 9)
    return int(seconds) if seconds.is_integer() else seconds


def bare_number(text: str) -> float | None:
    """A number without a unit, with a decimal point or comma. Thousands may be marked where that leaves no doubt."""
    if _MAYBE_THOUSANDS.fullmatch(text):
        raise thousands_question(text)
    if _NUMBER.fullmatch(text):
        return float(text.replace(",", "."))
    if len(text) < 20 and (grouped := _GROUPED.fullmatch(text)):
        return float(text.replace(grouped["mark"], "").replace(",", "."))
    return None


@lru_cache(maxsize=4096)
def length_of(text: str, unit: str = "") -> float | None:
    """The seconds in a number, bare or with units; None for other text. A bare number counts `unit`, or seconds."""
    text = tidy(text)
    if len(text) > LONGEST_TIME:
        return None
    if (number := bare_number(text)) is not None:
        if number < 0:
            raise refusal(text, "must be a number from 0 up")
        return round(number * 86400) if unit == EXCEL else whole_if_can(number * SECONDS_IN.get(unit, 1))
    text = text.removeprefix("+").removeprefix("pt").strip()
    parts = list(_PART.finditer(text))
    if not parts or "".join(part[0] for part in parts) != text:
        return None
    units, seconds = list(SECONDS_IN), 0.0
    for part in parts:
        name = UNIT_NAMES.get(part[2])
        # The 30 of 1h30 counts the next smaller unit.
        if not part[2] and units and part is parts[-1] and len(parts) > 1 and re.fullmatch(r"[0-5]\d", part[1]):
            name = units[-1]
        if name is None or name not in units:
            return None
        units = units[: units.index(name)]
        seconds += (bare_number(part[1]) or 0) * SECONDS_IN[name]
    return whole_if_can(seconds)


def clock_in_disguise(text: str) -> str:
    """The clock time that 0615, 06.15, 06h15 or 1430 hrs may stand for; empty for other text."""
    match = _LIKE_A_CLOCK.fullmatch(tidy(text))
    return ":".join(filter(None, match.groups())) if match else ""


def bare_clock(text: str) -> str:
    """The clock time that a number such as 1530 or 16.15 spells, though it is also a fair number of seconds."""
    match = _BARE_CLOCK.fullmatch(tidy(text))
    return f"{match[1]:0>2}:{match[2]}" if match else ""


@lru_cache(maxsize=4096)
def read_duration(text: str, unit: str = "") -> float:
    """The seconds in a length of time. A bare number counts `unit`, or else seconds."""
    plain = tidy(text)
    if unit == HHMM and re.fullmatch(r"\d{0,2}[0-5]?\d", plain):
        return 3600 * (int(plain) // 100) + 60 * (int(plain) % 100)
    clock = clock_in_disguise(plain)
    if clock and unit == MMSS:
        plain = clock
    if clock and plain.isdigit() and unit not in SECONDS_IN:
        raise doubt(
            "unit", f"does {plain} mean {int(plain)} seconds, or {clock}? Write it with units, as {int(plain)} s"
        )
    if (seconds := length_of(plain, unit)) is not None:
        return seconds
    if match := _COLONS.fullmatch(plain):
        days, first, second, third, fraction, name = match.groups("")
        if not name or name in UNIT_NAMES:
            rest = float(fraction.replace(",", ".") or 0)
            unit = UNIT_NAMES.get(name, unit)
            if third or (unit in ("h", HHMM) and not fraction):
                hours = 24 * int(days or 0) + int(first)
                return whole_if_can(3600 * hours + 60 * int(second) + int(third or 0) + rest)
            if not days and (unit in ("min", MMSS) or fraction or not int(first + second)):
                return whole_if_can(60 * int(first) + int(second) + rest)
            hours_text, minutes_text = f"{int(first)} h {int(second)} min", f"{int(first)} min {int(second)} s"
            raise doubt("unit", f"does {plain} mean {hours_text}, or {minutes_text}? Write one of those")
    if read_stamp(plain):
        raise refusal(text, "must be a length of time such as 90 min, not a date or a clock time")
    raise refusal(text, "must be a number of seconds, or a length of time such as 90 min, 1.5 h or 1h30")
