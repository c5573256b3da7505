"""A roster, the sailing time and the gangs in a planner's words."""

from datetime import datetime

from portapp.kinds.quay.last_answer import LastAnswer
from portapp.reporting.figures import Figure
from portapp.reporting.front_reading import Deadline
from portapp.reporting.wording import clock_time, duration, moment, money, plural
from solvers.core.errors import Fault
from solvers.core.result import Figures
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.roster import DAY, Roster, Shift, clock_text
from solvers.quay.rostering import laid_out

_ROUNDING = 1e-4  # seconds, as in the checker
_LONGEST_STAY = 14 * DAY

_last_laid_out = LastAnswer[QuayInstance]()


def minute(start: datetime | None, seconds: float) -> str:
    """Such as "Tue 14:00", with its date from a week on, or the time since the start if the work has none."""
    if start and seconds >= 7 * DAY:
        return f"{clock_time(start, seconds):%a %d %b %Y %H:%M}"
    return f"{clock_time(start, seconds):%a %H:%M}" if start else moment(None, seconds)


def is_late(due: float | None, finish: float) -> bool:
    """Never, without a sailing time."""
    return due is not None and finish > due + _ROUNDING


def meals_text(shift: Shift) -> str:
    """As they are typed."""
    return "; ".join(f"{start}-{end}" for start, end in shift.meals)


def in_brief(roster: Roster) -> str:
    """Such as "3 shifts from 06:00, 14:00, 22:00, with breaks together"."""
    starts = ", ".join(shift.start for shift in roster.shifts)
    how = f"staggered in {roster.groups} groups" if roster.meal_stagger or roster.change_stagger else "together"
    breaks = f"breaks {how}" if any(shift.meals or shift.change for shift in roster.shifts) else "no breaks"
    return f"{plural(len(roster.shifts), 'shift')} from {starts}, with {breaks}"


def roster_lines(roster: Roster) -> list[str]:
    """All that it says, with a line for each shift."""
    lines = []
    for shift in roster.shifts:
        change = f"change of shift {duration(shift.change)}" if shift.change else "no stop for the change of shift"
        meals = f"meals {meals_text(shift)}" if shift.meals else "no meal"
        price = "" if shift.price is None else f", {money(shift.price)} for a gang"
        lines.append(f"{shift.title}: {change}, {meals}{price}")
    closed = (pause for pause in roster.pauses(1) if pause.cause == "closed")
    lines += [f"No shift from {clock_text(pause.begins)} to {clock_text(pause.ends)}" for pause in closed]
    for what, stagger in (("Meals", roster.meal_stagger), ("Changes of shift", roster.change_stagger)):
        how = f"{roster.groups} groups of cranes, {duration(stagger)} apart" if stagger else "all cranes together"
        lines.append(f"{what}: {how}")
    return [*lines, f"Time zone: {roster.time_zone or 'that of the call'}", working_day(roster)]


def working_day(roster: Roster) -> str:
    """What the breaks leave."""
    return f"A crane can work {duration(roster.working_time)} a day"


def sailing_figures(instance: QuayInstance, figures: Figures) -> list[Figure]:
    """For the headline: the time to spare and the gang shifts, as far as the call has a sailing time and shifts."""
    found = []
    if instance.due is not None:
        spare = instance.due - figures["makespan"]
        title = "Late by" if spare < -_ROUNDING else "To spare"
        sails = f"sails {minute(instance.clock, instance.due)}"
        found.append(Figure(title, duration(abs(spare)), sails, "Between the last move and the sailing time."))
    if "gang_shifts" in figures:
        tip = "A gang works one crane for one shift, and is paid for all of it."
        found.append(Figure("Gang shifts", f"{figures['gang_shifts']:,.0f}", "to order", tip))
    return found


def sailing_facts(instance: QuayInstance) -> list[str]:
    """For the head of a printed page."""
    return [] if instance.due is None else [f"Sails {minute(instance.clock, instance.due)}"]


def sailing_deadline(instance: QuayInstance) -> Deadline | None:
    """For the chart of a front."""
    return None if instance.due is None else Deadline(instance.due, f"Sails {minute(instance.clock, instance.due)}")


def sailing_warnings(instance: QuayInstance) -> list[Fault]:
    """For a sailing time so far off that a date is likely to be wrong."""
    due = instance.due
    if due is None or due <= _LONGEST_STAY or due <= 2 * sum(task.time_on(0) for task in instance.tasks):
        return []
    sails = f"the ship sails {minute(instance.clock, due)}, {plural(int(due // DAY), 'day')} after the start of work"
    return [Fault(("due",), f"{sails}. Check both dates")]


def sailing_lines(instance: QuayInstance, plan: QuayPlan) -> list[str]:
    """For the console."""
    if instance.due is None:
        return []
    finish = max((piece.end for piece in plan.work), default=0)
    return [f"sailing time: {moment(instance.clock, instance.due)}, {spare_words(instance.due, finish)}"]


def spare_words(due: float, finish: float) -> str:
    """Such as "40 min to spare" or "1 h 05 min late"."""
    return f"{duration(abs(due - finish))} {'late' if is_late(due, finish) else 'to spare'}"


def roster_warnings(instance: QuayInstance, plan: QuayPlan | None) -> list[Fault]:
    """For a file whose start or cranes were changed outside the program, and for a plan that outlasts its breaks."""
    if instance.roster is None:
        return []
    fresh = _last_laid_out.to(instance, lambda: laid_out(instance))
    end = min(instance.shifts[-2], fresh.shifts[-2]) if instance.shifts else fresh.shifts[-2]

    def early(call: QuayInstance) -> list[list[float]]:
        breaks = ([time for pause in sorted(crane.breaks) for time in pause] for crane in call.cranes)
        return [[time for time in times if time < end] for times in (call.shifts, *breaks)]

    if early(instance) != early(fresh):
        cause = "the shifts and breaks no longer follow it. Apply it again in the window, or import the call again"
        return [Fault(("roster",), cause)]
    if plan and max((piece.end for piece in plan.work), default=0) > instance.shifts[-1]:
        cause = f"its breaks are laid out for {duration(instance.shifts[-1])}, and the plan goes on without any"
        return [Fault(("roster",), cause)]
    return []
