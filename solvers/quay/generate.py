"""Random vessel calls."""

import random
from collections import Counter
from itertools import pairwise
from typing import Literal

from pydantic import Field

from solvers.core.errors import Fault, InputError
from solvers.core.schema import Amount, Record, Whole
from solvers.quay.crane import MOST_BAYS, Duration
from solvers.quay.model import MOST_CRANES, MOST_MOVES, QuayInstance

_SETS = {"A": (10, 2), "B": (15, 2), "C": (20, 3), "D": (25, 3)}  # tasks and cranes
_TRIES = 200  # to draw groups that fit their bays
_STAGES = (("discharge", "deck"), ("discharge", "hold"), ("load", "hold"), ("load", "deck"))


class GeneratorSettings(Record):
    """The size and style of a random call."""

    style: Literal["call", "bays", "groups", "unlike", "A", "B", "C", "D"] = Field(
        "call",
        description="call: deck, hatch and hold tasks in working order. bays: one task a bay. "
        "groups: container groups, as Meisel and Bierwirth 2011 draw them. "
        "A to D: the sets of Li and Li 2022. unlike: as those, with any tasks and cranes.",
    )
    tasks: Whole = Field(
        25, ge=1, le=MOST_BAYS, description="For style=groups, and for style=unlike, which has as many bays."
    )
    bays: Whole = Field(22, ge=1, le=MOST_BAYS, description="Crane positions along the ship.")
    cranes: Whole = Field(5, ge=1, le=MOST_CRANES, description="Quay cranes, spread along the ship.")
    moves: Whole = Field(3000, ge=1, le=MOST_MOVES // 2, description="Container moves in all.")
    margin: Whole = Field(1, ge=0, le=20, description="Bays kept free between cranes.")
    move_time: Duration = Field(120, le=1e4, description="Seconds for one move.")
    hatch_time: Amount = Field(240, description="Seconds to lift a hatch cover; 0 for none.")
    travel: Amount = Field(20, description="Seconds of gantry travel for one bay.")
    move_energy: Amount = Field(8, le=1e4, description="kWh for one move.")
    idle_power: Amount = Field(0.01, description="kWh for each second that a crane does not work.")
    bay_capacity: Whole = Field(600, ge=1, le=MOST_MOVES, description="For style=groups: the most moves in one bay.")


def spread_cranes(bays: int, cranes: int, margin: int) -> list[int]:
    """Start bays in the middle of equal zones, pushed past the ship's ends if they need the room."""
    step = max(bays / cranes, margin + 1)
    first = (bays + 1 - step * (cranes - 1)) / 2
    return [int((first + k * step + 1e-9) // 1) for k in range(cranes)]


def generate(settings: GeneratorSettings, seed: int) -> QuayInstance:
    """A random call. The same settings and seed give the same one."""
    if settings.style not in ("call", "bays", "groups"):
        return _unlike_cranes(*_SETS.get(settings.style, (settings.tasks, settings.cranes)), settings.margin, seed)
    needed = settings.cranes * (settings.margin + 1)
    if settings.bays < needed:
        cause = f"{settings.cranes} cranes need {needed} bays, and the ship has {settings.bays}"
        raise InputError([Fault(("cranes",), cause)])
    draw = random.Random(seed)
    if settings.style == "groups":
        return _container_groups(settings, draw)
    bays = range(1, settings.bays + 1)
    # Ships narrow towards their ends, and a port's cargo is stowed in blocks.
    widths = [min(1.0, 0.4 + 0.2 * min(bay - 1, settings.bays - bay)) * draw.uniform(0.15, 1) for bay in bays]
    stages = _STAGES if settings.style == "call" else _STAGES[:1]
    blocks = [(bay, stage) for bay in bays for stage in stages]
    weights = [widths[bay - 1] * (draw.uniform(0.3, 1) if draw.random() < 0.85 else 1e-9) for bay, _ in blocks]
    moves = Counter(draw.choices(blocks, weights, k=settings.moves))
    starts = spread_cranes(settings.bays, settings.cranes, settings.margin)
    return QuayInstance.parse(
        {
            "name": f"Generated call, {settings.moves:,} moves",
            "bays": settings.bays,
            "margin": settings.margin,
            "rail": [1, settings.bays],
            "cranes": [
                {"id": f"QC{k}", "bay": bay, "travel": settings.travel, "idle_power": settings.idle_power}
                for k, bay in enumerate(starts, 1)
            ],
            "tasks": [task for bay in bays for task in _bay_tasks(settings, bay, [moves[bay, s] for s in stages])],
        }
    )


def _container_groups(settings: GeneratorSettings, draw: random.Random) -> QuayInstance:
    """Meisel and Bierwirth 2011, with groups spread evenly and a full order in each bay. Moves and bays take 1."""
    for _ in range(_TRIES):
        if by_bay := _stowed_groups(settings, draw):
            break
    else:
        cause = f"{settings.moves} moves in {settings.tasks} groups do not fit in bays of {settings.bay_capacity}"
        raise InputError([Fault(("moves",), cause)])
    tasks = [
        {"id": f"{bay}.{n}", "bay": bay, "moves": size, "time": size, "after": [f"{bay}.{n - 1}"] if n > 1 else []}
        for bay, sizes in enumerate(by_bay, 1)
        for n, size in enumerate(draw.sample(sizes, len(sizes)), 1)
    ]
    fleet = [{"id": f"QC{k + 1}", "bay": 1 + k * (settings.margin + 1), "travel": 1} for k in range(settings.cranes)]
    ship = {"bays": settings.bays, "margin": settings.margin, "rail": [1, settings.bays]}
    name = f"Generated call, {settings.tasks} groups"
    return QuayInstance.parse({"name": name, **ship, "cranes": fleet, "tasks": tasks})


def _stowed_groups(settings: GeneratorSettings, draw: random.Random) -> list[list[int]] | None:
    """Cuts the moves at random points, and gives each group a bay with room for it, the largest first."""
    if settings.tasks > settings.moves:
        raise InputError([Fault(("tasks",), f"{settings.tasks} groups need more than {settings.moves} moves")])
    cuts = [0, *sorted(draw.sample(range(1, settings.moves), settings.tasks - 1)), settings.moves]
    by_bay: list[list[int]] = [[] for _ in range(settings.bays)]
    room = [settings.bay_capacity] * settings.bays
    for size in sorted((end - begin for begin, end in pairwise(cuts)), reverse=True):
        roomy = [bay for bay, left in enumerate(room) if left >= size]
        if not roomy:
            return None
        bay = draw.choice(roomy)
        by_bay[bay].append(size)
        room[bay] -= size
    return by_bay


def _unlike_cranes(count: int, cranes: int, margin: int, seed: int) -> QuayInstance:
    """Li and Li 2022, section 5.2.1. The tasks of a bay follow one another."""
    draw = random.Random(seed)
    bays = sorted(draw.randint(1, count) for _ in range(count))
    tasks = [
        {
            "id": str(i + 1),
            "bay": bay,
            "time": [draw.randint(3, 100) for _ in range(cranes)],
            "energy": [draw.randint(10, 100) for _ in range(cranes)],
            "after": [str(i)] if i and bays[i - 1] == bay else [],
        }
        for i, bay in enumerate(bays)
    ]
    step = max(count // cranes, margin + 1)
    fleet = [
        {
            "id": f"QC{k + 1}",
            "bay": 1 + k * step,
            "travel": draw.randint(5, 15) / 10,
            "idle_power": draw.randint(5, 15) / 10,
        }
        for k in range(cranes)
    ]
    name = f"Generated call, {count} tasks, {cranes} unlike cranes"
    return QuayInstance.parse({"name": name, "bays": count, "margin": margin, "cranes": fleet, "tasks": tasks})


def _bay_tasks(settings: GeneratorSettings, bay: int, counts: list[int]) -> list[dict[str, object]]:
    def lifts(name: str, moves: int, **fields: str) -> dict[str, object]:
        costs = {"time": moves * settings.move_time, "energy": moves * settings.move_energy}
        return {"id": name, "bay": bay, "moves": moves, **costs, **fields}

    if settings.style == "bays":
        return [lifts(str(bay), moves) for moves in counts if moves]
    tasks = [
        lifts(f"{bay} {way} {level}", moves, type=way, level=level)
        for (way, level), moves in zip(_STAGES, counts, strict=True)
    ]
    if settings.hatch_time and counts[1] + counts[2]:
        for index, verb in ((3, "close"), (1, "open")):
            tasks.insert(index, lifts(f"{bay} {verb} hatch", 1, type="hatch") | {"time": settings.hatch_time})
    tasks = [task for task in tasks if task["moves"]]
    return [task | {"after": [tasks[i - 1]["id"]] if i else []} for i, task in enumerate(tasks)]
