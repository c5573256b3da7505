"""The lasting warning of lifts that cannot be made or are in doubt, with the button that mends them."""

from portapp.reporting.wording import cannot_be_made
from portapp.ui.widgets import OfferBanner
from portapp.workspace.document import Document, RunRecord


def show_hindrance(bar: OfferBanner, document: Document, run: RunRecord | None, can_mend: bool) -> None:
    """It speaks of the data in the tables, and of `run` if that is a finished plan for them."""
    kind = document.kind
    hindrance = kind.hindrance(document.instance)
    lifts = kind.impossible_lifts(run.instance, run.result.plan) if run and run.result.plan else ()
    if hindrance:
        bar.offer(f"{cannot_be_made(len(lifts) or hindrance.lifts)}. {hindrance.cause}.", hindrance.remedy)
    elif lifts:
        bar.offer(f"{cannot_be_made(len(lifts))}. The first is by {lifts[0]}.")
    else:
        bar.offer(kind.doubts(run.instance, run.result.plan) if run and run.result.plan else "", error=False)
    bar.button.setEnabled(can_mend)
