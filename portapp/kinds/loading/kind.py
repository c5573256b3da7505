"""A loading, as the application knows it."""

from portapp.kinds.base import AppKind
from portapp.kinds.loading import bottleneck, incidents, summary, tables, variations, work_list
from solvers.loading.methods import table
from solvers.loading.model import LoadingInstance, LoadingPlan

LOADING: AppKind[LoadingInstance, LoadingPlan] = AppKind(
    solver=table.LOADING,
    title="Loading with ASCs and AGVs",
    tables=tables.TABLES,
    blank=tables.blank_loading,
    describe_settings=summary.describe_settings,
    replanning=incidents.REPLANNING,
    headline=summary.headline,
    machines_title="Machines",
    machine_table=summary.machine_table,
    find_bottleneck=bottleneck.bottleneck,
    work_lists={"machine": work_list.by_machine, "container": work_list.by_container},
    variations=variations.VARIATIONS,
)
