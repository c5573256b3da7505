"""The same transport with other AGVs, quay cranes or storage."""

import random

from portapp.kinds.fleets import redealt_cranes, resized_fleet
from portapp.kinds.variation import AGVS, CRANES, Variation
from solvers.agv.generate import RINGS, blocks_at
from solvers.agv.model import AgvInstance, Job


def _with_agvs(instance: AgvInstance, count: str, seed: int) -> AgvInstance:
    return instance.revised(agvs=resized_fleet(instance.agvs, int(count)))


def _with_cranes(instance: AgvInstance, count: str, seed: int) -> AgvInstance:
    return instance.revised(quay_cranes=redealt_cranes(instance.quay_cranes, int(count)))


def _with_storage(instance: AgvInstance, distance: str, seed: int) -> AgvInstance:
    draw = random.Random(seed)
    middles = [sum(block.columns) / 2 for block in instance.blocks]

    def stored(job: Job) -> Job:
        return job.revised(block=instance.blocks[draw.choice(blocks_at(job.column, middles, distance))].id)

    cranes = [crane.revised(jobs=[stored(job) for job in crane.jobs]) for crane in instance.quay_cranes]
    return instance.revised(quay_cranes=cranes)


VARIATIONS = {
    "agvs": Variation(AGVS, _with_agvs, lambda instance: len(instance.agvs)),
    "cranes": Variation(CRANES, _with_cranes, lambda instance: len(instance.quay_cranes)),
    "storage": Variation("Storage distance", _with_storage, choices={name: name for name in RINGS}),
}
