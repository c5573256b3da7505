"""Why a towed crane does not arrive in time."""

from solvers.quay.clock_words import moment
from solvers.quay.problem import Problem
from solvers.quay.timing.breaks import GRACE
from solvers.quay.timing.clearance import Clearance
from solvers.quay.timing.stay_history import StayHistory


def why_late(problem: Problem, tow: Clearance, history: StayHistory) -> str:
    """With what to change. `history` has the stays up to the end of the tow."""
    instance, k = problem.instance, tow.crane
    clock, name = instance.clock, instance.bay_name
    what = f"{instance.cranes[k].id} cannot be towed to bay {name(tow.tow.bay)} by {moment(clock, tow.arrives)}"
    slowest = problem.in_seconds.slowest[k]
    there, since = history.last[k]
    stays = [(k, abs(there - tow.place), since), *history.clashes(k, tow.place)]
    crane, overlap, end = max(stays, key=lambda stay: stay[2] + stay[1] * slowest[stay[0]])
    arrival = end + overlap * slowest[crane]
    if arrival <= tow.arrives + GRACE:
        return f"{what}: there is no time to pass the obstacle. Let the tow end later, or choose another bay."
    advice = f"Let the tow end at {moment(clock, arrival)} or later, or choose a nearer bay."
    if crane == k:
        return f"{what}: it is too far from bay {name(round(there) + k * problem.spacing)}. {advice}"
    if not problem.split:
        advice += " If that crane is at work, let cranes share tasks (split=true)."
    return f"{what}: {instance.cranes[crane].id} is in the way until {moment(clock, end)}. {advice}"
