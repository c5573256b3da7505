"""Quality and speed of the loading methods. The data folder holds the instances and their reference.csv."""

import statistics
import time

from harness import Bench, main, peak_memory, table

from portapp.files.json_files import load_instance

_LARGE = 1000  # jobs


def _cases(bench: Bench, fewest: int, most: int) -> list:
    return [(path, row) for path, row in bench.cases(".") if fewest <= len(load_instance(path).jobs()) <= most]


def quality(bench: Bench) -> None:
    rows, gaps = [], []
    for path, row in bench.cases("."):
        jobs = len(load_instance(path).jobs())
        result = bench.solve(path, seconds=30 if jobs > _LARGE else 10)
        simple_makespans = [
            bench.solve(path, method, seconds=3).figures["makespan"] for method in ("tail", "branch-bound", "beam")
        ]
        gap = result.figures["makespan"] / result.bound - 1
        if 76 <= jobs <= _LARGE:
            gaps.append(gap)
        auto_cells = [
            f"{result.figures['makespan']:g}",
            f"{result.bound:g}",
            f"{gap:.2%}",
            f"{result.progress[0][0]:.3f} s",
        ]
        rows.append(
            [
                row["instance"],
                row["best_known"],
                *(f"{value:g}" for value in simple_makespans),
                *auto_cells,
                f"{result.seconds:.2f} s",
            ]
        )
    table(
        [
            "instance",
            "plain annealing",
            "`tail`",
            "`branch-bound`",
            "`beam`",
            "`auto`",
            "its bound",
            "gap",
            "first plan",
            "time",
        ],
        rows,
    )
    print(f"Mean gap from 76 to 168 jobs: {statistics.mean(gaps):.2%}.")
    print(peak_memory())


def widths(bench: Bench) -> None:
    """Each cell: the mean and largest distance from the best of all widths, and the mean time."""
    paths = [path for path, _ in _cases(bench, 76, _LARGE)]
    beams = 1, 2, 4, 10
    filters = 5, 10, 15, 20, 25
    results = {
        (b, f): [bench.solve(path, "beam", beam_width=b, filter_width=f) for path in paths]
        for b in beams
        for f in filters
    }
    best = [min(runs[i].figures["makespan"] for runs in results.values()) for i in range(len(paths))]

    def cell(runs: list) -> str:
        gaps = [result.figures["makespan"] / least - 1 for result, least in zip(runs, best, strict=True)]
        return f"{statistics.mean(gaps):.1%}, {max(gaps):.1%}, {1000 * statistics.mean(r.seconds for r in runs):.0f} ms"

    table(["beam", *(f"filter {f}" for f in filters)], [[b, *(cell(results[b, f]) for f in filters)] for b in beams])


def chart(bench: Bench) -> None:
    """Needs a screen, or Xvfb."""
    from PySide6.QtWidgets import QApplication

    from portapp.ui.kinds.loading.view import LoadingView

    app = QApplication([])
    path, _ = _cases(bench, _LARGE, 10**6)[0]
    view = LoadingView()
    plan = bench.solve(path, "tail").plan
    view.resize(1300, 700)
    view.show()
    actions = {
        "a new plan": lambda frame: view.show_plan(load_instance(path) if frame == 0 else view.instance, plan),
        "playback": lambda frame: view.set_time(100 * frame),
        "zooming": lambda frame: view.gantt.plot.setXRange(0, 30_000 * 0.93**frame),
    }
    rows = []
    for name, act in actions.items():
        seconds = []
        for frame in range(30):
            began = time.perf_counter()
            act(frame)
            app.processEvents()
            seconds.append(time.perf_counter() - began)
        rows.append([name, f"{1000 * statistics.median(seconds):.0f} ms"])
    table(["redrawing the largest instance for", "median"], rows)


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (quality, widths, chart)})
