"""A quay plan as rows, by crane and time."""

from collections import defaultdict

from portapp.files.csv_out import Cell, Rows, times_for
from portapp.kinds.quay.lifts.replay import replay
from portapp.kinds.quay.words import cargo_words
from portapp.kinds.quay.words.cover_words import cover_number
from solvers.quay.cargo import Container, DangerousGood
from solvers.quay.lifts import Lift
from solvers.quay.model import QuayInstance, QuayPlan

_UNKNOWN = (Container(id="", cell=""),)
_LIFT_COLUMNS = "crane", "sequence", "bay", "cell", "container", "move_type", "start", "end", "size", "task"
_CARGO_COLUMNS = "weight", "port", "reefer", "dangerous"
_FURTHER_COLUMNS = "full_empty", "operator", "loaded_at", "bound_for", "un_numbers", "oversize", "overhang", "bundled"
_LAST_COLUMNS = "caution", "cover_number", "twenty_foot_bay", "done"


def by_task(instance: QuayInstance, plan: QuayPlan) -> Rows:
    """A row for each piece of work."""
    yield "crane", "sequence", "bay", "task", "move_type", "moves", "start", "end"
    tasks = {task.id: task for task in instance.tasks}
    for crane in instance.cranes:
        for sequence, piece in enumerate(plan.work_of(crane.id), 1):
            task, times = tasks[piece.task], times_for(instance, piece.start, piece.end)
            yield crane.id, sequence, instance.bay_name(task.bay), task.id, task.type or "", piece.moves, *times


def by_container(instance: QuayInstance, plan: QuayPlan, kept_until: float = 0) -> Rows:
    """The two containers of a twin lift share a sequence number. Hatch covers have rows too."""
    yield *_LIFT_COLUMNS, "action", "cover", *_CARGO_COLUMNS, "warning", *_FURTHER_COLUMNS, *_LAST_COLUMNS
    by_crane = defaultdict(list)
    for replayed in replay(instance, plan):
        by_crane[replayed.lift.crane].append(replayed)
    for crane in instance.cranes:
        for sequence, (lift, action, warnings, caution) in enumerate(by_crane[crane.id], 1):
            task, times = lift.task, times_for(instance, lift.start, lift.end)
            place = crane.id, sequence, instance.bay_name(task.bay)
            counted = cover_number(instance, task, lift.cover)
            cover = lift.cover.name if lift.cover and not counted else ""  # which stands for all covers of the bay
            for box, warning in zip(lift.containers or _UNKNOWN, warnings, strict=True):
                odd_bay = cargo_words.twenty_foot_bay(instance, box)
                move = box.cell, box.id, lift.type or "", *times, box.size or ("20" if odd_bay else ""), task.id
                last = caution, counted, odd_bay, _done(lift, kept_until)
                yield *place, *move, action, cover, *_cargo_cells(box, lift), warning, *_further_cells(box), *last


def lists_containers(instance: QuayInstance) -> bool:
    """Whether the call names its containers, as one from a stowage plan does."""
    return any(task.containers for task in instance.tasks)


def _done(lift: Lift, kept_until: float) -> str:
    if lift.is_reported:
        return "reported"
    return "assumed" if lift.actual or lift.end <= kept_until + 1e-4 else ""


def _cargo_cells(box: Container, lift: Lift) -> tuple[Cell, ...]:
    """A reefer without a setting, or dangerous goods without a class, must not pass for ordinary cargo."""
    reefer: Cell = "yes" if box.reefer else ""
    if box.temperature is not None:
        reefer = box.temperature + 0  # adding 0 turns −0 into 0
    dangerous = "; ".join(box.classes) or ("yes" if box.dangerous else "")
    return box.weight or "", box.loaded_at if lift.type == "discharge" else box.bound_for, reefer, dangerous


def _un_number_with_class(good: DangerousGood, box: Container) -> str:
    """Of several classes in one container, each UN number names its own."""
    if len(box.classes) > 1 and good.imdg_class:
        return f"{cargo_words.un_number(good)} (class {good.imdg_class})"
    return cargo_words.un_number(good)


def _further_cells(box: Container) -> tuple[Cell, ...]:
    un_numbers = dict.fromkeys(_un_number_with_class(good, box) for good in box.dangerous if good.un_number)
    return (
        cargo_words.full_or_empty(box),
        box.operator,
        box.loaded_at,
        box.bound_for,
        "; ".join(un_numbers),
        "yes" if box.is_out_of_gauge else "",
        cargo_words.overhang_text(box),
        "; ".join(cargo_words.bundled_ids(box)),
    )
