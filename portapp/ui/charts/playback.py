"""The bar that drives every animation."""

import time
from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QPushButton, QSlider, QWidget

from portapp.reporting.wording import moment
from portapp.ui import shortcuts
from portapp.ui.widgets import label, with_properties

_SPEEDS = (1, 5, 20, 60, 300, 1200, 3600)
_STEPS = 2000
_TARGET_SECONDS = 40  # to watch a whole plan


class PlaybackBar(QWidget):
    """Play button, slider, clock and speed. `moved` gives the time in the plan, in seconds."""

    moved = Signal(float)

    def __init__(self, top_speed: int) -> None:
        super().__init__()
        self._speeds = [speed for speed in _SPEEDS[:-1] if speed < top_speed]
        self.time = 0.0
        self._end = 0.0
        self._start: datetime | None = None
        self._last_frame = 0.0
        self._speed_chosen = False
        self.button = with_properties(
            QPushButton("Play"), toolTip=shortcuts.as_labelled(shortcuts.platform_keys().play)
        )
        self.slider = with_properties(
            QSlider(Qt.Orientation.Horizontal), maximum=_STEPS, accessibleName="Time in the plan"
        )
        self.slider.setSingleStep(_STEPS // 200)
        self.slider.setPageStep(_STEPS // 20)
        self.speed = with_properties(QComboBox(), toolTip="Playback speed", accessibleName="Playback speed")
        for speed in _SPEEDS:
            self.speed.addItem(f"{speed} ×", speed)
        self._clock = label()
        self._clock.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wed 00:00:00 "))
        self._timer = QTimer(self, interval=25, timerType=Qt.TimerType.PreciseTimer)
        layout = self._layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        for widget in (self.button, self.slider, self._clock, self.speed):
            layout.addWidget(widget, 1 if widget is self.slider else 0)
        self.button.clicked.connect(self.toggle)
        self.slider.valueChanged.connect(self._scrub)
        self.speed.activated.connect(self._keep_speed)
        self._timer.timeout.connect(self._advance)
        self._set_playing(False)

    def add_switch(self, title: str, on_toggle: Callable[[bool], None]) -> QCheckBox:
        """Add a view's check box at the right end of the bar."""
        box = QCheckBox(title)
        self._layout.addWidget(box)
        box.toggled.connect(on_toggle)
        return box

    def set_span(self, end: float, start: datetime | None) -> None:
        """Set the plan's length and clock start. Unless the user chose a speed, one is chosen to suit."""
        self._end, self._start = end, start
        self.setEnabled(end > 0)
        if not self._speed_chosen:
            self.speed.setCurrentIndex(sum(end / speed > 2 * _TARGET_SECONDS for speed in self._speeds))
        self.go_to(self.time)

    def go_to(self, seconds: float) -> None:
        """Move to a time and emit `moved`. Playing stops at the plan's end."""
        self.time = min(seconds, self._end)
        if self.time >= self._end:
            self._set_playing(False)
        self.slider.blockSignals(True)
        self.slider.setValue(round(_STEPS * self.time / self._end) if self._end else 0)
        self.slider.blockSignals(False)
        self._clock.setText(moment(self._start, self.time))
        self.moved.emit(self.time)

    def pause(self) -> None:
        """Stop playing, and stay at the present time."""
        self._set_playing(False)

    def toggle(self) -> None:
        """Play or pause. At the plan's end it plays from the start again."""
        if self.time >= self._end:
            self.go_to(0)
        self._set_playing(not self._timer.isActive())

    def _set_playing(self, playing: bool) -> None:
        self._last_frame = time.monotonic()
        self.button.setText("Pause" if playing else "Play")
        self.button.setShortcut(shortcuts.platform_keys().play)  # a new text clears it
        if playing:
            self._timer.start()
        else:
            self._timer.stop()

    def _advance(self) -> None:
        before = self._last_frame
        self._last_frame = time.monotonic()
        self.go_to(self.time + (self._last_frame - before) * self.speed.currentData())

    def _scrub(self, step: int) -> None:
        self.go_to(self._end * step / _STEPS)

    def _keep_speed(self) -> None:
        self._speed_chosen = True
