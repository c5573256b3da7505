"""What a call's tasks were before each revision, so that a plan of that time can still be read."""

from collections import defaultdict
from collections.abc import Sequence

from solvers import InputError
from solvers.quay.cargo import CallRevision, Container, EarlierTask, SourceFile
from solvers.quay.model import QuayInstance, Task

_OF_THE_LIFT = ("id", "cell", "bay", "twin", "type", "back_on", "in_the_way")


def record_of_revision(old: QuayInstance, new: QuayInstance, files: Sequence[SourceFile]) -> CallRevision:
    """What `as_of` needs to get from `new` back to `old`. Bays in which only cargo data differ are left out."""
    before, after = _tasks_by_bay(old), _tasks_by_bay(new)
    bays = [name for name in dict.fromkeys([*before, *after]) if before.get(name) != after.get(name)]
    cargo = _cargo_by_lift(new.tasks)
    tasks = [
        _earlier(old, task, [_bare(box) if cargo.get(_bare(box)) == box else box for box in task.containers])
        for task in old.tasks
        if old.bay_name(task.bay) in bays
    ]
    cells = {box.cell for box in set(old.staying) ^ set(new.staying)}
    record = CallRevision(
        files=tuple(files),
        bays=tuple(bays),
        tasks=tuple(tasks),
        cells=tuple(sorted(cells)),
        staying=tuple(box for box in old.staying if box.cell in cells),
    )
    options_before, options_after = (call.source.options if call.source else {} for call in (old, new))
    if options_before != options_after:
        record = record.revised(options=options_before)
    if old.bay_names == new.bay_names:
        return record
    return record.revised(bay_names=old.bay_names, crane_bays={crane.id: crane.bay for crane in old.cranes})


def as_of(instance: QuayInstance, revision: int) -> QuayInstance:
    """The call with the lifts and the staying cargo that it had at an earlier revision."""
    if revision > instance.revision:
        raise InputError(f"the plan is for revision {revision} of the call, and the call is at {instance.revision}")
    while instance.source and instance.revision > revision:
        if not instance.source.revisions:
            raise InputError(f"the plan is for revision {revision} of the call, which the call no longer records")
        instance = _before_last_revision(instance)
    return instance


def bays_changed_since(instance: QuayInstance, revision: int) -> set[str]:
    """The names of those whose lifts a later revision has changed."""
    later = instance.source.revisions[revision - instance.revision :] if instance.source else ()
    return {name for record in later for name in record.bays} if revision < instance.revision else set()


def _before_last_revision(instance: QuayInstance) -> QuayInstance:
    assert instance.source
    *earlier, last = instance.source.revisions
    names = last.bay_names or tuple(instance.bay_name(bay) for bay in range(1, instance.bays + 1))
    positions = {name: position for position, name in enumerate(names, 1)}
    if lost := [task.bay for task in last.tasks if task.bay not in positions]:
        raise InputError(f"the call no longer has the bay {lost[0]} that it had at revision {instance.revision - 1}")
    kept_names = positions.keys() - set(last.bays)
    kept = [task for task in instance.tasks if instance.bay_name(task.bay) in kept_names]
    kept_ids = {task.id for task in kept}
    ids = kept_ids | {task.id for task in last.tasks}
    tasks = [
        task.revised(
            bay=positions[instance.bay_name(task.bay)], after=[name for name in task.after if name in kept_ids]
        )
        for task in kept
    ]
    cargo = _cargo_by_lift(instance.tasks)
    for task in last.tasks:
        changes = {
            "bay": positions[task.bay],
            "time": _for_cranes(task.time, len(instance.cranes)),
            "energy": _for_cranes(task.energy, len(instance.cranes)),
            "after": [name for name in task.after if name in ids],
            "containers": [cargo.get(box, box) for box in task.containers],
        }
        tasks.append(Task.parse(dict(task) | changes))
    cells, options = set(last.cells), instance.source.options if last.options is None else last.options
    fields: dict[str, object] = {
        "tasks": sorted(tasks, key=lambda task: task.bay),
        "apart": [pair for pair in instance.apart if kept_ids.issuperset(pair)],
        "staying": [*(box for box in instance.staying if box.cell not in cells), *last.staying],
        "source": instance.source.revised(revision=instance.revision - 1, revisions=earlier, options=options),
    }
    if last.bay_names:
        fields |= _earlier_positions(instance, last, positions)
    return instance.revised(**fields)


def _for_cranes(amount: float | tuple[float, ...], cranes: int) -> float | tuple[float, ...]:
    """Cranes may have been added or removed since."""
    return max(amount, default=0) if isinstance(amount, tuple) and len(amount) != cranes else amount


def _earlier_positions(instance: QuayInstance, last: CallRevision, positions: dict[str, int]) -> dict[str, object]:
    ship_bays = [bay for bay in instance.ship.bays if bay.name in positions] if instance.ship else []
    obstacles = ((each, positions.get(instance.bay_name(each.bay))) for each in instance.obstacles)
    cranes = [crane for crane in instance.cranes if crane.id in last.crane_bays]
    if len(cranes) == len(instance.cranes):
        cranes = [crane.revised(bay=last.crane_bays[crane.id]) for crane in cranes]
    else:  # cranes were added since, and there is no telling where they would have stood
        cranes = list(instance.cranes)
    return {
        "bays": len(positions),
        "bay_names": last.bay_names,
        "rail": None,
        "cranes": cranes,
        "obstacles": [each.revised(bay=position) for each, position in obstacles if position],
        "ship": instance.ship.revised(bays=ship_bays) if instance.ship and ship_bays else None,
    }


def _tasks_by_bay(instance: QuayInstance) -> dict[str, list[EarlierTask]]:
    found = defaultdict[str, list[EarlierTask]](list)
    for task in instance.tasks:
        found[instance.bay_name(task.bay)].append(_earlier(instance, task, list(map(_bare, task.containers))))
    return found


def _earlier(instance: QuayInstance, task: Task, containers: Sequence[Container]) -> EarlierTask:
    fields = {field: getattr(task, field) for field in EarlierTask.model_fields}
    return EarlierTask.parse(fields | {"bay": instance.bay_name(task.bay), "containers": containers})


def _cargo_by_lift(tasks: Sequence[Task]) -> dict[Container, Container]:
    """From a bare container to that with its cargo data, wherever there is only one."""
    found = defaultdict[Container, set[Container]](set)
    for box in (box for task in tasks for box in task.containers):
        found[_bare(box)].add(box)
    return {bare: boxes.pop() for bare, boxes in found.items() if len(boxes) == 1}


def _bare(container: Container) -> Container:
    """Only what tells its lift from others."""
    return Container.parse({name: getattr(container, name) for name in _OF_THE_LIFT})
