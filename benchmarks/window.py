"""How quickly the window starts, draws and stops, and the memory of a large solve. Needs a screen, or Xvfb."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

SOLVE_SECONDS = 8  # after the first plan
CASES = {
    "quay": {"moves": 3000, "cranes": 4},
    "loading": {"jobs": 168, "agvs": 8},
    "agv": {"jobs": 250, "agvs": 7},
    "yard": {"jobs": 2400},
}


def watch_window(path: str, launched: float) -> dict[str, float]:
    """Runs in a process of its own, and presses Solve the moment that the window is up."""
    import portapp.cli

    portapp.cli.use_user_cache()
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from portapp.ui.shell.app import start_window

    app = QApplication([])
    window = start_window(app)
    tick_times: list[float] = []

    def wait(done: Callable[[], bool]) -> float:
        loop = QEventLoop()
        timer = QTimer(interval=5)
        began = time.perf_counter()
        timer.timeout.connect(lambda: (tick_times.append(time.perf_counter()), done() and loop.quit()))
        timer.start()
        loop.exec()
        window.repaint()
        return time.perf_counter() - began

    wait(lambda: window.windowHandle().isExposed())
    figures = {"window up": time.time() - launched}
    window.open_files([Path(path)])
    page = window.page
    page.panel.form.set_values({"direction": "free"})
    page.panel.time_limit.setValue(600)
    wait(lambda: True)
    pressed = time.perf_counter()
    tick_times[:] = [pressed]
    page.commands.solve()
    wait(lambda: page.display.view.plan is not None or page.solving.status().startswith("Preparing"))
    figures["plan or progress"] = time.perf_counter() - pressed
    wait(lambda: page.display.view.plan is not None)
    figures["first plan drawn"] = time.perf_counter() - pressed
    tick_times.append(time.perf_counter())
    wait(lambda: time.perf_counter() > pressed + figures["first plan drawn"] + SOLVE_SECONDS or not page.runner.busy)
    figures["longest freeze"] = max(later - earlier for earlier, later in pairwise(tick_times))
    page.runner.stop()
    figures["Stop"] = wait(lambda: not page.runner.busy)
    window.shut_down()
    return figures


def main() -> None:
    from harness import table

    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"PORTAPP_HOME": home}
        path = f"{home}/call.json"

        def run(*arguments: str) -> str:
            return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)

        def generate(kind: str = "quay", **settings: int) -> None:
            run("-m", "portapp", "generate", kind, "--out", path, *(f"--set={k}={v}" for k, v in settings.items()))

        rows = []
        for kind, settings in CASES.items():
            generate(kind, **settings)
            for start in ("cold", "warm"):
                rows.append([f"{kind}, {start}", json.loads(run(__file__, path, str(time.time())))])
                run("-m", "portapp", "solve", path, "--time-limit=1")  # waits for any compiling to end
        table(["", *rows[0][1]], [[name, *(f"{value:.2f} s" for value in row.values())] for name, row in rows])

        generate(moves=10_000, cranes=10, bays=40)
        for split in ("false", "true"):
            for direction in ("one-way", "free"):
                run("-m", "portapp", "solve", path, f"--set=split={split}", f"--set=direction={direction}")
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"Peak memory of any of these processes, with 10,000 moves and 10 cranes: {peak:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(watch_window(sys.argv[1], float(sys.argv[2]))))
    else:
        main()
