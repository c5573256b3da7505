"""The paper's peak week (5.2): Table 2's mix of jobs, one after the other, on a block that is already in use."""

import random
from typing import Literal, TypedDict

from pydantic import Field

from solvers.core.schema import Number, Record, Whole
from solvers.yard.model import MOST_JOBS, YardInstance
from solvers.yard.parts import Block

System = Literal["single", "twin", "drmg", "trmg"]
SYSTEMS = {
    "single": ("Single RMG", {"C": "inner"}),
    "twin": ("Twin RMG", {"W": "inner", "L": "inner"}),
    "drmg": ("Double RMG", {"I": "inner", "O": "outer"}),
    "trmg": ("Triple RMG", {"W": "inner", "L": "inner", "O": "outer"}),
}
_MIX = {
    ("vessel", "inbound"): 792,
    ("vessel", "outbound"): 806,
    ("rail", "inbound"): 211,
    ("rail", "outbound"): 194,
    ("truck", "inbound"): 204,
    ("truck", "outbound"): 188,
}
_LONG_SHARE = 0.6
_APPROACH = 30, 180  # seconds from a job's announcement until its vehicle comes
_DWELL = 200  # jobs for which a container stays at least, if there are others to take


class GeneratorSettings(Record):
    """The crane system, the block and its workload. The defaults are the paper's."""

    system: System = Field("drmg", description="One crane, two on a rail, two that pass, or three.")
    jobs: Whole = Field(2400, ge=1, le=MOST_JOBS, description="Inbound and outbound jobs; reshuffles come on top.")
    housekeeping: Whole = Field(0, ge=0, le=1000, description="Further jobs that move a container within the block.")
    bays: Whole = Field(37, ge=2, le=200, description="Of 20 ft.")
    rows: Whole = Field(10, ge=1, le=30, description="Across the block.")
    tiers: Whole = Field(4, ge=1, le=10, description="The highest stack.")
    fill: Number = Field(0.55, ge=0, le=0.8, description="The share of the block in use.")
    operator_wait: Number = Field(
        0, ge=0, le=600, description="Mean seconds until a remote operator takes a truck's job."
    )
    interval: Number = Field(0, ge=0, le=1e4, description="Mean seconds between vehicles; 0 for a lasting peak.")


class _Box(TypedDict):
    id: str
    bay: int
    row: int
    tier: int
    size: int


def cranes_of(system: str) -> list[dict[str, str]]:
    """The `cranes` of an instance with one of the SYSTEMS, as plain data."""
    return [{"id": name, "rail": rail} for name, rail in SYSTEMS[system][1].items()]


def _draw_size(draw: random.Random) -> int:
    return 40 if draw.random() < _LONG_SHARE else 20


def _fill_block(block: Block, sizes: list[int], draw: random.Random) -> list[_Box]:
    """Stacks containers of these sizes at random, as far as there is room."""
    pairs = [(bay, row) for bay in range(1, block.bays, 2) for row in range(1, block.rows + 1)]
    draw.shuffle(pairs)
    long_pairs = round(len(pairs) * 2 * sizes.count(40) / (sum(sizes) / 20 or 1))
    places = {40: pairs[:long_pairs], 20: [(bay + half, row) for bay, row in pairs[long_pairs:] for half in (0, 1)]}
    slots = {size: draw.sample(stacks * block.tiers, len(stacks) * block.tiers) for size, stacks in places.items()}
    heights: dict[tuple[int, int], int] = {}
    boxes: list[_Box] = []
    for size in (size for size in sizes if slots[size]):
        bay, row = place = slots[size].pop()
        heights[place] = heights.get(place, 0) + 1
        boxes.append({"id": f"c{len(boxes) + 1}", "bay": bay, "row": row, "tier": heights[place], "size": size})
    return boxes


def generate(settings: GeneratorSettings, seed: int) -> YardInstance:
    """The same settings and seed give the same instance."""
    draw = random.Random(seed)
    block = Block(bays=settings.bays, rows=settings.rows, tiers=settings.tiers)
    count = round(settings.fill * block.bays * block.rows * block.tiers / (1 + _LONG_SHARE))
    boxes = _fill_block(block, [_draw_size(draw) for _ in range(count)], draw)
    present = [(box["id"], box["size"]) for box in boxes]
    jobs: list[dict[str, object]] = []
    time = 0.0
    departed_sizes: list[int] = []
    housekeeping_after = set(draw.sample(range(settings.jobs), min(settings.housekeeping, settings.jobs)))
    for number in range(settings.jobs):
        # The mix leans against any drift, so that the block keeps its fill and its sizes.
        lean = (len(boxes) - len(present)) / max(2, len(boxes) / 20)
        factors = {"inbound": max(0, 1 + lean), "outbound": max(0, 1 - lean)}
        weights = [weight * factors[job_type] for (_, job_type), weight in _MIX.items()]
        carrier, job_type = draw.choices(list(_MIX), weights)[0] if present else ("vessel", "inbound")
        job: dict[str, object] = {"id": f"j{number + 1}", "type": job_type, "carrier": carrier}
        if job_type == "inbound":
            size = departed_sizes.pop(draw.randrange(len(departed_sizes))) if departed_sizes else _draw_size(draw)
            present.append((f"c{len(boxes) + number + 1}", size))
            job |= {"container": present[-1][0], "size": size}
        else:
            job["container"], size = present.pop(draw.randrange(max(len(present) - _DWELL // 2, len(present) // 2, 1)))
            departed_sizes.append(size)
        time += draw.expovariate(1) * settings.interval
        job |= {"arrival": round(time)} if settings.interval else {"approach": draw.randint(*_APPROACH)}
        operator_wait = round(draw.expovariate(1) * settings.operator_wait)
        jobs.append(job | {"operator_wait": operator_wait if carrier == "truck" else 0})
        if number in housekeeping_after and present:
            jobs.append({"id": f"h{number + 1}", "type": "housekeeping", "container": draw.choice(present)[0]})
    return YardInstance.parse(
        {
            "name": f"{SYSTEMS[settings.system][0]}, {settings.jobs:,} jobs",
            "passing_lane": round(block.width + 3, 3),
            "block": block,
            "cranes": cranes_of(settings.system),
            "containers": boxes,
            "jobs": jobs,
        }
    )
