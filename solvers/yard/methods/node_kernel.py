"""The records of one decision's search tree."""

from typing import Annotated, NamedTuple

import numpy as np

from solvers.core.running.compiled import Floats, Ints, zeros
from solvers.yard.model import MOST_CRANES
from solvers.yard.settings import MOST_LOOKAHEAD
from solvers.yard.simulation.cranes.state_kernel import MOST_TASKS, State
from solvers.yard.simulation.layout_kernel import Records, Struct, new_records

ROOT = 0  # among the nodes
_CAPACITY = 40_000  # nodes


class Node(Struct):
    """A forecast up to the moment at which a crane needs its next task."""

    state: State
    free_crane: int
    bound: float
    depth: int
    path_hash: int  # of the branches that lead to it
    open_tasks: Annotated[Ints, MOST_LOOKAHEAD]  # `state.open_count` of them, in rising order
    first_tasks: Annotated[Ints, MOST_CRANES]  # that each crane takes at the time of the decision, or NONE


class Progress(Struct):
    """The counters of a search, and its best leaf."""

    heap_size: int
    spare_count: int
    used_count: int  # nodes from here on have never held anything
    node_count: int  # made so far
    best_cost: float
    best_first_tasks: Annotated[Ints, MOST_CRANES]


class BoundTables(Struct):
    """What the lower bound looks up, and its working space."""

    empty_time: Annotated[Floats, MOST_TASKS, MOST_TASKS]  # from the end of one task to the lowering for another
    crane_ends: Annotated[Floats, MOST_TASKS]  # by crane
    least_empty: Annotated[Floats, MOST_TASKS]  # by task
    least_cycle: Annotated[Floats, MOST_TASKS]
    sources: Annotated[Ints, MOST_TASKS]  # the tasks that an open one may follow
    sorted_ends: Annotated[Floats, MOST_TASKS]  # of the cranes that take more tasks
    sorted_regrets: Annotated[Floats, MOST_TASKS]
    sorted_cycles: Annotated[Floats, MOST_TASKS]
    sorted_dues: Annotated[Floats, MOST_TASKS]


class Tree(NamedTuple):
    """One thread's memory, which serves one decision after another, and its settings for the present one."""

    nodes: Records[Node]
    node_words: Ints  # the same memory, a row for each node: numba would copy a record byte by byte
    heap_keys: Floats
    heap_nodes: Ints
    spare_nodes: Ints
    branches: Ints  # of the node that is being expanded
    progress: Records[Progress]  # one record
    bound_tables: Records[BoundTables]  # one record
    search_depth: float
    start: float = 0.0  # the time of the decision
    thread: int = 0
    thread_count: int = 1
    pruned: bool = True  # false enumerates every leaf


def new_tree(search_depth: float) -> Tree:
    """An empty one. Its memory is touched only as far as a search needs it."""
    nodes = new_records(Node, _CAPACITY)
    return Tree(
        nodes=nodes,
        node_words=np.asarray(nodes).view(np.int64).reshape(_CAPACITY, -1),
        heap_keys=np.empty(_CAPACITY),
        heap_nodes=zeros(_CAPACITY),
        spare_nodes=zeros(_CAPACITY),
        branches=zeros(MOST_LOOKAHEAD + 1),
        progress=new_records(Progress, 1),
        bound_tables=new_records(BoundTables, 1),
        search_depth=float(search_depth),
    )
