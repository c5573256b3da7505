"""The one reader of times that are typed, pasted or imported: moments, ranges of them, and the start of work."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Literal

from portapp.reporting.wording import clock_time, seconds_at
from portapp.tables.dates import LONGEST_TIME, SERIALS, Stamp, from_serial, read_stamp, tidy
from portapp.tables.draft import Draft
from portapp.tables.durations import (
    EXCEL,
    HHMM,
    MMSS,
    SECONDS_IN,
    bare_clock,
    bare_number,
    clock_in_disguise,
    doubt,
    length_of,
    read_duration,
    refusal,
    whole_if_can,
)
from solvers import InputError
from solvers.core.schema import Instance

# A moment is counted from the start of work. Durations are one, or several between semicolons.
TimeType = Literal["start", "moment", "duration", "durations", "ranges"]
_DASH = re.compile(r" ?- ?| (?:to|until|till) ")
_LONGEST_NIGHT = 20 * 3600  # a range such as 04:30-04:00 is a slip, and not nearly a day
_DAY = SECONDS_IN["d"]
_JUST_BEFORE = SECONDS_IN["h"]  # a clock time this close before the start of work may not be the next day's


@dataclass(frozen=True)
class TimeReader:
    """Reads times as seconds. Whatever is in doubt is an `InputError` that says how to write it."""

    start: datetime | None = None  # of work, in its time zone
    unit: str = ""  # what a bare number counts, if that was said
    day_first: bool | None = None  # in 3/2/2027, if that is known
    zone: tzinfo | None = None  # of clock times that name none, if it is not that of the work
    doubts_numbers: bool = False  # whether 1530 and 16.15 are asked about, and not taken for seconds
    doubts_next_day: bool = False  # whether a clock time just before the start of work is asked about
    allows_early: bool = False  # whether a time before the start of work is read, as a negative number

    def read(self, time_type: TimeType, text: str, earliest: float = 0) -> object:
        """A table's cell."""
        if time_type == "start":
            return start_text(read_start(text, self.start.replace(tzinfo=None) if self.start else None))
        if time_type == "moment":
            seconds = self.moment(text, earliest)
            if not earliest:
                self._ask_if_just_before_start(text, seconds)
            return seconds
        if time_type == "ranges":
            return self.ranges(text)
        if time_type == "durations" and ";" in text:
            return [read_duration(part, self.unit) for part in text.split(";")]
        return read_duration(text, self.unit)

    def moment(self, text: str, earliest: float = 0) -> float:
        """Seconds after the start. A clock time without a date is the first such time from `earliest` on."""
        if self.unit == MMSS:
            return read_duration(text, MMSS)
        stamp = self.stamp(text)
        if stamp is None:
            clock = clock_in_disguise(text) or (bare_clock(text) if self.doubts_numbers else "")
            if clock and (self.unit not in SECONDS_IN or "h" in text.lower()):
                number = tidy(text).lstrip("0") or "0"
                as_length = number if "h" in number else f"{number} s"
                question = f"does {text.strip()} mean the clock time {clock}, or {as_length}? Write one of those"
                raise doubt("bare_times", question)
            if (seconds := length_of(text, self.unit)) is not None:
                return seconds
            raise refusal(text, "must be a number of seconds, or a time such as 06:15, 2027-03-01 06:15 or 90 min")
        if self.start is None:
            raise doubt(
                "start",
                f"the clock time {text.strip()} needs a start of work; set Start of work, or write such as 90 min",
            )
        if self.zone and not stamp.zone and not stamp.zone_name:
            stamp = replace(stamp, zone=self.zone)
        if stamp.zone and not self.start.tzinfo:
            raise doubt("time_zone", f"{text.strip()} is on another clock than the work; set Time zone")
        readings = []
        for day in self._days(text, stamp, earliest):
            readings = self._readings(text, stamp, day)
            if later := [seconds for seconds in readings if seconds >= earliest]:
                return later[0]
        if readings and (readings[0] >= 0 or self.allows_early):
            return readings[0]
        raise doubt("start", f"{text.strip()} is before the start of work, {self.start:%a %d %b %Y %H:%M}")

    def stamp(self, text: str) -> Stamp | None:
        """The date or clock time in a text, also in a bare number if the unit says that it is one."""
        plain = tidy(text)
        if self.unit == HHMM and (match := re.fullmatch(r"(\d{0,2}?)[.,h]?(\d\d?)(?: ?(?:h|hrs?))?", plain)):
            if int(match[1] or 0) > 24 or int(match[2]) > 59 or (len(match[2]) == 1 and not plain.isdigit()):
                raise refusal(text, "must be a clock time such as 0615")
            return Stamp(time=timedelta(hours=int(match[1] or 0), minutes=int(match[2])))
        if self.unit == EXCEL and re.fullmatch(r"\d{1,5}([.,]\d+)?", plain):
            serial = float(plain.replace(",", "."))
            if int(serial) in SERIALS:
                return read_stamp(from_serial(serial).isoformat())
            return Stamp(time=timedelta(seconds=round(serial * 86400)))
        return None if len(plain) < 12 and plain.isdigit() else read_stamp(plain)

    def ranges(self, text: str) -> list[list[float]]:
        """Such as 04:00-04:30, with several between semicolons or commas."""
        found: list[list[float]] = []
        for part in re.split(r"[;\n]", text):
            for first, last in self._range_texts(tidy(part).strip(", ")):
                begin = self.moment(first)
                if any(begin == other[0] for other in found):  # the same hours on the next day
                    begin = self.moment(first, max(other[1] for other in found))
                end, stamp = self.moment(last, begin), self.stamp(last)
                if end <= begin or (stamp and stamp.is_undated and end - begin > _LONGEST_NIGHT):
                    raise refusal(f"{first}-{last}", "must end after it begins")
                if end > _DAY and not found:
                    self._ask_if_just_before_start(first, begin)
                found.append([begin, end])
        return found

    def ends(self, text: str) -> tuple[str, str] | None:
        """The two ends of a range, as text; None if it is no range."""
        for dash in _DASH.finditer(text) if len(text) <= 2 * LONGEST_TIME else ():
            first, last = text[: dash.start()], text[dash.end() :]
            stamps = self.stamp(first), self.stamp(last)
            if stamps[0] and stamps[1]:
                return _with_half_day(first, last), last
            if stamps == (None, None) and length_of(first) is not None and length_of(last) is not None:
                shared = re.fullmatch(r"[\d.,]+ ?([a-z]+)", last)  # 60-90 min
                return f"{first} {shared[1]}" if shared and bare_number(first) is not None else first, last
        return None

    def _ask_if_just_before_start(self, text: str, seconds: float) -> None:
        if not (self.doubts_next_day and self.start and _DAY - _JUST_BEFORE <= seconds < _DAY):
            return
        stamp = self.stamp(text)
        if stamp and stamp.is_undated and stamp.time is not None and not stamp.time.days:
            next_day = f"{clock_time(self.start, seconds):%Y-%m-%d %H:%M}"
            raise doubt(
                "start",
                f"{text.strip()} is just before the start of work, {self.start:%H:%M}. "
                f"If the next day is meant, write {next_day}",
            )

    def _range_texts(self, text: str) -> Iterator[tuple[str, str]]:
        """A comma may also be a decimal one, or belong to a date, so pieces are joined until they make a range."""
        whole = self.ends(text) if ", " not in text else None
        if whole:
            yield whole
            return
        pending = ""
        mark = ", " if ", " in text else ","
        for piece in text.split(mark):
            pending = pending + mark + piece if pending else piece
            if ends := self.ends(pending.strip()):
                yield ends
                pending = ""
        if pending:
            raise refusal(pending, "must be ranges such as 04:00-04:30 or 7200-9000, between semicolons")

    def _days(self, text: str, stamp: Stamp, earliest: float) -> list[date]:
        assert self.start
        if stamp.day:
            return [date_of(text, stamp, self.start.date(), self.day_first)]
        first = clock_time(self.start, earliest)
        today = (first.astimezone(stamp.zone) if stamp.zone else first).date()
        if stamp.weekday is not None:
            return [today + timedelta(days=(stamp.weekday - today.weekday()) % 7)]
        if stamp.time and stamp.time.days:  # 25:30 or 01:30+1
            return [self.start.date(), today - timedelta(days=stamp.time.days - 1)]
        return [today, today + timedelta(days=1)]

    def _readings(self, text: str, stamp: Stamp, day: date) -> list[float]:
        """Two in the hour that is repeated when summer time ends."""
        assert self.start
        wall = datetime.combine(day, time(), stamp.zone or self.start.tzinfo) + (stamp.time or timedelta())
        times = [wall]
        if wall.utcoffset() != wall.replace(fold=1).utcoffset():
            times.append(wall.replace(fold=1))
        if not self.allows_early and wall.date() <= self.start.date() and seconds_at(self.start, times[-1]) < 0:
            return []
        if len(times) > 1 and wall.astimezone(UTC).astimezone(wall.tzinfo).time() != wall.time():
            raise refusal(text, f"the clocks go forward on {wall:%d %b %Y}, so there is no {wall:%H:%M}")
        if stamp.zone_name:
            times = [one for one in times if one.tzname() == stamp.zone_name]
            if not times:
                raise refusal(text, f"{stamp.zone_name} is not the work's time zone then; write an offset, as +01:00")
        return [whole_if_can(round(seconds_at(self.start, one), 3)) for one in times]


def _with_half_day(first: str, last: str) -> str:
    """The PM of 1:00-1:30 PM holds for both ends, but not that of 11:30-12:15 PM."""
    begin, end = re.search(r"(\d\d?):\d\d$", first), re.fullmatch(r"(\d\d?)\S* ?(p\.? ?m\.?)", last)
    if begin and end and int(begin[1]) % 12 <= int(end[1]) % 12:
        return f"{first} pm"
    return first


def date_of(text: str, stamp: Stamp, near: date | None = None, day_first: bool | None = None) -> date:
    """The one date that a stamp means, or else an error."""
    dates = stamp.dates(near, day_first)
    if len(dates) > 1:
        one, other = (f"{day.day} {day:%b %Y}" for day in dates)
        raise doubt("date_order", f"does {text.strip()} mean {one}, or {other}? Write the date as one of those")
    if dates:
        return dates[0]
    if near is None and (stamp.day is None or stamp.day.year is None):
        raise refusal(text, "needs a whole date, such as 2027-03-01 06:00")
    if replace(stamp, weekday=None).dates(near, day_first):
        raise refusal(text, "the weekday does not fit the date")
    if stamp.dates(near):
        raise refusal(text, f"is no date with the {'day' if day_first else 'month'} first, as the others are")
    raise refusal(text, "is no date between 1970 and 2200")


def read_start(text: str, near: datetime | None = None) -> datetime:
    """A typed start of work. It has a time zone only if the text gives an offset.

    `near` is the start so far, or the ship's arrival: it gives the day of a bare 06:00, and tells day from month.
    """
    plain = tidy(text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", plain) and int(plain[:5]) in SERIALS:
        return from_serial(float(plain.replace(",", ".")))
    stamp = read_stamp(plain)
    if stamp is None:
        if clock := clock_in_disguise(plain):
            raise InputError(f"does {plain} mean the clock time {clock}? Write it with its date, as 2027-03-01 {clock}")
        raise refusal(text, "must be a date and time such as 2027-03-01 06:00")
    if stamp.zone_name:
        raise refusal(text, f"leave {stamp.zone_name} out, and set a time zone such as Europe/Amsterdam")
    if stamp.day is None and near:
        ahead = 0 if stamp.weekday is None else (stamp.weekday - near.weekday() + 3) % 7 - 3
        day = near.date() + timedelta(days=ahead)
        zone = stamp.zone or near.tzinfo
    else:
        day, zone = date_of(text, stamp, near.date() if near else None), stamp.zone
    return datetime.combine(day, time(), zone) + (stamp.time or timedelta())


def start_text(start: datetime) -> str:
    """A start of work as a draft holds it."""
    return start.isoformat(" ", "auto" if start.second or start.microsecond else "minutes")


def start_of(draft: Draft) -> datetime | None:
    """A draft's start of work in its time zone; None while either is wrong."""
    try:
        return Instance.parse({"kind": "", "start": draft.get("start"), "time_zone": draft.get("time_zone")}).clock
    except InputError:
        return None
