"""Draws the runs' luck, and has the kernels simulate them in batches. Loading this module loads numba."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.errors import UnsupportedError
from solvers.core.running.checkpoint import checkpoint
from solvers.core.running.compiled import Floats, ints, zeros
from solvers.quay.forecast.estimate import Pace
from solvers.quay.forecast.layout import Layout, floats
from solvers.quay.forecast.outcome import Runs
from solvers.quay.forecast.outlook import Outlook
from solvers.quay.forecast.runs_kernel import Batch, Planner, run_batch
from solvers.quay.forecast.settings import ForecastSettings
from solvers.quay.forecast.state_kernel import END, START
from solvers.quay.model import QuayInstance, QuayPlan

_LIFTS_IN_A_BATCH = 100_000  # about a hundredth of a second
_MOST_IN_A_BATCH = 250  # runs
_MOST_BREAKDOWNS = 2_000_000  # in a batch
_HUNDRED_HOURS = 360_000
_CRANES, _LIFTS, _FAILURES, _REPAIRS = range(4)  # each has its own random numbers, which other settings leave alone
_DIRECTIONS = {"up": [1], "down": [-1]}


def _lognormal(normal: Floats, spread: ArrayLike) -> Floats:
    """With mean 1 and that standard deviation."""
    variance = np.log1p(np.square(spread))
    factors: Floats = np.exp(normal * np.sqrt(variance) - variance / 2)
    return factors


class Simulation:
    """The runs of one forecast. `split` and `direction` are the rules by which the plan would be made again."""

    def __init__(
        self, outlook: Outlook, settings: ForecastSettings, paces: Sequence[Pace], split: bool, direction: str
    ) -> None:
        self._outlook, self._settings = outlook, settings
        self._means = floats([pace.mean for pace in paces])
        self._deviations = floats([pace.deviation for pace in paces])
        self.layout = layout = Layout(outlook, split)
        real = layout.new_state()
        self.planner = Planner(
            changes=floats(outlook.changes_of_shift()),
            directions=ints(_DIRECTIONS.get(direction, [1, -1])),
            repair=float(settings.repair),
            expected=self._means,
            doubt=self._deviations**2,
            lift_variance=float(settings.lift_spread**2),
            belief=layout.no_luck(),
            begun=layout.new_state(),
            real=real,
            seen=real._replace(since=real.since.copy(), ended=real.ended.copy()),
            pieces=layout.new_steps(),
            trial=layout.new_steps(),
            in_force=layout.new_steps(),
            shares=layout.new_shares(),
        )

    def run(self, stopped: Callable[[], bool]) -> Runs | None:
        """None if it was stopped."""
        size = max(1, min(_MOST_IN_A_BATCH, _LIFTS_IN_A_BATCH // (self.layout.lifts + 1)))
        parts = []
        for number, first in enumerate(range(0, self._settings.runs, size)):
            checkpoint()
            if stopped():
                return None
            batch = self.batch(number, min(size, self._settings.runs - first))
            parts.append([getattr(batch, name) for name in Runs._fields])
        return Runs(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def batch(self, number: int, runs: int) -> Batch:
        """Some runs, simulated. They depend on nothing but the seed and these numbers."""
        layout, outlook = self.layout, self._outlook
        normal = self._random(number, _CRANES).standard_normal((runs, layout.cranes))
        sums = np.zeros((runs, layout.lifts + 1))
        lifts = self._random(number, _LIFTS).standard_normal((runs, layout.lifts))
        np.cumsum(_lognormal(lifts, self._settings.lift_spread), axis=1, out=sums[:, 1:])
        breakdowns = (
            math.ceil(2 * self._settings.breakdowns * max(0, outlook.finish - outlook.now) / _HUNDRED_HOURS) + 6
        )
        while True:
            batch = Batch(
                factor=self._means * _lognormal(normal, self._deviations / self._means),
                sums=sums,
                down=self._breakdowns(number, runs, breakdowns),
                finish=np.zeros(runs),
                crane_ends=np.zeros((runs, layout.cranes)),
                crane=zeros(runs),
                bay=zeros(runs),
                replanned=np.zeros(runs),
                replans=zeros(runs),
                chain=np.zeros(max(layout.cranes, outlook.instance.bays + 1)),
            )
            run_batch(layout.call, layout.state, layout.board, layout.steps, self.planner, batch)
            drawn_until = batch.down[:, :, -2, END].min(axis=1)
            if (drawn_until >= np.maximum(batch.finish, batch.replanned)).all():
                return batch
            breakdowns *= 4  # the first ones stay as they are

    def _random(self, batch: int, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self._settings.seed, batch, purpose])

    def _breakdowns(self, number: int, runs: int, count: int) -> Floats:
        """[run, crane, breakdown, column]. They come at random in the hours in which a crane is there and whole."""
        settings, cranes = self._settings, self.layout.cranes
        if not (settings.breakdowns and settings.repair):
            return np.full((runs, cranes, 2, 2), np.inf)
        if runs * cranes * count > _MOST_BREAKDOWNS:
            raise UnsupportedError(
                "the cranes would break down thousands of times before the work is done. "
                "Lower `breakdowns`, and check that the call's times are in seconds."
            )
        shape = count, runs, cranes
        whole = self._random(number, _FAILURES).standard_exponential(shape) * _HUNDRED_HOURS / settings.breakdowns
        repairs = _lognormal(self._random(number, _REPAIRS).standard_normal(shape), 1) * settings.repair
        ends = self.layout.state.since + np.cumsum(whole + repairs, axis=0)
        down = np.full((runs, cranes, count + 1, 2), np.inf)
        down[:, :, :-1, START] = np.moveaxis(ends - repairs, 0, 2)
        down[:, :, :-1, END] = np.moveaxis(ends, 0, 2)
        return down


def warm_up() -> None:
    """Compile the kernels, or read them from the cache."""
    cranes, tasks = [{"id": "A", "bay": 1, "travel": 1}], [{"id": "a", "bay": 1, "time": 1}]
    work = [{"crane": "A", "task": "a", "moves": 1, "start": 0, "end": 1}]
    instance = QuayInstance.parse({"bays": 1, "cranes": cranes, "tasks": tasks})
    plan = QuayPlan.parse({"work": work, "paths": {"A": [[0, 1]]}})
    Simulation(Outlook(instance, plan, 0), ForecastSettings(), [Pace(1, 0, 0)], True, "up").batch(0, 1)
