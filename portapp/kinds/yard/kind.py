"""A yard block, as the application knows it."""

from portapp.kinds.base import AppKind
from portapp.kinds.yard import bottleneck, ranking, summary, tables, variations, work_list
from solvers.yard.methods import table
from solvers.yard.model import YardInstance, YardPlan

YARD: AppKind[YardInstance, YardPlan] = AppKind(
    solver=table.YARD,
    title="Cranes of a yard block",
    tables=tables.TABLES,
    blank=tables.blank_block,
    describe_settings=summary.describe_settings,
    bounded=False,
    headline=summary.headline,
    machines_title="Cranes",
    machine_table=summary.machine_table,
    outcome=summary.outcome,
    find_bottleneck=bottleneck.bottleneck,
    rank_key=ranking.rank_key,
    rank_rule=ranking.RULE,
    work_lists={"job": work_list.by_job, "crane": work_list.by_crane},
    variations=variations.VARIATIONS,
    leading_figure=ranking.leading_figure,
    study_seconds=60,
)
