"""Reads a plan off a simulation: the moves from its records, and the paths from its log."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from solvers.core.running.compiled import Floats
from solvers.yard.model import Move, YardPlan
from solvers.yard.parts import Drive
from solvers.yard.simulation.cranes.state_kernel import GANTRY, TROLLEY
from solvers.yard.simulation.jobs.record_kernel import HOUSEKEEPING, Task
from solvers.yard.simulation.layout_kernel import Records
from solvers.yard.simulation.simulator import Simulation
from solvers.yard.waypoints import Waypoints

_TOLERANCE = 0.2  # metres by which a path may be off
_MOST_PIECES = 200  # for one ramp


def plan_of(simulation: Simulation) -> YardPlan:
    """The moves so far, up to the first that is still under way."""
    instance, machinery = simulation.setup.instance, simulation.machinery
    drives = machinery.drives()
    paths = {}
    for index, crane in enumerate(simulation.setup.cranes):
        gantry, trolley = (
            drives.compress((drives["crane"] == index) & (drives["axis"] == axis)) for axis in (GANTRY, TROLLEY)
        )
        x, y = machinery.starts[index]
        paths[crane.id] = _path(_ramps(gantry, instance.gantry, x), _ramps(trolley, instance.trolley, y))
    return YardPlan.model_construct(jobs=tuple(_moves(simulation)), paths=paths)


def _moves(simulation: Simulation) -> Iterator[Move]:
    scenario = simulation.scenario
    first = scenario.trial_capacity
    grips = scenario.grips[2 * first : 2 * (first + simulation.moves)]
    done = int(np.append(grips["time"][1::2] > simulation.machinery.now, True).argmax())
    tasks = scenario.tasks[first : first + done]
    times, x, y = (grips[field].reshape(-1, 2)[:done] for field in ("time", "x", "y"))  # [move, pick or set]
    times, x, y = times.round(5), x.round(4), y.round(4)
    hindered, waited = _delays(simulation, tasks)
    housekeeping = (scenario.jobs["type"][tasks["job"]] == HOUSEKEEPING) & ~tasks["is_reshuffle"]
    due = np.where(housekeeping, scenario.jobs["listed_due"][tasks["job"]], tasks["due"])
    due = np.where((housekeeping & (due < 0)) | (due == math.inf), times[:, 1], due.round(5))
    crane_ids = [crane.id for crane in simulation.setup.cranes]
    names, after = _names(simulation, tasks)
    return Move.from_columns(
        job=names,
        crane=[crane_ids[index] for index in tasks["crane"].tolist()],
        origin=_pairs(x[:, 0], y[:, 0]),
        target=_pairs(x[:, 1], y[:, 1]),
        pick=times[:, 0].tolist(),
        set=times[:, 1].tolist(),
        due=due.tolist(),
        after=after,
        begin=tasks["begin"].round(5).tolist(),
        hindered=_pairs(hindered[:, 0], hindered[:, 1]),
        waited=_pairs(waited[:, 0], waited[:, 1]),
    )


def _delays(simulation: Simulation, tasks: Records[Task]) -> tuple[Floats, Floats]:
    """The seconds hindered and the seconds waited, each as [move, pick or set]."""
    entries = simulation.machinery.delays()
    hindered, waited = np.zeros((2, len(tasks), 2))
    for crane in range(len(simulation.setup.cranes)):
        moves = np.flatnonzero(tasks["crane"] == crane)
        grips = np.flatnonzero(entries["crane"] == crane)[: 2 * len(moves)].reshape(-1, 2)
        hindered[moves], waited[moves] = entries["hindered"][grips], entries["waited"][grips]
    return hindered.round(2), waited.round(2)


def _pairs(firsts: Floats, seconds: Floats) -> Iterator[tuple[float, float]]:
    return zip(firsts.tolist(), seconds.tolist(), strict=True)


def _names(simulation: Simulation, tasks: Records[Task]) -> tuple[list[str], list[tuple[str, ...]]]:
    """Of each move, and of the reshuffles that uncover it."""
    job_ids = [job.id for job in simulation.setup.jobs]
    taken = set(job_ids)
    unused = (name for name in map("R{}".format, count(1)) if name not in taken)
    uncovering: dict[int, tuple[str, ...]] = defaultdict(tuple)
    names: list[str] = []
    after: list[tuple[str, ...]] = []
    for job, is_reshuffle in zip(tasks["job"].tolist(), tasks["is_reshuffle"].tolist(), strict=True):
        if is_reshuffle:
            names.append(next(unused))
            after.append(())
            uncovering[job] += (names[-1],)
        else:
            names.append(job_ids[job])
            after.append(uncovering.pop(job, ()))
    return names, after


def _path(gantry: tuple[Floats, Floats], trolley: tuple[Floats, Floats]) -> Waypoints:
    times = np.concatenate([gantry[0], trolley[0]])
    times.round(5, out=times).sort(kind="stable")  # merges two sorted runs
    times = times[np.append(True, times[1:] > times[:-1])]
    x, y = np.interp(times, *gantry), np.interp(times, *trolley)
    return Waypoints(times, x.round(4, out=x), y.round(4, out=y))


def _ramps(entries: np.ndarray, drive: Drive, start: float) -> tuple[Floats, Floats]:
    """Times and places along one axis. Of the entries for a drive that was lengthened, the last one counts."""
    speed, acceleration = drive.speed, drive.acceleration
    final = np.append(np.diff(entries["begin"]) > 0, True)[: len(entries)]
    begin, origin, target = (entries[field][final, None] for field in ("begin", "origin", "target"))
    distance = np.abs(target - origin)
    ramp = np.minimum(speed / acceleration, np.sqrt(distance / acceleration))
    pieces = np.ceil(ramp / math.sqrt(8 * _TOLERANCE / acceleration)).clip(1, _MOST_PIECES)
    elapsed = ramp * np.minimum(np.arange(pieces.max(initial=1) + 1) / pieces, 1)
    covered = acceleration * elapsed**2 / 2
    duration = ramp + distance / (acceleration * ramp)
    times = begin + np.hstack([elapsed, duration - elapsed[:, ::-1]])
    places = origin + np.sign(target - origin) * np.hstack([covered, distance - covered[:, ::-1]])
    return np.maximum.accumulate(np.append(0, times)), np.append(start, places)
