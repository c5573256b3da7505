"""The tasks that a begun bay keeps in front: each cut down to the lifts that have been made."""

from collections.abc import Sequence

from portapp.kinds.quay.call.containers import container_data
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.rates import one_or_each
from portapp.kinds.quay.revision.lifted import Made
from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift
from solvers.quay.model import QuayInstance, Task

OF_THE_LIFT = ("twin", "type", "back_on", "in_the_way")  # a container's fields that are not about its cargo


def done_parts(
    instance: QuayInstance, listed: Sequence[Task], made: Sequence[Made], done: Sequence[Lift], bay: str, position: int
) -> list[Task]:
    """`listed` are the bay's old tasks. Among the moves `made` in it may be loads that were planned for another."""
    cargo = {id(each.listed.container): each.move for each in made}
    own = {task.id for task in listed}
    of_other_bays = {each.listed.task.id: each.listed.task for each in made if each.listed.task.id not in own}
    taken = {task.id for task in instance.tasks}
    parts: list[Task] = []
    for task in (*listed, *of_other_bays.values()):
        lifts = sorted((lift for lift in done if lift.task.id == task.id), key=lambda lift: lift.move)
        loads = [[box for box in lift.containers if id(box) in cargo] for lift in lifts]
        moves = sum(map(bool, loads)) if task.containers else len(lifts)
        if not moves:
            continue
        name = task.id
        while task.id not in own and name in taken:
            name = f"{bay} load planned for {instance.bay_name(task.bay)}" if name == task.id else f"{name}+"
        taken.add(name)
        share, cranes = moves / task.moves, range(len(instance.cranes))
        lifted = {lift.cover for lift in lifts}
        part = task.revised(
            id=name,
            bay=position,
            moves=moves,
            crane=task.crane if task.id in own else None,
            time=one_or_each([round(task.time_on(k) * share, 6) for k in cranes]),
            energy=one_or_each([round(task.energy_on(k) * share, 6) for k in cranes]),
            after=[before.id for before in parts[-1:]],
            containers=[_as_made(box, cargo[id(box)], turn > 0) for load in loads for turn, box in enumerate(load)],
            covers=[cover for cover in task.covers if cover in lifted],
        )
        parts.append(part)
    return parts


def _as_made(container: Container, move: Move, twin: bool) -> Container:
    """Twins that went one by one are twins no more."""
    of_the_lift = {name: getattr(container, name) for name in OF_THE_LIFT}
    return Container.parse(container_data(move.box, move.cell, False) | of_the_lift | {"twin": twin})
