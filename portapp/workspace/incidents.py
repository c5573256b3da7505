"""What goes wrong during a shift, as edits to the data. They apply from `now` on, and leave the past as it was."""

import copy
from collections.abc import Mapping
from typing import Any, NamedTuple

from portapp.tables.table import unused_id
from portapp.workspace.document import Draft
from solvers import InputError
from solvers.core.steps import Machine
from solvers.quay.model import QuayInstance
from solvers.quay.replanning.kept_work import moves_begun

_FIELDS = {"quay crane": "quay_cranes", "ASC": "ascs", "AGV": "agvs"}


class Report(NamedTuple):
    out: float = 0  # seconds out of service
    rate: float = 1  # of its speed so far


def machines(instance: Any, plan: Any, now: float) -> dict[Machine, int | None]:
    """With the moves that each quay crane should have begun by now."""
    if isinstance(instance, QuayInstance):
        return {("quay crane", crane.id): moves_begun(plan, crane.id, now) for crane in instance.cranes}
    lifted = {trip.job for trip in plan.jobs if _lift(trip) < now}
    return {
        (group, own.id): sum(job.id in lifted for job in own.jobs) if group == "quay crane" else None
        for group, field in _FIELDS.items()
        for own in getattr(instance, field, ())
    }


def reported(instance: Any, plan: Any, now: float, reports: Mapping[Machine, Report], added: int) -> Draft:
    """`added` is a number of further quay cranes for a quay call, and of AGVs for the others."""
    draft = copy.deepcopy(instance.to_dict())
    if isinstance(instance, QuayInstance):
        for k, crane in enumerate(instance.cranes):
            _upset_crane(draft, plan, k, now, reports.get(("quay crane", crane.id), Report()))
        for _ in range(added):
            _add_crane(draft, plan, now)
        return draft
    trips = {trip.job: trip for trip in plan.jobs}
    for (group, name), report in reports.items():
        if report.out:
            next(own for own in draft[_FIELDS[group]] if own["id"] == name)["ready"] = now + report.out
        for crane in draft["quay_cranes"] if report.rate != 1 else ():
            for job in crane.get("jobs", []):
                trip = trips.get(job["id"])
                if (group, name) == ("quay crane", crane["id"]) and not (trip and _lift(trip) < now):
                    key = "qc_time" if instance.kind == "loading" else "quay_time"
                    job[key] = round(job[key] / report.rate, 2)
                elif (group, name) == ("ASC", job.get("asc")) and not (trip and trip.asc_start < now):
                    job["asc_time"] = round(job["asc_time"] / report.rate, 2)
    for _ in range(added):
        draft["agvs"].append({"id": unused_id(draft["agvs"], "A"), "ready": now})
    return draft


def add_break(crane: dict[str, Any], start: float, end: float) -> None:
    """It swallows those that it touches."""
    touched = [own for own in crane.get("breaks", []) if own[0] <= end and start <= own[1]]
    times = [start, end, *(time for own in touched for time in own)]
    crane["breaks"] = sorted(
        [[min(times), max(times)], *(own for own in crane.get("breaks", []) if own not in touched)]
    )


def _lift(trip: Any) -> float:
    return trip.lift if hasattr(trip, "lift") else trip.quay_start


def _upset_crane(draft: Draft, plan: Any, k: int, now: float, report: Report) -> None:
    if report.out:
        add_break(draft["cranes"][k], now, now + report.out)
    over = {piece.task for piece in plan.work} - {piece.task for piece in plan.work if piece.end > now}
    for task in (task for task in draft["tasks"] if report.rate != 1 and task["id"] not in over):
        times, moves = (
            task["time"] if isinstance(task["time"], list) else [task["time"]] * len(draft["cranes"]),
            task.get("moves", 1),
        )
        task["time"] = [
            *times[:k],
            round(max(0.1, round(times[k] / report.rate / moves, 1)) * moves, 6),
            *times[k + 1 :],
        ]


def _add_crane(draft: Draft, plan: Any, now: float) -> None:
    """It has stood beyond the last crane or the first, clear of all that they did."""
    cranes, spacing, rail = draft["cranes"], draft["margin"] + 1, draft.get("rail")
    for end, way in ((-1, 1), (0, -1)):
        path = plan.paths.get(cranes[end]["id"], ())
        # Up to the end of the leg that it is on.
        bays = [
            cranes[end]["bay"],
            *(bay for (_, bay), (before, _) in zip(path[1:], path, strict=False) if before < now),
        ]
        bay = way * (round(max(way * own for own in bays) + 0.49) + spacing)
        if not rail or rail[0] <= bay <= rail[1]:
            like = {key: cranes[end][key] for key in ("travel", "idle_power") if key in cranes[end]}
            at = len(cranes) if end else 0
            cranes.insert(at, {"id": unused_id(cranes, "QC"), "bay": bay, "ready": now, **like})
            for values in (
                task[key] for task in draft["tasks"] for key in ("time", "energy") if isinstance(task.get(key), list)
            ):
                values.insert(at, values[end])
            return
    raise InputError("There is no room on the rail for another crane. Extend the rail on the Vessel tab.")
