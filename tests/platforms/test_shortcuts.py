"""Every shortcut can be typed on a Mac, and Linux and Windows keep theirs."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractButton, QPlainTextEdit, QTabWidget, QWidget

from portapp.ui import shortcuts
from portapp.ui.shell.help_menu import show_help
from tests.app.helpers import example

# In Qt's words, where Ctrl is Command and Meta is Control.
TAKEN_BY_MACOS = {
    "Ctrl+Space",
    "Meta+Space",
    "Ctrl+Tab",
    "Ctrl+H",
    "Ctrl+M",
    "Ctrl+`",
    "Ctrl+F5",
    "Ctrl+Shift+Q",
    "F11",
}
MISSING_ON_A_MAC = {"Ins", "Del", "Print", "Pause", "ScrollLock", "NumLock", "Menu"}


@pytest.fixture
def use_platform(monkeypatch):
    return lambda name: monkeypatch.setattr(shortcuts, "sys", SimpleNamespace(platform=name))


def keys_in(window):
    sequences = [sequence for action in window.findChildren(QAction) for sequence in action.shortcuts()]
    sequences += [button.shortcut() for button in window.findChildren(QAbstractButton)]
    sequences += [shortcut.key() for shortcut in window.findChildren(QShortcut)]
    return {sequence.toString() for sequence in sequences}


@pytest.mark.parametrize("name", ["two-cranes", "loading", "agv", "yard-single"])
def test_no_key_is_missing_or_taken_on_a_mac(use_platform, window, name):
    use_platform("darwin")
    window.open_example(example(name))
    found = keys_in(window)
    assert {QKeySequence(keys).toString() for keys in shortcuts.platform_keys()} <= found
    assert {keys for keys in found if keys in TAKEN_BY_MACOS or keys.split("+")[-1] in MISSING_ON_A_MAC} == set()
    assert "Cmd+Return" in [button.toolTip() for button in window.findChildren(QAbstractButton)]


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_linux_and_windows_keep_their_keys(use_platform, window, platform):
    use_platform(platform)
    window.open_example(example("two-cranes"))
    assert {"Ctrl+Space", "Ins", "Ctrl+Del", "Del"} <= keys_in(window)


@pytest.mark.parametrize(
    ("platform", "phrases"),
    [
        ("linux", ["Ctrl+Space plays", "Insert adds a row and Ctrl+Delete removes"]),
        ("darwin", ["Cmd+Return plays", "Cmd+C and Cmd+V", "Cmd+Shift+N adds a row and Cmd+Delete removes"]),
    ],
)
def test_the_help_and_the_manual_name_the_platforms_keys(use_platform, window, platform, phrases):
    use_platform(platform)
    show_help(window)
    text = window.findChild(QPlainTextEdit).toPlainText()
    assert [phrase for phrase in phrases if phrase not in text] == []
    manual = (Path(__file__).parents[2] / "docs" / "installing.md").read_text(encoding="utf-8")
    assert [keys for keys in shortcuts.platform_keys() if f"| {shortcuts.as_labelled(keys)} " not in manual] == []


def test_a_mac_can_turn_the_tabs(use_platform, qtbot):
    use_platform("darwin")
    tabs = QTabWidget()
    qtbot.addWidget(tabs)
    for title in "abc":
        tabs.addTab(QWidget(), title)
    shortcuts.add_tab_keys(tabs)
    forward, back = tabs.findChildren(QShortcut)
    back.activated.emit()
    assert tabs.currentIndex() == 2
    forward.activated.emit()
    assert tabs.currentIndex() == 0
