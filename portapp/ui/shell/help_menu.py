"""The Help menu."""

import platform

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QPlainTextEdit, QVBoxLayout, QWidget

from portapp.runtime.log import latest_lines, log_file
from portapp.runtime.version import installed_version
from portapp.ui import shortcuts
from portapp.ui.widgets import fit_to_screen, open_once

_HELP = """Open a vessel's file or an example, press Solve, and export the plan.

KEYS
F3 sets the roster of shifts and meals, the prices of gangs, and the sailing time.
F4 sets a ship's covers, deckhouse and funnel, and how it is worked.
F5 solves, and Shift+F5 runs all methods. Esc stops and keeps the best plan so far.
F6 replans from the playback time, and can tow a broken crane clear.
F7 compares two runs, F8 follows a call and F9 makes a study.
Shift+F6 takes in real progress, and replans the rest.
{keys.play} plays the plan. Ctrl++ and Ctrl+- zoom around the playback time, and Ctrl+0 resets that.
In the tables, Ctrl+C and Ctrl+V copy to and from Excel, {keys.add_row} adds a row and {keys.remove_rows} removes rows.

DURING THE CALL
Open or drop a revised BAPLIE or MOVINS, and it is offered as an update that keeps pins, breaks and done work.
Real progress takes a COARRI, or a table of containers and times. Plan → Watch a folder takes each that arrives.
In the bay plan a click ticks a container as done, or takes that back. Shift+click ticks all of the bay up to it.
By keyboard there, the arrows choose a container, Space ticks it, and Ctrl+A ticks the bay. A right click has more.
In the grid the real moves are then narrow bars, and the plan as it stood is their outline.
The forecast plays the plan many times with varying cranes and with breakdowns. "9 in 10 by 04:10" means that nine
runs in ten finish by then, and "on time" is the share that meets the sailing time.

GANGS
With the aim Time against gangs, the chart shows a plan for each number of gang shifts, and the sailing time.
A star marks the cheapest plan on time; click another to see it. The Gangs tab lists what to order for each shift.

MOUSE
The wheel zooms, dragging moves the view, and a double click resets it.
Rest the pointer on anything to have it explained; click it to find it in the tables.
In a quay plan, drag work onto another crane's path or to another time. Shift+drag draws a break.
A right click splits or pins a task; Plan → Adjust does the same by keyboard.

WORDS
AGV: an automated guided vehicle, which carries containers between quay and yard.
ASC, RMG: an automated stacking crane, or rail-mounted gantry, of a yard block.
Bound: a proven time that no plan can beat. A plan that meets it is the best possible.
Double cycling: each AGV takes a load and a discharge in turn.
Dual cycling: a quay crane takes a load out and brings a discharge back.
Gang shift: one gang on one crane for one shift, which is paid in full.
Reshuffle: a move that takes a container off one that is wanted.
Run: one solve, with its settings, its data and its plan."""


def _show_text(parent: QWidget, title: str, text: str) -> QPlainTextEdit:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    page = QPlainTextEdit(text, readOnly=True, tabChangesFocus=True)
    close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    layout = QVBoxLayout(dialog)
    layout.addWidget(page)
    layout.addWidget(close)
    close.rejected.connect(dialog.reject)
    fit_to_screen(dialog, 860, 520)
    open_once(dialog)
    return page


def show_help(parent: QWidget) -> None:
    """Show the keys of this platform, the uses of the mouse and the trade's words."""
    _show_text(parent, "How to use PortApp", shortcuts.as_labelled(_HELP.format(keys=shortcuts.platform_keys())))


def show_about(parent: QWidget) -> None:
    """Show the versions that a report of a fault should name."""
    text = f"PortApp {installed_version()}\n\nPython {platform.python_version()}, Qt {qVersion()}"
    open_once(QMessageBox(QMessageBox.Icon.NoIcon, "About PortApp", text, QMessageBox.StandardButton.Ok, parent))


def show_log(parent: QWidget) -> None:
    """Show the end of the log, and where its file is."""
    page = _show_text(parent, "Log", f"{latest_lines()}\nThis is {log_file()}")
    page.moveCursor(page.textCursor().MoveOperation.End)
