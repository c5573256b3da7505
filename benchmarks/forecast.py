"""How long a forecast takes, and how its quick replans compare with the solver's.

    python benchmarks/forecast.py DATA [--trials N] [--time-limit S]

DATA holds `vessels/` and `profiles/`; its largest ship is used. In a trial each crane has a pace of its own and nothing
else varies, so that one replan at the first change of shift knows all that there is to know.
"""

import argparse
import resource
import time
from pathlib import Path

import numpy as np
from rostered_ships import rostered_call, ships

import solvers
from portapp.runtime.kernels import use_user_cache
from solvers import InputError, Keep, Result, TimeLimit
from solvers.quay.forecast.estimate import Pace
from solvers.quay.forecast.outlook import Outlook
from solvers.quay.forecast.plan_forecast import forecast
from solvers.quay.forecast.settings import ForecastSettings
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, prepare
from solvers.quay.replanning.frozen_schedule import freeze
from solvers.quay.rostering import with_roster
from solvers.quay.timing.timetable import build_plan

_CRANES = 5
_SETTINGS = {"split": True}


def largest_call(data: Path) -> QuayInstance:
    """On a roster with staggered meals."""
    calls = []
    for ship in ships(data):
        try:
            calls.append(rostered_call(ship, _CRANES, staggered=True))
        except InputError:  # too short for so many cranes
            continue
    return max(calls, key=lambda call: (sum(task.moves for task in call.tasks), len(call.obstacles)))


def at_paces(call: QuayInstance, plan: QuayPlan, factors: list[float]) -> tuple[QuayInstance, QuayPlan]:
    """The call with those factors on its cranes' times, and the plan's order timed for it by the methods' timetable."""
    tasks = [task.revised(time=[task.time_on(k) * factor for k, factor in enumerate(factors)]) for task in call.tasks]
    paced = call.revised(tasks=tasks)
    task_of = {task.id: index for index, task in enumerate(call.tasks)}
    crane_of = {crane.id: k for k, crane in enumerate(call.cranes)}
    pieces = sorted(plan.work, key=lambda piece: piece.start)
    order = [Piece(task_of[piece.task], crane_of[piece.crane], int(piece.moves)) for piece in pieces]
    return paced, build_plan(prepare(paced, True, freeze(paced, None, True)), order)


def compare_replans(call: QuayInstance, result: Result[QuayPlan], trials: int, seconds: float) -> None:
    """Print the minutes after the planned finish."""
    from solvers.quay.forecast.runs import Simulation

    outlook = Outlook(call, result.require_plan(), 0)
    settings = ForecastSettings(lift_spread=0, breakdowns=0)
    rows = []
    for factors in np.random.default_rng(0).lognormal(0, settings.crane_spread, (trials, _CRANES)).round(2).tolist():
        paces = [Pace(factor, 0, 0) for factor in factors]
        run = Simulation(outlook, settings, paces, True, "one-way").batch(0, 1)
        paced, kept = at_paces(call, outlook.plan, factors)
        keep = Keep(kept, outlook.changes_of_shift()[0])
        solved = solvers.solve(paced, settings=_SETTINGS, keep=keep, stop=TimeLimit(seconds))
        finishes = run.finish[0], max(piece.end for piece in kept.work), run.replanned[0], solved.figures["makespan"]
        rows.append((np.array(finishes) - outlook.finish) / 60)
    print("    kept: forecast  timetable   replanned: forecast  solver")
    for name, row in [*enumerate(rows, 1), ("mean", np.mean(rows, axis=0))]:
        print(f"{name:>4} {row[0]:13.0f} {row[1]:10.0f} {row[2]:21.0f} {row[3]:7.0f}")


def main() -> None:
    """Measure and print."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--trials", type=int, default=8)
    parser.add_argument("--time-limit", type=float, default=3)
    arguments = parser.parse_args()
    use_user_cache()
    rostered = largest_call(arguments.data)
    for name, call in (("without breaks", with_roster(rostered, None)), ("on a roster", rostered)):
        result = solvers.solve(call, settings=_SETTINGS, stop=TimeLimit(arguments.time_limit))
        forecast(call, result, {"runs": 1})  # loads the kernels
        wall, processor = time.perf_counter(), time.process_time()
        made = forecast(call, result)
        wall, processor = time.perf_counter() - wall, time.process_time() - processor
        assert made
        print(f"{call.summary()}, {name}: {made.settings.runs:,} runs in {wall:.2f} s ({processor:.2f} s of processor)")
        for title, each in (("kept", made.kept), ("replanned", made.replanned)):
            p50, p90 = ((seconds - made.planned) / 60 for seconds in (each.p50, each.p90))
            print(f"  {title}: p50 {p50:+.0f} min, p90 {p90:+.0f} min")
        if arguments.trials:
            compare_replans(call, result, arguments.trials, arguments.time_limit)
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
