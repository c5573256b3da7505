"""A study whose table is open in Excel, which on Windows keeps it from being replaced."""

import errno
from pathlib import Path

import pytest

import solvers
from portapp.files.json_files import save
from portapp.studies.running import run_study
from portapp.studies.store import RunStore, discard_runs
from portapp.studies.study import FAILED, Outcome, Study, Trial
from portapp.ui.dialogs.study import StudyDialog
from solvers import Cancel, InputError
from tests.app.helpers import PATIENCE, click, example, read_csv

LOADING = solvers.generate("loading", {"jobs": 20})
STUDY = Study(LOADING, {"agvs": ("2", "3", "4")}, "tail")
FIRST_RUN = {Trial(("2",), 0): Outcome("feasible", {"makespan": 100})}


@pytest.fixture
def locked_suffixes(monkeypatch):
    """Files whose endings are in this set cannot be replaced."""
    suffixes = set()
    replace = Path.replace

    def replace_unless_locked(draft, target):
        if target.suffix in suffixes:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", replace_unless_locked)
    return suffixes


@pytest.mark.parametrize("closed_after", [2, 3], ids=["during the study", "at its end"])
def test_the_table_is_written_once_it_is_closed(tmp_path, locked_suffixes, closed_after):
    def open_and_close(done):
        if len(done) == 1:
            locked_suffixes.add(".csv")
        if len(done) == closed_after:
            assert len(read_csv(tmp_path / "s.csv")) == 1
            locked_suffixes.clear()

    notices = []
    run_study(STUDY, tmp_path / "s.csv", "", Cancel(), open_and_close, notices.append)
    assert len(read_csv(tmp_path / "s.csv")) == 3
    assert len(notices) == 2 and "s.csv is open in another program" in notices[0] and notices[1] == ""
    assert [path.name for path in tmp_path.iterdir()] == ["s.csv"]


def test_runs_outlast_a_table_that_stays_open(portapp, tmp_path, locked_suffixes):
    def study(values):
        options = "--method", "tail", "--vary", f"agvs={values}", "--out", tmp_path / "s.csv"
        return portapp("study", tmp_path / "i.json", *options)

    save(tmp_path / "i.json", LOADING)
    study("2")
    locked_suffixes.add(".csv")
    study("2,3")
    code, printed = study("2..4")
    assert code == 0 and "still open in another program, so the newest runs are in s.csv.pending" in printed
    pending = read_csv(tmp_path / "s.csv.pending")
    assert (len(read_csv(tmp_path / "s.csv")), len(pending)) == (1, 3)
    locked_suffixes.clear()
    assert "warning" not in study("2..4")[1]
    assert read_csv(tmp_path / "s.csv") == pending  # down to the seconds, so no run was repeated
    assert not (tmp_path / "s.csv.pending").exists()


def test_a_pending_run_replaces_a_failed_row_and_can_be_discarded(tmp_path, locked_suffixes):
    store = RunStore(tmp_path / "s.csv", STUDY, lambda notice: None)
    store.save(dict.fromkeys(FIRST_RUN, Outcome(FAILED, {}, "no memory")))
    locked_suffixes.add(".csv")
    store.save(FIRST_RUN)
    assert store.load() == FIRST_RUN
    discard_runs(tmp_path / "s.csv")
    assert list(tmp_path.iterdir()) == []


def test_it_is_an_error_if_the_runs_end_up_nowhere(tmp_path, locked_suffixes):
    locked_suffixes.update({".csv", ".pending"})
    store = RunStore(tmp_path / "s.csv", STUDY, lambda notice: None)
    store.save(FIRST_RUN)
    with pytest.raises(InputError, match="cannot be written, nor can"):
        store.finish()


def test_the_window_says_so(qtbot, window, locked_suffixes):
    window.open_example(example("loading"))
    window.page.panel.method.setCurrentIndex(window.page.panel.method.findData("tail"))
    window.commands["study"].trigger()
    dialog = window.findChild(StudyDialog)
    dialog.values[0].setText("4")
    locked_suffixes.add(".csv")
    click(qtbot, dialog.start_button)
    qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=PATIENCE)
    assert len(dialog.outcomes) == 3
    assert dialog.notice.isVisible() and "open in another program" in dialog.notice.text()
