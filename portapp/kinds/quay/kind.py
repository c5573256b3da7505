"""Quay cranes on a vessel, as the application knows them."""

from portapp.kinds.base import AppKind, Blank, GangOrders
from portapp.kinds.quay import incidents, variations, what_if, work_list
from portapp.kinds.quay.call.by_counts import empty_ship_call
from portapp.kinds.quay.carrying.carrying import CARRYING
from portapp.kinds.quay.editing import plausibility, tables
from portapp.kinds.quay.energy_front import EnergyFront
from portapp.kinds.quay.forecast.forecasting import FORECASTING
from portapp.kinds.quay.gangs import order_tables
from portapp.kinds.quay.gangs.barely_used import barely_used
from portapp.kinds.quay.gangs.front import GangFront
from portapp.kinds.quay.gangs.lateness import lateness, leaving_warnings
from portapp.kinds.quay.lifts import hindrance, impossible
from portapp.kinds.quay.paperwork import notices, workbook
from portapp.kinds.quay.progress.outages import outage_warnings
from portapp.kinds.quay.reports.tracking import TRACKING
from portapp.kinds.quay.roster.calls import differ_only_in_terms
from portapp.kinds.quay.roster.words import roster_warnings, sailing_facts, sailing_warnings
from portapp.kinds.quay.words import summary, tidy_words
from solvers.quay.methods import table
from solvers.quay.model import QuayInstance, QuayPlan

_TIDY = 600  # seconds


def _first_settings(instance: QuayInstance) -> dict[str, bool | float]:
    """With every container known, a bay can change hands anywhere, which gives shorter and tidier plans."""
    return {"split": work_list.lists_containers(instance) or instance.ship is not None, "tidy": _TIDY}


_GANGS: GangOrders[QuayInstance, QuayPlan] = GangOrders(
    apply_to=lambda instance: bool(instance.shifts),
    lacking="Gangs are ordered by the shift, and this call has no shifts",
    table=order_tables.order_table,
    lines=order_tables.order_lines,
    rows=order_tables.order_rows,
    are_priced=lambda instance: instance.roster is not None and instance.roster.shifts[0].price is not None,
    are_the_aim=lambda settings: settings.get("objective") == "gangs",
    aim={"objective": "gangs"},
    barely_used=barely_used,
)

QUAY: AppKind[QuayInstance, QuayPlan] = AppKind(
    solver=table.QUAY,
    title="Quay cranes on a vessel",
    tables=tables.TABLES,
    blank=tables.blank_call,
    blank_title="Quay cranes, as a table of tasks",
    other_blanks=[Blank("A vessel's call, bay by bay", empty_ship_call)],
    has_ship=hindrance.has_ship,
    hindrance=hindrance.hindrance,
    warnings=lambda instance, plan: [
        *plausibility.warnings(instance),
        *roster_warnings(instance, plan),
        *sailing_warnings(instance),
        *leaving_warnings(instance, plan),
        *outage_warnings(instance, plan),
    ],
    plans_alike=differ_only_in_terms,
    carrying=CARRYING,
    first_settings=_first_settings,
    describe_settings=summary.describe_settings,
    bound_holds_among=summary.bound_holds_among,
    replanning=incidents.REPLANNING,
    tracking=TRACKING,
    forecasting=FORECASTING,
    headline=summary.headline,
    outcome=tidy_words.outcome,
    machines_title="Cranes",
    machine_table=summary.crane_table,
    machine_lines=summary.crane_lines,
    impossible_lifts=impossible.impossible_lines,
    doubts=impossible.doubts_in_brief,
    fronts={"pareto": EnergyFront, "gangs": GangFront},
    lateness=lateness,
    gangs=_GANGS,
    work_lists={"task": work_list.by_task, "container": work_list.by_container},
    work_lists_with_past={"container": work_list.by_container},
    first_work_list=lambda instance: "container" if work_list.lists_containers(instance) else "",
    workbook=workbook.sheets,
    edition=notices.revision_facts,
    page_facts=lambda instance: [*sailing_facts(instance), *notices.berthing(instance)],
    variations=variations.VARIATIONS,
    what_if=what_if.other_fleets,
    can_be_followed=True,
)
