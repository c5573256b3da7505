"""A forecast's figures, in words."""

from collections.abc import Iterator

from portapp.reporting.figures import Figure, finish_figure
from portapp.reporting.wording import clock_time, duration, in_a_row, number, plural
from solvers.quay.forecast.outcome import Forecast
from solvers.quay.model import QuayInstance

NINE_IN_TEN = "9 in 10 by"
_NAMED = 3  # cranes
_NOTABLE = 0.05  # of the runs
_KNOWN_BY = 20  # lifts; the pace of a crane with fewer is not worth a word


def share(part: float) -> str:
    """In whole percent, and never rounded to all or none."""
    if 0 < part < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= part < 1 else f"{part:.0%}"


def _time(instance: QuayInstance, forecast: Forecast, seconds: float) -> str:
    """As the finish is written, but without its day if that is the planned finish's."""
    clock = instance.clock
    if clock and clock_time(clock, seconds + 30).date() == clock_time(clock, forecast.planned + 30).date():
        return f"{clock_time(clock, seconds + 30):%H:%M}"
    return finish_figure(instance, seconds).value


def summary(instance: QuayInstance, forecast: Forecast) -> str:
    """Such as "Tue 02:26; 9 in 10 by 04:10; on time 78%"."""
    kept = forecast.kept
    line = f"{finish_figure(instance, forecast.planned).value}; {NINE_IN_TEN} {_time(instance, forecast, kept.p90)}"
    return line if kept.on_time is None else f"{line}; on time {share(kept.on_time)}"


def figure(instance: QuayInstance, forecast: Forecast) -> Figure:
    """For the headline. Its tooltip has all the rest."""
    kept = forecast.kept
    note = (
        f"half by {_time(instance, forecast, kept.p50)}" if kept.on_time is None else f"on time {share(kept.on_time)}"
    )
    tip = "\n".join([*findings(instance, forecast), assumed(forecast)])
    return Figure(NINE_IN_TEN, _time(instance, forecast, kept.p90), note, tip)


def findings(instance: QuayInstance, forecast: Forecast) -> list[str]:
    """Sentences, the most telling first."""
    lines = [f"Plan kept: {_finishes(instance, forecast, replanned=False)}."]
    when = "at each change of shift" if instance.shifts else "every 8 h"
    if forecast.replans:
        lines.append(f"Replanned {when}: {_finishes(instance, forecast, replanned=True)}.")
    else:
        lines.append(f"Replanned {when}: the same, since no run finds a quicker way to share the work.")
    return [*lines, *_deciders(instance, forecast), *_overruns(forecast), *_paces(forecast)]


def _finishes(instance: QuayInstance, forecast: Forecast, replanned: bool) -> str:
    finishes = forecast.replanned if replanned else forecast.kept
    p50, p90 = (_time(instance, forecast, seconds) for seconds in (finishes.p50, finishes.p90))
    words = f"half by {p50}, {NINE_IN_TEN} {p90}"
    return words if finishes.on_time is None else f"{words}, on time {share(finishes.on_time)}"


def _deciders(instance: QuayInstance, forecast: Forecast) -> Iterator[str]:
    bays = {decider.crane: instance.bay_name(decider.bay) for decider in reversed(forecast.deciders)}
    cranes = list(forecast.cranes.items())
    named = cranes[:1] + [(crane, part) for crane, part in cranes[1:_NAMED] if part >= _NOTABLE]
    if named:
        words = ", ".join(f"{crane} ({share(part)}, mostly in bay {bays[crane]})" for crane, part in named)
        yield f"Most often the finish is decided by {words}."


def _overruns(forecast: Forecast) -> Iterator[str]:
    for crane, part in forecast.overruns.items():
        if part:
            yield f"{crane} is assumed to finish its work. In {share(part)} of the runs it then leaves too late."
    if forecast.extra_gang:
        yield f"In {share(forecast.extra_gang)} of the runs a crane needs, and gets, a gang after its last shift."


def _paces(forecast: Forecast) -> Iterator[str]:
    known = {crane: pace.mean - 1 for crane, pace in forecast.paces.items() if pace.lifts >= _KNOWN_BY}
    words = [
        f"{abs(more):.0%} {'longer' if more > 0 else 'shorter'} on {crane}"
        for crane, more in known.items()
        if abs(more) >= 0.01
    ]
    if words:
        yield f"By the real moves, lifts are expected to be {in_a_row(words, len(words))}."


def assumed(forecast: Forecast) -> str:
    """The settings, and which of them are estimates."""
    settings = forecast.settings

    def spread(name: str, value: float) -> str:
        return f"{number(round(100 * value, 1))}%" + (" (from real moves)" if name in forecast.estimated else "")

    if settings.breakdowns and settings.repair:
        often = "once" if settings.breakdowns == 1 else f"{number(settings.breakdowns)} times"
        breakdowns = f"each crane breaks down {often} in 100 h, for {duration(settings.repair)} on average"
    else:
        breakdowns = "nothing breaks down"
    return (
        f"Assumed in {plural(settings.runs, 'run')}: cranes vary by {spread('crane_spread', settings.crane_spread)}, "
        f"lifts by {spread('lift_spread', settings.lift_spread)}, and {breakdowns}."
    )
