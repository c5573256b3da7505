"""Import, adjust, two revisions, hourly reports, a breakdown with a tow, a kill and the recovery, in the window."""

import subprocess
import sys
from collections import Counter
from itertools import product
from pathlib import Path

from PySide6.QtWidgets import QMessageBox

from solvers.quay.timing.polyline import bay_at
from tests.app.helpers import read_csv
from tests.revisions.calls import arrival, departure, off, on, through
from tests.test_reference_data import DATA
from tests.whole_call.first_shift import SECONDS, VESSEL
from tests.whole_call.planner import HOUR, Planner

FOREMAN = DATA.parent / "foreman.py"
BAYS = 2, 6, 10, 14, 18, 22, 26, 30
CELLS = [f"{bay:03}{row:02}{tier:02}" for bay, row, tier in product(BAYS, range(1, 5), (4, 6, 82, 84))]
THROUGH = [through(f"{bay:03}{row:02}02", 9000 + 10 * bay + row) for bay, row in product(BAYS, range(1, 5))]
DISCHARGES = [off(cell, 1000 + number) for number, cell in enumerate(CELLS)]
LOADS = [on(cell, 2000 + number) for number, cell in enumerate(CELLS)]


def revised_before_the_work():
    """Two containers are called off, one is added, and two change places."""
    first, second = LOADS[20], LOADS[100]
    loads = [unit for unit in LOADS if unit not in (first, second) and unit.cell not in ("0020184", "0180384")]
    return [*loads, first._replace(cell=second.cell), second._replace(cell=first.cell), on("0100186", 3001)]


def revised_during_the_work(lifted):
    """A container that is on board has another weight, two that are not are called off, and two are added."""
    loaded = {row["container"] for row in lifted if row["action"] == "on"}
    loads = revised_before_the_work()
    gone = [unit for unit in loads if unit.id not in loaded and unit.cell.endswith("0284")][-2:]
    heavier = next(unit for unit in loads if unit.id in loaded)
    loads = [unit._replace(weight="25000") if unit is heavier else unit for unit in loads if unit not in gone]
    return [*loads, on("0020486", 3002), on("0300486", 3003)]


def moves_in(rows):
    return Counter((row["container"], row["cell"], row["action"]) for row in rows if row["container"])


def ordered(loads):
    return Counter(
        [*((unit.id, unit.cell, "off") for unit in DISCHARGES), *((unit.id, unit.cell, "on") for unit in loads)]
    )


def work_until_killed(folder):
    command = [sys.executable, "-m", "tests.whole_call.first_shift", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]) as process:
        try:
            assert process.stdout.readline().strip() == b"saved"
        finally:
            process.kill()


def test_every_container_is_lifted_once_and_each_list_can_be_worked(window, tmp_path, monkeypatch):
    (tmp_path / "arrival.edi").write_text(arrival([*DISCHARGES, *THROUGH]), encoding="utf-8")
    for number, loads in enumerate((LOADS, revised_before_the_work()), 1):
        (tmp_path / f"departure-{number}.edi").write_text(departure([*loads, *THROUGH]), encoding="utf-8")
    work_until_killed(tmp_path)

    monkeypatch.setattr("portapp.ui.shell.workspace_window.ask", lambda *_: QMessageBox.StandardButton.Open)
    window.offer_recovery()
    planner = Planner(window, tmp_path, VESSEL, SECONDS)
    assert len(planner.run.result.plan.actual.moves) > len(planner.gangs.lifted()) > 60
    loads = revised_during_the_work(planner.gangs.lifted())
    (tmp_path / "departure-3.edi").write_text(departure([*loads, *THROUGH]), encoding="utf-8")
    planner.revise(tmp_path / "departure-3.edi")
    while not planner.is_done:
        planner.let_an_hour_pass()
        assert len(planner.lists) < 16

    call, plan = planner.run.instance, planner.run.result.plan
    assert moves_in(planner.gangs.lifted()) == ordered(loads)
    assert (call.revision, call.start.hour, call.cranes[0].breaks) == (2, 6, ((1800, 2400),))
    assert bay_at(plan.paths["QC3"], 2 * HOUR) == call.cranes[2].tows[0].bay == 10
    assert {task.crane for task in call.tasks if task.bay == len(BAYS)} == {"QC3"}
    assert not any(move.crane == "QC3" and HOUR < move.end < 2 * HOUR for move in plan.actual.moves)
    expected = [LOADS] * 2 + [revised_before_the_work()] * 4 + [loads] * 10
    for path, loads in zip(planner.lists, expected, strict=False):
        rows = read_csv(path)
        assert moves_in(rows) == ordered(loads), path.name
        assert not any(row["warning"] for row in rows), path.name
        if FOREMAN.exists():
            judged = subprocess.run(
                [sys.executable, FOREMAN, path, "--aboard", tmp_path / "arrival.edi"], capture_output=True, check=False
            )
            assert judged.returncode == 0, judged.stdout + judged.stderr
