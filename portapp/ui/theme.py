"""Light and dark palettes, and the colours of the charts."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

# Okabe and Ito's colour-blind-safe set, then Tol's muted one, ordered so that neighbours differ in lightness.
_MACHINES = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"),
    *("#AA4499", "#44AA99", "#999933", "#CC6677", "#88CCEE"),
)


@dataclass(frozen=True)
class Theme:
    paper: str
    panel: str
    ink: str
    faint: str
    rule: str
    accent: str
    discharge: str
    load: str
    warning: str  # behind text
    error: str  # behind text


LIGHT = Theme(
    "#ffffff", "#f1f3f5", "#1c2127", "#5c6670", "#d5dae0", "#0b63a8", "#4d5b6a", "#aebccb", "#fff2c2", "#ffd6d1"
)
DARK = Theme(
    "#1b1e22", "#272b31", "#e8ebee", "#a0a9b3", "#3f464e", "#3d8fd1", "#b4c1cf", "#5f6f80", "#574713", "#6b2a25"
)


def current() -> Theme:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def machine_colour(index: int) -> QColor:
    return QColor(_MACHINES[index % len(_MACHINES)])


def ink_on(colour: QColor) -> QColor:
    return QColor("black" if 0.3 * colour.red() + 0.59 * colour.green() + 0.11 * colour.blue() > 135 else "white")


def apply(choice: str) -> None:
    """`choice` is light, dark or system."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    palette, role = QPalette(QColor(theme.panel), QColor(theme.panel)), QPalette.ColorRole
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.paper),
        ((role.AlternateBase,), theme.panel),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.ink),
        ((role.PlaceholderText,), theme.faint),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.HighlightedText,), "#ffffff"),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#868e96"))
    QApplication.setPalette(palette)
    # Fusion outlines a box in a shade of the window's colour, which cannot be seen on a dark one.
    outline = f"QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{ border: 1px solid {theme.faint}; }}"
    if isinstance(app := QApplication.instance(), QApplication):
        app.setStyleSheet(outline if theme is DARK else "")
