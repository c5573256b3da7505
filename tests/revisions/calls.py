"""Invented ships on arrival and departure, seeded revisions of them, and ways to take those in."""

import random
from collections import Counter
from itertools import count, product

from portapp.files.notes import Notes
from portapp.kinds.quay.call.sources import stowages_as_sent
from portapp.kinds.quay.progress.carried_past import done_lifts
from portapp.kinds.quay.revision.reading import read_revised
from portapp.kinds.quay.revision.update import update_call
from solvers import Keep
from solvers.quay.lifts import lifts
from tests.vessel.ships import BEFORE, HERE, NEXT, Unit, imported, plan
from tests.vessel.stowages import one_after_another

_NAMES = count()


def name(number):
    return f"PAPU{number:07}"


def off(cell, number, **fields):
    return Unit(cell, name(number), BEFORE, HERE, **fields)


def on(cell, number, **fields):
    return Unit(cell, name(number), HERE, NEXT, **fields)


def through(cell, number, **fields):
    return Unit(cell, name(number), BEFORE, NEXT, **fields)


THROUGH = [through("0100182", 90), through("0140182", 91)]
DISCHARGES = [off("0020182", 1), off("0020102", 2), off("0100282", 3)]
LOADS = [on("0020102", 11), on("0020182", 12), on("0020184", 13), on("0060182", 14), on("0060282", 15)]


def arrival(units=(*DISCHARGES, *THROUGH), **header):
    return plan(units, **header)


def departure(units=(*LOADS, *THROUGH), **header):
    return plan(units, HERE, NEXT, **header)


def call_of(folder, *contents, **options):
    """The call of these files, or of the usual two."""
    contents = contents or (arrival(), departure())
    return imported(folder, *contents, ports=[HERE], keep_source=True, **{"cranes": 1, **options}).instance


def written(folder, content):
    path = folder / f"revised{next(_NAMES)}.txt"
    path.write_text(content, encoding="utf-8")
    return path


def updated(folder, call, *contents, done=(), scope="auto", real_cells=None, then=None, **values):
    sources, notes = read_revised([written(folder, content) for content in contents], call), Notes()
    stowages = stowages_as_sent(sources, notes)
    return update_call(call, sources, stowages, notes, done, scope, values, real_cells=real_cells, then=then)


def done_through(call, number, onto_ship=True):
    """The lifts of one crane that works task by task, up to that of this container."""
    worked = one_after_another(call)
    last = next(
        lift
        for lift in lifts(call, worked)
        if lift.onto_ship == onto_ship and name(number) in [box.id for box in lift.containers]
    )
    return done_lifts(call, Keep(worked, last.end))


def moves_of(call, in_the_way=False):
    """Each as whether it goes onto the ship, its number and its cell."""
    return Counter(
        (lift.onto_ship, box.id, box.cell)
        for lift in lifts(call, one_after_another(call))
        for box in lift.containers
        if box.in_the_way == in_the_way
    )


def changes_of(update):
    return sorted((change.kind, change.move.box.id) for change in update.changes)


def tasks_in(call, bay):
    return [task for task in call.tasks if call.bay_name(task.bay) == bay]


class RandomShip:
    """Stacks whose through cargo is at the bottom, though it may stand on a cover. Revisions keep them whole."""

    def __init__(self, seed):
        self.rng, self._numbers = random.Random(seed), count(1)
        self._stacks = {}
        for bay, row, bottom in product((2, 6, 10, 14), range(1, 5), (2, 82)):
            heights = self.rng.choice([0, 0, 0, 1]), *self.rng.choices(range(3), k=2)
            self._stacks[bay, row, bottom] = [[next(self._numbers) for _ in range(n)] for n in heights]
        self._stacks[2, 1, 2][0], self._stacks[14, 1, 2][0] = [next(self._numbers)], [next(self._numbers)]
        self._weights = {}

    def units(self, side):
        make, found = (off, on)[side], []
        for (bay, row, bottom), (staying, *moved) in self._stacks.items():
            for level, number in enumerate([*staying, *moved[side]]):
                cell, weight = f"{bay:03}{row:02}{bottom + 2 * level:02}", self._weights.get(number, "20000")
                found.append((through if number in staying else make)(cell, number, weight=weight))
        return found

    def files(self):
        return arrival(self.units(0)), departure(self.units(1))

    def revise(self, side):
        """Adds, removes, moves and reweighs a few containers in one or two bays, and gives that side's new file."""
        bays = self.rng.sample((2, 6, 10, 14), self.rng.randint(1, 2))
        stacks = [stack[1 + side] for place, stack in self._stacks.items() if place[0] in bays]
        for what in self.rng.choices(("add", "remove", "move", "weigh"), k=self.rng.randint(1, 5)):
            stack, other = self.rng.sample(stacks, 2)
            if what == "add" or not stack:
                stack.append(next(self._numbers))
            elif what == "weigh":
                self._weights[self.rng.choice(stack)] = str(self.rng.randint(3, 30) * 1000 + 1)
            else:
                number = stack.pop(self.rng.randrange(len(stack)))
                other += [number] if what == "move" else []
        return self.files()[side]
