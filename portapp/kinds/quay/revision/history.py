"""What a call's tasks were before each revision, so that a plan of that time can still be read."""

from collections import defaultdict
from collections.abc import Sequence

from solvers import InputError
from solvers.quay.cargo import CallRevision, Container, EarlierTask, SourceFile
from solvers.quay.model import QuayInstance, Task


def record_of_revision(old: QuayInstance, new: QuayInstance, files: Sequence[SourceFile]) -> CallRevision:
    """What `as_of` needs to get from `new` back to `old`. Bays in which only cargo data differ are left out."""
    before, after = _tasks_by_bay(old), _tasks_by_bay(new)
    bays = [name for name in dict.fromkeys([*before, *after]) if before.get(name) != after.get(name)]
    record = CallRevision(
        files=tuple(files), bays=tuple(bays), tasks=tuple(task for name in bays for task in before.get(name, ()))
    )
    if old.bay_names == new.bay_names:
        return record
    return record.revised(bay_names=old.bay_names, crane_bays={crane.id: crane.bay for crane in old.cranes})


def as_of(instance: QuayInstance, revision: int) -> QuayInstance:
    """The call with the lifts that it had at an earlier revision. In bays that changed since, they lack their cargo."""
    if revision > instance.revision:
        raise InputError(f"the plan is for revision {revision} of the call, and the call is at {instance.revision}")
    while instance.source and instance.revision > revision:
        if not instance.source.revisions:
            raise InputError(f"the plan is for revision {revision} of the call, which the call no longer records")
        instance = _before_last_revision(instance)
    return instance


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
    for task in last.tasks:
        time = task.time
        if isinstance(time, tuple) and len(time) != len(instance.cranes):
            time = max(time, default=0)
        after = [name for name in task.after if name in ids]
        tasks.append(Task.parse({**dict(task), "bay": positions[task.bay], "time": time, "after": after}))
    fields: dict[str, object] = {
        "tasks": sorted(tasks, key=lambda task: task.bay),
        "apart": [pair for pair in instance.apart if kept_ids.issuperset(pair)],
        "source": instance.source.revised(revision=instance.revision - 1, revisions=earlier),
    }
    if last.bay_names:
        fields |= _earlier_positions(instance, last, positions)
    return instance.revised(**fields)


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
        name = instance.bay_name(task.bay)
        fields = {field: getattr(task, field) for field in EarlierTask.model_fields}
        found[name].append(EarlierTask.parse(fields | {"bay": name, "containers": list(map(_bare, task.containers))}))
    return found


def _bare(container: Container) -> dict[str, object]:
    return {name: getattr(container, name) for name in ("id", "cell", "bay", "twin", "type", "back_on", "in_the_way")}
