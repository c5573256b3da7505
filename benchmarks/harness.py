"""What the benchmarks share: the data folder, solving with a second opinion, and Markdown output."""

import argparse
import csv
import importlib.util
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import solvers
from portapp.files.json_files import load_instance, to_json
from portapp.kernels import use_user_cache
from solvers import Result, TimeLimit


class Bench:
    def __init__(self, data: Path, referee: Path | None) -> None:
        self.data = data
        self.judged = 0
        self._judge = None
        if referee:
            spec = importlib.util.spec_from_file_location("referee", referee)
            assert spec and spec.loader
            spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
            self._judge = module.judge

    def cases(self, folder: str) -> Iterator[tuple[Path, dict[str, str]]]:
        with (self.data / folder / "reference.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                yield self.data / folder / f"{row['instance']}.json", row

    def solve(self, path: Path, method: str = "auto", seconds: float = 10, seed: int = 0, **settings: Any) -> Result:
        result = solvers.solve(load_instance(path), method, settings=settings, stop=TimeLimit(seconds), seed=seed)
        if self._judge and result.plan:
            self._judge(json.loads(path.read_text(encoding="utf-8")), json.loads(to_json(result.to_dict())))
            self.judged += 1
        return result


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
