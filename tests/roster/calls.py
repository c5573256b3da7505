from portapp.reporting.wording import clock_time
from solvers.quay.model import QuayInstance
from solvers.quay.roster import Roster, three_shifts
from solvers.quay.rostering import with_roster

HOUR = 3600
STAGGERED = three_shifts().revised(groups=2, meal_stagger=1800)


def roster_of(*shifts, **more):
    fields = "name", "start", "end", "change", "meals"
    return Roster.parse({"shifts": [dict(zip(fields, shift, strict=False)) for shift in shifts], **more})


def rostered(roster=None, start="2027-03-01 08:00", **changes):
    """Three cranes with six hours of work each."""
    cranes = [{"id": f"QC{k}", "bay": 4 * k, "travel": 20} for k in (1, 2, 3)]
    tasks = [{"id": f"T{k}", "bay": 4 * k, "moves": 180, "time": 6 * HOUR} for k in (1, 2, 3)]
    call = QuayInstance.parse({"bays": 14, "cranes": cranes, "tasks": tasks, "start": start} | changes)
    return with_roster(call, roster or three_shifts())


def by_the_clock(call, crane=0, count=3):
    return [
        "-".join(f"{clock_time(call.clock, time):%H:%M}" for time in pause)
        for pause in call.cranes[crane].breaks[:count]
    ]
