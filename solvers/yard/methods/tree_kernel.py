"""The branch and bound of one decision (section 4): the crane that is free first takes each open task, or none."""

from solvers.core.running.compiled import copy_row, kernel, mix, part, step
from solvers.yard.methods.bound_kernel import fill_empty_times, lower_bound
from solvers.yard.methods.node_kernel import ROOT, Node, Tree
from solvers.yard.simulation.cranes.cycle_kernel import advance, assign, earliest_arrival
from solvers.yard.simulation.cranes.state_kernel import ASLEEP, AWAKE, KINEMATICS, RETIRED, VEHICLES, Yard
from solvers.yard.simulation.layout_kernel import NEVER, NONE

# A branch is a task or one of these. Task 0 is never open, since it is the first crane's.
_SLEEP, _RETIRE = -1, 0
_SPLIT_DEPTH = 2  # threads share out the nodes of this level
_LEAST_GAIN = 1e-7
_DEPTH_FIRST = 1e12  # more than any bound


@step
def _is_open(node: Node, task: int) -> bool:
    found = False
    for slot in range(node.state.open_count):
        found |= node.open_tasks[slot] == task
    return found


@step
def _can_take(yard: Yard, node: Node, task: int) -> bool:
    waits = _is_open(node, yard.tasks[task].pick_needs) or _is_open(node, yard.tasks[task].set_needs)
    return yard.can_do[task, node.free_crane] and not waits


@step
def _can_retire(yard: Yard, node: Node) -> bool:
    """Whether the other cranes can do all open tasks."""
    for slot in range(node.state.open_count):
        covered = False
        for index in range(yard.crane_count):
            if index != node.free_crane and node.state.cranes[index].mode != RETIRED:
                covered |= yard.can_do[node.open_tasks[slot], index]
        if not covered:
            return False
    return True


@part
def _list_branches(yard: Yard, tree: Tree, node: Node) -> int:
    """Fills `tree.branches`, and returns how many there are. A crane sleeps only if it can do nothing else."""
    only_arrived = False
    if yard.detail < VEHICLES and node.state.now == tree.start:
        for slot in range(node.state.open_count):
            task = node.open_tasks[slot]
            only_arrived |= yard.tasks[task].has_arrived and _can_take(yard, node, task)
    count = 0
    if _can_retire(yard, node):
        tree.branches[count] = _RETIRE
        count += 1
    for slot in range(node.state.open_count):
        task = node.open_tasks[slot]
        if _can_take(yard, node, task) and (yard.tasks[task].has_arrived or not only_arrived):
            tree.branches[count] = task
            count += 1
    if count:
        return count
    tree.branches[0] = _SLEEP
    return 1


@step
def _take_task(yard: Yard, node: Node, task: int) -> None:
    """Gives it to the free crane, and wakes those that may have waited for it."""
    state = node.state
    for index in range(yard.crane_count):
        if state.cranes[index].mode == ASLEEP:
            state.cranes[index].mode = AWAKE
    state.open_count -= 1
    for slot in range(state.open_count):
        if node.open_tasks[slot] >= task:
            node.open_tasks[slot] = node.open_tasks[slot + 1]
    assign(yard, state, node.free_crane, task)


@step
def _is_promising(tree: Tree, node: Node) -> bool:
    return node.bound < tree.progress[0].best_cost - _LEAST_GAIN or not tree.pruned


@part
def _make_child(yard: Yard, tree: Tree, parent_index: int, branch: int, child_index: int) -> None:
    """Follows a branch up to the next free crane. A leaf is kept if it is the best."""
    copy_row(tree.node_words[parent_index], tree.node_words[child_index])
    node, progress = tree.nodes[child_index], tree.progress[0]
    state = node.state
    node.depth += 1
    node.path_hash = mix(node.path_hash + 1, branch + 2) >> 40 & 0xFFFFFF
    progress.node_count += 1
    if branch == _SLEEP:
        state.cranes[node.free_crane].mode = ASLEEP
    elif branch == _RETIRE:
        state.cranes[node.free_crane].mode = RETIRED
    else:
        _take_task(yard, node, branch)
        if state.now == tree.start:
            node.first_tasks[node.free_crane] = branch
    node.bound = lower_bound(yard, tree.bound_tables[0], node)  # before the costly forecast
    if not _is_promising(tree, node):
        return
    node.free_crane = advance(yard, state, NEVER)
    if state.open_count:
        node.bound = NEVER if node.free_crane == NONE else lower_bound(yard, tree.bound_tables[0], node)
        return
    node.bound = state.cost
    if state.cost < progress.best_cost - _LEAST_GAIN:
        progress.best_cost = state.cost
        copy_row(node.first_tasks, progress.best_first_tasks)


@step
def _push(tree: Tree, node_index: int, key: float) -> None:
    keys, nodes = tree.heap_keys, tree.heap_nodes
    slot = tree.progress[0].heap_size
    tree.progress[0].heap_size += 1
    while slot and keys[(slot - 1) // 2] > key:
        parent = (slot - 1) // 2
        keys[slot], nodes[slot] = keys[parent], nodes[parent]
        slot = parent
    keys[slot], nodes[slot] = key, node_index


@step
def _pop(tree: Tree) -> int:
    keys, nodes = tree.heap_keys, tree.heap_nodes
    tree.progress[0].heap_size -= 1
    size = tree.progress[0].heap_size
    first = nodes[0]
    slot = 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= keys[size]:
            break
        keys[slot], nodes[slot] = keys[child], nodes[child]
        slot = child
    keys[slot], nodes[slot] = keys[size], nodes[size]
    return first


@step
def _prepare_root(yard: Yard, root: Node) -> None:
    """Turns the simulation's state into the start of a forecast."""
    state = root.state
    for index in range(yard.crane_count):
        crane = state.cranes[index]
        crane.cycle_start = max(state.now, crane.free_at) if crane.grip == NONE else state.now
        if yard.detail < KINEMATICS and crane.grip != NONE:
            # The simulation expects the crane with its acceleration, and so later than this forecast brings it.
            crane.expected_at = min(crane.expected_at, earliest_arrival(yard, crane, state.now, crane.grip)[0])
        crane.last_task = index
        crane.mode = AWAKE
        root.first_tasks[index] = NONE
    state.cost = root.bound = 0.0
    root.depth = root.path_hash = 0
    state.open_count = len(yard.tasks) - yard.crane_count
    for slot in range(state.open_count):
        root.open_tasks[slot] = yard.crane_count + slot
    root.free_crane = advance(yard, state, NEVER)


@kernel
def start_search(yard: Yard, tree: Tree) -> None:
    """Begins at the state in the ROOT node, and finds the first upper bound by a beam of width 1."""
    progress, words = tree.progress[0], tree.node_words
    fill_empty_times(yard, tree.bound_tables[0], tree.nodes[ROOT].state)
    _prepare_root(yard, tree.nodes[ROOT])
    progress.best_cost = NEVER
    copy_row(tree.nodes[ROOT].first_tasks, progress.best_first_tasks)
    progress.heap_size = progress.spare_count = progress.node_count = 0
    progress.used_count = ROOT + 1
    _push(tree, ROOT, 0.0)
    # The beam borrows the next nodes. With constants for their indices, numba would compile `_make_child` twice.
    beam_index = progress.used_count
    best_index, child_index = beam_index + 1, beam_index + 2
    beam, best_child, child = tree.nodes[beam_index], tree.nodes[best_index], tree.nodes[child_index]
    copy_row(words[ROOT], words[beam_index])
    while beam.state.open_count and beam.bound < progress.best_cost - _LEAST_GAIN:
        best_child.bound = NEVER
        for position in range(_list_branches(yard, tree, beam)):
            _make_child(yard, tree, beam_index, tree.branches[position], child_index)
            if child.bound <= best_child.bound:
                copy_row(words[child_index], words[best_index])
        copy_row(words[best_index], words[beam_index])


@step
def _expand(yard: Yard, tree: Tree, parent_index: int, service_offset: float) -> None:
    """Puts the children that are this thread's and may hold a better leaf on the heap."""
    progress = tree.progress[0]
    task_count = len(yard.tasks) - yard.crane_count
    for position in range(_list_branches(yard, tree, tree.nodes[parent_index])):
        child_index = tree.spare_nodes[progress.spare_count - 1] if progress.spare_count else progress.used_count
        _make_child(yard, tree, parent_index, tree.branches[position], child_index)
        child = tree.nodes[child_index]
        in_share = child.depth != _SPLIT_DEPTH or child.path_hash % tree.thread_count == tree.thread
        if not (child.state.open_count and in_share and _is_promising(tree, child)):
            continue
        if progress.spare_count:
            progress.spare_count -= 1
        else:
            progress.used_count += 1
        key = (child.bound - service_offset) * (1 + tree.search_depth * child.state.open_count / task_count)
        if progress.heap_size > 0.9 * len(tree.nodes):
            key -= _DEPTH_FIRST * child.depth
        _push(tree, child_index, key)


@kernel
def continue_search(yard: Yard, tree: Tree, node_budget: int) -> bool:
    """Best first (6.3), for so many more nodes. True once it is exhausted. Short of memory it goes depth first."""
    progress = tree.progress[0]
    node_limit = progress.node_count + node_budget
    vehicle_count = 0
    for task in range(len(yard.tasks)):
        if yard.tasks[task].has_vehicle:
            vehicle_count += 1
    service_offset = yard.weights.service * tree.start * vehicle_count  # since service counts from time 0
    while progress.heap_size and progress.node_count < node_limit:
        node_index = _pop(tree)
        if _is_promising(tree, tree.nodes[node_index]):
            _expand(yard, tree, node_index, service_offset)
        tree.spare_nodes[progress.spare_count] = node_index
        progress.spare_count += 1
    return progress.heap_size == 0
