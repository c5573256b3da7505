"""The OOCL Beijing's call in the window: two revisions, hourly COARRIs, and a breakdown with a tow.

The data folder holds `vessels/` and `profiles/`. Each exported list goes to a foreman's script, if one is given.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).parents[1]))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from harness import table
from PySide6.QtWidgets import QApplication
from revisions import revised_text

from portapp.runtime import folders
from portapp.runtime.kernels import use_user_cache
from portapp.ui.shell.window import MainWindow
from portapp.workspace import preferences
from tests.app.helpers import read_csv
from tests.whole_call.planner import HOUR, Planner

_FILES = "vessels/oocl-beijing.edi", "profiles/oocl-beijing.staf.txt"
_CHANGES = 40


def _revision(planner: Planner, path: Path, number: int) -> Path:
    """Of containers in bays that no crane has begun."""
    begun = {row["bay"] for row in read_csv(planner.lists[-1]) if row["done"]}
    cells = {row["cell"] for row in read_csv(planner.lists[-1]) if row["bay"] not in begun}
    revised = planner.folder / f"revision-{number}.edi"
    revised.write_text(revised_text(path.read_text("latin-1"), cells, _CHANGES, seed=number), "latin-1")
    return revised


def _play(planner: Planner, data: Path) -> dict[str, list[float]]:
    """The seconds of each step, with the gangs' work and the export."""
    seconds: dict[str, list[float]] = {"revision": [], "report": [], "breakdown": []}

    def timed(name: str, step: Callable[..., None], *arguments: object) -> None:
        began = time.perf_counter()
        step(*arguments)
        seconds[name].append(time.perf_counter() - began)

    planner.plan([data / name for name in _FILES], "2026-03-02 07:00", cranes=5, restow_overstows=True)
    planner.adjust()
    first = _revision(planner, data / _FILES[0], 1)
    timed("revision", planner.revise, first)
    while not planner.is_done:
        timed("report", planner.let_an_hour_pass)
        if len(seconds["report"]) == 4:
            timed("revision", planner.revise, _revision(planner, first, 2))
        if len(seconds["report"]) == 6:
            timed("breakdown", planner.report_breakdown, "QC5", 3 * HOUR, planner.run.instance.bays + 2)
    return seconds


def _moves(rows: list[dict[str, str]]) -> Counter[tuple[str, str]]:
    return Counter((row["container"], row["action"]) for row in rows if row["container"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of instances")
    parser.add_argument("--foreman", type=Path, help="a script that fails on a list's impossible lift")
    arguments = parser.parse_args()
    use_user_cache()
    application = QApplication([])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folders.data_folder, preferences.settings_folder = lambda: folder / "data", lambda: folder / "settings"
        window = MainWindow()
        window.show()
        planner = Planner(window, folder, ":::OOCL BEIJING", seconds=3)
        seconds = _play(planner, arguments.data)
        lifted, listed = _moves(planner.gangs.lifted()), _moves(read_csv(planner.lists[-1]))
        assert lifted == listed and set(lifted.values()) == {1}
        rows = [[step, len(times), f"{median(times):.1f} s", f"{max(times):.1f} s"] for step, times in seconds.items()]
        table(["step", "times", "median", "longest"], rows)
        marked = [sum(bool(row["warning"]) for row in read_csv(path)) for path in planner.lists]
        print(f"{lifted.total():,} containers were lifted, each once. Warnings in each list: {marked}.")
        if arguments.foreman:
            ship = "--aboard", folder / "revision-2.edi", "--profile", arguments.data / _FILES[1]
            commands = ([sys.executable, arguments.foreman, path, *ship] for path in planner.lists)
            accepted = sum(not subprocess.run(command, capture_output=True).returncode for command in commands)
            print(f"The foreman accepts {accepted} of {len(planner.lists)} lists.")
        window.shut_down()
    application.quit()
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
