"""The checker's view of a plan with real moves: they must add up, and only what follows them is held to the rules."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter

from solvers.core.errors import PlanError
from solvers.quay.actual import Actual, ActualMove
from solvers.quay.crane import Crane
from solvers.quay.lifts import loads_of
from solvers.quay.model import QuayInstance, QuayPlan, Task

_SLACK = 1e-4  # seconds


def judged_part(instance: QuayInstance, plan: QuayPlan, places: Mapping[str, float]) -> tuple[QuayInstance, QuayPlan]:
    """The call and the plan from the last report on. `places` has each crane's position at that time."""
    actual = plan.actual
    assert actual
    made = _moves_made(instance, actual)
    summed = Counter[tuple[str, str]]()
    for piece in plan.work:
        if piece.start < actual.until:
            if not 0 <= piece.start <= piece.end <= actual.until + _SLACK or piece.moves != int(piece.moves):
                raise PlanError(
                    f"task {piece.task!r} on {piece.crane} begins among the real moves, but is none of them"
                )
            summed[piece.task, piece.crane] += int(piece.moves)
    for task, crane in sorted(made.keys() | summed.keys()):
        if made[task, crane] != summed[task, crane]:
            raise PlanError(
                f"{crane} has really made {made[task, crane]} moves of task {task!r}, "
                f"but the plan's work until then has {summed[task, crane]}"
            )
    done = Counter[str]()
    for (task, _), moves in made.items():
        done[task] += moves
    tasks = _open_tasks(instance.tasks, done)
    names = {task.id for task in tasks}
    work = tuple(piece for piece in plan.work if piece.start >= actual.until)
    if again := next((piece.task for piece in work if piece.task not in names), None):
        raise PlanError(f"task {again!r} is planned again, although all its moves were made")
    at_work = {move.crane for move in actual.moves}
    rest = {
        "tasks": tasks,
        "cranes": tuple(_from(crane, actual.until, places[crane.id], crane.id in at_work) for crane in instance.cranes),
        "apart": tuple(pair for pair in instance.apart if names.issuperset(pair)),
    }
    paths = {
        name: ((actual.until, place), *(point for point in plan.paths[name] if point[0] > actual.until))
        for name, place in places.items()
    }
    return instance.model_copy(update=rest), QuayPlan.model_construct(work=work, paths=paths)


def _moves_made(instance: QuayInstance, actual: Actual) -> Counter[tuple[str, str]]:
    """By task and crane. A move is made once all its containers are, and counts for the crane of the last."""
    names = {move.task for move in actual.moves}
    loads = {task.id: list(loads_of(task)) for task in instance.tasks if task.id in names}
    cranes = {crane.id for crane in instance.cranes}
    parts = defaultdict[tuple[str, int], dict[int, ActualMove]](dict)
    for move in actual.moves:
        of_task = loads.get(move.task, [])
        numbers = [container.id for container in of_task[move.move]] or [""] if move.move < len(of_task) else []
        if numbers[move.part : move.part + 1] != [move.container]:
            raise PlanError(f"{_name(move)} was really lifted, but task {move.task!r} no longer has it in that place")
        if move.crane not in cranes:
            raise PlanError(f"{_name(move)} was lifted by an unknown crane {move.crane!r}")
        if not move.start <= move.end <= actual.until + _SLACK:
            raise PlanError(f"{_name(move)} is given as lifted, but its times do not lie before {actual.until:g}")
        if move.part in parts[move.task, move.move]:
            raise PlanError(f"{_name(move)} is lifted twice")
        parts[move.task, move.move][move.part] = move
    return Counter(
        (task, max(lifted.values(), key=lambda move: (move.start, move.part)).crane)
        for (task, number), lifted in parts.items()
        if len(lifted) >= len(loads[task][number])
    )


def _name(move: ActualMove) -> str:
    return f"container {move.container}" if move.container else f"move {move.move + 1} of task {move.task!r}"


def _open_tasks(tasks: Sequence[Task], done: Counter[str]) -> tuple[Task, ...]:
    """A task that was finished out of turn passes on what it should have waited for."""
    finished = {task.id for task in tasks if done[task.id] == task.moves}
    after = {task.id: task.after for task in tasks}
    waits_for: dict[str, set[str]] = {}
    for name in TopologicalSorter(after).static_order():
        waits_for[name] = set().union(
            *(waits_for[before] if before in finished else {before} for before in after[name])
        )
    rest = []
    for task in tasks:
        if task.id not in finished:
            share = 1 - done[task.id] / task.moves
            time = (
                tuple(seconds * share for seconds in task.time) if isinstance(task.time, tuple) else task.time * share
            )
            changes = {"moves": task.moves - done[task.id], "time": time, "after": tuple(sorted(waits_for[task.id]))}
            rest.append(task.model_copy(update=changes))
    return tuple(rest)


def _from(crane: Crane, until: float, place: float, has_worked: bool) -> Crane:
    ready = until if has_worked else max(until, crane.ready)
    breaks = tuple(pause for pause in crane.breaks if pause[1] > until)
    return crane.model_copy(update={"bay": place, "ready": ready, "breaks": breaks})
