"""Real ships revised by seeded changes to their text. The data folder holds `vessels/` and `profiles/`."""

import random
import re
import tempfile
import time
from pathlib import Path
from typing import Any

from harness import Bench, main, peak_memory, table

from portapp.files.notes import Notes
from portapp.kinds.quay.call.build import build_call
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ports import suggest_ports
from portapp.kinds.quay.call.sources import read_source, stowages_as_sent, stowages_of
from portapp.kinds.quay.progress.carried_past import done_lifts
from portapp.kinds.quay.revision import replans
from portapp.kinds.quay.revision.reading import read_revised
from portapp.kinds.quay.revision.update import update_call
from solvers import Keep, TimeLimit

_SHIPS = {  # the files, the port, and the cranes
    "OOCL Beijing": (["vessels/oocl-beijing.edi", "profiles/oocl-beijing.staf.txt"], "USLGB", 5),
    "MSC Asya": (["vessels/msc-asya.edi"], "", 4),
    "Maersk Sofia": (["vessels/maersk-sofia.txt"], "", 3),
    "Del Monte Rose": (["vessels/del-monte-rose-movins.edi"], "", 2),
}
_SHARES_DONE = 0, 0.4
_CHANGES = 10, 100
_CELL = "LOC+147+"


def revised_text(text: str, cells: set[str], changes: int, seed: int) -> str:
    """Of the containers in these cells, some are taken off the top, replaced, swapped or weighed again."""
    rng = random.Random(seed)
    head, *groups = re.sub(r"[\r\n]", "", text).split(_CELL)
    moved = [index for index, group in enumerate(groups[:-1]) if group[:7] in cells and "HAN+" not in group]
    tops = {groups[index][:5]: index for index in sorted(moved, key=lambda index: groups[index][:7])}
    for index in rng.sample(moved, min(changes, len(moved))):
        what, group = rng.choice(("remove", "replace", "swap", "weigh")), groups[index]
        if what == "remove":
            groups[tops.get(group[:5], index)] = ""
        elif what == "replace":
            groups[index] = re.sub(r"EQD\+CN\+[^+]*", f"EQD+CN+REVU{rng.randrange(10**7):07}", group)
        elif what == "weigh":
            groups[index] = re.sub(r"KGM:[0-9.]+", f"KGM:{rng.randint(4000, 28000)}", group)
        elif group:
            same_size = [each for each in moved if groups[each] and int(groups[each][:3]) % 2 == int(group[:3]) % 2]
            other = rng.choice(same_size)
            groups[index], groups[other] = group[:7] + groups[other][7:], groups[other][:7] + group[7:]
    return _CELL.join([head, *filter(None, groups)])


def _call(paths: list[Path], port: str, cranes: int) -> Any:
    sources = [read_source(path) for path in paths]
    stowages = stowages_of(sources, Notes())
    options = ImportOptions(cranes=cranes, restow_overstows=True)
    return build_call(sources, stowages, [port] if port else suggest_ports(stowages), options, Notes()).instance


def _row(bench: Bench, call: Any, result: Any, path: Path, share: float) -> list[object]:
    keep = Keep(result.plan, share * result.figures["makespan"]) if share else None
    began = time.perf_counter()
    sources, notes = read_revised([path], call), Notes()
    update = update_call(call, sources, stowages_as_sent(sources, notes), notes, done_lifts(call, keep) if keep else ())
    taken_in = time.perf_counter()
    kept = replans.kept_plan(update, result, keep)
    carried = time.perf_counter()
    best = replans.best_plan(update, result, keep, kept, TimeLimit(replans.SEARCH_SECONDS))
    ended = time.perf_counter()
    for offer in (kept, best):
        if offer.edit:
            bench.judge(update.new, offer.edit.result)
    cost = kept.why_not or best.why_not or f"{max(0, kept.makespan - best.makespan) / 60:.0f}"
    seconds = (f"{span:.2f}" for span in (taken_in - began, carried - taken_in, ended - began))
    return [len(update.changes), sum(bool(change.lifted) for change in update.changes), *seconds, cost]


def revisions(bench: Bench) -> None:
    """Seconds to take a revision in, to carry the plan over, and in all with the search for the best new plan."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (files, port, cranes) in _SHIPS.items():
            paths = [bench.data / file for file in files]
            call = _call(paths, port, cranes)
            result = bench.solve(call, seconds=2, split=True, tidy=600)
            cells = {container.cell for task in call.tasks for container in task.containers}
            for changes in _CHANGES:
                path = Path(folder) / f"revised-{changes}.edi"
                path.write_text(revised_text(paths[0].read_text("latin-1"), cells, changes, seed=changes), "latin-1")
                moves = sum(task.cargo_moves for task in call.tasks)
                for share in _SHARES_DONE:
                    rows.append([name, moves, f"{share:.0%}", *_row(bench, call, result, path, share)])
    titles = ["ship", "moves", "done", "changes", "lifted", "taken in", "carried", "in all", "keeping costs (min)"]
    table(titles, rows)
    print(peak_memory())


if __name__ == "__main__":
    main(__doc__, {"revisions": revisions})
