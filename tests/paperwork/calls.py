"""Calls with plans written out, so that every number and time on their paperwork is known."""

import solvers
from portapp.kinds.quay.paperwork.numbered import NumberedPlan
from solvers.quay.model import QuayPlan
from solvers.quay.ship import row_at

PORT_COVER = {"hold": [4, 2], "deck": [4, 2]}
STARBOARD_COVER = {"hold": [1, 3], "deck": [1, 3]}


def box(cell, **fields):
    return {"id": f"PAPU{cell}", "cell": cell, "size": "22G1" if int(cell[:3]) % 2 else "45G1", "weight": 20} | fields


def task(name, bay, kind, containers, **fields):
    moves = sum(not container.get("twin") for container in containers)
    return {
        "id": name,
        "bay": bay,
        "type": kind,
        "moves": moves,
        "time": 120 * moves,
        "containers": containers,
    } | fields


def hatch(name, bay):
    return {"id": name, "bay": bay, "type": "hatch", "time": 240, "covers": [PORT_COVER]}


def small_call(first="QC1", second="QC2", **changes):
    """Bay 02 has a little of everything, and bay 06, behind the deckhouse, is shared and has cargo in the way."""
    stacks = [[bay, row, *tiers] for bay in (1, 3) for row in (4, 2, 1, 3) for tiers in ((2, 4), (82, 88))]
    dangerous = [{"imdg_class": "8", "un_number": "1760"}, {"imdg_class": "3", "un_number": "1263"}]
    deck = [box("0020484", temperature=-18), box("0010482"), box("0030482", twin=True, dangerous=dangerous)]
    cycles = [
        box("0020202", type="discharge"),
        box("0020402", type="load", id="PAPU0000001"),
        box("0020202", type="load", id="PAPU0000002"),
    ]
    data = {
        "kind": "quay",
        "name": "MØN at NLRTM",
        "start": "2027-03-01T23:50",
        "side": "starboard",
        "source": {"options": {"twin_dangerous": True}},
        "bays": 3,
        "bay_names": ["02", "deckhouse", "06"],
        "margin": 0,
        "obstacles": [{"bay": 2, "time": 360}],
        "cranes": [
            {"id": first, "bay": 1, "travel": 0, "breaks": [[120, 720]]},
            {"id": second, "bay": 3, "travel": 0},
        ],
        "tasks": [
            task("deck", 1, "discharge", deck),
            task("restow off", 1, "restow", [box("0020282", id="PAPU0000003")]),
            hatch("open", 1),
            task("hold", 1, "discharge", [box("0020402", overhang={"top": 0.5})]),
            task("cycles", 1, "dual", cycles),
            hatch("close", 1),
            task("restow on", 1, "restow", [box("0020282", id="PAPU0000003")], back_on=True),
            task("shared", 3, "discharge", [box("0060282"), box("0060182"), box("0060382")]),
        ],
        "staying": [box("0020182"), box("0060384")],
        "ship": {
            "bays": [
                {"name": "02", "numbers": [1, 2, 3], "covers": [PORT_COVER, STARBOARD_COVER], "stacks": stacks}
                | {"followed_by": "deckhouse"},
                {"name": "06", "numbers": [5, 6, 7]},
            ]
        },
    }
    pieces = [
        (first, "deck", 1, 0, 120),
        (first, "deck", 1, 720, 840),
        (first, "restow off", 1, 840, 960),
        (first, "open", 1, 960, 1200),
        (first, "hold", 1, 1200, 1320),
        (first, "cycles", 3, 1320, 1680),
        (first, "close", 1, 1680, 1920),
        (first, "restow on", 1, 1920, 2040),
        (second, "shared", 1, 0, 120),
        (first, "shared", 2, 3000, 3240),
    ]
    paths = {
        first: [(0, 1), (2040, 1), (2040, 2), (2400, 2), (2400, 3), (3240, 3)],
        second: [(0, 3), (120, 3), (120, 4), (3240, 4)],
    }
    return _planned(data | changes, pieces, paths)


def one_bay(*tasks, **changes):
    """One crane does these tasks one after the other."""
    data = {"kind": "quay", "bays": 1, "cranes": [{"id": "QC1", "bay": 1, "travel": 0}], "tasks": tasks}
    pieces, time = [], 0
    for each in tasks:
        pieces.append(("QC1", each["id"], each.get("moves", 1), time, time + each["time"]))
        time += each["time"]
    return _planned(data | changes, pieces, {"QC1": [(0, 1), (time, 1)]})


def full_bay(rows=24, tiers=22, **fields):
    """The 20 ft containers of a whole bay, from the top down."""
    offsets = [offset for offset in range(-(rows // 2), rows // 2 + 1) if offset]
    levels = [*range(70 + tiers, 70, -2), *range(tiers, 0, -2)]
    cells = (f"{bay:03}{row_at(offset):02}{tier:02}" for tier in levels for bay in (1, 3) for offset in offsets)
    return [box(cell, **fields) for cell in cells]


def result_of(work):
    settings = {"direction": "free", "split": True} | ({"until": work.replanned_at} if work.replanned_at else {})
    figures = {"makespan": max(piece.end for piece in work.plan.work), "energy": 0}
    return solvers.Result(
        status=solvers.Status.FEASIBLE, method="auto", settings=settings, figures=figures, plan=work.plan
    )


def _planned(data, pieces, paths):
    work = [dict(zip(("crane", "task", "moves", "start", "end"), piece, strict=True)) for piece in pieces]
    return NumberedPlan(solvers.parse_instance(data), QuayPlan.parse({"work": work, "paths": paths}))
