"""A transport by AGVs, as the application knows it."""

from portapp.kinds.agv import bottleneck, incidents, summary, tables, variations, work_list
from portapp.kinds.base import AppKind
from solvers.agv.methods import table
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.plausibility import implausible
from solvers.core.steps import per_plan

AGV: AppKind[AgvInstance, AgvPlan] = AppKind(
    solver=table.AGV,
    title="AGV dispatching and routes",
    tables=tables.TABLES,
    blank=tables.blank_transport,
    warnings=per_plan(implausible),
    describe_settings=summary.describe_settings,
    replanning=incidents.REPLANNING,
    headline=summary.headline,
    machines_title="Machines",
    machine_table=summary.machine_table,
    find_bottleneck=bottleneck.bottleneck,
    work_lists={"job": work_list.by_job, "leg": work_list.by_leg},
    variations=variations.VARIATIONS,
)
