"""The deckhouse and the funnel: in the checker, the methods, adjusting and replanning."""

import random
from itertools import count, pairwise, product

import pytest
from ortools.sat.python import cp_model

import solvers
from solvers import InputError, Keep, PlanError, Status, TimeLimit, UnsupportedError
from solvers.core.running.pool import Halt
from solvers.quay import adjust
from solvers.quay.figures import crane_figures
from solvers.quay.methods.auto.grid_model import GridModel
from solvers.quay.methods.auto.pair_model import PairModel, Restrictions
from solvers.quay.problem import prepare
from solvers.quay.replanning.kept_work import moves_begun
from tests.quay.calls import call, random_call
from tests.quay.exhaustive import shortest_makespan


def ship(starts, bays_with_work, **changes):
    """Seven bays with the deckhouse in the middle. A bay's travel takes 1 s, a task 100 s and the boom 10 s."""
    cranes = [{"id": name, "bay": bay, "travel": 1} for name, bay in zip("ABC", starts, strict=False)]
    tasks = [{"id": f"t{bay}", "bay": bay, "moves": 10, "time": 100, "energy": 1} for bay in bays_with_work]
    fields = {"bays": 7, "rail": None, "cranes": cranes, "tasks": tasks, "obstacles": [{"bay": 4, "time": 10}]}
    return call(**fields | changes)


def solve(instance, method="auto", keep=None, **settings):
    return solvers.solve(instance, method, settings=settings | {"workers": 1}, stop=TimeLimit(20), keep=keep)


def with_obstacles(instance, draw):
    free = [bay for bay in range(instance.bays + 2) if all(task.bay != bay for task in instance.tasks)]
    return instance.revised(obstacles=[{"bay": bay, "time": draw.choice([1, 2, 5])} for bay in draw.sample(free, 2)])


@pytest.mark.parametrize(
    ("path", "passes"),
    [
        ([[0, 3], [1, 4], [11, 4], [12, 5]], True),
        ([[0, 3], [1, 4], [6, 4], [11, 4], [12, 5]], True),
        ([[0, 3], [2, 5]], False),
        ([[0, 3], [1, 4], [10, 4], [11, 5]], False),
        ([[0, 3], [1, 4], [7, 4], [8, 3], [9, 4], [15, 4], [16, 5]], False),
    ],
)
def test_the_checker_wants_the_booms_time_in_one_stop(path, passes):
    plan = {"work": [{"crane": "A", "task": "t5", "moves": 10, "start": 20, "end": 120}], "paths": {"A": path}}
    if passes:
        assert solvers.check(ship([3], [5]), plan)["makespan"] == 120
    else:
        with pytest.raises(PlanError, match=r"A passes the obstacle at bay 4 .* boom down"):
            solvers.check(ship([3], [5]), plan)


@pytest.mark.parametrize(
    ("obstacles", "message"),
    [([{"bay": 5, "time": 1}], "task 't5' is in bay 5"), ([{"bay": 2, "time": 1}] * 2, "bay 2 has two obstacles")],
)
def test_an_obstacle_has_a_position_to_itself(obstacles, message):
    with pytest.raises(InputError, match=message):
        ship([3], [5], obstacles=obstacles)


@pytest.mark.parametrize("method", ["auto", "balance"])
@pytest.mark.parametrize(
    ("starts", "bays", "makespan"),
    [
        ([3, 5], [3, 5], 100),  # both sides at once
        ([3], [3, 5], 212),
        ([4], [5], 101),  # it starts with its boom up
        ([1, 3], [5, 7], 124),  # the second crosses after the first
    ],
)
def test_crossings_cost_the_booms_time(method, starts, bays, makespan):
    assert solve(ship(starts, bays), method).figures["makespan"] == makespan


def test_a_crane_that_only_makes_way_raises_its_boom_too():
    instance = ship([1, 3], [3], tasks=[{"id": "t", "bay": 3, "time": 100, "crane": "A"}])
    result = solve(instance)
    first, second = crane_figures(instance, result.plan)
    assert (result.figures["makespan"], result.status) == (112, Status.OPTIMAL)
    assert (first.booms, second.booms) == ((), ((1, 11, 4),))


def test_a_boom_is_not_raised_during_a_break():
    instance = ship([3], [3, 5], cranes=[{"id": "A", "bay": 3, "travel": 1, "breaks": [[105, 200]]}])
    [figures] = crane_figures(instance, solve(instance, "balance", direction="up").plan)
    assert figures.booms == ((200, 210, 4),)


@pytest.mark.parametrize("method", ["flow", "bisect", "branch-bound", "epsilon", "swarm"])
def test_the_papers_methods_say_that_they_cannot(method):
    with pytest.raises(UnsupportedError, match=f"{method} cannot plan around obstacles"):
        solve(ship([3], [3, 5]), method, split=method in ("flow", "bisect"))


def second_by_second(instance):
    """The shortest free plan, by the rules alone: each second a crane works, stands or drives one bay."""
    booms = {obstacle.bay: obstacle.time for obstacle in instance.obstacles}
    tasks = instance.tasks

    def choices(crane, left):
        bay, heading, stood, busy = crane
        if busy:
            yield (bay, heading, 0, busy - 1), None
            return
        yield (bay, heading, min(stood + 1, booms.get(bay, 0)), 0), None
        for step in (-1, 1):
            if instance.rail[0] <= bay + step <= instance.rail[1] and (step != heading or stood >= booms[bay]):
                yield (bay + step, step if bay + step in booms else 0, 0, 0), None
        yield from (((bay, 0, 0, tasks[task].time - 1), task) for task in left if tasks[task].bay == bay)

    states = seen = {(tuple((crane.bay, 0, 0, 0) for crane in instance.cranes), frozenset(range(len(tasks))))}
    for second in count():
        if any(not left and not any(crane[3] for crane in cranes) for cranes, left in states):
            return second
        states = {
            (tuple(crane for crane, _ in chosen), left - {task for _, task in chosen})
            for cranes, left in states
            for chosen in product(*(choices(crane, left) for crane in cranes))
            if all(high[0][0] - low[0][0] > instance.margin for low, high in pairwise(chosen))
        } - seen
        seen = seen | states


@pytest.mark.parametrize("seed", range(25))
def test_auto_equals_a_search_second_by_second(seed):
    draw = random.Random(seed)
    margin = draw.randint(0, 1)
    cranes = draw.randint(2, 3 - margin)
    places = sorted(draw.randint(1, 7 - (cranes - 1) * (margin + 1)) for _ in range(cranes))
    blocked = draw.sample(range(2, 7), 2)
    free = [bay for bay in range(1, 8) if bay not in blocked]
    instance = call(
        bays=7,
        margin=margin,
        rail=[1, 7],
        cranes=[{"id": f"QC{k}", "bay": place + k * (margin + 1), "travel": 1} for k, place in enumerate(places)],
        tasks=[{"id": f"t{i}", "bay": draw.choice(free), "time": draw.randint(1, 7)} for i in range(4)],
        obstacles=[{"bay": bay, "time": draw.randint(1, 3)} for bay in blocked],
    )
    result = solve(instance, direction="free")
    assert (result.figures["makespan"], result.status) == (second_by_second(instance), Status.OPTIMAL)


@pytest.mark.parametrize("seed", range(40))
def test_one_way_plans_are_proven_and_equal_exhaustive_search(seed):
    split = seed % 2 == 0
    instance = with_obstacles(random_call(seed, units=5, split=split, ties=False), random.Random(seed))
    result = solve(instance, split=split)
    assert result.status is Status.OPTIMAL
    assert result.figures["makespan"] == pytest.approx(shortest_makespan(instance, split, "one-way"), abs=1e-3)


def larger_call(seed):
    """Too large for exhaustive search, with booms that may outlast the work."""
    draw = random.Random(seed)
    cranes, spacing = draw.randint(2, 4), draw.randint(1, 3)
    bays = cranes * spacing + draw.randint(2, 6)
    blocked = draw.sample(range(2, bays), draw.randint(1, 2))
    places = sorted(draw.randint(0, bays + 1 - (cranes - 1) * spacing) for _ in range(cranes))
    travels = draw.choice([[0], [1], [2], [1, 3]])
    return call(
        bays=bays,
        margin=spacing - 1,
        rail=None,
        cranes=[
            {
                "id": f"QC{k}",
                "bay": place + k * spacing,
                "travel": draw.choice(travels),
                "ready": draw.choice([0, 0, 20]),
            }
            for k, place in enumerate(places)
        ],
        tasks=[
            {"id": f"t{i}", "bay": draw.choice([*{*range(1, bays + 1)} - {*blocked}]), "time": draw.randint(1, 25)}
            for i in range(7)
        ],
        obstacles=[{"bay": bay, "time": draw.choice([2, 12, 30])} for bay in blocked],
    )


def optimum_of(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return round(solver.objective_value)


@pytest.mark.parametrize("seed", range(60))
def test_the_sweep_and_the_models_of_the_grid_and_of_pairs_agree(seed):
    instance = larger_call(seed)
    problem = prepare(instance, split=False)
    grid = GridModel(problem, 0, problem.horizon, Halt())
    pairs = PairModel(problem, problem.allowed, 0, problem.horizon, Halt(), Restrictions(upward=True))
    result = solve(instance, direction="up")
    assert result.status is Status.OPTIMAL
    assert optimum_of(grid.model) == optimum_of(pairs.model) == round(result.bound / problem.tick)


def test_a_neighbour_that_ends_at_the_obstacle_need_not_cross_in_the_grid_model():
    for travel in (1, 2):
        cranes = [{"id": "A", "bay": 2, "travel": travel}, {"id": "B", "bay": 5, "travel": 1}]
        tasks = [{"id": "a", "bay": 2, "time": 1, "crane": "A"}, {"id": "b", "bay": 3, "time": 1, "crane": "B"}]
        instance = ship([], [], cranes=cranes, tasks=[*tasks, {"id": "c", "bay": 3, "time": 1}])
        problem = prepare(instance, split=False)
        assert optimum_of(GridModel(problem, 0, 100, Halt()).model) == shortest_makespan(instance, False, "up")


def test_a_front_counts_the_boom():
    instance = ship([3], [3, 5], cranes=[{"id": "A", "bay": 3, "travel": 1, "idle_power": 1}])
    result = solve(instance, objective="pareto")
    assert [point.figures for point in result.front] == [{"makespan": 212, "energy": 14}]
    assert result.status is Status.OPTIMAL


def test_work_given_to_a_crane_across_the_deckhouse_waits_for_the_booms():
    instance = ship([3, 5], [3, 5])
    result = solve(instance)
    moved = adjust.moved(instance, result, result.plan.work_of("B")[0], "A", 100)
    assert moved.figures["makespan"] == 212


@pytest.mark.parametrize("now", [50, 100.5, 101, 104, 111, 111 + 1e-12, 111.5, 150])
def test_a_replan_goes_on_with_a_crossing_under_way(now):
    instance = ship([3], [3, 5])
    old = solve(instance, direction="up")
    more = instance.revised(tasks=[*instance.tasks, {"id": "new", "bay": 6, "time": 7}])
    result = solve(more, keep=Keep(old.plan, now), direction="up")
    assert (result.figures["makespan"], result.status) == (220, Status.OPTIMAL)


def test_a_crane_without_travel_time_that_breaks_down_as_it_arrives_has_crossed():
    instance = ship([], [5], cranes=[{"id": "A", "bay": 3, "travel": 0}])
    old = solve(instance).plan
    now = old.work[0].start
    broken = instance.revised(cranes=[instance.cranes[0].revised(breaks=[(now, now + 5)])])
    assert solve(broken, keep=Keep(old, now)).figures["makespan"] == pytest.approx(115, abs=1e-3)


def test_a_replan_within_the_instant_of_a_jump_to_an_obstacle_loses_nothing():
    instance = ship([], [3, 5], cranes=[{"id": "A", "bay": 3, "travel": 0}])
    result = solve(instance, keep=Keep(solve(instance).plan, 100.00002))
    assert (result.figures["makespan"], result.status) == (210, Status.OPTIMAL)


def test_a_crane_may_turn_back_from_a_crossing():
    old = solve(ship([3], [3, 5]), direction="up")
    result = solve(ship([3], [3, 2]), keep=Keep(old.plan, 104), direction="up")
    assert result.figures["makespan"] == 206


@pytest.mark.parametrize(("now", "done", "makespan"), [(150, 5, 312), (150, 12, 230), (105, 12, 185)])
def test_a_crane_behind_or_ahead_of_the_plan_has_crossed_when_it_could(now, done, makespan):
    """Behind, it has gone on past the deckhouse as planned, and must come back."""
    instance = ship([3], [3, 5])
    old = solve(instance, direction="up", split=True)
    result = solve(instance, keep=Keep(old.plan, now, {"A": done}), direction="free", split=True)
    assert result.figures["makespan"] == pytest.approx(makespan)


@pytest.mark.parametrize("seed", range(40))
def test_a_crane_behind_the_plan_can_always_be_replanned(seed):
    draw = random.Random(seed)
    instance = with_obstacles(random_call(seed, units=8, split=True, ties=False), draw)
    instance = instance.revised(tasks=[task.revised(after=()) for task in instance.tasks])
    settings = {"split": True, "direction": "free"}
    old = solve(instance, "balance", **settings)
    now = round(draw.uniform(0, old.figures["makespan"]), 1)
    done = {crane.id: draw.randint(0, moves_begun(old.plan, crane.id, now)) for crane in instance.cranes}
    result = solve(instance, "balance", Keep(old.plan, now, done), **settings)
    assert solvers.check(instance, result.plan, result.settings) == result.figures
