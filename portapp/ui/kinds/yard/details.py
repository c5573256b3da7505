"""Beside the view: the jobs that are known at the playback time, with their due dates."""

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QVBoxLayout
from typing_extensions import override

from portapp.reporting.wording import moment
from portapp.ui import theme
from portapp.ui.kinds.job_details import JobDetails
from portapp.ui.widgets import ReadOnlyTable
from solvers.yard.figures import steps
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.replay import arrivals, lifts

_MOST_ROWS = 30
_SHORT = {"inbound": "in", "outbound": "out"}


class YardDetails(JobDetails[YardInstance, YardPlan]):
    """Adds the queue of jobs to the selected job's steps."""

    def __init__(self) -> None:
        super().__init__(steps)
        self.queue = ReadOnlyTable("Job queue")
        self.queue.setMinimumHeight(170)
        self.queue.setToolTip("The jobs that are known now, by due date. Late ones are coloured.")
        self._time = 0.0
        self._times = np.zeros((4, 0))  # when each move is known, begins, ends and is due
        self._listed: list[tuple[int, bool, bool]] | None = None  # each row's move, and whether it is begun and late
        layout = self.layout()
        assert isinstance(layout, QVBoxLayout)
        layout.insertWidget(2, self.queue, 100)

    @override
    def show_plan(self, instance: YardInstance, plan: YardPlan | None) -> None:
        super().show_plan(instance, plan)
        self._clock = instance.clock
        self._lifts = sorted(lifts(instance, plan), key=lambda lift: lift.move.due) if plan else []
        comes = arrivals(instance, plan) if plan else {}
        rows = []
        for move, job, *_ in self._lifts:
            begin = move.pick if move.begin is None else move.begin
            ahead = 0 if job is None else job.approach if job.arrival is None else instance.notice
            rows.append((min(begin, comes.get(move.job, np.inf) - ahead), begin, move.set, move.due))
        self._times = np.array(rows).reshape(-1, 4).T
        self._listed = None
        self.queue.setVisible(plan is not None)
        self.set_time(self._time)

    @override
    def set_time(self, seconds: float) -> None:
        self._time = seconds
        known, begin, end, due = self._times
        indices = np.flatnonzero((known <= seconds + 1e-4) & (seconds < end))[:_MOST_ROWS].tolist()
        listed = [(index, bool(begin[index] <= seconds), bool(due[index] < seconds)) for index in indices]
        if listed == self._listed:
            return
        self._listed = listed
        rows = []
        for index, begun, _ in listed:
            move, job, *_ = self._lifts[index]
            what = (
                "reshuffle" if job is None else f"{job.carrier} {_SHORT[job.type]}" if job.type in _SHORT else "tidying"
            )
            rows.append((move.job, what, moment(self._clock, move.due).split()[-1], move.crane if begun else ""))
        self.queue.fill(("Job", "Move", "Due", "Crane"), rows)
        for row, (_, _, late) in enumerate(listed):
            item = self.queue.item(row, 2)
            if late and item:
                item.setBackground(QColor(theme.current().error))
