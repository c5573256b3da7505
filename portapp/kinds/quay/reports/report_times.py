"""Turns the times of reported moves into seconds from the start of work."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.reports.call_facts import CallFacts
from portapp.reporting.wording import clock_time, moment
from portapp.tables.dates import SERIALS, Stamp, from_serial, is_near, read_stamp
from portapp.tables.durations import EXCEL, HHMM, bare_clock, clock_in_disguise, thousands_question
from portapp.tables.importing.record_times import on_day
from portapp.tables.time_columns import reader_for
from portapp.tables.times import TimeReader
from solvers import InputError

_HOUR, _DAY = 3600, 86400
_EARLIEST = -_HOUR  # a clock time just before the start of work is an early report, and not the next day's
_LONGEST_GAP = 8 * _HOUR  # between the moves of one report
_DISORDER = 1200  # seconds by which a row may be earlier than the one above it
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_PACKED = re.compile(r"20\d{10}(\d\d)?")


class WrittenTime(NamedTuple):
    """A report whose time is still text."""

    report: Report
    text: str
    place: str  # for an error, such as "row 7, column 'Time'"
    day: str = ""  # from a column or a heading of its own


class BadTime(InputError):
    """A time that cannot be read. `index` is that of its report."""

    index = 0


def timed(written: Sequence[WrittenTime], title: str, facts: CallFacts, notes: Notes) -> list[Report]:
    """The reports with their times. The column's title and all its values together say how to read each."""
    return _TimeColumn(written, title, facts, notes).reports() if written else []


class _TimeColumn:
    def __init__(self, written: Sequence[WrittenTime], title: str, facts: CallFacts, notes: Notes) -> None:
        self._written, self._facts, self._notes = written, facts, notes
        self._texts = _with_decimal_points([one.text for one in written])
        self._refuse_thousands()
        self._reader = self._first_reader(title)
        for index, one in enumerate(written):
            stamp = self._stamp(index) if one.day else None
            if stamp and stamp.day is None and stamp.time is not None:
                self._texts[index] = on_day(one.day, self._texts[index], stamp.time)
        day_first = reader_for("moment", "", self._texts, facts.clock).day_first
        self._reader = replace(self._reader, day_first=day_first)

    def reports(self) -> list[Report]:
        times: list[float] = []
        undated = []
        for index, one in enumerate(self._written):
            stamp, previous = self._stamp(index), times[-1] if times else None
            if stamp and stamp.time is None:
                raise self._fault(index, f"{one.text[:40]!r} is a date without the time of day")
            if stamp and stamp.is_undated:
                undated.append(index)
                expected = self._facts.expected(one.report.container, one.report.onto_ship)
                times.append(self._nearest(index, expected or previous or 0))
            else:
                times.append(self._dated(index, previous) if stamp else self._moment(index, 0))
        if undated:
            self._gather(undated, times)
        return [one.report._replace(time=time) for one, time in zip(self._written, times, strict=True)]

    def _refuse_thousands(self) -> None:
        """1.240 is a decimal only where the other numbers have decimal points too."""
        texts = [one.text for one in self._written]
        doubtful = [index for index, text in enumerate(texts) if _THOUSANDS.fullmatch(text)]
        if doubtful and len(doubtful) == sum("." in text for text in texts):
            has_commas = any("," in text for text in texts)
            for index in doubtful:
                if has_commas or texts[index].endswith("0"):
                    raise self._fault(index, str(thousands_question(texts[index])))

    def _first_reader(self, title: str) -> TimeReader:
        clock, texts = self._facts.clock, self._texts
        reader = reader_for("moment", title, texts, clock)
        unit = reader.unit
        if unit == EXCEL and not self._are_days_of_the_call():
            unit = ""
        if unit == EXCEL:
            self._notes.say("The times are Excel's numbers of days, and are read as such")
        elif not unit and clock and all(map(bare_clock, texts)):
            if any(map(clock_in_disguise, texts)) or all(one.day for one in self._written):
                unit = HHMM
                self._notes.say(f"Times such as {texts[0]} are read as clock times")
            elif len(texts) > 5 and any(float(text.replace(",", ".")) % 10 for text in texts):
                self._notes.say("The times are read as seconds from the start of work; write clock times as 14:15")
        # Among clock times a bare 1530 is asked about.
        doubts = not unit and bool(clock) and any(":" in text for text in texts)
        return replace(reader, unit=unit or ("" if doubts else "s"), doubts_numbers=doubts, allows_early=True)

    def _are_days_of_the_call(self) -> bool:
        """46448.26 is also a fair number of seconds."""
        clock, number = self._facts.clock, float(self._texts[0].replace(",", "."))
        return bool(clock and (int(number) not in SERIALS or is_near(from_serial(number).date(), clock.date())))

    def _stamp(self, index: int) -> Stamp | None:
        try:
            return self._reader.stamp(self._texts[index])
        except InputError as error:
            raise self._fault(index, str(error)) from None

    def _moment(self, index: int, earliest: float) -> float:
        text, reader = self._texts[index], self._reader
        stamp = read_stamp(text) if reader.start and not reader.start.tzinfo else None
        if reader.start and stamp and stamp.zone not in (None, UTC):
            self._notes.say("The call has no time zone, so times with an offset are taken as the port's own clock")
            reader = replace(reader, start=reader.start.replace(tzinfo=stamp.zone))
        try:
            seconds = reader.moment(text, earliest)
        except InputError as error:
            raise self._fault(index, str(error)) from None
        if abs(seconds) > 1e9 or (_PACKED.fullmatch(text) and not read_stamp(text)):
            raise self._fault(index, f"{text[:40]!r} is no time of this call")
        return seconds

    def _dated(self, index: int, previous: float | None) -> float:
        """An hour comes twice when summer time ends. The row above tells which is meant, or else the plan."""
        first = self._moment(index, _EARLIEST)
        second = self._moment(index, first + 1)
        if not first < second <= first + _HOUR:
            return first
        self._notes.count(
            "Times in the hour that is repeated when summer time ends, placed by their order", self._texts[index]
        )
        if previous is not None and first - _HOUR <= previous <= second + _DISORDER:
            return first if first >= previous - _DISORDER else second
        report = self._written[index].report
        expected = self._facts.expected(report.container, report.onto_ship) or first
        return min(first, second, key=lambda time: abs(time - expected))

    def _nearest(self, index: int, target: float) -> float:
        """A clock time on the day that brings it nearest to the target, but not half a day into the future."""
        if self._facts.now is not None:
            target = min(target, self._facts.now - 6 * _HOUR)
        return self._moment(index, max(target - _DAY / 2, _EARLIEST))

    def _gather(self, undated: list[int], times: list[float]) -> None:
        """The moves of one report lie together, so one that is far from its planned time goes by the others."""
        ordered = sorted(times)
        low = high = (len(ordered) - 1) // 2
        while low and ordered[low] - ordered[low - 1] <= _LONGEST_GAP:
            low -= 1
        while high + 1 < len(ordered) and ordered[high + 1] - ordered[high] <= _LONGEST_GAP:
            high += 1
        for index in undated:
            if not ordered[low] <= times[index] <= ordered[high]:
                times[index] = self._nearest(index, (ordered[low] + ordered[high]) / 2)
        clock = self._facts.clock
        first, last = min(times[index] for index in undated), max(times[index] for index in undated)
        if clock and clock_time(clock, last).date() != clock.date():
            self._notes.say(f"Clock times without a date are read as {moment(clock, first)} to {moment(clock, last)}")

    def _fault(self, index: int, cause: str) -> BadTime:
        cause = cause.replace(", or write such as 90 min", ", or give seconds from the start")
        error = BadTime(f"{self._written[index].place}{' ' if cause.startswith('must ') else ': '}{cause}")
        error.index = index
        return error


def _with_decimal_points(texts: list[str]) -> list[str]:
    """Beside 120,5 the comma of 480,125 is a decimal one too."""
    if any(re.fullmatch(r"\d+,\d{1,2}|\d{4,},\d+", text) for text in texts):
        return [text.replace(",", ".") if re.fullmatch(r"\d+,\d+", text) else text for text in texts]
    return texts
