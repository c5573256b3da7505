"""Random calls on small ships, and a judge of their work lists that shares nothing with the product."""

import random
from collections import Counter
from itertools import groupby, pairwise, product

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Cell, Hazard
from portapp.kinds.quay.call.assembly import CallWork, assemble
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.rates import crane_rates
from portapp.kinds.quay.call.sources import record_of
from portapp.kinds.quay.work_list import by_container
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.ship import Cover, Ship, ShipBay

ROWS = [8, 6, 4, 2, 0, 1, 3, 5, 7]  # from port to starboard; the outermost are on deck only
COVERS = (Cover(hold=(6, 4), deck=(8, 4)), Cover(hold=(2, 1), deck=(2, 1)), Cover(hold=(3, 5), deck=(3, 7)))


def ship(bays=(2, 6, 10), covers=COVERS):
    return Ship(bays=[ShipBay(name=f"{bay:02}", numbers=(bay - 1, bay, bay + 1), covers=covers) for bay in bays])


def box(cell, size="", **cargo):
    cell = Cell.parse(cell) if isinstance(cell, str) else cell
    return Box(cell, size=size or ("22G1" if cell.bay % 2 else "45G1"), **{"kilograms": 20_000, **cargo})


def work(off=(), on=(), stay=(), on_ship=None):
    """Each container is a cell's number or a box."""
    off, on, stay = ([each if isinstance(each, Box) else box(each) for each in part] for part in (off, on, stay))
    moves = [Move(each, each.cell, "discharge", False) for each in off]
    return CallWork(moves + [Move(each, each.cell, "load", True) for each in on], stay, on_ship or ship())


def built(call_work, notes=None, **options):
    options = ImportOptions.parse({"cranes": 1, **options})
    rates = crane_rates(options, options.cranes)
    cranes = [{"id": f"QC{k + 1}", "bay": 1 + 2 * k, "travel": 20, "rates": each} for k, each in enumerate(rates)]
    fields = assemble(call_work, options, notes or Notes(), rates)
    return QuayInstance.parse({**fields, "cranes": cranes, "source": record_of([], [], options)})


def one_after_another(call):
    """A plan in which the first crane does every task in turn. The list of lifts needs no paths."""
    done, pieces = set(), []
    while len(done) < len(call.tasks):
        task = next(task for task in call.tasks if task.id not in done and done.issuperset(task.after))
        start = pieces[-1]["end"] if pieces else 0
        pieces.append(
            {"crane": "QC1", "task": task.id, "moves": task.moves, "start": start, "end": start + task.time_on(0)}
        )
        done.add(task.id)
    return QuayPlan.parse({"work": pieces, "paths": {}})


def work_list(call, plan=None):
    titles, *rows = by_container(call, plan or one_after_another(call))
    return sorted((dict(zip(titles, row, strict=True)) for row in rows), key=lambda row: float(row["start"]))


def random_work(seed):
    """Stacks of 20 ft under 40 ft, with cargo that stays anywhere in them, and some restows to other stacks."""
    rng = random.Random(seed)
    staying_share = rng.choice([0, 0.1, 0.5])
    off, on, stay = [], [], []

    def cargo(cell):
        return box(
            cell,
            size=rng.choice(["22G1", "22G1", "20DV", "25G1"]) if cell.bay % 2 else "45G1",
            id=f"C{len(off) + len(on) + len(stay)}",
            kilograms=rng.choice([None, 4000, 20_000, 22_000, 24_000, 24_000, 34_000]),
            hazards=(Hazard("3"),) * (rng.random() < 0.05),
            oversize=rng.random() < 0.03,
        )

    def tier(bay, row, number, is_short):
        return [Cell.at(each, row, number) for each in ((bay - 1, bay + 1) if is_short else (bay,))]

    for bay, (bottom, rows) in product((2, 6, 10), ((2, ROWS[1:-1]), (82, ROWS))):
        for row in rng.sample(rows, rng.randint(0, len(rows))):
            short_off, short_on = rng.choices([0, 0, 1, 2], k=2)  # tiers of 20 ft
            high_off, high_on = rng.choices(range(5), k=2)
            for level in range(4):
                before = tier(bay, row, bottom + 2 * level, level < short_off) if level < high_off else []
                kept = [cell for cell in before if rng.random() < staying_share]
                after = before if kept else tier(bay, row, bottom + 2 * level, level < short_on)
                for cell in before:
                    (stay if cell in kept else off).append(cargo(cell))
                for cell in after:
                    if level < high_on and cell not in kept:
                        on.append(cargo(cell))
    moves, _, _ = work(off, on)
    for _ in range(3 if rng.random() < 0.4 and off and on else 0):
        first, second = rng.randrange(len(off)), len(off) + rng.randrange(len(on))
        if (
            "restow" not in (moves[first].type, moves[second].type)
            and moves[first].cell.bay % 2 == moves[second].cell.bay % 2
        ):
            moves[first] = moves[first]._replace(type="restow")
            moves[second] = moves[second]._replace(type="restow", box=moves[first].box)
    return CallWork(moves, stay, ship(covers=rng.choice([COVERS, ()])))


def place(row):
    """The 20 ft bays, the index of the row from port, and the tier."""
    return _place(row["cell"])


def _place(cell):
    bay = int(cell[:3])
    return frozenset([bay] if bay % 2 else [bay - 1, bay + 1]), ROWS.index(int(cell[3:5])), int(cell[5:])


def _span(first, last):
    return set(range(ROWS.index(first), ROWS.index(last) + 1))


def impossible_rows(rows, call_work):
    """The indices of the rows that cannot be lifted, by the list, the cargo on arrival and the ship's covers."""
    arrival = [each.cell for each in call_work.staying] + [move.cell for move in call_work.moves if not move.onto_ship]
    aboard = [_place(str(cell)) for cell in arrival]
    known = {cover.name: (_span(*cover.hold), _span(*cover.deck)) for cover in call_work.ship.bays[0].covers}
    uncovered = {bay.name: {} for bay in call_work.ship.bays}
    ashore = set()
    found = set()

    def deck_cargo(bay, across):
        return any(tier > 80 and x in across and bays & {bay - 1, bay + 1} for bays, x, tier in aboard)

    for index, row in enumerate(rows):
        bay, off = int(row["bay"]), uncovered[row["bay"]]
        if row["move_type"] == "hatch":
            span = _span(*map(int, row["cover"].split(" to "))) if row["cover"] else _span(8, 7)
            hold, deck = known.get(row["cover"], (span, span))
            is_wrong = deck_cargo(bay, deck)
            if row["action"] == "open":
                off[row["cover"]] = hold, deck
            else:
                del off[row["cover"]]
        else:
            bays, x, tier = here = place(row)
            if row["action"] == "off":
                aboard.remove(here)
                ashore.add(row["container"])
            is_wrong = any(bays & b and x == other and tier <= t < tier + 40 for b, other, t in aboard)
            is_wrong |= row["move_type"] == "restow" and row["container"] not in ashore
            if tier < 80:
                above = next((deck for hold, deck in known.values() if x in hold), {x})
                is_wrong |= not any(x in hold for hold, _ in off.values()) or deck_cargo(bay, above)
            else:
                is_wrong |= any(x in deck for _, deck in off.values())
            if row["action"] == "on":
                aboard.append(here)
        if is_wrong:
            found.add(index)
    assert not any(uncovered.values()), "a cover is left off"
    listed = Counter(_place(row["cell"]) for row in rows if row["action"] == "on")
    loads = Counter(_place(str(move.cell)) for move in call_work.moves if move.onto_ship)
    assert listed >= loads, "a load is left out"
    assert len(aboard) == len(call_work.staying) + loads.total()
    return found


def hoists(rows):
    """The rows of containers, with the two of a twin lift together."""
    return [list(group) for _, group in groupby((row for row in rows if row["cell"]), key=lambda row: row["sequence"])]


def gantry(hoist):
    return sum(int(row["cell"][:3]) for row in hoist) / len(hoist)


def shifts_and_tiers(rows):
    lifts = hoists(rows)
    shifts = sum(a[0]["bay"] == b[0]["bay"] and gantry(a) != gantry(b) for a, b in pairwise(lifts))
    return shifts, len({(hoist[0]["action"], gantry(hoist), hoist[0]["cell"][5:]) for hoist in lifts})
