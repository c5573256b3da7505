"""The best plan of a call in which some cranes wait for the next shift's gangs, or are towed."""

from collections.abc import Sequence

from typing_extensions import override

from solvers.core.running.run import Run
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.model import QuayPlan, Task
from solvers.quay.problem import Problem
from solvers.quay.running_shift import bound_with_waits, with_waits
from solvers.quay.timing.breaks import Break
from solvers.quay.tow_bound import tow_bound

_NONE_FOUND = (
    "No plan was found with the gangs of the running shift. Let further gangs start in it (keep_gangs=false), "
    "let a crane stay longer, or set the direction to free."
)
_NONE_WITH_A_TOW = (
    "No plan was found with the tow. Let cranes share tasks (split=true), let a crane stay longer, "
    "set the direction to free, or tow to another bay."
)
_STAYS_WITH_ITS_CRANE = "Task {!r} waits for the repair of {}, which began it. With split=true others can finish it."


class WaitingIncumbent(QuayIncumbent):
    """The searches' bounds only tell them when to stop. The run gets one that holds if a waiting crane is moved."""

    def __init__(self, plain: Problem, waits: Sequence[Sequence[Break]], direction: str, run: Run[QuayPlan]) -> None:
        super().__init__(with_waits(plain, waits), direction, run)
        towed = tow_bound(plain)
        for sweep in self.sweeps:
            self.raise_sweep_bound(sweep, towed)
        self.raise_free_bound(towed)
        bound = max(towed, bound_with_waits(plain, self.problem, direction))
        run.findings.raise_bound(self._to_seconds(max(bound, self._frozen_finish)))
        run.findings.message = _NONE_WITH_A_TOW if plain.clearances else _NONE_FOUND
        if begun := _begun_by_towed_cranes(plain):
            run.findings.caveat = _STAYS_WITH_ITS_CRANE.format(begun[0].id, begun[0].crane)

    @override
    def _publish_bound(self) -> None:
        """None of the searches' bounds is proven for this problem."""


def _begun_by_towed_cranes(problem: Problem) -> list[Task]:
    towed = {problem.instance.cranes[tow.crane].id for tow in problem.clearances}
    tasks = (problem.instance.tasks[task] for task in sorted(problem.resumed))
    return [task for task in tasks if task.crane in towed]
