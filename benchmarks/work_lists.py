"""The work lists of real ships, at every port of their files, as an independent foreman script judges them.

The data folder holds `vessels/` and `profiles/`. A ship with a STAF profile of its name is run with and without it.
The calls in `vessels/reference.csv` have a row each, and the others share one.
"""

import argparse
import csv
import re
import runpy
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from harness import table

import solvers
from portapp.files.csv_out import write_csv
from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.call.build import build_call
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ports import ports_of
from portapp.kinds.quay.call.sources import read_source, stowages_of
from portapp.kinds.quay.work_list import by_container
from portapp.runtime.kernels import use_user_cache
from solvers import InputError, TimeLimit

TITLES = (
    *("file", "port", "containers", "covers", "restows", "warned, restows off", "unmarked, restows off"),
    *("impossible, restows on", "wrong way", "gantry shifts / tiers"),
)
COUNTS = "containers", "covers", "restows", "warned", "unmarked", "impossible"
EITHER = False, True


class Verdict(NamedTuple):
    counts: Counter[str]
    wrong_way: float
    shifts: tuple[int, int]  # of the gantry, and the tiers

    def cells(self) -> list[str]:
        shifts = "{} / {}".format(*self.shifts) if self.shifts[0] else "0"
        return [*(f"{self.counts[name]:,}" for name in COUNTS), f"{self.wrong_way:.1%}", shifts]


def worst_of(verdicts: list[Verdict]) -> Verdict:
    """Each figure by itself."""
    return Verdict(
        Counter({name: max(each.counts[name] for each in verdicts) for name in COUNTS}),
        max(each.wrong_way for each in verdicts),
        max((each.shifts for each in verdicts), key=lambda pair: pair[0] / max(1, pair[1])),
    )


def calls(data: Path) -> Iterator[tuple[Path, str, Path | None]]:
    for path in sorted((data / "vessels").iterdir()):
        try:
            stowages = stowages_of([read_source(path)], Notes())
        except InputError as error:
            print(f"Left out: {error}", file=sys.stderr)
            continue
        profile = data / "profiles" / f"{path.stem}.staf.txt"
        for port in ports_of(stowages):
            try:
                build_call([read_source(path)], stowages, [port.code], ImportOptions(remembered_ship=False), Notes())
            except InputError:
                continue  # a port of loading that the ship has left behind
            yield path, port.code, None
            if profile.exists():
                yield path, port.code, profile


def aboard(path: Path, plan: Stowage, port: str, folder: Path) -> Path | None:
    """The plan for the foreman. Where the ship calls at another port first, that port's cargo has left it."""
    if plan.message != "BAPLIE":
        return None
    if not plan.next_port or port in (plan.port, plan.next_port):
        return path
    groups = re.sub(r"[\r\n]", "", path.read_text(encoding="latin-1")).split("LOC+147+")
    kept = [group for group in groups[1:] if not re.search(rf"LOC\+1[12]\+{plan.next_port}", group)]
    (folder / "aboard.edi").write_text("LOC+147+".join([groups[0], *kept]), encoding="latin-1")
    return folder / "aboard.edi"


def judged(path: Path, port: str, profile: Path | None, judge: Callable[..., dict], folder: Path) -> Verdict:
    """The worst of both sides, restows on and off, twins on and off, and whole and split tasks."""
    sources = [read_source(each) for each in (path, profile) if each]
    stowages = stowages_of(sources, Notes())
    on_board = aboard(path, stowages[0], port, folder)
    verdicts = []
    for side, restows, twins in product(("port", "starboard"), EITHER, EITHER):
        options = ImportOptions(side=side, restow_overstows=restows, twin_lift=twins, remembered_ship=False)
        call = build_call(sources, stowages, [port], options, Notes()).instance
        lifted = [container for task in call.tasks for container in task.containers]
        restowed = sum(container.in_the_way for container in lifted)
        for split in EITHER:
            plan = solvers.solve(call, settings={"split": split}, stop=TimeLimit(1)).require_plan()
            write_csv(folder / "list.csv", by_container(call, plan), ",")
            report = judge(folder / "list.csv", on_board, profile, side)
            unmarked = sum(report["impossible"].values())
            found = {"containers": len(lifted) - restowed, "covers": report["covers"], "restows": restowed // 2}
            if restows:
                found["impossible"] = unmarked + report["warned"]
            else:
                found |= {"warned": report["warned"], "unmarked": unmarked}
            wrong, right = report.get("wrong_way", 0), report.get("right_way", 0)
            shifts = report.get("gantry_shifts", 0), report["tiers"]
            verdicts.append(Verdict(Counter(found), wrong / max(1, wrong + right), shifts))
    return worst_of(verdicts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds vessels/ and profiles/")
    parser.add_argument("--foreman", type=Path, required=True, help="a script with judge(list, aboard, profile, side)")
    arguments = parser.parse_args()
    use_user_cache()
    judge = runpy.run_path(str(arguments.foreman))["judge"]
    with (arguments.data / "vessels" / "reference.csv").open(encoding="utf-8") as file:
        reference = {(row["file"], row["port"]) for row in csv.DictReader(file)}
    rows, others = [], []
    with tempfile.TemporaryDirectory() as folder:
        for path, port, profile in calls(arguments.data):
            verdict = judged(path, port, profile, judge, Path(folder))
            if (path.name, port) in reference:
                rows.append([path.name + (" with its profile" if profile else ""), port, *verdict.cells()])
            else:
                others.append(verdict)
    if others:
        rows.append([f"the worst of {len(others)} other calls", "", *worst_of(others).cells()])
    table(TITLES, rows)


if __name__ == "__main__":
    main()
