"""Fields in which a time is typed in any spelling, or stepped with the arrows."""

import math
from datetime import datetime

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractSpinBox
from typing_extensions import override

from portapp.reporting.wording import clock_time, number
from portapp.tables.durations import clock_in_disguise, read_duration
from portapp.tables.times import TimeReader
from solvers import InputError

_HALF_A_DAY = 12 * 3600
_LONGEST = 3_600_000
_AT_ONCE = "at once"
_IN_SERVICE, _AFTER_THE_START = "in service", " after the start"
_FOR_GOOD = "rest of the call"


class TimeField(QAbstractSpinBox):
    """Unlike a spin box it keeps text that it cannot read, so that the dialog can say what is wrong with it."""

    changed = Signal()

    def __init__(self, earliest: float, latest: float, step: float) -> None:
        super().__init__()
        self._range, self._step = (earliest, max(earliest, latest)), step
        self._shown = "", earliest  # the text last set, and its exact seconds
        self.lineEdit().textChanged.connect(self.changed)

    def seconds(self) -> float:
        """The time within the allowed range, or an `InputError`."""
        seconds = self._shown[1] if self.text() == self._shown[0] else self._read(self.text().strip())
        return min(max(seconds, self._range[0]), self._range[1])

    def set_seconds(self, seconds: float) -> None:
        """Show a time."""
        seconds = min(max(seconds, self._range[0]), self._range[1])
        self._shown = self._show(seconds), seconds
        self.lineEdit().setText(self._shown[0])

    @override
    def stepBy(self, steps: int) -> None:
        try:
            self.set_seconds(self.seconds() + steps * self._step)
        except InputError:
            self.set_seconds(self._shown[1])

    @override
    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        return self.StepEnabledFlag.StepUpEnabled | self.StepEnabledFlag.StepDownEnabled

    def _read(self, text: str) -> float:
        raise NotImplementedError

    def _show(self, seconds: float) -> str:
        raise NotImplementedError


def _unit_for(text: str) -> str:
    """A bare number counts minutes, but that must not settle what 0615 or 1:30 means."""
    return "" if ":" in text or clock_in_disguise(text) else "min"


class Moment(TimeField):
    """Shows a clock time if the work has a start, and else minutes since it began."""

    def __init__(self, clock: datetime | None, earliest: float, latest: float) -> None:
        super().__init__(earliest, latest, step=60)
        self._clock = clock

    @override
    def _read(self, text: str) -> float:
        text = text.removesuffix(_AFTER_THE_START)
        reader = TimeReader(self._clock, _unit_for(text))
        # In a plan of several days, a clock time is meant on the day that is shown.
        seconds = round(reader.moment(text, max(self._range[0], self._shown[1] - _HALF_A_DAY)))
        if seconds >= self._range[1] + 60:
            seconds = round(reader.moment(text, self._range[0]))
        if not self._range[0] - 1 < seconds < self._range[1] + 60:
            raise InputError(f"must lie between {self._show(self._range[0])} and {self._show(self._range[1])}")
        return seconds

    @override
    def _show(self, seconds: float) -> str:
        if self._clock:
            return f"{clock_time(self._clock, seconds):%d %b %Y %H:%M:%S}"
        return f"{number(round(seconds / 60, 2))} min{_AFTER_THE_START}"


class TowTime(Moment):
    """When a tow begins: at once, at a clock time, or so long after now."""

    def __init__(self, clock: datetime | None, now: Moment) -> None:
        super().__init__(clock, 0, _LONGEST)
        self._now, self._step = now, 900
        self.lineEdit().setText(_AT_ONCE)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(self._show(36_000)) + 40)

    @override
    def seconds(self) -> float:
        text, now = self.text().strip(), self._now.seconds()
        if text.lower() in ("", _AT_ONCE, "now"):
            return now
        if text == self._shown[0]:
            return self._shown[1]
        if text.lower().startswith("in "):
            return now + read_duration(text[3:], _unit_for(text[3:]))
        text = text.removesuffix(_AFTER_THE_START)
        return round(TimeReader(self._clock, _unit_for(text)).moment(text, max(0, now - _HALF_A_DAY)))


class Outage(TimeField):
    """How long a machine is out of service."""

    def __init__(self, may_stay_out: bool = False) -> None:
        """With `may_stay_out`, "rest" or a step down from "in service" gives an infinite time."""
        super().__init__(0, _LONGEST, step=900)
        self._may_stay_out = may_stay_out
        self.set_seconds(0)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(_FOR_GOOD if may_stay_out else _IN_SERVICE) + 50)

    @override
    def seconds(self) -> float:
        return math.inf if self._stays_out() else super().seconds()

    @override
    def stepBy(self, steps: int) -> None:
        if self._stays_out():
            if steps > 0:
                self.set_seconds(0)
        elif self._may_stay_out and steps < 0 and self.text() == _IN_SERVICE:
            self.lineEdit().setText(_FOR_GOOD)
        else:
            super().stepBy(steps)

    def _stays_out(self) -> bool:
        words = self.text().lower().split()
        return self._may_stay_out and words[:1] == ["rest"] and set(words) <= set(_FOR_GOOD.split())

    def setValue(self, minutes: float) -> None:
        """As for the spin boxes beside it."""
        self.set_seconds(60 * minutes)

    @override
    def _read(self, text: str) -> float:
        return 0 if text in ("", _IN_SERVICE) else read_duration(text, _unit_for(text))

    @override
    def _show(self, seconds: float) -> str:
        return f"{number(round(seconds / 60, 2))} min" if seconds else _IN_SERVICE
