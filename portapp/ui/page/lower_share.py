"""Lets the panel below the view give way, when the lines above it leave the view too little height."""

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QSplitter, QWidget
from typing_extensions import override

from portapp.ui.page.results_panel import ResultsPanel

_FEWEST_PIXELS = 75  # for the tabs, a header and a row; with less only the tabs stay


class LowerShare(QObject):
    """A click on a tab gives the panel its height back, and so does dragging the divider. A front keeps its height."""

    def __init__(self, splitter: QSplitter, view: QWidget, results: ResultsPanel) -> None:
        super().__init__(splitter)
        self._splitter, self._view, self._results = splitter, view, results
        self._least = 0
        self._usual: int | None = None  # the panel's height, while it has less
        self._is_wanted = False
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._share)
        view.installEventFilter(self)
        splitter.splitterMoved.connect(self._note_drag)
        results.tabs.tabBarClicked.connect(self._note_click)
        results.tabs.currentChanged.connect(self._note_tab)

    def keep_for_view(self, pixels: int) -> None:
        """With 0 the panel keeps its height."""
        self._least = pixels
        self._schedule()

    @override
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._schedule()
        return False

    def _schedule(self) -> None:
        if self._least or self._usual is not None:
            self._timer.start()

    def _note_drag(self) -> None:
        self._is_wanted, self._usual = True, None
        self._results.make_low(False)

    def _note_click(self, index: int) -> None:
        """A second click on the open tab lets the panel give way again."""
        is_open = index == self._results.tabs.currentIndex()
        self._is_wanted = self._usual is not None or (self._is_wanted and not is_open)
        self._schedule()

    def _note_tab(self) -> None:
        """The keyboard opens a tab without a click."""
        if self._usual is not None and self._results.tabs.tabBar().hasFocus():
            self._is_wanted = True
        self._schedule()

    def _share(self) -> None:
        upper, lower = self._splitter.sizes()
        usual = self._usual or lower
        height = min(usual, lower + self._view.height() - self._least)
        if not self._least or self._is_wanted or self._results.has_front:
            height = usual
        elif height < usual and (height < _FEWEST_PIXELS or not self._results.shows_table):
            height = self._results.tabs.tabBar().sizeHint().height()
        self._usual = usual if height < usual else None
        self._results.make_low(height < usual)
        if height != lower:
            self._splitter.setSizes([upper + lower - height, height])
