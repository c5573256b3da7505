"""`cp-sat`: an exact model that knows nothing of assignment orders, and so checks the methods that do.

Nothing is lost if an ASC and an AGV both come just in time for a handover. The AGVs are then one cumulative resource.
"""

import contextlib
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from ortools.sat.python import cp_model

from solvers.core.errors import UnsupportedError
from solvers.core.running.cpsat import Values, search
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.core.schema import Settings
from solvers.loading.decode import DeadlockError
from solvers.loading.methods.incumbent import LoadingIncumbent
from solvers.loading.methods.tail import first_plans
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.problem import Problem

MOST_JOBS = 500


def solve(instance: LoadingInstance, settings: Settings, run: Run[LoadingPlan]) -> None:
    """Solve the whole model, starting below the first plans."""
    best = first_plans(instance, run)
    if len(best.order) > MOST_JOBS:
        raise UnsupportedError(f"cp-sat takes at most {MOST_JOBS} jobs. The method auto has no such limit.")
    run.pool.race(
        [partial(optimise, best, best.problem.open_jobs, seed=run.seed, workers=run.pool.size)],
        lambda: best.proven,
    )


class Prover:
    """Solves the jobs with the longest tails alone, ever more of them. Each optimum bounds the whole."""

    def __init__(self, best: LoadingIncumbent, seed: int) -> None:
        self._best = best
        self._seed = seed
        self._size = min(len(best.order), 2 * len(best.problem.ready) + 16)

    @property
    def finished(self) -> bool:
        """Whether the next model would be too large."""
        return self._size > MOST_JOBS

    def run(self, halt: Halt) -> None:
        """Raise the bound until halted. A later call goes on with the same size."""
        best = self._best
        while not halt and not best.proven and not self.finished:
            if optimise(best, best.problem.by_tail[: self._size], halt, self._seed, workers=1):
                self._size = min(len(best.order), self._size * 5 // 4 + 1)


def _put_back_first(model: cp_model.CpModel, problem: Problem, handover: dict[int, cp_model.IntVar]) -> None:
    """An ASC that holds a container at a replan hands it over, or has put it back, before it fetches another."""
    held = {
        problem.asc[job]: job for job in handover if problem.fetch_from[job] == problem.soonest_fetch[problem.asc[job]]
    }
    for job, time in handover.items():
        if problem.fetch_from[job] > problem.soonest_fetch[problem.asc[job]] and problem.asc[job] in held:
            put_back = model.new_bool_var("")
            begin = time - problem.asc_time[job]
            model.add(begin >= problem.fetch_from[job]).only_enforce_if(put_back)
            model.add(begin >= handover[held[problem.asc[job]]]).only_enforce_if(~put_back)


def optimise(best: LoadingIncumbent, jobs: Sequence[int], halt: Halt, seed: int, workers: int) -> bool:
    """`jobs` holds a beginning of each crane's open jobs. True if that was solved to the end."""
    problem, ceiling = best.problem, best.value
    if best.proven:
        return False
    model = cp_model.CpModel()
    makespan = model.new_int_var(best.bound, ceiling - 1, "")
    handover, lift, by_asc = {}, {}, defaultdict(list)
    trips = [model.new_fixed_size_interval_var(0, min(ready, ceiling), "") for ready, _ in problem.free if ready]
    for job, waiting in problem.loaded.items():
        lift[job] = model.new_int_var(problem.head[job], ceiling, "")
        away = model.new_int_var(min(problem.ready[waiting.agv], ceiling), ceiling + problem.to_point[job], "")
        model.add(away >= lift[job] + problem.to_point[job])
        trips.append(model.new_interval_var(0, away, away, ""))
    for job in jobs:
        way, back = problem.from_point[job], problem.to_point[job]
        handover[job] = model.new_int_var(
            max(problem.soonest_fetch[problem.asc[job]] + problem.asc_time[job], way), ceiling, ""
        )
        lift[job] = model.new_int_var(problem.head[job], ceiling, "")
        length = model.new_int_var(way + problem.drive_time[job] + back, ceiling + back, "")
        trips.append(model.new_interval_var(handover[job] - way, length, lift[job] + back, ""))
        by_asc[problem.asc[job]].append(
            model.new_fixed_size_interval_var(handover[job] - problem.asc_time[job], problem.asc_time[job], "")
        )
        model.add(handover[job] - way >= problem.free[0][0])
    for job in lift:
        model.add(makespan >= lift[job] + problem.tail[job])
        if not problem.is_first(job) and job - 1 in lift:
            model.add(lift[job] >= lift[job - 1] + problem.qc_time[job - 1])
    _put_back_first(model, problem, handover)
    for intervals in by_asc.values():
        model.add_no_overlap(intervals)
    model.add_cumulative(trips, [1] * len(trips), len(problem.ready))
    model.minimize(makespan)

    def note_plan(value: Values) -> None:
        if len(jobs) == len(problem.open_jobs):
            keys = {
                job: (value(handover[job]) - problem.from_point[job], not problem.asc_time[job], value(lift[job]))
                for job in jobs
            }
            # A loop of no length holds no AGV in the model, though it needs one.
            with contextlib.suppress(DeadlockError):
                best.offer(sorted(problem.open_jobs, key=keys.__getitem__))

    def note_bound(bound: int) -> None:
        best.raise_bound(min(bound, ceiling))

    outcome = search(model, halt, note_plan, note_bound, ceiling, random_seed=seed, num_workers=workers)
    if outcome.impossible:
        best.raise_bound(ceiling)
    return outcome.exhausted
