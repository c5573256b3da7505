"""`cp-sat`: the paper's whole model, with routes and conflicts.

A plan may use routes with more turns than the model knows, so only the relaxation's bound can call a plan optimal.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import combinations
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import BoundedLinearExpression, IntVar, LinearExpr, LiteralT

from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.methods.relaxation import Dispatching, Prover
from solvers.agv.methods.solving import solve_with
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.problem import NOWHERE, Problem
from solvers.agv.routes import Route, makespan
from solvers.agv.settings import StageSettings
from solvers.core.errors import UnsupportedError
from solvers.core.running.cpsat import Values, search
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run

MOST_JOBS = 30

Value = LinearExpr | int
Condition = BoundedLinearExpression | bool
Place = tuple[Value, Value]  # x and y


class Use(NamedTuple):
    """A move along a lane or a column, or a service. Any field may be a number or a variable."""

    job: int
    start: Value
    end: Value
    path: Value  # the y of a lane, or the x of a column
    origin: Value
    target: Value
    rising: LiteralT = False
    falling: LiteralT = False


class Routing:
    """The dispatching model with a route to each stop, for a makespan from `least` to `most`."""

    def __init__(self, problem: Problem, least: int, most: int) -> None:
        self.problem, self._most = problem, most
        self.base = Dispatching(problem, least, most)
        self.model = self.base.model
        self._on_lanes: list[Use] = []
        self._on_columns: list[Use] = []
        self._services: list[Use] = []
        self._places = [
            (
                self._variable_among(problem.x[s.left : s.right + 1]),
                self._variable_among([problem.y[i] for i in s.lanes]),
            )
            for s in problem.stops
        ]
        self._ways = [self._way_to(stop) for stop in range(len(problem.stops))]
        self._join_jobs()

    def forbid_conflicts(self, halt: Halt) -> None:
        """Add the traffic rules for every pair of uses. That takes long, so it heeds a halt."""
        lanes, columns, services = self._on_lanes, self._on_columns, self._services
        for use in self._reserved():
            (services if use.rising is use.falling else lanes).append(use)
        rules: list[tuple[Callable[[Use, Use], None], tuple[Use, Use]]]
        rules = [(self._not_head_on, pair) for pair in combinations(lanes, 2)]
        rules += [(self._one_at_a_time, pair) for pair in combinations(columns, 2)]
        rules += [(self._not_both_served, pair) for pair in combinations(services, 2)]
        rules += [(self._not_through, (move, spot)) for move in lanes for spot in services]
        rules += [
            (self._not_through, (move, spot._replace(path=spot.origin, origin=spot.path)))
            for move in columns
            for spot in services
        ]
        for rule, (first, second) in rules:
            if first.job != second.job and not halt:
                rule(first, second)

    def routes(self, value: Values) -> list[Route]:
        """A solution's route to each stop."""
        agvs = self.base.agvs(value)
        x, y = list(self.problem.x), list(self.problem.y)
        return [
            Route(
                agvs[stop // 2],
                x.index(value(origin[0])),
                y.index(value(origin[1])),
                x.index(value(moves[1].path)),
                x.index(value(self._places[stop][0])),
                y.index(value(self._places[stop][1])),
                value(moves[0].start),
                value(moves[1].start),
                value(moves[2].start),
                value(self.base.start[stop]),
            )
            for stop, (origin, moves) in enumerate(self._ways)
        ]

    def _variable_among(self, values: Iterable[int]) -> IntVar:
        return self.model.new_int_var_from_domain(cp_model.Domain.from_values(list(values)), "")

    def _move(self, job: int, path: Value, origin: Value, target: Value) -> Use:
        model = self.model
        start, end = (model.new_int_var(self.problem.jobs[job].known, self._most, "") for _ in range(2))
        rising, falling = model.new_bool_var(""), model.new_bool_var("")
        for way, gain in ((rising, target - origin), (falling, origin - target)):
            model.add(gain > 0).only_enforce_if(way)
            model.add(gain <= 0).only_enforce_if(~way)
        model.add_abs_equality(end - start, target - origin)
        return Use(job, start, end, path, origin, target, rising, falling)

    def _way_to(self, stop: int) -> tuple[Place, list[Use]]:
        """The three moves (20, 21, 28), and the service at their end."""
        problem, model = self.problem, self.model
        job = stop // 2
        start = self.base.start[stop]
        x0, y0 = (
            self._places[stop - 1] if stop % 2 else (self._variable_among(problem.x), self._variable_among(problem.y))
        )
        x1, y1 = self._places[stop]
        turn = self._variable_among(problem.x)
        moves = [self._move(job, y0, x0, turn), self._move(job, turn, y0, y1), self._move(job, y1, turn, x1)]
        model.add(turn == x1).only_enforce_if(~moves[1].rising, ~moves[1].falling)  # or it would stop on a straight
        for before, after in zip(moves, [moves[1].start, moves[2].start, start], strict=True):
            model.add(after >= before.end)
        if stop % 2:
            model.add(moves[0].start >= self.base.start[stop - 1] + problem.stops[stop - 1].time)
        self._on_lanes += moves[::2]
        self._on_columns.append(moves[1])
        if problem.at_quay(stop):
            self._services.append(Use(job, start, start + problem.stops[stop].time, y1, x1, x1))
        return (x0, y0), moves

    def _join_jobs(self) -> None:
        """A job's empty drive begins where and when its AGV was left (8, 9, 22)."""
        problem = self.problem
        links: list[tuple[int, Place, Value, IntVar]] = []
        for (vehicle, job), chosen in self.base.firsts.items():
            placed = vehicle.column != NOWHERE
            place = (problem.x[vehicle.column], problem.y[vehicle.lane]) if placed else self._places[2 * job]
            links.append((job, place, vehicle.ready, chosen))
        for (earlier, job), chosen in self.base.nexts.items():
            free = self.base.start[2 * earlier + 1] + problem.stops[2 * earlier + 1].time
            links.append((job, self._places[2 * earlier + 1], free, chosen))
        for job, (x, y), left_at, chosen in links:
            origin, moves = self._ways[2 * job]
            for rule in (origin[0] == x, origin[1] == y, moves[0].start >= left_at):
                self.model.add(rule).only_enforce_if(chosen)

    def _reserved(self) -> list[Use]:
        """Those on lanes. Moves on columns join their list here, and a service is on both."""
        problem = self.problem
        uses = []
        for path, start, end, origin, target in problem.reserved:
            use = Use(-1, start, end, [*problem.y, *problem.x][path], origin, target, target > origin, target < origin)
            if path < len(problem.y):
                uses.append(use)
            elif origin != target:
                self._on_columns.append(use)
        return uses

    def _either(self, given: list[LiteralT], *alternatives: Condition) -> None:
        if any(condition is False for condition in given):
            return
        literals = [self.model.new_bool_var("") for _ in alternatives]
        for literal, alternative in zip(literals, alternatives, strict=True):
            self.model.add(alternative).only_enforce_if(literal)
        self.model.add_bool_or(literals).only_enforce_if(given)

    def _one_at_a_time(self, first: Use, second: Use) -> None:
        """(27)."""
        self._either([], first.origin == first.target, second.origin == second.target, *_apart(first, second))

    def _not_head_on(self, first: Use, second: Use) -> None:
        """(23)."""
        for up, down in ((first, second), (second, first)):
            self._either(
                [up.rising, down.falling], up.target <= down.target, up.origin >= down.origin, *_apart(up, down)
            )

    def _not_both_served(self, first: Use, second: Use) -> None:
        self._either([], first.origin != second.origin, *_apart(first, second))

    def _not_through(self, move: Use, spot: Use) -> None:
        """(26), on columns too."""
        for way, sign in ((move.rising, 1), (move.falling, -1)):
            reached = move.start + sign * (spot.origin - move.origin)
            beside = reached <= move.start, reached > move.end, move.path != spot.path
            self._either([way], *beside, reached <= spot.start, reached >= spot.end)


def _apart(first: Use, second: Use) -> tuple[Condition, ...]:
    return first.path != second.path, first.end <= second.start, second.end <= first.start


def optimise(best: AgvIncumbent, seed: int, workers: int, halt: Halt) -> None:
    """Offer each plan of the whole model that beats the best."""
    ceiling = best.value
    if best.bound >= ceiling:
        return
    routing = Routing(best.problem, best.bound, ceiling - 1)
    routing.forbid_conflicts(halt)

    def note_plan(value: Values) -> None:
        routes = routing.routes(value)
        best.offer(makespan(best.problem, routes), lambda: routes)

    search(routing.model, halt, note_plan, None, ceiling, random_seed=seed, num_workers=workers)


def solve(instance: AgvInstance, settings: StageSettings, run: Run[AgvPlan]) -> None:
    """Give half of the time to the relaxation, and the rest to the whole model."""
    solve_with(_improve, instance, settings, run)


def _improve(best: AgvIncumbent, settings: StageSettings, run: Run[AgvPlan]) -> None:
    from solvers.agv.methods.search.searches import apply_rule, dispatcher_for  # `solve_with` has loaded it

    if len(best.problem.jobs) > MOST_JOBS:
        raise UnsupportedError(
            f"cp-sat takes at most {MOST_JOBS} jobs at a time. Set stage_size, or use the method auto."
        )
    if apply_rule(best, "fcfs"):
        prover = Prover(best, dispatcher_for(best), run.seed, run.pool.size)
        run.pool.race([prover.run], lambda: best.proven, run.clock.seconds_left / 2)
        run.pool.race([partial(optimise, best, run.seed, run.pool.size)], lambda: best.proven)
