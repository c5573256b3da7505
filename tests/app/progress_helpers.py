"""A small call on the clock, and reports of its moves."""

from datetime import datetime, timedelta

from portapp.files.json_files import save
from solvers.quay.lifts import lifts
from tests.app.helpers import PATIENCE, solve
from tests.vessel.stowages import box, built, work

START = datetime(2026, 3, 2, 8)


def open_call(qtbot, window, folder):
    """Each of two cranes discharges twelve containers from the deck of its bay."""
    cells = [f"{bay:03}{row:02}{tier}" for bay in (2, 10) for tier in (82, 84) for row in range(1, 7)]
    call = built(work(off=[box(cell, id=f"TSTU{cell}") for cell in cells]), cranes=2)
    save(folder / "call.json", call.revised(name="Test ship", start=START))
    window.open_files([folder / "call.json"])
    solve(qtbot, window)
    return window.page


def set_clock(monkeypatch, seconds):
    """The computer's, counted from the start of work."""
    monkeypatch.setattr(
        "portapp.kinds.quay.progress.now.computer_time", lambda: (START + timedelta(seconds=seconds)).astimezone()
    )


def lifts_of(page, crane=None):
    run = page.document.usable
    return [lift for lift in lifts(run.instance, run.result.plan) if crane in (None, lift.crane)]


def made(page):
    """When each real move ended, by its container."""
    actual = page.document.usable.result.plan.actual
    return {move.container: move.end for move in actual.moves} if actual else {}


def slowly(page, count, crane="QC1", each=150):
    """The crane's first containers, with the times at which they ended."""
    return {lift.containers[0].id: each * turn for turn, lift in enumerate(lifts_of(page, crane)[:count], 1)}


def write_report(path, times):
    rows = [f"{name},{START + timedelta(seconds=seconds):%Y-%m-%d %H:%M:%S}\n" for name, seconds in times.items()]
    path.write_text("".join(["container,time\n", *rows]))
    return path


def settled(qtbot, page):
    dialog = page.progress.dialog
    qtbot.waitUntil(lambda: dialog.settled, timeout=PATIENCE)
    return dialog


def replan(qtbot, page):
    page.progress.dialog.accept()
    qtbot.waitUntil(lambda: not (page.progress.dialog or page.runner.busy), timeout=PATIENCE)
