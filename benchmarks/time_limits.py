"""Whether every method ends within 10% plus 0.5 s of its time limit, on the largest instances that are accepted."""

import argparse
import importlib
import time

from harness import table
from largest import Case

import solvers
from portapp.runtime.kernels import use_user_cache
from solvers.api import KINDS
from solvers.core.running import loader


def timed(case: Case, limit: float) -> tuple[float, bool]:
    """The wall time of the whole call, and whether it gave a plan."""
    began = time.perf_counter()
    result = solvers.solve(
        case.instance, case.method, settings=case.settings, stop=solvers.TimeLimit(limit), keep=case.keep
    )
    return time.perf_counter() - began, result.plan is not None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", help=f"any of {', '.join(KINDS)}; default all")
    parser.add_argument("--limits", type=float, nargs="+", default=[1, 5], help="seconds")
    parser.add_argument("--only", default="", help="a part of the cases' names or methods")
    arguments = parser.parse_args()
    use_user_cache()
    overruns = 0
    for kind in arguments.kinds or KINDS:
        for module in (*KINDS[kind].kernels, *KINDS[kind].preload):
            loader.load(module).result()
        rows = []
        for case in importlib.import_module(f"largest.{kind}").cases():
            if arguments.only not in f"{case.name} {case.method}":
                continue
            cells = []
            for limit in arguments.limits:
                seconds, planned = timed(case, limit)
                over = seconds > 1.1 * limit + 0.5
                overruns += over
                cells.append(f"{seconds:.2f} s" + ("" if planned else ", no plan") + (", OVER" if over else ""))
            rows.append([case.name, f"`{case.method}`", *cells])
        table([kind, "method", *(f"limit {limit:g} s" for limit in arguments.limits)], rows)
    print(f"{overruns} runs were over their limit.")
    return 1 if overruns else 0


if __name__ == "__main__":
    raise SystemExit(main())
