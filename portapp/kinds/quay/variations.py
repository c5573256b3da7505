"""The same call with other cranes."""

from portapp.kinds.variation import CRANES, Variation
from solvers.quay.fleet import with_one_less, with_one_more
from solvers.quay.model import QuayInstance


def _with_cranes(instance: QuayInstance, count: str, seed: int) -> QuayInstance:
    while len(instance.cranes) < int(count):
        instance = with_one_more(instance)
    while len(instance.cranes) > int(count):
        instance = with_one_less(instance)
    return instance


VARIATIONS = {"cranes": Variation(CRANES, _with_cranes, lambda instance: len(instance.cranes))}
