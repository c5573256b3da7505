"""A quay that works a plan, at its own pace, and reports what it has done."""

from collections import Counter

import solvers
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from solvers.quay.lifts import lifts


def planned(call, keep=None, method="balance", **settings):
    return solvers.solve(call, method, settings={"split": True} | settings, keep=keep, stop=solvers.TimeLimit(2))


def replanned(call, result, reports, now, method="balance"):
    taken = take_in(call, result, reports, now)
    settings = {name: result.settings[name] for name in ("split", "direction")}
    return planned(call, taken.keep, method, **settings), taken


def worked(call, result, now, pace=1.0, draw=None):
    """The reports up to `now`, with their cranes. With `draw`, neighbours in a tier often change places."""
    since = result.kept_until
    by_crane = {}
    for lift in lifts(call, result.plan):
        if not lift.actual:
            by_crane.setdefault(lift.crane, []).append(lift)
    reports = []
    for crane, upcoming in by_crane.items():
        ends = [since + (lift.end - since) * pace if lift.end > since else lift.end for lift in upcoming]
        for index in range(0, len(upcoming) - 1, 2) if draw else ():
            if _are_side_by_side(*upcoming[index : index + 2]) and draw.random() < 0.5:
                upcoming[index : index + 2] = upcoming[index + 1], upcoming[index]
        for lift, end in zip(upcoming, ends, strict=True):
            if end <= now:
                reports += [Report(box.id, end, lift.onto_ship, box.cell, crane) for box in lift.containers]
    return sorted(reports, key=lambda report: report.time)


def _are_side_by_side(first, second):
    if first.task is not second.task or not first.containers or first.task.type == "dual":
        return False
    one, other = first.containers[0].cell, second.containers[0].cell
    return one[5:] == other[5:] and one[3:5] != other[3:5]


def without_cranes(reports):
    return [report._replace(crane="") for report in reports]


def containers_lifted(call, plan):
    return Counter((box.id, box.cell, lift.onto_ship) for lift in lifts(call, plan) for box in lift.containers)
