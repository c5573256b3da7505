import shutil

import pytest

import solvers
from portapp.files.csv_out import write_csv
from portapp.kinds.quay.reports.folder import PATIENCE, SETTLE, WatchedFolder
from portapp.kinds.quay.work_list import by_container
from tests.reports.calls import A, B, call, coarri, group, times
from tests.vessel.ships import baplie

CALL = call()
TABLE = f"container,time\n{A},3600\n"
MESSAGE = f"UNB+UNOA:2+A+B+270301:0600+1'{coarri(group(A, '202703010700:203'))}UNZ+1+1'"


class Watcher:
    def __init__(self, path):
        path.mkdir()
        self.now = 0
        self.folder = WatchedFolder(path, clock=lambda: self.now)

    def write(self, name, text):
        (self.folder.path / name).write_text(text, encoding="utf-8")

    def after(self, seconds):
        """What has arrived once the present files have stood for so long."""
        assert not self.folder.poll(CALL).files
        self.now += seconds
        return self.folder.poll(CALL)


@pytest.fixture
def watcher(tmp_path):
    return Watcher(tmp_path / "inbox")


def test_a_file_comes_once_when_it_has_settled_and_again_when_it_has_grown(watcher):
    watcher.write("moves.csv", TABLE)
    for name in ("moves.csv.part", "~$moves.xlsx", ".~lock.moves.csv#"):
        watcher.write(name, TABLE)
    assert [path.name for path in watcher.after(SETTLE / 4).waiting] == ["moves.csv"]
    assert times(watcher.after(SETTLE).read) == [(A, 3600)]
    assert not watcher.after(PATIENCE).files
    watcher.write("moves.csv", f"{TABLE}{B},3700\n")
    assert times(watcher.after(SETTLE).read) == [(A, 3600), (B, 3700)]
    watcher.folder.read_again()
    assert len(watcher.folder.poll(CALL).files) == 1
    assert len(list(watcher.folder.path.iterdir())) == 4


@pytest.mark.parametrize("text", [TABLE, MESSAGE], ids=["table", "message"])
def test_a_half_written_file_waits(watcher, text):
    for length in range(len(text) - 5 if "UNZ" in text else len(text)):
        watcher.write("moves", text[:length])
        arrivals = watcher.after(SETTLE)
        assert not (arrivals.read.reports or arrivals.problems or arrivals.vessel_files), text[:length]
    watcher.write("moves", text)
    assert times(watcher.after(SETTLE).read) == [(A, 3600)]


def test_a_whole_table_without_a_line_end_is_taken_in_the_end(watcher):
    watcher.write("moves.csv", TABLE.strip())
    assert watcher.after(SETTLE).waiting
    assert times(watcher.after(PATIENCE).read) == [(A, 3600)]


def test_a_bad_file_is_named_once_and_tried_again_when_it_changes(watcher):
    watcher.write("bad.csv", f"container,time\n{A},soon\n")
    watcher.write("cut.edi", MESSAGE[:90])
    assert ["row 2" in problem for problem in watcher.after(SETTLE).problems] == [True]
    assert ["cut off" in problem for problem in watcher.after(PATIENCE).problems] == [True]
    assert not watcher.after(PATIENCE).problems
    watcher.write("bad.csv", TABLE)
    assert times(watcher.after(SETTLE).read) == [(A, 3600)]


def test_vessel_files_are_told_apart(watcher):
    watcher.write("plan.edi", baplie())
    watcher.write("list.csv", f"container,cell,move\n{A},0020182,load\n")
    arrivals = watcher.after(SETTLE)
    assert {path.name for path in arrivals.vessel_files} == {"plan.edi", "list.csv"}
    assert not (arrivals.files or arrivals.problems)


def test_an_exported_plan_is_not_taken_for_real(watcher):
    write_csv(watcher.folder.path / "list.csv", by_container(CALL, solvers.solve(CALL, "balance").plan))
    arrivals = watcher.after(SETTLE)
    assert not arrivals.files and "is a work list" in arrivals.problems[0]


def test_a_later_file_cancels_an_earlier_one(watcher):
    watcher.write("moves.edi", MESSAGE)
    watcher.after(SETTLE)
    watcher.write("moves.edi", coarri(function="1"))
    assert times(watcher.after(SETTLE).read) == [(A, "withdrawn")]


def test_a_folder_that_vanishes_is_reported_once_and_watched_on(watcher):
    shutil.rmtree(watcher.folder.path)
    assert "cannot be read" in watcher.folder.poll(CALL).problems[0]
    assert not watcher.folder.poll(CALL).problems and watcher.folder.is_missing
    watcher.folder.path.mkdir()
    watcher.write("moves.csv", TABLE)
    assert watcher.after(SETTLE).files and not watcher.folder.is_missing
