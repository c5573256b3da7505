"""Importing real ships and large invented ones. The data folder holds the vessel files and their reference.csv."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from harness import Bench, main, table
from synthetic_ship import PORT, baplie

from portapp.files.json_files import load_instance


def _import(source: Path, port: str, out: Path, *options: str) -> tuple[float, float]:
    """Seconds and peak megabytes of the whole command."""
    began = time.perf_counter()
    command = [sys.executable, "-m", "portapp", "import", source, "--port", port, "--out", out, *options]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        raise RuntimeError(f"the import of {source} failed")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def ships(bench: Bench) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder, (bench.data / "reference.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            path = Path(folder, "call.json")
            cranes = 5 if int(row["discharge"]) + int(row["load"]) > 2000 else 3
            _import(bench.data / row["file"], row["port"], path, "--cranes", str(cranes))
            tasks = load_instance(path).tasks
            found = [sum(len(task.containers) for task in tasks if task.type == kind) for kind in ("discharge", "load")]
            results = [bench.solve(path, split=split) for split in (False, True)]
            plans = [f"{r.figures['makespan']:,.0f} {r.status}, {r.seconds:.2f} s" for r in results]
            matches = found == [int(row["discharge"]), int(row["load"])]
            rows.append([row["file"], row["port"], *found, "yes" if matches else "NO", cranes, *plans])
    table(["file", "port", "discharge", "load", "as reference", "cranes", "whole tasks", "split"], rows)


def large(bench: Bench) -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for containers in (12_500, 25_000, 50_000, 100_000):
            path = Path(folder, "ship.edi")
            path.write_text(baplie(containers), encoding="ascii")
            seconds, megabytes = _import(path, PORT, Path(folder, "call.json"))
            rows.append(
                [f"{containers:,}", f"{path.stat().st_size / 1e6:.1f} MB", f"{seconds:.2f} s", f"{megabytes:.0f} MB"]
            )
    table(["containers", "file", "`portapp import`", "peak memory"], rows)


def dialog(bench: Bench) -> None:
    """Needs a screen, or Xvfb."""
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from portapp.ui.shell.app import start_window

    window = start_window(QApplication([]))
    loop = QEventLoop()
    tick_times = []
    QTimer.singleShot(15_000, loop.quit)  # a planner takes a while to find the file
    loop.exec()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "ship.edi")
        path.write_text(baplie(25_000), encoding="ascii")
        timer = QTimer(interval=5)
        timer.timeout.connect(
            lambda: (tick_times.append(time.perf_counter()), window.importing.settled and loop.quit())
        )
        tick_times.append(time.perf_counter())
        window.open_files([path])
        timer.start()
        loop.exec()
    freeze = max(later - earlier for earlier, later in pairwise(tick_times))
    print(f"25,000 containers in the dialog: {tick_times[-1] - tick_times[0]:.2f} s, longest freeze {freeze:.2f} s\n")
    window.importing.reject()


if __name__ == "__main__":
    main(__doc__, {"ships": ships, "large": large, "dialog": dialog})
