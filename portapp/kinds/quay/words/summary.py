"""A quay plan's figures, in words."""

from portapp.kinds.quay.gangs.manning import manned_figures
from portapp.kinds.quay.reports.rates import lead_words, rate_lines, real_rates
from portapp.kinds.quay.reports.real_finish import real_finish, real_finish_figures, real_finish_lines
from portapp.kinds.quay.roster.words import sailing_figures, sailing_lines
from portapp.kinds.quay.words.positions import bay_numbers
from portapp.kinds.quay.words.tidy_words import visits_figure, visits_line
from portapp.reporting.figures import Figure, MachineTable, finish_figure
from portapp.reporting.wording import duration, kwh, moment
from solvers.core.result import Figures, SettingValues
from solvers.quay.figures import crane_energy, crane_figures, crane_intensity
from solvers.quay.model import QuayInstance, QuayPlan

_INTENSITY = "All moves over those of the busiest crane: how many cranes are, in effect, at work."


def headline(instance: QuayInstance, plan: QuayPlan | None, figures: Figures) -> list[Figure]:
    """The figures above the view; without a plan, the size of the work."""
    moves = sum(task.cargo_moves for task in instance.tasks)
    if plan is None or not plan.work:
        return [
            Figure("Moves", f"{moves:,}", f"in {len(instance.tasks):,} tasks"),
            Figure(
                "Bays with work", str(len({task.bay for task in instance.tasks})), f"of {len(bay_numbers(instance))}"
            ),
            Figure("Cranes", str(len(instance.cranes))),
        ]
    cranes, makespan = crane_figures(instance, plan), figures["makespan"]
    busiest = max(cranes, key=lambda crane: (crane.moves, crane.working))
    energy = kwh(figures["energy"])
    minor = [
        Figure(
            "Busiest crane",
            busiest.id[:12],
            f"{busiest.moves:,} moves",
            f"The crane with the most moves. It works {duration(busiest.working)}.",
        ),
        Figure("Crane intensity", f"{crane_intensity(cranes):.2f}", f"of {len(cranes)} cranes", _INTENSITY),
        Figure("Energy", energy if figures["energy"] else "no data", "", "For the moves, and for idle cranes."),
    ]
    return [
        finish_figure(instance, makespan),
        *real_finish_figures(instance, plan),
        *sailing_figures(instance, figures),
        Figure("Moves an hour", f"{3600 * moves / makespan:,.1f}", f"{moves:,} moves", "By all cranes together.", 1),
        visits_figure(instance, plan)._replace(minor=2),
        *(figure._replace(minor=3) for figure in minor),
    ]


def crane_table(instance: QuayInstance, plan: QuayPlan, settings: SettingValues) -> MachineTable:
    """Each crane's moves and times, or in a front of time against energy its energy."""
    if settings.get("objective") == "pareto":
        return _energy_table(instance, plan, str(settings["idle_from"]))
    rows = [
        (
            crane.id,
            f"{crane.moves:,}",
            f"{crane.gross_rate:,.1f} /h",
            moment(instance.clock, crane.end) if crane.working else "no work",
            duration(crane.travelling) if crane.working or _stands_still(plan, crane.id) else "only to make room",
            duration(crane.waiting),
            *([duration(sum(end - start for start, end, _ in crane.booms))] if instance.obstacles else []),
        )
        for crane in manned_figures(instance, plan)
    ]
    titles = "Crane", "Moves", "Gross rate", "Ends", "Travel", "Waiting"
    table = MachineTable((*titles, "Boom") if instance.obstacles else titles, rows)
    return _with_real_rates(instance, plan, table) if plan.actual else table


def _with_real_rates(instance: QuayInstance, plan: QuayPlan, table: MachineTable) -> MachineTable:
    """They stand first, since they are what a planner looks for during a call."""
    real_finish(instance, plan)  # a solve asks for this table beside the window, which then finds it remembered
    rows = []
    for (crane, moves, *rest), rate in zip(table.rows, real_rates(instance, plan), strict=True):
        real = f"{rate.real:,.1f} of {rate.planned:,.1f} /h" if rate.real else "too few moves"
        rows.append((crane, moves, ", ".join(filter(None, (f"{rate.moves:,}", lead_words(rate)))), real, *rest))
    return MachineTable((*table.titles[:2], "Reported", "Real rate", *table.titles[2:]), rows)


def _energy_table(instance: QuayInstance, plan: QuayPlan, idle_from: str) -> MachineTable:
    """A crane uses its idle power in breaks too, which the library counts with travel."""
    has_breaks = any(crane.breaks for crane in instance.cranes)
    rows = []
    for crane, figures, (work, travel, waiting) in zip(
        instance.cranes, crane_figures(instance, plan), crane_energy(instance, plan, idle_from), strict=True
    ):
        since = figures.start if idle_from == "first-task" else crane.ready
        in_breaks = crane.idle_power * sum(
            max(min(end, figures.end) - max(start, since), 0) for start, end in crane.breaks
        )
        parts = [work, travel - in_breaks, waiting, *([in_breaks] if has_breaks else [])]
        rows.append((crane.id, f"{figures.moves:,}", *(kwh(max(part, 0)) for part in parts)))
    titles = "Crane", "Moves", "Work", "Travel", "Waiting"
    return MachineTable((*titles, "Breaks") if has_breaks else titles, rows)


def _stands_still(plan: QuayPlan, crane: str) -> bool:
    return len({round(bay, 3) for _, bay in plan.paths[crane]}) == 1


def describe_settings(settings: SettingValues) -> str:
    """The settings that tell two runs apart, in a few words."""
    rules = f"{settings['direction']}, {'shared' if settings['split'] else 'whole'} tasks"
    tidy = float(settings.get("tidy") or 0) if settings.get("objective") != "pareto" else 0
    if settings.get("objective") == "gangs":
        rules = f"time against gangs, {rules}"
    if settings.get("keep_gangs") and "until" in settings:
        rules += ", the shift's gangs"
    return f"{rules}, tidy within {duration(tidy)}" if tidy else rules


def bound_holds_among(settings: SettingValues) -> str:
    """Among which plans a bound holds, if the direction leaves some out."""
    direction = str(settings.get("direction"))
    return {"one-way": "one-way plans", "up": "upward plans", "down": "downward plans"}.get(direction, "")


def crane_lines(instance: QuayInstance, plan: QuayPlan) -> list[str]:
    """The crane intensity and each crane's rate, for the console."""
    cranes = crane_figures(instance, plan)
    rates = [f"{crane.id}: {crane.moves:,} moves, {crane.gross_rate:,.1f} an hour gross" for crane in cranes]
    intensity = f"crane intensity: {crane_intensity(cranes):.2f}"
    real = [*real_finish_lines(instance, plan), *rate_lines(instance, plan)]
    return [*real, *sailing_lines(instance, plan), visits_line(instance, plan), intensity, *rates]
