"""The keys that differ on a Mac. Qt itself reads "Ctrl" as Command there, and "Alt" as Option."""

import sys
from typing import NamedTuple

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTabWidget

_MAC_KEY_NAMES = {"Ctrl": "Cmd", "Alt": "Option", "Backspace": "Delete"}


class Keys(NamedTuple):
    """Key sequences, as Qt writes them."""

    play: str
    add_row: str
    remove_rows: str
    clear_cells: str


def platform_keys() -> Keys:
    """This platform's keys. A Mac gives Command+Space to Spotlight, and has no Insert and often no forward Delete."""
    if sys.platform == "darwin":
        return Keys(play="Ctrl+Return", add_row="Ctrl+Shift+N", remove_rows="Ctrl+Backspace", clear_cells="Backspace")
    return Keys(play="Ctrl+Space", add_row="Insert", remove_rows="Ctrl+Delete", clear_cells="Delete")


def as_labelled(text: str) -> str:
    """A text with Qt's names of keys replaced by those on this platform's keyboard."""
    if sys.platform == "darwin":
        for qt_name, mac_name in _MAC_KEY_NAMES.items():
            text = text.replace(qt_name, mac_name)
    return text


def add_tab_keys(tabs: QTabWidget) -> None:
    """Let a Mac turn tabs by keyboard. Qt's key for that is Command+Tab there, which switches applications."""

    def turn(step: int) -> None:
        tabs.setCurrentIndex((tabs.currentIndex() + step) % tabs.count())

    if sys.platform == "darwin":
        QShortcut(QKeySequence("Ctrl+Alt+Right"), tabs).activated.connect(lambda: turn(1))
        QShortcut(QKeySequence("Ctrl+Alt+Left"), tabs).activated.connect(lambda: turn(-1))
