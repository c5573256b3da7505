"""Reads a plan off a simulation: the moves from its records, and the paths from its log."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from solvers.core.running.compiled import Floats
from solvers.yard.model import Move, YardPlan
from solvers.yard.parts import Drive
from solvers.yard.simulation.cranes.axis_kernel import GANTRY, TROLLEY
from solvers.yard.simulation.cranes.cycle_kernel import GRIPPED
from solvers.yard.simulation.jobs.record_kernel import HOUSEKEEPING, Records
from solvers.yard.simulation.simulator import Simulation
from solvers.yard.waypoints import Waypoints

_TRUE_TO = 0.2  # metres
_MOST_PIECES = 200  # for one ramp


def plan_of(simulation: Simulation) -> YardPlan:
    """The moves so far, up to the first that is still under way."""
    instance, machinery, log = simulation.setup.instance, simulation.machinery, simulation.machinery.log()
    paths, delays = {}, []
    for k, crane in enumerate(simulation.setup.cranes):
        entries = log[log[:, 0] == k]
        gantry, trolley, grips = (entries[entries[:, 1] == what, 2:] for what in (GANTRY, TROLLEY, GRIPPED))
        x, y = machinery.starts[k]
        paths[crane.id] = _path(_ramps(gantry, instance.gantry, x), _ramps(trolley, instance.trolley, y))
        delays.append(grips[:, 1:].round(2))
    return YardPlan.model_construct(jobs=tuple(_moves(simulation, delays)), paths=paths)


def _moves(simulation: Simulation, delays: list[Floats]) -> Iterator[Move]:
    """`delays` has for each crane's grips the seconds hindered and waited."""
    scenario, first = simulation.scenario, simulation.scenario.most_tried
    grips = scenario.grips[2 * first : 2 * (first + simulation.moves)].reshape(-1, 2)
    done = int(np.append(grips["time"][:, 1] > simulation.machinery.now, True).argmax())
    tasks, grips = scenario.tasks[first : first + done], grips[:done]
    lost = np.zeros((done, 2, 2))
    for k, crane_delays in enumerate(delays):
        rows = np.flatnonzero(tasks["crane"] == k)
        lost[rows] = crane_delays[: 2 * len(rows)].reshape(-1, 2, 2)
    times, x, y = grips["time"].round(5), grips["x"].round(4), grips["y"].round(4)
    tidying = (scenario.orders["type"][tasks["order"]] == HOUSEKEEPING) & (tasks["reshuffle"] == 0)
    due = np.where(tidying, scenario.orders["listed_due"][tasks["order"]], tasks["due"])
    due = np.where((tidying & (due < 0)) | (due == math.inf), times[:, 1], due.round(5))
    cranes = [crane.id for crane in simulation.setup.cranes]
    names, after = _names(simulation, tasks)
    return Move.from_columns(
        job=names,
        crane=[cranes[k] for k in tasks["crane"].tolist()],
        origin=_pairs(x[:, 0], y[:, 0]),
        target=_pairs(x[:, 1], y[:, 1]),
        pick=times[:, 0].tolist(),
        set=times[:, 1].tolist(),
        due=due.tolist(),
        after=after,
        begin=tasks["begin"].round(5).tolist(),
        hindered=_pairs(lost[:, 0, 0], lost[:, 1, 0]),
        waited=_pairs(lost[:, 0, 1], lost[:, 1, 1]),
    )


def _pairs(firsts: Floats, seconds: Floats) -> Iterator[tuple[float, float]]:
    return zip(firsts.tolist(), seconds.tolist(), strict=True)


def _names(simulation: Simulation, tasks: Records) -> tuple[list[str], list[tuple[str, ...]]]:
    """Of each move, and of the reshuffles that uncover it."""
    ids = [job.id for job in simulation.setup.jobs]
    taken, uncovering = set(ids), defaultdict[int, tuple[str, ...]](tuple)
    unused = (name for name in map("R{}".format, count(1)) if name not in taken)
    names, after = list[str](), list[tuple[str, ...]]()
    for order, reshuffle in zip(tasks["order"].tolist(), tasks["reshuffle"].tolist(), strict=True):
        if reshuffle:
            names.append(next(unused))
            after.append(())
            uncovering[order] += (names[-1],)
        else:
            names.append(ids[order])
            after.append(uncovering.pop(order, ()))
    return names, after


def _path(gantry: tuple[Floats, Floats], trolley: tuple[Floats, Floats]) -> Waypoints:
    times = np.concatenate([gantry[0], trolley[0]])
    times.round(5, out=times).sort(kind="stable")  # merges two sorted runs
    times = times[np.append(True, times[1:] > times[:-1])]
    x, y = np.interp(times, *gantry), np.interp(times, *trolley)
    return Waypoints(times, x.round(4, out=x), y.round(4, out=y))


def _ramps(moves: Floats, drive: Drive, start: float) -> tuple[Floats, Floats]:
    """Times and places along one axis. A move that was lengthened stands in the log again, with the same start."""
    speed, acceleration = drive.speed, drive.acceleration
    begin, origin, target = moves[np.append(np.diff(moves[:, 0]) > 0, True)[: len(moves)]].T[:, :, None]
    way = np.abs(target - origin)
    ramp = np.minimum(speed / acceleration, np.sqrt(way / acceleration))
    pieces = np.ceil(ramp / math.sqrt(8 * _TRUE_TO / acceleration)).clip(1, _MOST_PIECES)
    since = ramp * np.minimum(np.arange(pieces.max(initial=1) + 1) / pieces, 1)
    covered, length = acceleration * since**2 / 2, ramp + way / (acceleration * ramp)
    times = begin + np.hstack([since, length - since[:, ::-1]])
    places = origin + np.sign(target - origin) * np.hstack([covered, way - covered[:, ::-1]])
    return np.maximum.accumulate(np.append(0, times)), np.append(start, places)
