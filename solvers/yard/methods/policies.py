"""Ways to go through a scenario. In a block that is nearly full, one may find room where another does not."""

import random
from collections.abc import Iterator

from solvers.yard.simulation.scenario import Policy

_ALWAYS = 10**6  # spare stacks: more than any block has


def usual_policies(by_due: bool) -> list[Policy]:
    """The plain policy, and then one that serves outbound jobs before inbound ones while room is short."""
    return [Policy(by_due), Policy(by_due, spare_stacks=2)]


def space_saving_policies(seed: int) -> Iterator[Policy]:
    """Without end. They choose places with the whole list of jobs in view, known or not."""
    for patient in (False, True):
        yield Policy(spare_stacks=_ALWAYS, patient=patient, burying_cost=200, pair_cost=400, claim_cost=800)
    draw = random.Random(seed)
    while True:
        yield Policy(
            by_due=draw.random() < 0.5,
            spare_stacks=draw.choice([0, 2, _ALWAYS, _ALWAYS]),
            patient=draw.random() < 0.5,
            burying_cost=draw.choice([0, 200, 800]),
            pair_cost=draw.choice([0, 100, 400]),
            claim_cost=draw.choice([0, 800, 800]),
            noise=draw.choice([30, 300, 1000]),
            seed=draw.randrange(2**31),
        )
