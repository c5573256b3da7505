"""The same loading with other AGVs or quay cranes."""

from portapp.kinds.fleets import redealt_cranes, resized_fleet
from portapp.kinds.variation import AGVS, CRANES, Variation
from solvers.loading.model import LoadingInstance


def _with_agvs(instance: LoadingInstance, count: str, seed: int) -> LoadingInstance:
    return instance.revised(agvs=resized_fleet(instance.agvs, int(count)))


def _with_cranes(instance: LoadingInstance, count: str, seed: int) -> LoadingInstance:
    return instance.revised(quay_cranes=redealt_cranes(instance.quay_cranes, int(count)))


VARIATIONS = {
    "agvs": Variation(AGVS, _with_agvs, lambda instance: len(instance.agvs)),
    "cranes": Variation(CRANES, _with_cranes, lambda instance: len(instance.quay_cranes)),
}
