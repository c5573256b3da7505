"""Light and dark palettes, and the colours of the charts."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

# Okabe and Ito's colour-blind-safe set, then Tol's muted one, ordered so that neighbours differ in lightness.
_MACHINE_COLOURS = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"),
    *("#AA4499", "#44AA99", "#999933", "#CC6677", "#88CCEE"),
)


@dataclass(frozen=True)
class Theme:
    """The colours of one palette, each as #rrggbb."""

    paper: str  # the background of charts and tables
    panel: str  # the background of the window
    ink: str  # text
    faint: str  # secondary text
    rule: str  # axes and grid lines
    accent: str
    strong: str  # a grey for cargo that stands out from the paper
    soft: str  # and one that does less
    staying: str  # cargo that is not moved, and the ship's own structure
    quay: str
    alarm: str  # what cannot be done
    warning: str  # behind text
    error: str  # behind text

    @property
    def discharge(self) -> str:
        """The darker grey."""
        return min(self.strong, self.soft, key=_lightness)

    @property
    def load(self) -> str:
        """The paler grey, on any paper, since loads are pale in the grid."""
        return max(self.strong, self.soft, key=_lightness)


def _lightness(colour: str) -> int:
    return QColor(colour).lightness()


LIGHT = Theme(
    paper="#ffffff",
    panel="#f1f3f5",
    ink="#1c2127",
    faint="#5c6670",
    rule="#d5dae0",
    accent="#0b63a8",
    strong="#4d5b6a",
    soft="#aebccb",
    staying="#d0d3d6",
    quay="#a08a63",
    alarm="#b3120b",
    warning="#fff2c2",
    error="#ffd6d1",
)
DARK = Theme(
    paper="#1b1e22",
    panel="#272b31",
    ink="#e8ebee",
    faint="#a0a9b3",
    rule="#3f464e",
    accent="#3d8fd1",
    strong="#b4c1cf",
    soft="#5f6f80",
    staying="#4a4e53",
    quay="#a08a63",
    alarm="#ff7468",
    warning="#574713",
    error="#6b2a25",
)


def current() -> Theme:
    """The theme that matches the application's palette."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def machine_colour(index: int) -> QColor:
    """A colour for each crane or block; they repeat after twelve."""
    return QColor(_MACHINE_COLOURS[index % len(_MACHINE_COLOURS)])


def ink_on(colour: QColor) -> QColor:
    """Black or white, whichever is easier to read on this colour."""
    return QColor("black" if 0.3 * colour.red() + 0.59 * colour.green() + 0.11 * colour.blue() > 135 else "white")


def apply(choice: str) -> None:
    """`choice` is light, dark or system."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    Role = QPalette.ColorRole
    for roles, colour in (
        ((Role.Base, Role.ToolTipBase), theme.paper),
        ((Role.AlternateBase,), theme.panel),
        ((Role.Text, Role.WindowText, Role.ButtonText, Role.ToolTipText), theme.ink),
        ((Role.PlaceholderText,), theme.faint),
        ((Role.Highlight, Role.Link, Role.Accent), theme.accent),
        ((Role.HighlightedText,), "#ffffff"),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in (Role.Text, Role.WindowText, Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#868e96"))
    QApplication.setPalette(palette)
    # Fusion outlines a box in a shade of the window's colour, which cannot be seen on a dark one.
    outline = f"QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{ border: 1px solid {theme.faint}; }}"
    app = QApplication.instance()
    if isinstance(app, QApplication):
        app.setStyleSheet(outline if theme is DARK else "")
