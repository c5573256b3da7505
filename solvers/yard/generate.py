"""The paper's peak week (5.2): Table 2's mix of jobs, one after the other, on a block that is already in use."""

import random
from typing import Any, Literal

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


def cranes_of(system: str) -> list[dict[str, str]]:
    return [{"id": name, "rail": rail} for name, rail in SYSTEMS[system][1].items()]


def fill_block(block: Block, sizes: list[int], draw: random.Random) -> list[dict[str, Any]]:
    """Stacks containers of these sizes at random, as far as there is room."""
    pairs = [(bay, row) for bay in range(1, block.bays, 2) for row in range(1, block.rows + 1)]
    draw.shuffle(pairs)
    long = round(len(pairs) * 2 * sizes.count(40) / (sum(sizes) / 20 or 1))
    places = {40: pairs[:long], 20: [(bay + half, row) for bay, row in pairs[long:] for half in (0, 1)]}
    slots = {size: draw.sample(own * block.tiers, len(own) * block.tiers) for size, own in places.items()}
    heights, boxes = dict[tuple[int, int], int](), list[dict[str, Any]]()
    for size in (size for size in sizes if slots[size]):
        bay, row = place = slots[size].pop()
        heights[place] = heights.get(place, 0) + 1
        boxes.append({"id": f"c{len(boxes) + 1}", "bay": bay, "row": row, "tier": heights[place], "size": size})
    return boxes


def generate(settings: GeneratorSettings, seed: int) -> YardInstance:
    draw, block = random.Random(seed), Block(bays=settings.bays, rows=settings.rows, tiers=settings.tiers)
    count = round(settings.fill * block.bays * block.rows * block.tiers / (1 + _LONG_SHARE))
    boxes = fill_block(block, [40 if draw.random() < _LONG_SHARE else 20 for _ in range(count)], draw)
    present, jobs, time = [(box["id"], box["size"]) for box in boxes], list[dict[str, Any]](), 0.0
    gone, tidying = list[int](), set(draw.sample(range(settings.jobs), min(settings.housekeeping, settings.jobs)))
    for number in range(settings.jobs):
        # The mix leans against any drift, so that the block keeps its fill and its sizes.
        lean = (len(boxes) - len(present)) / max(2, len(boxes) / 20)
        weights = [weight * max(0, 1 + (lean if sort == "inbound" else -lean)) for (_, sort), weight in _MIX.items()]
        carrier, sort = draw.choices(list(_MIX), weights)[0] if present else ("vessel", "inbound")
        job: dict[str, Any] = {"id": f"j{number + 1}", "type": sort, "carrier": carrier}
        if sort == "inbound":
            size = gone.pop(draw.randrange(len(gone))) if gone else 40 if draw.random() < _LONG_SHARE else 20
            present.append((f"c{len(boxes) + number + 1}", size))
            job |= {"container": present[-1][0], "size": size}
        else:
            job["container"], size = present.pop(draw.randrange(max(len(present) - _DWELL // 2, len(present) // 2, 1)))
            gone.append(size)
        time += draw.expovariate(1) * settings.interval
        job |= {"arrival": round(time)} if settings.interval else {"approach": draw.randint(*_APPROACH)}
        jobs.append(job | {"operator_wait": round(draw.expovariate(1) * settings.operator_wait) * (carrier == "truck")})
        if number in tidying and present:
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
