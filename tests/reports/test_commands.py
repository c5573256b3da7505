import csv
import json

import pytest

from portapp.files import json_files
from portapp.files.examples import copy_template
from portapp.kinds.quay.reports.reading import read_reports
from portapp.kinds.quay.revision.history import record_of_revision
from solvers.quay.cargo import CallSource
from solvers.quay.lifts import lifts
from tests.reports.calls import A, B, C, D, call, coarri, group

QUICK = "--method", "balance"


@pytest.fixture
def files(portapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    json_files.save(tmp_path / "call.json", call(source={}))
    assert portapp("solve", "call.json", *QUICK, "--set", "split=true", "--out", "plan.json")[0] == 0
    return tmp_path


def replan(portapp, *options):
    return portapp("solve", "call.json", *QUICK, "--keep", "plan.json", "--out", "plan.json", *options)


def done(folder):
    plan = json_files.load_plan(folder / "plan.json", "quay").plan
    return {move.container: move.end for move in plan.actual.moves}


def test_reports_become_the_past_and_the_rest_is_listed(portapp, files):
    (files / "a.csv").write_text(f"container,time\n{B},06:02\n{A},06:04\nXXXU1234567,06:05\n{D},09:00\n{C},\n")
    (files / "b.edi").write_text(coarri(group(A, "202703010604:203")), encoding="utf-8")
    code, printed = replan(portapp, "--until", "06:10", "--actual", "a.csv", "--actual", "b.edi", "--left-out", "l.csv")
    assert code == 0 and done(files) == {B: 120, A: 240}
    assert "Took in 2 containers up to Mon 06:10; 1 reported before; 2 left out" in printed
    assert all(f"(a.csv, row {row})" in printed for row in (4, 5, 6))
    with (files / "l.csv").open(encoding="utf-8-sig") as file:
        assert [(row["container"], row["cause"]) for row in csv.DictReader(file)] == [
            ("XXXU1234567", "unknown"),
            (D, "future"),
            (C, "unclear"),
        ]
    code, printed = portapp("check", "call.json", "plan.json")
    assert code == 0 and "2 moves made by Mon 06:10:00" in printed


def test_without_until_the_last_move_is_the_present(portapp, files):
    (files / "a.csv").write_text("container,time\n" + "".join(f"PAPU{n:07},{150 * n}\n" for n in range(1, 9)))
    code, printed = replan(portapp, "--actual", "a.csv")
    assert code == 0 and "taken as Mon 06:20:00" in printed
    assert "real rate 24.0 an hour against 30.0 planned" in printed and "finish at real rates: Mon 07:" in printed


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--actual", "a.csv"], "needs --keep"),
        (["--keep", "plan.json", "--actual", "a.csv", "--done", "QC1=2"], "give one of them"),
        (["--keep", "plan.json", "--until", "600", "--left-out", "l.csv"], "needs --actual"),
        (["--keep", "plan.json", "--actual", "a.csv"], "give --until"),
        (["--keep", "plan.json", "--actual", "a.csv", "--csv", "a.csv"], "would be overwritten"),
        (["--keep", "plan.json", "--actual", "missing.csv"], "missing.csv: cannot be read"),
    ],
)
def test_slips_are_refused(portapp, files, options, words):
    (files / "a.csv").write_text("container,time\n")
    code, printed = portapp("solve", "call.json", *options)
    assert code == 2 and words in printed


def test_other_kinds_take_no_reports(portapp, files):
    portapp("generate", "loading", "--out", "loading.json")
    code, printed = portapp("solve", "loading.json", "--keep", "plan.json", "--actual", "a.csv")
    assert code == 2 and "--actual: is for quay instances" in printed


def revise(files, without):
    """The call at its next revision, in which a container of the first task is no longer moved."""
    old = json_files.load_instance(files / "call.json")
    boxes = [box for box in old.tasks[0].containers if box.id != without]
    new = old.revised(tasks=[old.tasks[0].revised(containers=boxes, moves=11, time=1320), *old.tasks[1:]])
    new = new.revised(source=CallSource(revision=1, revisions=[record_of_revision(old, new, [])]))
    json_files.save(files / "call.json", new)
    return new


@pytest.mark.parametrize("reported", [True, False])
def test_a_plan_of_an_earlier_revision_is_carried_over(portapp, files, reported):
    new = revise(files, without=D)
    code, printed = portapp("check", "call.json", "plan.json")
    assert code == 1 and "made for revision 0 of the call, and the instance is at 1" in printed
    (files / "a.csv").write_text(f"container,time\n{B},200\n")
    code, printed = replan(portapp, "--until", "240", *(["--actual", "a.csv"] if reported else []))
    assert code == 0 and "carried over from revision 0" in printed
    plan = json_files.load_plan(files / "plan.json", "quay").plan
    ended = [lift.containers[0].id for lift in lifts(new, plan, bay=1) if lift.end <= 240]
    assert ended == ([B] if reported else [A, B])
    assert portapp("check", "call.json", "plan.json")[0] == 0


def test_a_revision_cannot_undo_a_lift(portapp, files):
    revise(files, without=A)
    code, printed = replan(portapp, "--until", "240")
    assert code == 2 and f"container {A} in bay 1 is done" in printed


def test_a_plan_of_a_later_revision_is_refused(portapp, files):
    stored = json.loads((files / "plan.json").read_text())
    stored["plan"]["revision"] = 2
    (files / "plan.json").write_text(json.dumps(stored))
    code, printed = replan(portapp, "--until", "240")
    assert code == 2 and "made for revision 2" in printed


@pytest.mark.parametrize("name", ["moves.csv", "moves.xlsx"])
def test_the_template_is_a_report(tmp_path, name):
    copy_template("moves-made", tmp_path / name)
    found = read_reports([tmp_path / name], call())
    assert [report.time for report in found.reports] == [130, 265, 300] and not found.notes
