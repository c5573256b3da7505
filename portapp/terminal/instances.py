"""The three instances that follow from a quay plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import itemgetter

from portapp.terminal.flow import Box, Flow
from portapp.terminal.positions import matches_block
from solvers import InputError
from solvers.agv.model import AgvInstance
from solvers.core.schema import Instance
from solvers.loading.model import LoadingInstance
from solvers.yard.generate import cranes_of
from solvers.yard.model import YardInstance
from solvers.yard.parts import Block

_AGV_LEAD_TIME = 300  # seconds by which an AGV comes for a load before it is due


def of_kind(kind: str, flow: Flow, block: str = "") -> Instance:
    """The transport, loading or yard instance of a call. `block` counts only for a yard."""
    if kind == "yard":
        return yard(flow, block)
    return loading(flow) if kind == "loading" else transport(flow)


def _common_fields(flow: Flow, title: str) -> dict[str, object]:
    return {
        "name": f"{flow.call.name[:160] or 'Call'}: {title}",
        "start": flow.call.start,
        "time_zone": flow.call.time_zone,
    }


def _fleet(flow: Flow, count: int = 0) -> list[dict[str, str]]:
    return [{"id": f"A{number + 1}"} for number in range(count or flow.terminal.fleet_for(len(flow.cranes)))]


def transport(flow: Flow, agvs: int = 0) -> AgvInstance:
    """The pauses between a crane's lifts become switch times, so with AGVs enough it keeps the plan's times."""
    ready: dict[str, float] = {}
    jobs: dict[str, list[dict[str, object]]] = defaultdict(list)
    last_of_crane: dict[str, Box] = {}
    last_in_bay: dict[int, Box] = {}
    order = []
    for box in flow.boxes:
        before = last_of_crane.get(box.crane)
        before_in_bay = last_in_bay.get(box.bay)
        last_of_crane[box.crane] = last_in_bay[box.bay] = box
        if before_in_bay and before_in_bay.crane != box.crane:
            order.append([before_in_bay.id, box.id])
        ready.setdefault(box.crane, box.start)
        jobs[box.crane].append(
            {
                "id": box.id,
                "type": "load" if box.load else "discharge",
                "column": box.column,
                "block": box.block.id,
                "quay_time": round(box.end - box.start, 3),
                "yard_time": flow.terminal.yard_time,
                "switch_time": round(max(0, box.start - before.end), 3) if before else 0,
            }
        )
    paths = {"layout": flow.layout, "blocks": flow.blocks, "double_cycling": flow.terminal.double_cycling}
    cranes = [{"id": name, "ready": ready[name], "jobs": jobs[name]} for name in flow.cranes]
    work = {"agvs": _fleet(flow, agvs), "quay_cranes": cranes, "quay_order": order}
    return AgvInstance.parse(_common_fields(flow, "transport") | paths | work)


def loading(flow: Flow) -> LoadingInstance:
    """The loads alone, one after the other. The common point lies at the first column, halfway across the apron."""
    loads = {name: [box for box in flow.boxes if box.load and box.crane == name] for name in flow.cranes}
    by_crane = {name: boxes for name, boxes in loads.items() if boxes}
    if not by_crane:
        raise InputError("the plan loads nothing; only tasks of the type load make a loading")

    def to_point(column: float) -> float:
        return round(((column - 1) * flow.layout.column_spacing + flow.apron_width / 2) / flow.layout.speed)

    def job(box: Box) -> dict[str, object]:
        times = {
            "asc_time": flow.terminal.asc_time,
            "drive_time": round(flow.drive_time(box), 3),
            "qc_time": round((box.end - box.start) * (2 if box.dual else 1), 3),  # a discharge comes before the next
        }
        return {"id": box.id, "asc": box.block.id, **times}

    cranes = [
        {"id": name, "to_point": to_point(sum(box.column for box in boxes) / len(boxes)), "jobs": list(map(job, boxes))}
        for name, boxes in by_crane.items()
    ]
    ascs = [{"id": block.id, "from_point": to_point(sum(block.columns) / 2)} for block in flow.blocks]
    return LoadingInstance.parse(
        _common_fields(flow, "loading") | {"agvs": _fleet(flow), "ascs": ascs, "quay_cranes": cranes}
    )


def blocks_in_use(flow: Flow) -> list[str]:
    """The busiest first."""
    return [name for name, _ in Counter(box.block.id for box in flow.boxes).most_common()]


def yard(flow: Flow, name: str = "") -> YardInstance:
    """One block's jobs, by default the busiest's. A load is due when its AGV has to leave for the quay."""
    used = blocks_in_use(flow)
    wanted = [block for block in used if matches_block(name, block)] if name else used
    if not wanted:
        raise InputError(f"block: {name!r} has no work in this call; choose from {', '.join(used)}")
    boxes = [box for box in flow.boxes if box.block.id == wanted[0]]
    jobs: list[dict[str, object]] = []
    for box in boxes:
        if box.load:
            due = round(max(0, box.start - flow.drive_time(box) - flow.terminal.yard_time))
            times = {"arrival": max(0, due - _AGV_LEAD_TIME), "due": due}
            jobs.append({"id": box.id, "type": "outbound", "size": box.size, **times})
        else:
            place = {"bay": box.position.bay, "row": box.position.row} if box.position and box.position.bay else {}
            jobs.append({"id": box.id, "size": box.size, "arrival": round(box.end + flow.drive_time(box)), **place})
    stock = {
        "containers": list(_initial_stock([box for box in boxes if box.load], Block())),
        "cranes": cranes_of(flow.terminal.system),
    }
    return YardInstance.parse(
        _common_fields(flow, f"block {wanted[0]}") | stock | {"jobs": sorted(jobs, key=itemgetter("arrival"))}
    )


def _initial_stock(loads: list[Box], block: Block) -> Iterator[dict[str, object]]:
    """Loads with a whole position stand there, on other cargo if need be. The rest are stacked from the waterside,
    each stack with the first to be loaded on top."""
    stacks: dict[tuple[int, int], dict[int, Box]] = defaultdict(dict)
    unplaced: dict[int, list[Box]] = {20: [], 40: []}
    for box in loads:
        if box.position and box.position.bay and box.position.row and box.position.tier:
            occupant = stacks[box.position.bay, box.position.row].setdefault(box.position.tier, box)
            if occupant is not box:
                raise InputError(f"containers {occupant.id!r} and {box.id!r} have the same yard position")
        else:
            unplaced[box.size].append(box)
    taken = {(bay - 1 + bay % 2, row) for bay, row in stacks}
    free = (
        (bay, row) for bay in range(1, block.bays, 2) for row in range(1, block.rows + 1) if (bay, row) not in taken
    )
    for size, boxes in unplaced.items():
        piles = [boxes[i : i + block.tiers] for i in range(0, len(boxes), block.tiers)]
        places: list[tuple[int, int]] = []
        for pile in piles:
            if not places and (pair := next(free, None)):
                places = [(pair[0] + half, pair[1]) for half in range(2 if size == 20 else 1)]
            if not places:
                raise InputError(
                    f"block {pile[0].block.id} is full: it has no room for {len(loads):,} loads. Use more blocks."
                )
            stacks[places.pop(0)] = dict(enumerate(reversed(pile), 1))
    for (bay, row), stack in stacks.items():
        for tier in range(1, min(max(stack), block.tiers + 1) + 1):
            box = stack.get(tier, stack[max(stack)])
            name = box.id if tier in stack or tier > block.tiers else f"other {bay}-{row}-{tier}"
            yield {"id": name, "bay": bay, "row": row, "tier": tier, "size": box.size}
