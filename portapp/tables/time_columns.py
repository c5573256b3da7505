"""What a column's title and all its values together say about how to read each of its times."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime

from portapp.files.text import errors_from
from portapp.tables.dates import SERIALS, Stamp, from_serial, is_near, read_stamp
from portapp.tables.durations import EXCEL, HHMM, MMSS, UNIT_NAMES, bare_clock, read_duration
from portapp.tables.times import TimeReader, TimeType
from solvers.core.schema import Record

_FORMATS = {"hhmm": HHMM, "hh:mm": HHMM, "h:mm": HHMM, "mm:ss": MMSS, "m:ss": MMSS, "min:sec": MMSS, "min:s": MMSS}
_NO_UNIT = ["hh:mm:ss", "h:mm:ss", "utc", "gmt", "lt", "local"]
_UNIT_AT_THE_END = re.compile(
    rf"(?:^|[\s_,/(\[-]+)(?:in[ _])?({'|'.join([*_FORMATS, *_NO_UNIT, *UNIT_NAMES])})\.?\s*[)\]]?\s*$", re.IGNORECASE
)
_SERIAL = re.compile(r"\d{1,5}([.,]\d+)?", re.ASCII)
_LONGEST_LIST = 21  # days


def split_unit(title: str) -> tuple[str, str]:
    """A title without its unit of time, and that unit: "Time (min)" gives "Time" and "min"."""
    match = _UNIT_AT_THE_END.search(title) if len(title) < 200 else None
    if match is None:
        return title, ""
    word = match[1].lower()
    return title[: match.start()] or title, _FORMATS.get(word) or UNIT_NAMES.get(word, "")


def reader_for(time_type: TimeType, title: str, texts: Sequence[str], start: datetime | None) -> TimeReader:
    """The reader for all cells of a column."""
    unit = split_unit(title)[1]
    texts = [text.strip() for text in texts if text.strip()]
    if unit in ("", "s", HHMM, MMSS) and (
        _are_day_fractions(texts) or (time_type == "moment" and _are_serials(texts, start))
    ):
        unit = EXCEL
    stamps = filter(None, map(read_stamp, texts)) if time_type == "moment" else ()
    zone = UTC if re.search(r"(?<![a-z])(utc|gmt)(?![a-z+-])", title.lower()) else None
    if time_type == "ranges":
        texts = [end for text in texts for end in re.split(r"\s*(?:[-\u2013;\n]|, | to )\s*", text) if end]
    doubts_numbers = time_type in ("moment", "ranges") and _may_be_clock_times(texts, start)
    return TimeReader(start, unit, day_comes_first(stamps, start), zone, doubts_numbers)


def _may_be_clock_times(texts: Sequence[str], start: datetime | None) -> bool:
    """Whether numbers such as 1530 stand among clock times, or are round as clock times but not as seconds."""
    numbers = [text for text in texts if _SERIAL.fullmatch(text)]
    if not numbers:
        return False
    if any(":" in text for text in texts):
        return any(bare_clock(text) for text in numbers)
    if start is None or not all(map(bare_clock, numbers)):
        return False
    if not any(map(str.isdigit, numbers)):
        return True
    whole = [int(text) for text in numbers if text.isdigit()]
    return all(number % 5 == 0 for number in whole) and all(any(number % step for number in whole) for step in (50, 60))


def day_comes_first(stamps: Iterable[Stamp], start: datetime | None) -> bool | None:
    """The order in dates such as 3/2/2027, if only one makes them all dates, or keeps them within a few weeks."""
    written = {(stamp.day, stamp.weekday) for stamp in stamps if stamp.day and stamp.day.either_order}
    doubtful = [Stamp(day, weekday) for day, weekday in written]
    near = start.date() if start else None
    readings = {order: [day for stamp in doubtful for day in stamp.dates(near, order)] for order in (True, False)}
    if len(readings[True]) != len(readings[False]):
        return len(readings[True]) > len(readings[False])
    if not readings[True]:
        return None
    fitting = [order for order, days in readings.items() if near and all(is_near(day, near) for day in days)]
    if not fitting:
        fitting = [order for order, days in readings.items() if (max(days) - min(days)).days <= _LONGEST_LIST]
    return fitting[0] if len(fitting) == 1 else None


def _numbers(texts: Sequence[str]) -> list[float]:
    """Empty unless all are plain numbers."""
    return [float(text.replace(",", ".")) for text in texts] if all(map(_SERIAL.fullmatch, texts)) else []


def _decimals(texts: Sequence[str]) -> int:
    return max(len(text.replace(",", ".").partition(".")[2].rstrip("0")) for text in texts)


def _are_serials(texts: Sequence[str], start: datetime | None) -> bool:
    """46448.26 is also a fair number of seconds, so it takes fractions, and days that fit the work."""
    numbers = _numbers(texts)
    if not numbers or not _decimals(texts) or not all(int(number) in SERIALS for number in numbers):
        return False
    if start and all(is_near(from_serial(number).date(), start.date()) for number in numbers):
        return True
    return max(numbers) - min(numbers) <= _LONGEST_LIST and (len(set(numbers)) > 1 or _decimals(texts) >= 4)


def _are_day_fractions(texts: Sequence[str]) -> bool:
    """A time cell that lost its format, as 0.260417 for 06:15."""
    numbers = _numbers(texts)
    if not numbers or min(numbers) >= 1 or max(numbers) >= 2 or _decimals(texts) < 5:
        return False
    rounding = max(86400 * 10.0 ** -_decimals(texts), 0.01)
    return all(abs(number * 86400 - round(number * 86400)) <= rounding for number in numbers)


def durations_in_seconds(settings: type[Record], values: Mapping[str, object]) -> dict[str, object]:
    """Typed settings, in which those that count seconds may be written as 2 min."""
    read = dict(values)
    for name, field in settings.model_fields.items():
        text, hints = values.get(name), field.json_schema_extra
        # A word, or a number out of range, is left to the setting's own rules.
        is_time = isinstance(text, str) and text[:1].isdigit()
        if is_time and isinstance(hints, dict) and hints.get("unit") == "s":
            with errors_from(f"--set {name}"):
                read[name] = read_duration(str(text))
    return read
