"""Runs CP-SAT as a job that can be halted."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ortools.sat.python import cp_model

from solvers.core.running.pool import Halt

Values = Callable[[cp_model.LinearExprT], int]  # the value of a variable or expression in a solution
# With larger numbers OR-Tools 9.15 has claimed false bounds and false infeasibility, chiefly in its presolve.
TRUSTED_UP_TO = 2**30
_STOP_DELAY = 5e-6  # seconds for each variable and constraint; some steps of the presolve do not heed a stop


class Outcome(NamedTuple):
    """Whether a search found a solution, and what it proved."""

    found: bool
    impossible: bool
    settled: bool = False  # impossible, or solved to a proven optimum
    exhausted: bool = False  # it has nothing more to find, whether or not that is a proof


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], None], halt: Halt) -> None:
        super().__init__()
        self._on_solution = on_solution
        self._halt = halt
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._on_solution(self.value)
        except Exception as error:  # one that escapes into a native thread ends the process
            self.error = error
            self._halt.set()


def search(
    model: cp_model.CpModel,
    halt: Halt,
    on_solution: Callable[[Values], None],
    on_bound: Callable[[int], None] | None = None,
    largest: int = 0,
    **parameters: object,
) -> Outcome:
    """Report each solution, and each proven bound on a minimised whole-number objective.

    `largest` is the size of the model's numbers. Beyond a limit its plans are used, but not its proofs.
    """
    if halt:
        return Outcome(found=False, impossible=False)
    halt.delay = max(halt.delay, _STOP_DELAY * (len(model.proto.variables) + len(model.proto.constraints)))
    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False  # or Ctrl-C aborts the process
    solver.parameters.absolute_gap_limit = 0
    trusted = largest <= TRUSTED_UP_TO
    solver.parameters.cp_model_presolve = trusted
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)

    def report_bound(bound: float) -> None:
        if trusted and on_bound and math.isfinite(bound):
            on_bound(round(bound))

    solver.best_bound_callback = report_bound
    listener = _Listener(on_solution, halt)
    halt.add_interrupt(solver.stop_search)
    try:
        status = solver.solve(model, listener)
    except IndexError:  # a fault in the presolve
        solver.parameters.cp_model_presolve = False
        status = solver.solve(model, listener)
    if listener.error:
        raise listener.error
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    # After a stop the status may say OPTIMAL without a proof, so only the bound is passed on.
    if found:
        report_bound(solver.best_objective_bound)
    optimal = status == cp_model.OPTIMAL and not halt and solver.objective_value == solver.best_objective_bound
    impossible = status == cp_model.INFEASIBLE
    exhausted = optimal or impossible
    return Outcome(found, impossible=trusted and impossible, settled=trusted and exhausted, exhausted=exhausted)
