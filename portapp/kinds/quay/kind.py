"""Quay cranes on a vessel, as the application knows them."""

from portapp.kinds.base import AppKind, Blank
from portapp.kinds.quay import (
    hindrance,
    impossible,
    incidents,
    plausibility,
    summary,
    tables,
    tidy_words,
    variations,
    what_if,
    work_list,
)
from portapp.kinds.quay.call.by_counts import empty_ship_call
from portapp.kinds.quay.paperwork import notices, workbook
from portapp.kinds.quay.roster.words import roster_warnings, sailing_facts
from solvers.quay.methods import table
from solvers.quay.model import QuayInstance, QuayPlan

_TIDY = 600  # seconds


def _first_settings(instance: QuayInstance) -> dict[str, bool | float]:
    """With every container known, a bay can change hands anywhere, which gives shorter and tidier plans."""
    return {"split": work_list.lists_containers(instance) or instance.ship is not None, "tidy": _TIDY}


QUAY: AppKind[QuayInstance, QuayPlan] = AppKind(
    solver=table.QUAY,
    title="Quay cranes on a vessel",
    tables=tables.TABLES,
    blank=tables.blank_call,
    blank_title="Quay cranes, as a table of tasks",
    other_blanks=[Blank("A vessel's call, bay by bay", empty_ship_call)],
    has_ship=hindrance.has_ship,
    hindrance=hindrance.hindrance,
    warnings=lambda instance, plan: [*plausibility.warnings(instance), *roster_warnings(instance, plan)],
    first_settings=_first_settings,
    describe_settings=summary.describe_settings,
    bound_holds_among=summary.bound_holds_among,
    replanning=incidents.REPLANNING,
    headline=summary.headline,
    outcome=tidy_words.outcome,
    machines_title="Cranes",
    machine_table=summary.crane_table,
    machine_lines=summary.crane_lines,
    impossible_lifts=impossible.impossible_lines,
    doubtful_lifts=impossible.doubtful_lines,
    work_lists={"task": work_list.by_task, "container": work_list.by_container},
    first_work_list=lambda instance: "container" if work_list.lists_containers(instance) else "",
    workbook=workbook.sheets,
    page_facts=lambda instance: [*sailing_facts(instance), *notices.berthing(instance)],
    variations=variations.VARIATIONS,
    what_if=what_if.other_fleets,
    can_be_followed=True,
)
