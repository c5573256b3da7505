"""Runs the whole scenario once, with a rule or a scheduler choosing the free cranes' tasks."""

import time
from collections.abc import Callable

from solvers.yard.simulation.jobs.record_kernel import LONG, OUT_OF_REACH
from solvers.yard.simulation.layout_kernel import NONE
from solvers.yard.simulation.machinery import Machinery
from solvers.yard.simulation.round_kernel import DONE, RUNNING, STALLED, begin_round, run_rounds
from solvers.yard.simulation.scenario import Policy, Setup, with_more_tasks

_ROUNDS = 32  # that a rule decides in one call of its kernel


class Simulation:
    """One run through the jobs under one policy. The caller steps it on while it is `running`."""

    def __init__(self, setup: Setup, policy: Policy) -> None:
        self.setup = setup
        self.policy = policy
        self.scenario = setup.scenario(policy)
        self.machinery = Machinery(setup.instance)
        self.decision_seconds = self.slowest_decision = 0.0  # wall time
        self._outcome = RUNNING if setup.jobs else DONE
        self._grow_task_list()

    @property
    def running(self) -> bool:
        """Neither done nor out of room."""
        return self._outcome == RUNNING

    @property
    def done(self) -> bool:
        """Whether every job has been carried out."""
        return self._outcome == DONE

    @property
    def jobs_left(self) -> int:
        """Those that no crane has got yet."""
        return int(self.scenario.progress["jobs_left"][0])

    @property
    def moves(self) -> int:
        """Assigned to a crane so far."""
        return int(self.scenario.progress["assigned"][0])

    @property
    def decisions(self) -> int:
        """The rounds so far that had both a free crane and an open job."""
        return int(self.scenario.progress["decisions"][0])

    def follow_rule(self) -> None:
        """A few rounds. A kernel has no clock, so they are timed together."""
        began = time.perf_counter()
        self.scenario.policy["decides_on_arrival"] = False
        self._run_rounds(_ROUNDS, begun=False, by_rule=True)
        self._note_time(began)

    def follow_scheduler(self, decide: Callable[[], bool]) -> None:
        """One round. `decide` sets the free cranes' `chosen` to tasks of the trial, or is false to ask the rule."""
        began = time.perf_counter()
        by_rule = False
        if begin_round(self.scenario, self.machinery.now):
            by_rule = not decide()
            self._note_time(began)
        self._run_rounds(1, begun=True, by_rule=by_rule)

    def obstacle(self) -> str:
        """Why it ran out of room."""
        scenario = self.scenario
        trial, progress = scenario.trial[0], scenario.progress[0]
        if trial["obstacle"] == NONE:
            waiting = [
                *scenario.open_jobs[: progress["open_count"]],
                *scenario.housekeeping_jobs[progress["first_housekeeping"] :],
            ]
            first = self.setup.jobs[waiting[0] if waiting else -1]
            return f"The block is full: there is no room to uncover the container of job {first.id!r}"
        job, box = self.setup.jobs[trial["obstacle_job"]], self.setup.boxes[trial["obstacle_box"]]
        if trial["obstacle"] == OUT_OF_REACH:
            return f"No crane can reach both container {box!r} and the {job.carrier} lanes for job {job.id!r}"
        where = f" in bay {job.bay}" if job.bay and box == job.box else ""
        size = 40 if scenario.boxes["size"][trial["obstacle_box"]] == LONG else 20
        return (
            f"The block is full: no stack{where} within reach takes the {size} ft container {box!r} for job {job.id!r}"
        )

    def _note_time(self, began: float) -> None:
        seconds = time.perf_counter() - began
        self.decision_seconds += seconds
        self.slowest_decision = max(self.slowest_decision, seconds)

    def _run_rounds(self, rounds: int, begun: bool, by_rule: bool) -> None:
        machinery = self.machinery
        outcome = run_rounds(self.scenario, machinery.yard, machinery.state, rounds, begun, by_rule)
        if outcome == STALLED:
            raise RuntimeError(f"the cranes stand still from time {machinery.now:g} on")
        self._outcome = outcome
        machinery.keep_log_short()
        self._grow_task_list()

    def _grow_task_list(self) -> None:
        """For the tasks that the next call of a kernel may assign."""
        scenario = self.scenario
        needed = self.moves + _ROUNDS * len(scenario.cranes)
        if scenario.trial_capacity + needed > len(scenario.tasks):
            self.scenario = with_more_tasks(scenario, needed)
