"""Breakdowns, other rates and further cranes on a vessel."""

import math
from itertools import pairwise

from portapp.kinds.quay.begun import begun_moves, rewritten_work, why_not_kept
from portapp.kinds.quay.breakdowns import broken_down, coming_tow, tow_bays, towed
from portapp.kinds.quay.call.rates import in_whole_tenths
from portapp.kinds.quay.real_moves import real_moves
from portapp.kinds.replanning import QUAY_CRANE, Incidents, MachineState, Replanning
from portapp.reporting.changes import Shares
from portapp.tables.table import unused_name
from solvers import InputError, Keep
from solvers.core.steps import Machine
from solvers.quay.model import QuayInstance, QuayPlan, Task
from solvers.quay.replanning.kept_work import moves_begun
from solvers.quay.rostering import laid_out


def _machines(instance: QuayInstance, plan: QuayPlan, now: float) -> dict[Machine, MachineState]:
    return {(QUAY_CRANE, crane.id): _state(instance, plan, k, now) for k, crane in enumerate(instance.cranes)}


def _state(instance: QuayInstance, plan: QuayPlan, k: int, now: float) -> MachineState:
    """Covers are not counted, as in the figures. One that follows the last move made is still to be lifted."""
    crane = instance.cranes[k]
    covers = {task.id for task in instance.tasks if not task.cargo_moves}
    work = plan.work_of(crane.id)
    is_cargo = [piece.task not in covers for piece in work for _ in range(int(piece.moves))]
    reported = sum(int(piece.moves) for piece in work if plan.actual and piece.start < plan.actual.until)
    turns = [0, *(turn for turn, counts in enumerate(is_cargo, 1) if counts)]
    return MachineState(
        moves_begun=sum(is_cargo[: max(reported, moves_begun(plan, crane.id, now))]),
        most_moves=sum(is_cargo),
        tow_places=tow_bays(instance, k),
        tow=coming_tow(crane, now),
        fewest_moves=sum(is_cargo[:reported]),
        with_covers=[max(reported, turn) for turn in turns],
    )


def _apply(instance: QuayInstance, plan: QuayPlan, incidents: Incidents) -> QuayInstance:
    now = incidents.now
    finished = {piece.task for piece in plan.work} - {piece.task for piece in plan.work if piece.end > now}
    if plan.actual:  # real rates are measured against all tasks' times, and must not count a change twice
        finished = set()
    cranes, tasks = list(instance.cranes), list(instance.tasks)
    for k, crane in enumerate(instance.cranes):
        incident = incidents.of((QUAY_CRANE, crane.id))
        if (QUAY_CRANE, crane.id) in incidents.by_machine:
            cranes[k] = broken_down(crane, plan, now, incident)
        if incident.rate != 1:
            tasks = [task if task.id in finished else _at_rate(task, k, len(cranes), incident.rate) for task in tasks]
    instance = instance.revised(cranes=cranes, tasks=tasks)
    for _ in range(incidents.added):
        instance = _with_further_crane(instance, plan, now)
    instance = laid_out(instance)
    for (_, name), incident in incidents.by_machine.items():
        instance = towed(instance, Keep(plan, now, incidents.done), name, incident)
    return instance


def _settings_for(incidents: Incidents) -> dict[str, bool]:
    """A whole task would wait for the crane that began it."""
    takes_over = any(incident.tow or incident.out == math.inf for incident in incidents.by_machine.values())
    return {"split": True} if takes_over else {}


def _at_rate(task: Task, crane: int, cranes: int, rate: float) -> Task:
    times = [task.time_on(k) for k in range(cranes)]
    times[crane] = in_whole_tenths(times[crane] / rate, task.moves)
    return task.revised(time=times)


def _with_further_crane(instance: QuayInstance, plan: QuayPlan, now: float) -> QuayInstance:
    """It has stood beyond the last crane or the first, clear of all that they did."""
    cranes, rail = instance.cranes, instance.rail
    for neighbour, place, direction in ((len(cranes) - 1, len(cranes), 1), (0, 0, -1)):
        like = cranes[neighbour]
        # Up to the end of the leg that the neighbour is on.
        legs = pairwise(plan.paths.get(like.id, ()))
        visited = [like.bay, *(bay for (begins, _), (_, bay) in legs if begins < now)]
        farthest = round(max(direction * bay for bay in visited) + 0.49)
        bay = direction * (farthest + instance.margin + 1)
        if not rail or rail[0] <= bay <= rail[1]:
            name = unused_name([crane.id for crane in cranes], "QC")
            added = like.revised(
                id=name, bay=bay, ready=now, breaks=(), roster_breaks=(), group=None, until=None, tows=()
            )
            return instance.revised(
                cranes=(*cranes[:place], added, *cranes[place:]),
                tasks=[_with_values_repeated(task, neighbour) for task in instance.tasks],
            )
    raise InputError("There is no room on the rail for another crane. Extend the rail on the Vessel tab.")


def _with_values_repeated(task: Task, crane: int) -> Task:
    """A crane's time and energy hold for its new neighbour too."""
    by_crane = {"time": task.time, "energy": task.energy}
    return task.revised(
        **{name: values[: crane + 1] + values[crane:] for name, values in by_crane.items() if isinstance(values, tuple)}
    )


def _shares(plan: QuayPlan) -> Shares:
    shares = Shares()
    for piece in plan.work:
        shares[piece.task, piece.crane] += int(piece.moves)
    return shares


REPLANNING = Replanning(
    machines=_machines,
    apply=_apply,
    addable="quay cranes",
    shares=_shares,
    unit="move",
    machine="crane",
    kept_settings=("split", "direction", "tidy"),
    gangs_setting=lambda instance: "keep_gangs" if instance.shifts else "",
    settings_for=_settings_for,
    note="A broken quay crane stays where it is unless it is towed, and others cannot pass it. With a tow, or a crane "
    "that stays out, cranes may share a task from now on.",
    begun=begun_moves,
    real_moves=real_moves,
    rewritten_work=rewritten_work,
    why_not_kept=why_not_kept,
)
