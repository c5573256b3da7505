"""Times and verdicts in a planner's words, the same in the window, the console and exports."""

import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta

from solvers.api import KINDS
from solvers.core.result import BY_HAND, RETIMED, Figures

WARNING = "Warning: "  # begins a note that must not be overlooked


def number(value: float) -> str:
    """Without needless digits, and never in scientific notation."""
    return f"{value:.6f}".rstrip("0").rstrip(".")


def duration(seconds: float) -> str:
    """Such as "45 s", "4 min 10 s" or "2 h 05 min"."""
    if seconds < 59.995:
        return f"{number(round(seconds, 2))} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest} s" if rest else f"{minutes} min"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min"


def plural(count: int, noun: str) -> str:
    """Such as "1 crane" or "1,200 moves"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def money(amount: float) -> str:
    """In whatever currency the prices are, with cents only if there are any."""
    return f"{amount:,.2f}".removesuffix(".00")


def in_a_row(names: Sequence[str], most: int) -> str:
    """Such as "A, B and C", or "A, B and 5 more"."""
    *first, last = [*names[: most - 1], f"{len(names) - most + 1} more"] if len(names) > most else names
    return f"{', '.join(first)} and {last}" if first else last


def distance(metres: float) -> str:
    """In metres, or from 1,000 on in kilometres."""
    return f"{metres:.0f} m" if metres < 999.5 else f"{metres / 1000:,.{1 if metres < 1e5 else 0}f} km"


def kwh(energy: float) -> str:
    """With fewer decimals the larger it is."""
    return f"{energy:,.0f} kWh" if energy >= 1000 else f"{number(round(energy, 1 if energy >= 10 else 3))} kWh"


def clock_time(start: datetime, seconds: float) -> datetime:
    """Counted in universal time, so that a change to or from summer time shows on the clock."""
    elapsed = timedelta(seconds=round(seconds))
    return (start.astimezone(UTC) + elapsed).astimezone(start.tzinfo) if start.tzinfo else start + elapsed


def seconds_at(start: datetime, time: datetime) -> float:
    """The reverse of `clock_time`. A time without an offset is on the start's own clock."""
    zone = start.tzinfo or UTC
    return time.replace(tzinfo=time.tzinfo or zone).timestamp() - start.replace(tzinfo=zone).timestamp()


def moment(start: datetime | None, seconds: float) -> str:
    """A clock time if the work has a start, and else the time since it began."""
    if start:
        return f"{clock_time(start, seconds):%a %H:%M:%S}"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def minute(start: datetime | None, seconds: float) -> str:
    """A `moment`, without the seconds of a clock time."""
    return f"{clock_time(start, seconds):%a %H:%M}" if start else moment(start, seconds)


def plan_title(name: str, start: datetime | None) -> str:
    """What heads a plan on paper: its name, and when the work begins."""
    return (name or "Plan") + (f" · from {start:%a %d %b %Y %H:%M}" if start else "")


def span(clock: datetime | None, start: float, end: float) -> str:
    """Such as "0:10:00 to 0:14:00 (4 min)"."""
    return f"{moment(clock, start)} to {moment(clock, end)} ({duration(end - start)})"


def quality(value: float, bound: float | None) -> str:
    """How far a makespan can at most be from the best."""
    if bound is None:
        return "not known"
    return "best possible" if bound >= value else f"at most {duration(max(value - bound, 0.01))} from the best"


def tidy_cost(figures: Figures) -> float:
    """The seconds by which a plan is longer than the shortest found, for the sake of tidiness."""
    cost = figures["makespan"] - figures.get("shortest", figures["makespan"])
    return cost if cost > 1e-5 else 0


def shortness(value: float, bound: float | None) -> str:
    """The same for a plan that cannot be carried out, and so is not called the best. Empty without a bound."""
    if bound is None:
        return ""
    return "no plan is shorter" if bound >= value else f"at most {duration(max(value - bound, 0.01))} too long"


def cannot_be_made(lifts: int) -> str:
    """Such as "12 lifts cannot be made as listed"."""
    return f"{plural(lifts, 'lift')} cannot be made as listed"


def method_title(kind: str, name: str) -> str:
    """The name that the window shows. An unknown method keeps the name that its file gave it."""
    titles = {BY_HAND: "By hand", RETIMED: "Retimed"} | {method.name: method.title for method in KINDS[kind].methods}
    return titles.get(name, name)


_FIGURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "makespan": ("Length", duration),
    "shortest": ("Shortest found", duration),
    "energy": ("Energy", kwh),
    "gang_shifts": ("Gang shifts", "{:,.0f}".format),
    "crane_waiting": ("Crane waiting", duration),
    "empty_distance": ("Empty driving", distance),
    "loaded_distance": ("Loaded driving", distance),
    "conflict_delay": ("Conflict delay", duration),
    "moves_per_hour": ("Moves an hour", "{:.1f}".format),
    "mean_lateness": ("Lateness", duration),
    "utilisation": ("Cranes with a job", "{:.1%}".format),
    "interferences_per_drive": ("Interferences for each drive", "{:.3f}".format),
    "mean_vehicle_wait": ("Vehicle waiting", duration),
    "reshuffles": ("Reshuffles", "{:,.0f}".format),
    "busy_share": ("Cranes busy", "{:.1%}".format),
    "objective": ("Objective", "{:.3f}".format),
    "slowest_decision": ("Slowest decision", lambda seconds: f"{1000 * seconds:,.1f} ms"),
    "mean_decision": ("Mean decision", lambda seconds: f"{1000 * seconds:,.2f} ms"),
    "proven_decisions": ("Decisions solved to the end", "{:.1%}".format),
    "bound": ("Proven bound", duration),
    "seconds": ("Solved in", duration),
}


def figure_title(name: str) -> str:
    """The words for one of a result's figures."""
    return _FIGURES.get(name, (name,))[0]


def figure(name: str, value: float) -> str:
    """A figure's value in its unit."""
    return _FIGURES.get(name, (name, number))[1](value)


def without_command_hints(text: str) -> str:
    """For the window, where a hint such as "(--set plan=departure)" is of no use."""
    return re.sub(r" \(--[^)]*\)", "", text)


def sentence(text: str) -> str:
    """With a capital first letter, and the rest unchanged."""
    return text[:1].upper() + text[1:]
