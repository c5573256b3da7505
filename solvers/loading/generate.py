"""Random calls at a loop terminal: AGVs pass the common point, then the stacks, then the quay cranes."""

import random

from pydantic import Field

from solvers.core.schema import Number, Record, Whole
from solvers.loading.model import MOST_JOBS, LoadingInstance

_STACK_PITCH, _CRANE_PITCH, _BEND = 14, 60, 50  # metres


class GeneratorSettings(Record):
    """The size of a random call, and the speeds of its machines."""

    jobs: Whole = Field(168, ge=1, le=MOST_JOBS, description="Containers to load.")
    cranes: Whole = Field(4, ge=1, le=50, description="Quay cranes.")
    stacks: Whole = Field(27, ge=1, le=200, description="Stacks, each with its ASC.")
    agvs: Whole = Field(16, ge=1, le=500, description="AGVs.")
    agv_speed: Number = Field(4, ge=0.1, le=50, description="Metres a second.")
    asc_speed: Number = Field(1, ge=0.1, le=10, description="At 1 an ASC takes 70 to 200 s for a container.")
    qc_speed: Number = Field(1, ge=0.1, le=10, description="At 1 a quay crane takes 60 to 100 s for a container.")


def generate(settings: GeneratorSettings, seed: int) -> LoadingInstance:
    """The same settings and seed always give the same call."""
    draw = random.Random(seed)
    side = max(settings.stacks * _STACK_PITCH, settings.cranes * _CRANE_PITCH)
    # Seconds from the common point, rounded first so that every loop takes equally long.
    stacks = [round((_BEND + side * (s + 0.5) / settings.stacks) / settings.agv_speed) for s in range(settings.stacks)]
    quays = [
        round((3 * _BEND + side + side * (q + 0.5) / settings.cranes) / settings.agv_speed)
        for q in range(settings.cranes)
    ]
    loop = round((4 * _BEND + 2 * side) / settings.agv_speed)
    cranes = [{"id": f"QC{q + 1}", "to_point": loop - at} for q, at in enumerate(quays)]
    jobs: list[list[dict[str, object]]] = [[] for _ in quays]
    for number in range(settings.jobs):
        q, stack = number % settings.cranes, draw.randrange(settings.stacks)
        jobs[q].append(
            {
                "id": f"c{number + 1}",
                "asc": f"S{stack + 1}",
                "asc_time": round(draw.uniform(70, 200) / settings.asc_speed),
                "drive_time": quays[q] - stacks[stack],
                "qc_time": round(draw.uniform(60, 100) / settings.qc_speed),
            }
        )
    return LoadingInstance.parse(
        {
            "name": f"Generated loading, {settings.jobs:,} containers",
            "agvs": [{"id": f"A{number + 1}"} for number in range(settings.agvs)],
            "ascs": [{"id": f"S{s + 1}", "from_point": at} for s, at in enumerate(stacks)],
            "quay_cranes": [crane | {"jobs": crane_jobs} for crane, crane_jobs in zip(cranes, jobs, strict=True)],
        }
    )
