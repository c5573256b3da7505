"""The window's part of each kind."""

from portapp.ui.loading import summary as loading_summary
from portapp.ui.loading.details import LoadingDetails
from portapp.ui.loading.view import LoadingView
from portapp.ui.quay import summary
from portapp.ui.quay.details import QuayDetails
from portapp.ui.quay.view import QuayView
from portapp.ui.views.base import KindUi
from portapp.workspace import loading_tables, quay_tables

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
    ),
    "loading": KindUi(
        title="Loading with ASCs and AGVs",
        tables=loading_tables.TABLES,
        view=LoadingView,
        details=LoadingDetails,
        headline=loading_summary.headline,
        machines_title="Machines",
        machines=loading_summary.machine_table,
        describe_settings=loading_summary.describe_settings,
        blank=loading_tables.blank_loading,
    ),
}
