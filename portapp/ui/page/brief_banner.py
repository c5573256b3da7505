"""A banner that can keep to one line."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QToolButton
from typing_extensions import override

from portapp.ui import theme
from portapp.ui.widgets import Banner, tip

_PADDING = 5  # as in a banner's style


class BriefBanner(Banner):
    """What does not fit the line is in the tooltip, and `more` unfolds it. An error is always shown in full."""

    def __init__(self) -> None:
        super().__init__()
        self._is_brief = self._is_error = False
        self.more = QToolButton(self, autoRaise=True)
        self.more.setCheckable(True)
        self.more.toggled.connect(self._arrange)
        self._arrange()

    @property
    def is_cut(self) -> bool:
        """Whether only the beginning of the text is in sight."""
        return not (self.more.isHidden() or self.more.isChecked())

    def keep_brief(self, brief: bool) -> None:
        """Otherwise it takes as many lines as it needs."""
        if brief != self._is_brief:
            self._is_brief = brief
            self._arrange()

    @override
    def say(self, text: str, error: bool = False) -> None:
        super().say(text, error)
        self._is_error = error
        self._arrange()

    @override
    def heightForWidth(self, width: int) -> int:
        return self._line_height if self.is_cut else super().heightForWidth(width)

    @override
    def sizeHint(self) -> QSize:
        hint = super().sizeHint()
        return QSize(hint.width(), self._line_height) if self.is_cut else hint

    @override
    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().boundedTo(self.sizeHint())

    @override
    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.is_cut:
            super().paintEvent(event)
            return
        room = self.rect().adjusted(2 * _PADDING - 2, 0, -self.more.width(), 0)
        line = self.fontMetrics().elidedText(self.text().replace("\n", " "), Qt.TextElideMode.ElideRight, room.width())
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.current().ink))
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, line)

    @property
    def _line_height(self) -> int:
        return self.fontMetrics().height() + 2 * _PADDING

    def _arrange(self) -> None:
        metrics, text = self.fontMetrics(), self.text()
        is_long = "\n" in text or metrics.horizontalAdvance(text) > self.width() - 4 * _PADDING
        folds = self._is_brief and is_long and not self._is_error
        width = metrics.horizontalAdvance("more") + 4 * _PADDING
        self.more.setVisible(folds)
        self.more.setText("less" if self.more.isChecked() else "more")
        self.more.setGeometry(self.width() - width, 0, width, self._line_height)
        self.setContentsMargins(_PADDING, _PADDING, width if folds else _PADDING, _PADDING)
        self.setToolTip(tip(text) if self.is_cut else "")
        self.updateGeometry()
        self.update()
