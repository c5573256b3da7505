"""Plan against actual in the grid: the plan as it stood, in outlines around the moves that were really made."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen
from typing_extensions import override

from portapp.kinds.quay.reports.rates import RealRate, lead_words, real_rates
from portapp.reporting.wording import moment, plural, span
from portapp.ui.charts.overlay import Overlay
from portapp.ui.theme import LIGHT, Theme, machine_colour
from solvers.quay.actual import Actual, PlannedVisit
from solvers.quay.model import QuayInstance, QuayPlan, Work

_WIDTH = 0.92  # bays
_NEAR = 4  # pixels


def _standing(rate: RealRate) -> str:
    """Such as "QC2: 41 moves reported, 6 behind the plan"."""
    lead = lead_words(rate)
    if rate.ahead:
        lead += " of the plan" if rate.ahead > 0 else " the plan"
    pace = f"{rate.real:,.1f} an hour" if rate.real else ""
    return ", ".join(filter(None, (f"{rate.crane}: {plural(rate.moves, 'move')} reported", lead, pace)))


def _stays(visits: Sequence[PlannedVisit]) -> list[PlannedVisit]:
    """A crane's visits that follow each other in one bay get one outline."""
    stays: list[PlannedVisit] = []
    for visit in sorted(visits, key=lambda visit: (visit.crane, visit.start)):
        last = stays[-1] if stays else None
        if last and (last.crane, last.bay) == (visit.crane, visit.bay) and visit.start < last.end + 1:
            stays[-1] = last.model_copy(update={"moves": last.moves + visit.moves, "end": visit.end})
        else:
            stays.append(visit)
    return stays


class ActualMarks(Overlay):
    """The outlines end at the time of the last report, where the present plan takes over."""

    def __init__(self) -> None:
        super().__init__()
        self.setZValue(2.5)
        self.actual: Actual | None = None
        self.outlined: list[PlannedVisit] = []
        self._theme = LIGHT
        self._cranes: dict[str, int] = {}

    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None, theme: Theme, compared: bool) -> None:
        """Outlines are drawn only if the plans are `compared`."""
        self._instance, self._plan, self._theme = instance, plan, theme
        self._words: dict[str, str] = {}
        self.actual = actual = plan.actual if plan else None
        self._cranes = {crane.id: k for k, crane in enumerate(instance.cranes)}
        self.outlined = []
        if actual and compared:
            self.outlined = [stay for stay in _stays(actual.planned) if stay.start < actual.until]
        self.update()

    def is_past(self, piece: Work) -> bool:
        """Whether it sums up real moves."""
        return self.actual is not None and piece.start < self.actual.until

    def explain(self, bay: float, time: float, piece: Work | None) -> str:
        """What was planned at a point of the past, and how the crane stands that worked or was to work there."""
        if not self.actual or time > self.actual.until:
            return ""
        lines, crane = [], piece and piece.crane
        for visit in self.outlined:
            if abs(visit.bay - bay) <= _WIDTH / 2 and visit.start <= time < visit.end:
                where = f"{visit.crane} in bay {self._instance.bay_name(visit.bay)}, {plural(visit.moves, 'move')}"
                lines = [f"Planned: {where}", span(self._instance.clock, visit.start, visit.end)]
                crane = crane or visit.crane
        return "\n".join([*lines, self._standings().get(crane, "")]).strip() if crane else ""

    def explain_line(self, time: float) -> str:
        """The tooltip of the line up to which moves are reported."""
        if not self.actual or abs(time - self.actual.until) > _NEAR * self.getViewBox().viewPixelSize()[1]:
            return ""
        heading = f"Real moves until {moment(self._instance.clock, self.actual.until)}"
        return "\n".join([heading, *self._standings().values()])

    def _standings(self) -> dict[str, str]:
        """By crane. They are worked out at the first hover, since most plans of a solve get none."""
        if self._plan and not self._words:
            self._words = {rate.crane: _standing(rate) for rate in real_rates(self._instance, self._plan)}
        return self._words

    @override
    def paint(self, painter: QPainter, *_: object) -> None:
        if not (self.actual and self.outlined):
            return
        transform = painter.worldTransform()
        painter.save()
        painter.setWorldMatrixEnabled(False)
        painter.setBrush(QColor(self._theme.paper))
        for visit in self.outlined:
            corners = (
                QPointF(visit.bay - _WIDTH / 2, visit.start),
                QPointF(visit.bay + _WIDTH / 2, min(visit.end, self.actual.until)),
            )
            is_known = visit.crane in self._cranes  # a crane may have been taken out since
            colour = machine_colour(self._cranes[visit.crane]) if is_known else QColor(self._theme.faint)
            painter.setPen(QPen(colour, 1.5))
            painter.drawRect(transform.mapRect(QRectF(*corners)))
        painter.restore()
