"""Constraints (3) to (7): cranes flow through the graph, keep their distance and do every bay's work.

The paper's graph hides a crane until its first lift. Here each is in the graph from time 0, at its start bay.
"""

from collections import defaultdict
from itertools import product

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from solvers.core.running.cpsat import Values
from solvers.core.running.pool import Halt
from solvers.quay.methods.flow.graph import Graph
from solvers.quay.problem import Piece, Problem

Node = tuple[int, int]  # spot, time
Flow = LinearExpr | int  # a number of cranes


class Network:
    """If halted while it is built, the model is incomplete and must not be solved."""

    def __init__(self, problem: Problem, upward: bool, horizon: int, halt: Halt) -> None:
        self.problem = problem
        self.upward = upward
        self.horizon = horizon
        self.graph = Graph.of(problem)
        self.model = cp_model.CpModel()
        self.present: dict[Node, Flow] = {}  # 1 if a crane is there
        self.standing: dict[Node, Flow] = {}  # 1 if it stays until the next tick, and may work
        self.lifts: dict[int, dict[int, IntVar]] = {}  # [bay][time] a move begins
        self._stands: dict[tuple[int, int, int], IntVar] = {}  # by crane; only without travel time
        self._halt = halt
        self._starts = [bay * self.graph.steps_per_bay for bay in problem.start]
        # Going down is only ever needed to get to the first task, and nothing is lost by doing it at once.
        self._settled = max(problem.times.ready) + len(self.graph.spots) if upward else 0
        if problem.times.travel[0]:
            self._add_flow()
            self._add_margins()
        else:
            self._add_jumps()
        if not halt:
            self._add_work()
        if upward and problem.times.travel[0]:
            self._add_sweep_cuts()

    def move_time(self, bay: int) -> int:
        """Ticks for one move. All moves of a bay take equally long here."""
        return self.problem.fastest[self.problem.by_bay[bay][0]]

    def moves(self, bay: int) -> int:
        """Of all the bay's tasks together."""
        return sum(self.problem.units[task] for task in self.problem.by_bay[bay])

    def order(self, value: Values) -> list[Piece]:
        """Each bay's moves go to its tasks in working order; cranes are named by counting along the rail."""
        problem = self.problem
        rows = []
        for bay, lifts in self.lifts.items():
            tasks = (task for task in problem.by_bay[bay] for _ in range(problem.units[task]))
            for task, time in zip(tasks, (time for time, lift in lifts.items() if value(lift)), strict=False):
                below = range(self.graph.spots[0], bay * self.graph.steps_per_bay)
                rows.append((time, Piece(task, sum(value(self.present[spot, time]) for spot in below), 1)))
        return [piece for _, piece in sorted(rows)]

    def _add_flow(self) -> None:
        """(3), (4). In an upward sweep a crane first descends, in a separate layer, and then never again."""
        model = self.model
        spots = self.graph.spots
        descending: dict[int, list[Flow]] = {spot: [1] for spot in self._starts} if self.upward else {}
        working: dict[int, list[Flow]] = {} if self.upward else {spot: [1] for spot in self._starts}
        for time in range(self.horizon):
            if self._halt:
                return
            waiting = {spot for spot, ready in zip(self._starts, self.problem.times.ready, strict=True) if time < ready}
            next_descending, next_working = defaultdict[int, list[Flow]](list), defaultdict[int, list[Flow]](list)
            steps = defaultdict[tuple[int, int], list[IntVar]](list)
            for spot in spots:
                self.present[spot, time] = sum(descending.get(spot, [])) + sum(working.get(spot, []))
                self.standing[spot, time] = 0
                if spot not in descending and spot not in working:
                    continue
                ways = [0] if spot in waiting else [way for way in (-1, 0, 1) if spot + way in spots]
                arcs = {way: model.new_bool_var("") for way in ways if way >= 0 or not self.upward}
                lowering = {}
                if spot in descending and time < self._settled:
                    lowering = {way: model.new_bool_var("") for way in ways if way <= 0}
                    model.add(sum(lowering.values()) <= sum(descending[spot]))
                model.add(sum(arcs.values()) + sum(lowering.values()) == self.present[spot, time])
                for layer, following in ((arcs, next_working), (lowering, next_descending)):
                    for way, arc in layer.items():
                        following[spot + way].append(arc)
                        steps[spot, way].append(arc)
                if spot not in waiting:
                    self.standing[spot, time] = arcs[0]
            if self.problem.spacing * self.graph.steps_per_bay == 1:  # (6): only here could two cranes swap unseen
                for spot in spots:
                    model.add_at_most_one(steps[spot, 1] + steps[spot + 1, -1])
            descending, working = next_descending, next_working
        for spot in spots:
            self.present[spot, self.horizon] = sum(descending.get(spot, [])) + sum(working.get(spot, []))

    def _add_margins(self) -> None:
        """(5), as one clique for each stretch of the rail."""
        spots = self.graph.spots
        length = self.problem.spacing * self.graph.steps_per_bay
        for time, first in product(range(1, self.horizon + 1), spots[: max(1, len(spots) - length + 1)]):
            if self._halt:
                return
            self.model.add(sum(self.present.get((spot, time), 0) for spot in range(first, first + length)) <= 1)

    def _add_sweep_cuts(self) -> None:
        """(14): the number of cranes at or below a bay never rises. A mirrored problem makes this (15)."""
        spots = self.graph.spots
        steps = self.graph.steps_per_bay
        for time, last in product(range(self._settled, self.horizon), spots[::steps]):
            if self._halt:
                return
            now, then = (sum(self.present[spot, at] for spot in range(spots[0], last + 1)) for at in (time, time + 1))
            self.model.add(now >= then)

    def _add_jumps(self) -> None:
        """Without travel time there are no arcs to follow, so each crane has a bay at every tick."""
        problem = self.problem
        model = self.model
        spots = self.graph.spots
        bays = [[model.new_int_var(spots[0], spots[-1], "") for _ in range(self.horizon)] for _ in problem.cranes]
        begun = [[model.new_bool_var("") for _ in range(self.horizon)] for _ in problem.cranes]
        self.present, self.standing = defaultdict(int), defaultdict(int)
        for k, time in product(problem.cranes, range(self.horizon)):
            if self._halt:
                return
            bay = bays[k][time]
            at = [model.new_bool_var("") for _ in spots]
            model.add_map_domain(bay, at, spots[0])
            if time < problem.times.ready[k]:
                model.add_bool_and([at[problem.start[k] - spots[0]], ~begun[k][time]])
            if k:
                model.add(bay - bays[k - 1][time] >= problem.spacing)
            if self.upward and time:
                model.add(bay >= bays[k][time - 1]).only_enforce_if(begun[k][time - 1])
                model.add_implication(begun[k][time - 1], begun[k][time])
            for spot, there in zip(spots, at, strict=True):
                self.present[spot, time] += there
                if spot in problem.by_bay:
                    self._stands[k, spot, time] = stands = model.new_bool_var("")
                    model.add_bool_and([there, begun[k][time]]).only_enforce_if(stands)
                    self.standing[spot, time] += stands

    def _add_work(self) -> None:
        """(7). A move of several ticks needs the crane to stand for all of them."""
        model = self.model
        for bay in self.problem.by_bay:
            if self._halt:
                return
            spot = bay * self.graph.steps_per_bay
            length = self.move_time(bay)
            times = range(min(self.problem.releases[bay]), self.horizon - length + 1)
            lifts = self.lifts[bay] = {time: model.new_bool_var("") for time in times}
            for time in range(times.start, self.horizon):
                running = [lifts[begin] for begin in range(time - length + 1, time + 1) if begin in lifts]
                model.add(sum(running) <= self.standing[spot, time])
                if self._stands and time + 1 < self.horizon:  # no other crane may jump in during a move
                    going_on = sum(lifts[begin] for begin in range(time - length + 2, time + 1) if begin in lifts)
                    for k in self.problem.cranes:
                        model.add(self._stands[k, spot, time + 1] >= self._stands[k, spot, time] + going_on - 1)
            model.add(sum(lifts.values()) == self.moves(bay))
