"""Small calls for the tests."""

import random

import solvers
from portapp.files.examples import RESOURCES
from portapp.files.json_files import load_instance


def example(name):
    return load_instance(RESOURCES / "examples" / f"{name}.json")


def call_data(**changes):
    return {
        "format": 1,
        "kind": "quay",
        "bays": 6,
        "margin": 1,
        "rail": [1, 6],
        "cranes": [{"id": "A", "bay": 1, "travel": 1}, {"id": "B", "bay": 5, "travel": 1}],
        "tasks": [
            {"id": "a", "bay": 1, "moves": 2, "time": 4},
            {"id": "b", "bay": 3, "moves": 3, "time": 6},
            {"id": "c", "bay": 3, "time": 2, "after": ["b"]},
            {"id": "d", "bay": 6, "moves": 2, "time": 4},
        ],
    } | changes


def call(**changes):
    return solvers.parse_instance(call_data(**changes))


def _idle_power(draw, energy):
    """It is drawn in any case, so that a seed gives the same call with and without energy."""
    power = draw.choice([0, 0.5, 1, 3])
    return power if energy else 0


def random_call(seed, *, units=6, split=False, like=None, ties=None, energy=False):
    """`like` cranes share one speed and one time a move; `ties` are pins, and order or apart pairs between bays."""
    draw = random.Random(seed)
    like = draw.random() < 0.5 if like is None else like
    ties = draw.random() < 0.4 if ties is None else ties
    count = draw.choice([1, 2, 2, 3, 3, 4])
    margin = draw.choice([0, 1, 1, 2])
    bays = count * (margin + 1) + draw.randint(0, 3)
    travel = draw.choice([0, 1, 1, 1, 2])
    rail = draw.choice([None, [1, bays], [0, bays + 2]])
    low, high = rail or (-1, bays + 2)
    places = sorted(draw.randint(low, high - (count - 1) * (margin + 1)) for _ in range(count))
    cranes = [
        {
            "id": f"QC{k}",
            "bay": place + k * (margin + 1),
            "ready": draw.choice([0, 0, 0, 2, 7]),
            "travel": travel if like else draw.choice([0, 0.5, 1, 3]),
            "idle_power": _idle_power(draw, energy),
        }
        for k, place in enumerate(places)
    ]
    tasks = []
    per_move = draw.choice([1, 1, 2, 3])
    across = 0.15 if ties else 0
    while units:
        moves = draw.randint(1, min(units, 3)) if split else draw.randint(1, 9)
        units -= moves if split else 1
        time = moves * per_move if like else [moves * draw.choice([1, 1.5, 2, 4]) for _ in cranes]
        task = {"id": f"t{len(tasks)}", "bay": draw.randint(1, bays), "moves": moves, "time": time}
        task["after"] = [
            earlier["id"] for earlier in tasks if draw.random() < (0.6 if earlier["bay"] == task["bay"] else across)
        ]
        if energy:
            task["energy"] = [moves * draw.randint(1, 9) for _ in cranes]
        if ties and draw.random() < 0.15:
            task["crane"] = draw.choice(cranes)["id"]
        tasks.append(task)
    pairs = draw.randint(0, 2)
    apart = []
    if ties and len(tasks) > 1:
        apart = [[task["id"] for task in draw.sample(tasks, 2)] for _ in range(pairs)]
    return call(bays=bays, margin=margin, rail=rail, cranes=cranes, tasks=tasks, apart=apart)
