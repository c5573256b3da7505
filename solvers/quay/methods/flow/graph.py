"""What the graph of positions over time can represent, and how large it is."""

from dataclasses import dataclass

from solvers.core.errors import UnsupportedError
from solvers.quay.problem import Problem

MOST_NODES = 60_000
_PROVABLE_NODES = 4_000


@dataclass(frozen=True)
class Graph:
    """One step of time is a tick, and one step along the rail is a tick's travel (Remark 3).

    So a crane between two bays is still seen, and the margin holds while cranes travel.
    """

    steps_per_bay: int
    spots: range

    @classmethod
    def of(cls, problem: Problem) -> "Graph":
        """The rail reaches as far as a crane starts or can be pushed, past the ship's ends too (Remark 2)."""
        places = [problem.place(k, bay) for k, bay in enumerate(problem.start)]
        places += [problem.place(k, problem.bay[task]) for task in problem.tasks for k in problem.allowed[task]]
        steps = max(1, problem.times.travel[0])
        return cls(steps, range(min(places) * steps, (max(places) + problem.cranes[-1] * problem.spacing) * steps + 1))

    def nodes(self, horizon: int) -> int:
        """The graph's size for a horizon in ticks."""
        return len(self.spots) * horizon


def why_unsuitable(problem: Problem) -> str | None:
    """Why the graph, in which cranes are alike and have no names, cannot hold this call."""
    if problem.obstacles:
        return "cannot plan around obstacles, such as the deckhouse"
    if not problem.split and any(task.moves > 1 for task in problem.instance.tasks):
        return "plans container by container: set split=true"
    if len(set(problem.times.travel)) > 1 or problem.unlike_cranes:
        return "needs cranes that work and travel equally fast"
    if any(task.crane for task in problem.instance.tasks):
        return "cannot pin a task to a crane"
    if problem.linked_bays:
        return "cannot tie tasks in different bays by order or as an apart pair"
    for bay, tasks in problem.by_bay.items():
        if len({problem.fastest[task] for task in tasks}) > 1:
            return f"needs all moves of a bay to take equally long, and those of bay {bay} differ"
    return None


def require_suitable(method: str, problem: Problem) -> None:
    """Refuse a call that the graph cannot hold, in the name of the method."""
    if why := why_unsuitable(problem):
        raise UnsupportedError(f"{method} {why}. The method auto has no such limit.")


def require_small(method: str, problem: Problem, horizon: int) -> None:
    """Refuse a call whose graph would have more than `MOST_NODES`."""
    nodes = Graph.of(problem).nodes(horizon)
    if nodes > MOST_NODES:
        raise UnsupportedError(
            f"the model is too large for {method}: {nodes:,} nodes, where the limit is {MOST_NODES:,}. "
            "Use auto, or round the times to multiples of a longer step."
        )


def small_enough_to_prove(problem: Problem, horizon: int) -> bool:
    """Whether `auto` can expect a proof from model F2 within seconds."""
    return (
        not why_unsuitable(problem) and not any(problem.offset) and Graph.of(problem).nodes(horizon) <= _PROVABLE_NODES
    )
