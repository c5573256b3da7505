"""The same block with other cranes."""

from portapp.kinds.variation import CRANES, Variation
from solvers.yard.generate import SYSTEMS, cranes_of
from solvers.yard.model import YardInstance


def _with_system(instance: YardInstance, system: str, seed: int) -> YardInstance:
    return instance.revised(cranes=cranes_of(system))


def _with_cranes(instance: YardInstance, count: str, seed: int) -> YardInstance:
    """The last of them is on the outer rail if the instance has a crane there."""
    rails = ["inner"] * int(count)
    if len(rails) > 1 and any(crane.rail == "outer" for crane in instance.cranes):
        rails[-1] = "outer"
    return instance.revised(cranes=[{"id": f"C{k}", "rail": rail} for k, rail in enumerate(rails, 1)])


VARIATIONS = {
    "system": Variation("Crane system", _with_system, choices={name: title for name, (title, _) in SYSTEMS.items()}),
    "cranes": Variation(CRANES, _with_cranes, lambda instance: len(instance.cranes)),
}
