"""Edits of a planned call: a real ship with its profile, on a roster, with six cranes and shared tasks."""

import time
from collections.abc import Callable
from statistics import median

from harness import Bench, main, peak_memory, table
from rostered_ships import ShipFiles, rostered_call

from portapp.kinds.quay.call.sources import read_source
from portapp.kinds.quay.carrying.carry import carry
from portapp.kinds.quay.editing.tables import Cranes, Tasks, Vessel
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.tables.draft import Draft
from portapp.tables.table import Table
from portapp.workspace.document import Document
from solvers import Keep, TimeLimit, solve
from solvers.quay.lifts import lifts

_FILES = "vessels/oocl-beijing.edi", "profiles/oocl-beijing.staf.txt"
_SETTINGS = {"split": True, "tidy": 600}
_NOW = 6 * 3600
_REPEATS = 7


def _typing(table: Table, row: int, key: str, text: str) -> Callable[[Draft], Draft]:
    column = [column.key for column in table.columns].index(key)
    return lambda draft: table.edit(draft, (row, column), text)


EDITS = {
    "start": _typing(Vessel(), 0, "start", "2027-03-01 07:10"),
    "rate": _typing(Cranes(), 1, "single", "25"),
    "break": _typing(Cranes(), 2, "breaks", "15:00-16:00"),
    "a task's time": _typing(Tasks(), 40, "time", "3000"),
}


def documents(bench: Bench) -> dict[str, Document]:
    """Each with its plan: before the work, after a replan, and after six hours of real moves."""
    ship = ShipFiles("", [read_source(bench.data / name) for name in _FILES], "USLGB")
    call = rostered_call(ship, 6)
    first = bench.solve(call, seconds=3, **_SETTINGS)
    made = (lift for lift in lifts(call, first.plan) if lift.end <= _NOW)
    reports = [Report(box.id, lift.end, crane=lift.crane) for lift in made for box in lift.containers]
    keeps = {"replanned": Keep(first.plan, _NOW), "real moves": take_in(call, first, reports, _NOW).keep}
    results = {name: solve(call, settings=_SETTINGS, stop=TimeLimit(2), keep=keep) for name, keep in keeps.items()}
    opened = {}
    for name, result in ({"first plan": first} | results).items():
        opened[name] = Document(call)
        opened[name].add_run(call, result)
    return opened


def _milliseconds(action: Callable[[], object]) -> float:
    began = time.process_time()
    action()
    return 1000 * (time.process_time() - began)


def _row(bench: Bench, document: Document, edit: Callable[[Draft], Draft]) -> list[str]:
    old = document.shown
    whole, alone = [], []
    for _ in range(_REPEATS):
        whole.append(_milliseconds(lambda: document.edit(edit(document.draft))))
        run = document.usable
        alone.append(_milliseconds(lambda: carry(old.instance, old.result, document.instance)))
        document.undo()
    if not run.result.replan:  # the referee holds past work to the new rates too
        bench.judge(run.instance, run.result)
    return [f"{median(alone):.0f} ms", f"{median(whole):.0f} ms", run.note]


def retiming(bench: Bench) -> None:
    """Processor time, at the median. The whole edit reads the cell, validates the call, retimes and checks."""
    rows = []
    for state, document in documents(bench).items():
        rows += [[state, name, *_row(bench, document, edit)] for name, edit in EDITS.items()]
    print(document.instance.summary(), end="\n\n")
    table(["plan", "edit", "retimed and checked", "whole edit", "the line above the view"], rows)
    print(peak_memory())


if __name__ == "__main__":
    main(__doc__, {"retiming": retiming})
