"""The window's part of each kind."""

from portapp.ui.quay import summary
from portapp.ui.quay.details import QuayDetails
from portapp.ui.quay.view import QuayView
from portapp.ui.views.base import KindUi
from portapp.workspace import quay_tables

KIND_UIS = {
    "quay": KindUi(
        tables=quay_tables.TABLES,
        view=QuayView,
        details=QuayDetails,
        headline=summary.headline,
        machines_title="Cranes",
        machines=summary.crane_table,
        describe_settings=summary.describe_settings,
        blank=quay_tables.blank_call,
    )
}
