"""An exact CP-SAT model of whole tasks in any direction: every two that clash are put in an order."""

import random
from collections.abc import Sequence
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExprT, LiteralT

from solvers.core.running.cpsat import Values, search
from solvers.core.running.pool import Halt
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.problem import NEVER, Piece, Problem

MOST_TASKS = 160  # beyond this the model takes seconds to build, and finds nothing
_ALL_AT_ONCE = 16  # tasks; so few are searched without narrowing
_QUICK = {
    "linearization_level": 0,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
    "use_precedences_in_disjunctive_constraint": False,
}


class PairSearch:
    """Offers each task only to the cranes that work near it in the best plan, and widens that up to a proof."""

    def __init__(self, problem: Problem, best: QuayIncumbent, seed: int, workers: int) -> None:
        self._problem = problem
        self._best = best
        self._random = random.Random(seed)
        self._workers = workers
        self._seconds = 3.0  # then a fresh start, with other zones and the latest plan to beat
        self._reach = 1 if len(problem.bay) > _ALL_AT_ONCE else NEVER

    def run(self, halt: Halt) -> None:
        """Solve one model after another, until halted or the best plan is proven."""
        problem = self._problem
        best = self._best
        while not halt and not best.proven:
            ceiling = best.value
            reach = [self._reach + self._random.randrange(2) for _ in range(2 * len(problem.start))]
            choices = self._choices(reach)
            pairs = PairModel(problem, choices, best.bound, ceiling - 1, halt)
            exact = choices == problem.allowed
            for task, k, _ in best.solution or []:
                if k in choices[task]:
                    pairs.model.add_hint(pairs.on[task][k], True)
            if not exact:  # asking for any better plan finds one sooner than asking for the best
                pairs.model.clear_objective()
            outcome = search(
                pairs.model,
                halt,
                partial(self._note_plan, pairs),
                partial(self._note_bound, ceiling) if exact else None,
                largest=ceiling,
                num_workers=self._workers,
                random_seed=self._random.getrandbits(30),
                max_time_in_seconds=self._seconds,
                **({} if exact else _QUICK),
            )
            if outcome.impossible and exact:
                best.raise_free_bound(ceiling)
            elif outcome.exhausted and not outcome.found:
                self._reach += 1
            elif not outcome.found:
                self._seconds *= 1.25

    def _note_plan(self, pairs: "PairModel", value: Values) -> None:
        self._best.offer(self._problem, pairs.order(value))

    def _note_bound(self, ceiling: int, bound: int) -> None:
        self._best.raise_free_bound(min(bound, ceiling))

    def _choices(self, reach: list[int]) -> list[range]:
        """`reach` has two entries for each crane: how far below and above its zone it may work."""
        problem = self._problem
        order = self._best.solution or []
        zones = [[problem.bay[task] for task, crane, _ in order if crane == k] for k in problem.cranes]
        edges = [
            (min(zone) - reach[2 * k], max(zone) + reach[2 * k + 1]) if zone else (-NEVER, NEVER)
            for k, zone in enumerate(zones)
        ]
        near = [[k for k in problem.allowed[i] if edges[k][0] <= problem.bay[i] <= edges[k][1]] for i in problem.tasks]
        return [range(cranes[0], cranes[-1] + 1) for cranes in near]


class Restrictions(NamedTuple):
    """What a caller may ask of the plans besides the call's rules."""

    upward: bool = False
    earliest: bool = False  # no task may start later than its order demands


class PairModel:
    """Plans with a makespan from `lowest` to `highest`, in which each task has a crane from its `choices`."""

    def __init__(
        self,
        problem: Problem,
        choices: Sequence[range],
        lowest: int,
        highest: int,
        halt: Halt,
        restrictions: Restrictions | None = None,
    ) -> None:
        self.problem = problem
        self._restrictions = restrictions or Restrictions()
        self._reasons: list[list[IntVar]] = [
            [] for _ in problem.tasks
        ]  # literals, each for one cause of a task's start
        self.model = model = cp_model.CpModel()
        self.makespan = model.new_int_var(min(lowest, highest), highest, "")
        self.on = [{k: model.new_bool_var("") for k in cranes} for cranes in choices]
        self.start = [model.new_int_var(0, highest, "") for _ in problem.tasks]
        self.end = [model.new_int_var(0, highest, "") for _ in problem.tasks]
        model.minimize(self.makespan)
        self._time_tasks()
        self._order_clashes(halt)
        self._limit_loads()
        if self._restrictions.earliest:
            for reasons in self._reasons:
                model.add_bool_or(reasons)

    def order(self, value: Values) -> list[Piece]:
        """A solution's tasks by their start, each with its crane."""
        tasks = sorted(self.problem.tasks, key=lambda task: value(self.start[task]))
        return [Piece(task, k, 1) for task in tasks for k, on in self.on[task].items() if value(on)]

    def _time_tasks(self) -> None:
        problem = self.problem
        model = self.model
        intervals = []
        for task, choices in enumerate(self.on):
            unit = problem.times.unit[task]
            releases = problem.releases[problem.bay[task]]
            length = model.new_int_var_from_domain(cp_model.Domain.from_values([unit[k] for k in choices]), "")
            intervals.append(model.new_interval_var(self.start[task], length, self.end[task], ""))
            model.add_exactly_one(choices.values())
            model.add(length == sum(unit[k] * on for k, on in choices.items()))
            self._wait(task, sum(releases[k] * on for k, on in choices.items()), [])
            model.add(self.makespan >= self.end[task])
            for before in problem.after[task]:
                self._wait(task, self.end[before], [])
        for first in problem.by_bay:
            window = [task for bay in range(first, first + problem.spacing) for task in problem.by_bay.get(bay, [])]
            model.add_no_overlap(intervals[task] for task in window)
        for task, partner in problem.apart:
            in_order = model.new_bool_var("")
            self._wait(partner, self.end[task], [in_order])
            self._wait(task, self.end[partner], [~in_order])

    def _wait(self, task: int, until: LinearExprT, conditions: Sequence[LiteralT]) -> None:
        self.model.add(self.start[task] >= until).only_enforce_if(conditions)
        if self._restrictions.earliest:
            reason = self.model.new_bool_var("")
            self._reasons[task].append(reason)
            self.model.add(self.start[task] == until).only_enforce_if(reason)
            self.model.add_bool_and(conditions).only_enforce_if(reason)

    def _order_clashes(self, halt: Halt) -> None:
        problem = self.problem
        earlier: dict[int, set[int]] = {}
        tasks = sorted(problem.tasks, key=problem.rank.__getitem__)
        for task in tasks:
            earlier[task] = {ancestor for before in problem.after[task] for ancestor in (before, *earlier[before])}
        for i, j in combinations(tasks, 2):
            if halt:
                return
            self._separate(i, j, ordered=i in earlier[j])

    def _separate(self, i: int, j: int, ordered: bool) -> None:
        problem = self.problem
        model = self.model
        i_first = None
        for v, w in product(self.on[i], self.on[j]):
            overlap = problem.bay[i] - problem.bay[j] + (w - v) * problem.spacing
            if v != w and overlap * (w - v) <= 0:
                continue
            gap = problem.times.gap((v, problem.place(v, problem.bay[i])), (w, problem.place(w, problem.bay[j])))
            both = [self.on[i][v], self.on[j][w]]
            if self._restrictions.upward and overlap:  # the lower place goes first
                first, second = (i, j) if overlap < 0 else (j, i)
                self._wait(second, self.end[first] + gap, both)
                continue
            if not ordered:
                i_first = model.new_bool_var("") if i_first is None else i_first
                self._wait(i, self.end[j] + gap, [*both, ~i_first])
                both.append(i_first)
            self._wait(j, self.end[i] + gap, both)

    def _limit_loads(self) -> None:
        """Not needed for correctness: a crane's work, and the travel to cover its bays, must fit."""
        problem = self.problem
        model = self.model
        times = self.problem.times
        for k, start in enumerate(problem.start):
            crane_tasks = [task for task in problem.tasks if k in self.on[task]]
            span = max((abs(problem.bay[task] - start) for task in crane_tasks), default=0)
            below, above, twice = (model.new_int_var(0, span, "") for _ in range(3))
            works = model.new_bool_var("")
            for task in crane_tasks:
                way = int(problem.bay[task] - start - problem.offset[k])  # whole bays only
                model.add((above if way > 0 else below) >= abs(way) * self.on[task][k])
                model.add_implication(self.on[task][k], works)
            model.add_no_overlap(
                model.new_optional_fixed_size_interval_var(self.start[task], times.unit[task][k], self.on[task][k], "")
                for task in crane_tasks
            )
            model.add_min_equality(twice, [below, above])
            load = sum(times.unit[task][k] * self.on[task][k] for task in crane_tasks)
            model.add(self.makespan >= times.ready[k] * works + load + times.travel[k] * (below + above + twice))
