"""Random calls with the figures of Qingdao Qianwan (Wang and Zeng 2022, 6.1)."""

import random
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import Field

from solvers.agv.model import MOST_JOBS, AgvInstance
from solvers.core.schema import Number, Record, Whole

_BLOCK_PITCH, _JOBS_IN_A_BAY, _SWITCH_TIME = 6, 12, 20
# The paper's five cases: which of six neighbouring blocks, counted outwards from the crane, take its containers.
RINGS = {"any": (), "near": (0,), "near-middle": (0, 1), "middle": (1,), "middle-far": (1, 2), "far": (2,)}


class GeneratorSettings(Record):
    """The size and mix of a random call."""

    jobs: Whole = Field(100, ge=1, le=MOST_JOBS, description="Containers to carry.")
    agvs: Whole = Field(12, ge=1, le=500, description="AGVs.")
    cranes: Whole = Field(3, ge=1, le=40, description="Quay cranes.")
    blocks: Whole = Field(0, ge=0, le=80, description="Yard blocks, of five columns each; 0 for two for each crane.")
    storage: Literal["any", "near", "near-middle", "middle", "middle-far", "far"] = Field(
        "any", description="How far from its crane a container's block lies."
    )
    loads: Number = Field(0.5, ge=0, le=1, description="The share of loads. Double cycling is on if it is a half.")
    known_ahead: Whole = Field(
        0, ge=0, description="Seconds before its crane needs it that a job is known; 0 for always."
    )


def qingdao(blocks: int) -> dict[str, Any]:
    """The layout and its blocks, as the raw data of an instance file."""
    lanes = {"landside": [0, 10, 20, 30], "seaside": [75, 82.5, 90, 97.5, 105]}
    return {
        "layout": {"columns": _BLOCK_PITCH * blocks - 1, "column_spacing": 8, **lanes, "speed": 4},
        "blocks": [{"id": f"B{b + 1}", "columns": [_BLOCK_PITCH * b + 1, _BLOCK_PITCH * b + 5]} for b in range(blocks)],
    }


def generate(settings: GeneratorSettings, seed: int) -> AgvInstance:
    """The same settings and seed always give the same call."""
    draw = random.Random(seed)
    blocks = settings.blocks or 2 * settings.cranes
    columns = _BLOCK_PITCH * blocks - 1
    types = _types(settings, random.Random(seed))
    middles = range(3, _BLOCK_PITCH * blocks, _BLOCK_PITCH)
    lists: list[list[dict[str, object]]] = [[] for _ in range(settings.cranes)]
    for number, job_type in enumerate(types):
        turn, q = divmod(number, settings.cranes)
        bay = turn // _JOBS_IN_A_BAY
        column = min(max(round((q + 0.5) * columns / settings.cranes) + 2 * (bay % 3 - 1), 1), columns)
        lists[q].append(
            {
                "id": f"c{number + 1}",
                "type": job_type,
                "column": column,
                "block": f"B{draw.choice(blocks_at(column, middles, settings.storage)) + 1}",
                "quay_time": draw.randint(60, 90),
                "yard_time": draw.randint(20, 30),
                "switch_time": _SWITCH_TIME if turn and turn % _JOBS_IN_A_BAY == 0 else 0,
                "known": max(0, 75 * turn - settings.known_ahead) if settings.known_ahead else 0,
            }
        )
    return AgvInstance.parse(
        qingdao(blocks)
        | {
            "name": f"Generated transport, {settings.jobs:,} containers",
            "double_cycling": settings.loads == 0.5,
            "agvs": [{"id": f"A{number + 1}"} for number in range(settings.agvs)],
            "quay_cranes": [{"id": f"QC{q + 1}", "jobs": jobs} for q, jobs in enumerate(lists)],
        }
    )


def _types(settings: GeneratorSettings, draw: random.Random) -> list[str]:
    """Shuffled within short runs, so that double cycling stays possible for the fleet."""
    count = settings.jobs
    run = 2 * max(1, min(settings.cranes, settings.agvs // 2))
    types = ["load" if int((n + 1) * settings.loads) > int(n * settings.loads) else "discharge" for n in range(count)]
    if settings.agvs > 1:
        for first in range(0, count, run):
            types[first : first + run] = draw.sample(types[first : first + run], len(types[first : first + run]))
    return types


def blocks_at(column: int, middles: Sequence[float], storage: str) -> list[int]:
    """The blocks at that distance, given the middle column of each."""
    nearest = sorted(range(len(middles)), key=lambda block: abs(middles[block] - column))
    chosen = [block for ring in RINGS[storage] for block in nearest[2 * ring : 2 * ring + 2]]
    return nearest if storage == "any" else chosen or nearest[-1:]
