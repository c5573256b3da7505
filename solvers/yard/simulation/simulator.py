"""Runs the whole scenario once, with a rule or a scheduler choosing the free cranes' moves."""

import time
from collections.abc import Callable

from solvers.yard.simulation import round_kernel
from solvers.yard.simulation.jobs.record_kernel import NONE, OUT_OF_REACH
from solvers.yard.simulation.machinery import Machinery
from solvers.yard.simulation.round_kernel import DONE, GOING, STALLED
from solvers.yard.simulation.scenario import Policy, Setup, with_more_tasks

_ROUNDS = 32  # that a rule decides in one call of its kernel


class Simulation:
    def __init__(self, setup: Setup, policy: Policy) -> None:
        self.setup, self.policy = setup, policy
        self.scenario, self.machinery = setup.scenario(policy), Machinery(setup.instance)
        self.deciding = self.slowest_decision = 0.0  # wall seconds
        self._outcome = GOING if setup.jobs else DONE
        self._progress = self.scenario.progress[0]
        self._make_room()

    @property
    def going(self) -> bool:
        return self._outcome == GOING

    @property
    def done(self) -> bool:
        return self._outcome == DONE

    @property
    def jobs_left(self) -> int:
        return int(self._progress["left"])

    @property
    def moves(self) -> int:
        """Given to a crane so far."""
        return int(self._progress["given"])

    @property
    def decisions(self) -> int:
        return int(self._progress["decisions"])

    def follow_rule(self) -> None:
        """A few rounds. A kernel has no clock, so they are timed together."""
        began, machinery = time.perf_counter(), self.machinery
        self.scenario.policy["heeds_arrivals"] = False
        self._go_on(round_kernel.play(self.scenario, machinery.yard, machinery.state, _ROUNDS, False, True))
        self._note_time(began)

    def ask(self, schedule: Callable[[], bool]) -> None:
        """One round. `schedule` sets the free cranes' `chosen` to tasks of the trial, or is false to ask the rule."""
        began, machinery, by_rule = time.perf_counter(), self.machinery, False
        if round_kernel.begin_round(self.scenario, machinery.now):
            by_rule = not schedule()
            self._note_time(began)
        self._go_on(round_kernel.play(self.scenario, machinery.yard, machinery.state, 1, True, by_rule))

    def obstacle(self) -> str:
        """Why it ran out of room."""
        scenario, trial = self.scenario, self.scenario.trial[0]
        if trial["obstacle"] == NONE:
            waiting = [
                *scenario.open[: self._progress["open"]],
                *scenario.housekeeping[self._progress["first_housekeeping"] :],
            ]
            first = self.setup.jobs[waiting[0] if waiting else -1]
            return f"The block is full: there is no room to uncover the container of job {first.id!r}"
        job, box = self.setup.jobs[trial["obstacle_order"]], self.setup.boxes[trial["obstacle_box"]]
        if trial["obstacle"] == OUT_OF_REACH:
            return f"No crane can reach both container {box!r} and the {job.carrier} lanes for job {job.id!r}"
        where = f" in bay {job.bay}" if job.bay and box == job.box else ""
        size = 40 if scenario.boxes[trial["obstacle_box"]]["size"] else 20
        return (
            f"The block is full: no stack{where} within reach takes the {size} ft container {box!r} for job {job.id!r}"
        )

    def _note_time(self, began: float) -> None:
        seconds = time.perf_counter() - began
        self.deciding, self.slowest_decision = self.deciding + seconds, max(self.slowest_decision, seconds)

    def _go_on(self, outcome: int) -> None:
        if outcome == STALLED:
            raise RuntimeError(f"the cranes stand still from time {self.machinery.now:g} on")
        self._outcome = outcome
        self.machinery.keep_log_short()
        self._make_room()

    def _make_room(self) -> None:
        """For the tasks that the next call of a kernel may give."""
        scenario = self.scenario
        needed = _ROUNDS * len(scenario.cranes)
        if scenario.most_tried + self.moves + needed > len(scenario.tasks):
            self.scenario = with_more_tasks(scenario, self.moves + needed)
