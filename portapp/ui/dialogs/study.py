"""A study in the window. Its runs are kept in the user's data folder, so Start goes on where it stopped."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)
from typing_extensions import override

from portapp.files.csv_out import SEPARATORS
from portapp.kinds.registry import kind_of
from portapp.reporting import wording
from portapp.runtime import folders
from portapp.studies.presets import PRESETS
from portapp.studies.running import run_study
from portapp.studies.store import discard_runs
from portapp.studies.study import Study, parse_values
from portapp.studies.table import Outcomes, estimates, save_outcomes
from portapp.studies.variations import keys_of, suggested_values
from portapp.ui import file_dialogs
from portapp.ui.charts.study_chart import StudyChart
from portapp.ui.dialogs.separators import separators
from portapp.ui.form import SecondsBox
from portapp.ui.runner import Runner
from portapp.ui.widgets import Banner, ReadOnlyTable, fit_to_screen, label, side_panel, tip, with_properties
from portapp.workspace.live import Request
from solvers import InputError
from solvers.core.schema import Instance


class StudyDialog(QDialog):
    """Without an instance it offers the ready-made studies alone."""

    noticed = Signal(str)  # from the study's thread

    def __init__(self, parent: QWidget, instance: Instance | None = None, request: Request | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Study")
        self._open_study = None
        if instance and request:
            settings = {name: value for name, value in request.settings.items() if name != "workers"}
            self._open_study = Study(
                instance,
                {"method": (request.method,)},
                request.method,
                settings,
                3,
                min(request.time_limit, kind_of(instance).study_seconds),
            )
        self.study: Study | None = None
        self.outcomes: Outcomes = {}
        self.runner, self.chart, self.table = Runner(self), StudyChart(), ReadOnlyTable("Means")
        self.source, self.figure = (
            QComboBox(),
            with_properties(QComboBox(), accessibleName="Figure to show", minimumWidth=220),
        )
        self.keys, self.values = (
            [QComboBox(), QComboBox()],
            [QLineEdit(placeholderText="3..12 or a,b,c") for _ in range(2)],
        )
        self.seeds = with_properties(
            QSpinBox(minimum=1, maximum=1000), toolTip=tip("Runs of each case, each with other random choices.")
        )
        self.time_limit = SecondsBox(minimum=0.1, maximum=86400, suffix=" s", decimals=1)
        self.cluster = with_properties(
            QLineEdit(placeholderText="This computer"),
            toolTip=tip("The address of a Dask scheduler on a trusted network."),
        )
        self.start_button, self.afresh_button, self.export_button = (
            QPushButton(text, autoDefault=False) for text in ("Start", "Start afresh", "Export the runs…")
        )
        self._bar, self._trouble, self._about = (
            QProgressBar(format="%v of %m runs"),
            Banner(),
            label(faint=True, wrap=True),
        )
        if self._open_study:
            self.source.addItem("The open instance")
        for name, preset in PRESETS.items():
            self.source.addItem(preset.title, name)
        self.notice = Banner()
        self._lay_out()
        self._connect()
        self._choose_source()
        self._show({})
        fit_to_screen(self, 1200, 720)

    def start(self, afresh: bool = False) -> None:
        """Start the study that the form describes, or stop the one that runs."""
        if self.runner.busy:
            self.runner.stop()
            return
        try:
            chosen = [
                (key.currentData(), text.text())
                for key, text in zip(self.keys, self.values, strict=True)
                if key.currentData()
            ]
            if len(dict(chosen)) < len(chosen):
                raise InputError(f"{chosen[0][0]} is chosen twice")
            varied = {key: parse_values(key, text) for key, text in chosen}
            self.study = replace(
                self._base, varied=varied, seeds=self.seeds.value(), time_limit=self.time_limit.value()
            )
        except InputError as error:
            self._trouble.say(str(error), error=True)
            return
        path = folders.data_folder() / "studies" / f"{self.study.fingerprint}.csv"
        with contextlib.suppress(OSError):  # writing the first run will say why
            path.parent.mkdir(parents=True, exist_ok=True)
            if afresh:
                discard_runs(path)
        self.notice.say("")
        self.runner.start(partial(run_study, self.study, path, self.cluster.text().strip(), notify=self.noticed.emit))
        self._show({})

    def export(self) -> Path | None:
        """Ask for a file and write the runs to it. None if nothing was written."""
        forms = {f"A row for each run, with {mark}s (*.csv)": mark for mark in separators()}
        if self.study and (chosen := file_dialogs.ask_to_save(self, "Export the runs", "study", list(forms))):
            try:
                save_outcomes(chosen[0], self.study, self.outcomes, SEPARATORS[forms[chosen[1]]])
                return chosen[0]
            except InputError as error:
                self._trouble.say(str(error), error=True)
        return None

    @override
    def done(self, result: int) -> None:
        self.runner.shut_down()
        super().done(result)

    def _lay_out(self) -> None:
        self._inputs = QWidget()
        form, bottom, centre, layout = QFormLayout(self._inputs), QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        form.setContentsMargins(0, 0, 0, 8)
        form.addRow(self.source)
        form.addRow(self._about)
        rows = ("Vary", self.keys[0]), ("over", self.values[0]), ("And vary", self.keys[1]), ("over", self.values[1])
        for title, widget in (
            *rows,
            ("Seeds", self.seeds),
            ("Time for a run", self.time_limit),
            ("Run on", self.cluster),
        ):
            form.addRow(title, widget)
        for box in (self.source, *self.keys):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.start_button.setDefault(True)
        self.afresh_button.setToolTip(tip("Start goes on from the runs that are kept; this makes them all again."))
        side = side_panel(self._inputs, self.start_button, self.afresh_button, self._bar)
        side.setFixedWidth(320)
        bottom.addWidget(self.figure)
        bottom.addStretch()
        bottom.addWidget(self.export_button)
        close = QPushButton("Close", autoDefault=False)
        bottom.addWidget(close)
        close.clicked.connect(self.reject)
        for part, stretch in ((self._trouble, 0), (self.notice, 0), (self.chart, 5), (self.table, 2)):
            centre.addWidget(part, stretch)
        centre.addLayout(bottom)
        layout.addWidget(side)
        layout.addLayout(centre, 1)

    def _connect(self) -> None:
        self.source.currentIndexChanged.connect(self._choose_source)
        for key, text in zip(self.keys, self.values, strict=True):
            key.currentIndexChanged.connect(partial(self._suggest, key, text))
        self.start_button.clicked.connect(lambda: self.start())
        self.afresh_button.clicked.connect(lambda: self.start(afresh=True))
        self.export_button.clicked.connect(self.export)
        self.figure.activated.connect(self._draw)
        self.runner.reported.connect(self._show)
        self.runner.succeeded.connect(self._show)
        self.runner.failed.connect(self._fail)
        self.noticed.connect(self.notice.say)

    def _choose_source(self) -> None:
        preset = PRESETS.get(self.source.currentData())
        base = preset.study() if preset else self._open_study
        assert base
        self._base = base
        kind = kind_of(base.instance)
        method = kind.solver.method(base.method)
        keys = [*keys_of(base.instance), "method", *method.settings.model_fields]
        titles = {spec.key: spec.title for spec in kind.tables[-1].columns} | {"method": "Method"}
        titles |= {key: variation.title for key, variation in kind.variations.items()}
        titles |= {name: str(field.title) for name, field in method.settings.model_fields.items()}
        self._titles = titles
        for second, box in enumerate(self.keys):
            box.clear()
            if second:
                box.addItem("nothing else")
            for key in keys:
                box.addItem(titles.get(key, key), key)
        for box, text, (key, values) in zip(
            self.keys, self.values, preset.varied.items() if preset else (), strict=False
        ):
            box.setCurrentIndex(box.findData(key))
            text.setText(values)
        self.seeds.setValue(base.seeds)
        self.time_limit.setValue(base.time_limit)
        generated = ", made anew for each seed" if preset else ""
        self._about.setText(f"Based on {base.instance.summary()}{generated}. Method: {method.title}.")

    def _suggest(self, box: QComboBox, text: QLineEdit, *_: object) -> None:
        key = box.currentData()
        text.setEnabled(bool(key))
        text.setText(suggested_values(self._base.instance, self._base.method, key) if key else "")

    def _show(self, outcomes: Outcomes) -> None:
        busy, trials = self.runner.busy, set(self.study.trials() if self.study else ())
        self.outcomes = {trial: outcome for trial, outcome in outcomes.items() if trial in trials}
        self.start_button.setText("Stop" if busy else "Start")
        for widget in (self._inputs, self.afresh_button):
            widget.setEnabled(not busy)
        self.export_button.setEnabled(bool(self.outcomes))
        self._bar.setRange(0, 0 if busy and not self.outcomes else len(trials) or 1)
        self._bar.setValue(len(self.outcomes))
        self._bar.setVisible(self.study is not None)
        without = [outcome.message for outcome in self.outcomes.values() if "makespan" not in outcome.figures]
        self._trouble.say(f"{len(without)} of the runs have no plan. The first: {without[0]}" if without else "")
        names = list(dict.fromkeys(name for outcome in self.outcomes.values() for name in outcome.figures))
        if names != [self.figure.itemData(index) for index in range(self.figure.count())]:
            chosen = self.figure.currentData()
            self.figure.clear()
            for name in names:
                self.figure.addItem(wording.figure_title(name), name)
            leading = self.study and kind_of(self.study.instance).leading_figure(self.study.instance)
            self.figure.setCurrentIndex(next((names.index(name) for name in (chosen, leading) if name in names), 0))
        self._draw()

    def _draw(self) -> None:
        if self.study:
            figure = self.figure.currentData() or "makespan"
            found = estimates(self.study, self.outcomes, figure)
            varied = {self._titles.get(key, key): values for key, values in self.study.varied.items()}
            variations = kind_of(self.study.instance).variations.values()
            titles = {value: title for variation in variations for value, title in variation.choices.items()}
            self.chart.show_estimates(varied, figure, found, titles)
            rows = [
                (
                    *(titles.get(value, value) for value in values),
                    wording.figure(figure, mean),
                    f"± {wording.figure(figure, margin)}" if runs > 1 else "",
                    str(runs),
                )
                for values, (mean, margin, runs) in found.items()
            ]
            self.table.fill((*varied, wording.figure_title(figure), "95% interval", "Runs"), rows)

    def _fail(self, message: str, details: str) -> None:
        self._show(self.outcomes)
        self._trouble.say(message, error=True)
