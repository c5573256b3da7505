"""Runs the differential test on many seeds, and says what was compared. Any fault is printed with its seed."""

import argparse
import importlib
import os
import sys
import traceback
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from harness import table

from portapp.runtime.kernels import use_user_cache

INSTANCES = {"quay": 10_000, "quay_tows": 1_000, "reported": 2_000, "loading": 4_000, "agv": 3_500, "yard": 2_500}
_BATCH = 50


def examine(kind: str, seeds: range) -> Counter[str]:
    use_user_cache()
    warnings.simplefilter("error", RuntimeWarning)  # a bound above a valid plan
    module = importlib.import_module(f"tests.differential.{kind}")
    tally = Counter[str]()
    for seed in seeds:
        tally["instances"] += 1
        try:
            module.examine(seed, tally)
        except Exception as error:
            tally["faults"] += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            print(f"{kind} {seed}: {error!r:.300} ({Path(place.filename).name}:{place.lineno})", flush=True)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", help=f"any of {', '.join(INSTANCES)}; default all")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, help="instances of each kind; by default 23,000 in all")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    faults = 0
    with ProcessPoolExecutor(arguments.processes, get_context("spawn")) as pool:
        for kind in arguments.kinds or INSTANCES:
            seeds = range(arguments.first, arguments.first + (arguments.count or INSTANCES[kind]))
            batches = [seeds[first : first + _BATCH] for first in range(0, len(seeds), _BATCH)]
            tally = sum(pool.map(partial(examine, kind), batches), Counter[str]())
            faults += tally["faults"]
            table([kind, "count"], [[name, f"{count:,}"] for name, count in tally.items()])
    print(f"{faults} faults.")
    return 1 if faults else 0


if __name__ == "__main__":
    raise SystemExit(main())
