"""The window's part of each kind."""

from functools import partial

from portapp.ui.agv import summary as agv_summary
from portapp.ui.agv.view import AgvView
from portapp.ui.loading import summary as loading_summary
from portapp.ui.loading.view import LoadingView
from portapp.ui.quay import summary
from portapp.ui.quay.adjusting import Adjuster
from portapp.ui.quay.details import QuayDetails
from portapp.ui.quay.view import QuayView
from portapp.ui.views.base import KindUi
from portapp.ui.views.story import Story
from portapp.ui.yard import summary as yard_summary
from portapp.ui.yard.details import YardDetails
from portapp.ui.yard.view import YardView
from portapp.workspace import agv_tables, loading_tables, quay_tables, yard_tables
from solvers.agv import figures as agv_figures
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
