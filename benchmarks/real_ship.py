"""A real ship with its covers and its deckhouse. The data folder holds `vessels/` and `profiles/`."""

from itertools import product
from typing import Any

from harness import Bench, main, peak_memory, table

from portapp.files.notes import Notes
from portapp.kinds.quay.call.build import build_call
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.sources import read_source, stowages_of

_FILES = "vessels/oocl-beijing.edi", "profiles/oocl-beijing.staf.txt"
_RATES = 30, 28, 25, 33, 27, 31
_SECONDS = 2


def _call(bench: Bench, **options: Any) -> Any:
    sources = [read_source(bench.data / name) for name in _FILES]
    return build_call(sources, stowages_of(sources, Notes()), ["USLGB"], ImportOptions(**options), Notes()).instance


def _worst(bench: Bench, calls: list[Any], split: bool) -> str:
    results = [bench.solve(call, seconds=_SECONDS, split=split) for call in calls]
    proven = sum(result.status.value == "optimal" for result in results)
    gap = max(result.figures["makespan"] / result.bound - 1 for result in results)
    return f"{proven} of {len(results)} proven, {gap:.2%}, {max(result.seconds for result in results):.2f} s"


def gaps(bench: Bench) -> None:
    """Each cell has the largest gap to the bound, and the longest time."""
    fleets = list(product(range(3, 7), ("port", "starboard")))
    variants = {
        "as imported": [_call(bench, cranes=count, side=side) for count, side in fleets],
        "twin lifts": [_call(bench, cranes=count, side=side, twin_lift=True) for count, side in fleets],
        "unlike cranes": [
            _call(bench, cranes=count, side=side, rates=";".join(map(str, _RATES[:count]))) for count, side in fleets
        ],
    }
    rows = [[name, _worst(bench, calls, False), _worst(bench, calls, True)] for name, calls in variants.items()]
    table(["call", "whole tasks", "split"], rows)
    print(peak_memory())


if __name__ == "__main__":
    main(__doc__, {"gaps": gaps})
