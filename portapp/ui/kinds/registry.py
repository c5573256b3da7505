"""The window's part of each kind."""

from functools import partial

from portapp.kinds.agv import summary as agv_summary
from portapp.kinds.agv import tables as agv_tables
from portapp.kinds.loading import summary as loading_summary
from portapp.kinds.loading import tables as loading_tables
from portapp.kinds.quay import summary
from portapp.kinds.quay import tables as quay_tables
from portapp.kinds.yard import summary as yard_summary
from portapp.kinds.yard import tables as yard_tables
from portapp.ui.kinds.agv.view import AgvView
from portapp.ui.kinds.base import KindUi
from portapp.ui.kinds.job_details import Story
from portapp.ui.kinds.loading.view import LoadingView
from portapp.ui.kinds.quay.adjusting import Adjuster
from portapp.ui.kinds.quay.details import QuayDetails
from portapp.ui.kinds.quay.view import QuayView
from portapp.ui.kinds.yard.details import YardDetails
from portapp.ui.kinds.yard.view import YardView
from solvers.agv.figures import steps as agv_figures
from solvers.loading import figures as loading_figures

KIND_UIS = {
    "quay": KindUi(
        title="Quay cranes on a vessel",
        tables=quay_tables.TABLES,
        view=QuayView,
        details=QuayDetails,
        headline=summary.headline,
        machines_title="Cranes",
        machines=summary.crane_table,
        describe_settings=summary.describe_settings,
        blank=quay_tables.blank_call,
        adjuster=Adjuster,
    ),
    "loading": KindUi(
        title="Loading with ASCs and AGVs",
        tables=loading_tables.TABLES,
        view=LoadingView,
        details=partial(Story, loading_figures.steps),
        headline=loading_summary.headline,
        machines_title="Machines",
        machines=loading_summary.machine_table,
        describe_settings=loading_summary.describe_settings,
        blank=loading_tables.blank_loading,
    ),
    "agv": KindUi(
        title="AGV dispatching and routes",
        tables=agv_tables.TABLES,
        view=AgvView,
        details=partial(Story, agv_figures.steps),
        headline=agv_summary.headline,
        machines_title="Machines",
        machines=agv_summary.machine_table,
        describe_settings=agv_summary.describe_settings,
        blank=agv_tables.blank_transport,
    ),
    "yard": KindUi(
        title="Cranes of a yard block",
        tables=yard_tables.TABLES,
        view=YardView,
        details=YardDetails,
        headline=yard_summary.headline,
        machines_title="Cranes",
        machines=yard_summary.machine_table,
        describe_settings=yard_summary.describe_settings,
        blank=yard_tables.blank_block,
        bounded=False,
    ),
}
