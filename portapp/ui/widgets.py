"""Small widgets. Text from files is always shown as plain text."""

import html
from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from portapp.runtime.log import log
from portapp.ui import theme

Widget = TypeVar("Widget", bound=QWidget)


def label(text: str = "", *, scale: float = 1, bold: bool = False, faint: bool = False, wrap: bool = False) -> QLabel:
    """A label that never reads its text as markup. `scale` is relative to the usual font size."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    font = widget.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    widget.setFont(font)
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


def with_properties(widget: Widget, **properties: object) -> Widget:
    """Sets inherited properties, which Qt's type stubs do not allow in a constructor."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def tip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so it is always given markup, with the text escaped."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    """Escape ampersands, which a menu or tab would read as marking a shortcut."""
    return text.replace("&", "&&")


def show_error(parent: QWidget, title: str, text: str, details: str = "") -> None:
    """Log the error and open a message box, without waiting for it to be closed."""
    log.warning("%s: %s %s", title, text, details)
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, *answers: QMessageBox.StandardButton) -> int:
    """The first answer is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, "PortApp", text, reduce(or_, answers), parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(answers[0])
    answer = box.exec()
    box.deleteLater()
    return answer


def agrees(parent: QWidget, text: str, action: str) -> bool:
    """Ask whether to go on, with a button that names the action."""
    box = QMessageBox(QMessageBox.Icon.Question, "PortApp", text, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    button = box.addButton(action, QMessageBox.ButtonRole.AcceptRole)
    box.exec()
    box.deleteLater()
    return box.clickedButton() is button


def open_once(dialog: QDialog) -> None:
    """Open a dialog that is deleted when it closes."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def fit_to_screen(dialog: QWidget, width: int, height: int) -> None:
    """Resize to this many pixels, or less on a small screen."""
    dialog.resize(QSize(width, height).boundedTo(dialog.screen().availableSize() - QSize(30, 60)))


def column(*widgets: QWidget, grows: QWidget | None = None, margin: int = 0) -> QWidget:
    """The widgets one above the other. Spare height goes to `grows`, or else stays at the bottom."""
    box = QWidget()
    layout = QVBoxLayout(box)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(3)
    for widget in widgets:
        layout.addWidget(widget, 1 if widget is grows else 0)
    layout.addStretch(1 if grows is None else 0)
    return box


def side_panel(*widgets: QWidget, grows: QWidget | None = None) -> QScrollArea:
    """A `column` that scrolls, without a frame."""
    side = with_properties(QScrollArea(widgetResizable=True), frameShape=QScrollArea.Shape.NoFrame)
    side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    side.setWidget(column(*widgets, margin=8, grows=grows))
    return side


class Banner(QLabel):
    """A warning or an error above the view; hidden when there is none."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.hide()

    def say(self, text: str, error: bool = False) -> None:
        """Show the text in the colour of a warning or an error. An empty text hides the banner."""
        colours = theme.current()
        style = f"background: {colours.error if error else colours.warning}; color: {colours.ink}; padding: 5px;"
        if style != self.styleSheet():
            self.setStyleSheet(style)
        self.setText(text)
        self.setVisible(bool(text))


class OfferBanner(QWidget):
    """A banner with a button that deals with what it says."""

    def __init__(self, banner: Banner | None = None) -> None:
        super().__init__(visible=False)
        self.banner, self.button = banner or Banner(), QPushButton(autoDefault=False)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.banner, 1)
        layout.addWidget(self.button)

    def offer(self, text: str, action: str = "", error: bool = True) -> None:
        """An empty text hides it all, and an empty action the button."""
        self.banner.say(text, error=error)
        self.button.setText(action)
        self.button.setVisible(bool(action))
        self.setVisible(bool(text))


def make_read_only(table: QTableView, name: str) -> None:
    """Compact, with one row selected at a time. `name` is for screen readers."""
    table.setAccessibleName(name)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.setTabKeyNavigation(False)
    table.setWordWrap(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
    table.horizontalHeader().setStretchLastSection(True)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)


class ReadOnlyTable(QTableWidget):
    """A compact table of text, in which one row can be selected. `name` is for screen readers."""

    def __init__(self, name: str) -> None:
        super().__init__()
        make_read_only(self, name)

    def fill(self, titles: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """Replace the content, and fit the columns to it."""
        self.setColumnCount(len(titles))
        self.setHorizontalHeaderLabels(list(titles))
        self.setRowCount(len(rows))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self.setItem(row, column, QTableWidgetItem(text))
        self.fit_columns()

    def fit_columns(self) -> None:
        """To their content."""
        self.horizontalHeader().setStretchLastSection(False)  # or the last column keeps a width that it no longer needs
        self.resizeColumnsToContents()
        self.horizontalHeader().setStretchLastSection(True)
