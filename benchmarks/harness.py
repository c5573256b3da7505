"""What the benchmarks share: the data folder, solving with an independent check, and Markdown output."""

import argparse
import csv
import importlib.util
import json
import resource
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import solvers
from portapp.files.json_files import load_instance, to_json
from portapp.runtime.kernels import use_user_cache
from solvers import Result, TimeLimit


class Bench:
    def __init__(self, data: Path, referee: Path | None) -> None:
        self.data = data
        self.judged = 0
        self._judge = None
        if referee:
            spec = importlib.util.spec_from_file_location("referee", referee)
            assert spec and spec.loader
            module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            self._judge = module.judge

    def cases(self, folder: str) -> Iterator[tuple[Path, dict[str, str]]]:
        with (self.data / folder / "reference.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                yield self.data / folder / f"{row['instance']}.json", row

    def solve(
        self,
        source: Any,
        method: str = "auto",
        seconds: float = 10,
        seed: int = 0,
        on_progress: Any = None,
        **settings: Any,
    ) -> Result:
        """`source` is a file or an instance."""
        instance = load_instance(source) if isinstance(source, Path) else source
        result = solvers.solve(
            instance, method, settings=settings, stop=TimeLimit(seconds), on_progress=on_progress, seed=seed
        )
        self.judge(source, result)
        return result

    def judge(self, source: Any, result: Result) -> None:
        if self._judge and result.plan:
            text = source.read_text(encoding="utf-8") if isinstance(source, Path) else to_json(source.to_dict())
            self._judge(json.loads(text), json.loads(to_json(result.to_dict())))
            self.judged += 1


def peak_memory() -> str:
    return f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB\n"


def frame_time(instance: Any, plan: Any) -> str:
    """The time to draw a frame of the playback, in a view as large as on a full HD screen."""
    from PySide6.QtWidgets import QApplication

    from portapp.ui.kinds.registry import views_of

    app = QApplication.instance() or QApplication([])
    seconds = []
    view = views_of(instance).view()
    view.resize(1300, 700)
    view.show_plan(instance, plan)
    view.show()
    for frame in range(300):
        began = time.perf_counter()
        view.set_time(1000 + 2 * frame)
        app.processEvents()
        seconds.append(time.perf_counter() - began)
    seconds = sorted(seconds[10:])
    return f"{1000 * seconds[len(seconds) // 2]:.0f} ms at the median, {1000 * seconds[-1]:.0f} ms at most."


def table(titles: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (titles, ["---"] * len(titles), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def main(description: str | None, parts: Mapping[str, Callable[[Bench], None]]) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of instances")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; default all")
    parser.add_argument("--referee", type=Path, help="a script whose judge(instance, result) must accept every plan")
    arguments = parser.parse_args()
    use_user_cache()
    bench = Bench(arguments.data, arguments.referee)
    for name in arguments.parts or parts:
        print(f"## {name}\n", flush=True)
        parts[name](bench)
    if arguments.referee:
        print(f"The referee accepted all {bench.judged} results.")
