"""An edit keeps the active plan, and Solve asks before it gives up changes by hand."""

import pytest
from PySide6.QtWidgets import QMessageBox

import solvers
from portapp.files.json_files import save
from portapp.files.verification import verify_result
from portapp.kinds.quay.breakdowns import with_break
from portapp.kinds.quay.editing.tables import Cranes, Tasks, Vessel
from portapp.kinds.quay.edits import PlanEditor
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.workspace.document import Document
from portapp.workspace.live import ReplanRequest
from portapp.workspace.workspace import Workspace, load_workspace
from solvers import Keep, TimeLimit
from solvers.quay.lifts import lifts
from tests.app.helpers import PATIENCE, solve
from tests.app.test_editing import column, type_in
from tests.gangs.calls import three_bays
from tests.quay.test_carrying import routes, ship, solved, with_crane
from tests.roster.calls import HOUR

TASKS, CRANES, VESSEL = Tasks(), Cranes(), Vessel()
# Out of order, and one of them by the other crane.
REPORTS = [
    Report("", 100, crane="A", move=("a", 0)),
    Report("", 200, crane="A", move=("a", 7)),
    Report("", 300, crane="A", move=("a", 2)),
    Report("", 250, crane="B", move=("c", 1)),
]


@pytest.fixture
def document():
    document = Document(ship())
    document.add_run(document.instance, solved(ship()))
    return document


@pytest.fixture
def page(qtbot, window, tmp_path):
    save(tmp_path / "call.json", ship())
    window.open_files([tmp_path / "call.json"])
    window.page.panel.form.set_values({"direction": "up"})
    solve(qtbot, window)
    return window.page


@pytest.fixture
def answers(monkeypatch):
    """The questions that were asked. Each is answered by the button that is named first in the list."""
    asked = ["Cancel"]

    def answer(box):
        asked.append(box.text())
        next(button for button in box.buttons() if button.text().replace("&", "") == asked[0]).click()

    monkeypatch.setattr(QMessageBox, "exec", answer)
    return asked


def methods(document):
    return [run.result.method for run in document.runs]


def editor(document):
    return PlanEditor(document.instance, document.usable.result)


def edit(page, table, row, key, text):
    page.commands.edit(table.edit(page.document.draft, (row, column(table, key)), text))


def wait(qtbot, page):
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)


def test_a_series_of_edits_makes_one_run_and_each_is_one_step(document):
    first = document.shown
    type_in(document, CRANES, 1, "single", "18")
    second = document.usable
    assert second.note == "B now makes 18 moves an hour: the plan ends 33 min 20 s later."
    type_in(document, TASKS, 4, "moves", "soon")
    assert document.usable is None
    type_in(document, TASKS, 4, "moves", "12")
    type_in(document, TASKS, 4, "moves", "13")
    third = document.usable
    assert third.note == "Bay 9 has 1 move more: the plan ends 3 min 20 s later."
    assert document.runs == [first, third]
    for run in (second, None, second, first):
        document.undo()
        assert document.usable is run
    assert document.runs == [first]
    for _ in range(4):
        document.redo()
    assert document.runs == [first, third] and document.usable is third


def test_typing_the_old_value_again_brings_the_solved_run_back(document):
    first = document.shown
    for seconds in ("2000", "3000", "1200"):
        type_in(document, TASKS, 4, "time", seconds)
    assert document.runs == [first] and document.usable is first
    document.undo()
    assert document.usable.result.figures["makespan"] > 3000


def test_an_undo_of_an_edit_before_the_solve_keeps_the_plan_too():
    document = Document(ship())
    type_in(document, TASKS, 4, "time", "2000")
    document.add_run(document.instance, solved(document.instance))
    document.undo()
    assert document.usable.result.method == "retimed"
    document.redo()
    assert document.usable.number == 1


@pytest.mark.parametrize(
    ("kind", "method"), [("quay", "balance"), ("loading", "tail"), ("agv", "fcfs"), ("yard", "fifo")]
)
def test_a_start_a_name_and_a_time_zone_leave_every_kinds_run_as_it_is(kind, method):
    instance = solvers.generate(kind, {"jobs": 10} if kind == "yard" else {}).revised(start="2027-03-01 06:00")
    document = Document(instance)
    document.add_run(instance, solvers.solve(instance, method, stop=TimeLimit(5)))
    run, form = document.shown, document.kind.tables[-1]
    for key, text in (("name", "Other"), ("time_zone", "Asia/Singapore"), ("start", "2027-03-01 06:20")):
        type_in(document, form, 0, key, text)
        assert document.runs == [run] and document.usable is run
    assert document.notice == "Work now starts Mon 06:20: the plan ends 20 min later."


def test_the_chosen_plan_of_a_front_goes_on_with_the_gangs_that_it_saves():
    call = three_bays(due=10 * HOUR)
    document = Document(call)
    document.add_run(call, solvers.solve(call, settings={"objective": "gangs", "split": True}, stop=TimeLimit(2)))
    front = document.shown.result.front
    document.choose_point(len(front) - 1)
    for travel in ("1", "2"):
        type_in(document, CRANES, 0, "travel", travel)
        result = verify_result(document.instance, document.usable.result)
        assert result.figures["gang_shifts"] == front[-1].figures["gang_shifts"] < front[0].figures["gang_shifts"]


def test_changes_by_hand_outlive_edits_renaming_and_saving_until_they_are_pinned(document, tmp_path):
    assert document.shown.at_risk() is None
    document.apply(editor(document).give_bay(3, "B"))
    type_in(document, TASKS, 2, "id", "renamed")
    type_in(document, CRANES, 0, "single", "20")
    assert methods(document) == ["auto", "manual"]
    assert routes(document.instance, document.usable.result.plan)["B"] == ["3", "7", "9"]
    Workspace([document]).save(tmp_path / "call.portapp")
    (document,) = load_workspace(tmp_path / "call.portapp").documents
    assert document.usable.at_risk().words == "the work in bay 3 on B."
    type_in(document, TASKS, 2, "crane", "B")
    assert document.usable.at_risk() is None
    document.apply(editor(document).give_bay(3, "B", 1e4))
    assert (document.usable.at_risk().words, document.usable.at_risk().pinned) == (
        "the turn of the work in bay 3.",
        None,
    )


@pytest.mark.parametrize("split", [False, True])
def test_a_plan_with_real_moves_can_be_changed_by_hand(split):
    keep = take_in(ship(), solved(ship(), split=split), REPORTS, 300).keep
    document = Document(ship())
    document.add_run(document.instance, solvers.solve(ship(), settings={"split": split}, keep=keep, stop=TimeLimit(5)))

    def made():
        run = document.usable
        verify_result(run.instance, run.result)
        return [
            (lift.crane, lift.task.id, lift.move, lift.end)
            for lift in lifts(run.instance, run.result.plan)
            if lift.actual
        ]

    before = made()
    for change in (
        lambda now: now.give_bay(3, "B"),
        lambda now: now.give([piece for piece in now.plan.work if piece.task == "c"][-1], "A", 1e4),
        lambda now: now.pin("c", "A"),
        lambda now: now.pin_bay(1, "A"),
        lambda now: now.add_break(now.instance.cranes[0], 100, 900),
        lambda now: now.remove_break(now.instance.cranes[0], 100, 900),
    ):
        document.apply(change(editor(document)))
        assert made() == before
    type_in(document, CRANES, 0, "single", "20")
    assert made() == before
    document.apply(editor(document).split("a", 5))
    assert made() == [("A", "a/2", 2, 200) if move[2] == 7 else move for move in before]


def test_only_a_plan_that_cannot_be_kept_is_marked_and_with_the_reason(window, page):
    page.commands.edit(CRANES.remove(page.document.draft, [1]))
    assert "out of date: B is gone, and it had work in bays 7 and 9." in page.display.banner.text()
    assert not window.commands["csv"].isEnabled()


def test_an_edit_during_a_solve_is_made_up_for_at_its_end(qtbot, page):
    page.commands.solve()
    edit(page, TASKS, 4, "time", "2000")
    wait(qtbot, page)
    assert methods(page.document) == ["auto", "auto", "retimed"] and page.document.usable.number == 3
    page.commands.undo()
    assert methods(page.document) == ["auto", "auto"] and page.document.usable.number == 2


def test_solve_asks_only_about_changes_by_hand_and_can_pin_them(qtbot, page, answers):
    edit(page, TASKS, 4, "time", "1300")
    page.commands.solve()
    wait(qtbot, page)
    page.commands.apply(editor(page.document).give_bay(3, "B"))
    for command in (page.commands.solve, page.commands.solve_by_all):
        command()
        assert not page.runner.busy and "by hand: the work in bay 3 on B." in answers.pop()
    assert answers == ["Cancel"]
    for answer, crane in (("Solve anyway", "A"), ("Pin them and solve", "B")):
        page.document.shown = next(run for run in page.document.runs if run.result.method == "manual")
        answers[0] = answer
        page.commands.solve()
        wait(qtbot, page)
        result = page.document.usable.result
        assert result.method == "auto" and "3" in routes(page.document.instance, result.plan)[crane]


def test_a_replan_for_reports_is_brief_asks_nothing_and_can_be_undone(qtbot, page, answers):
    document = page.document
    page.commands.apply(editor(document).give_bay(3, "B"))
    base, runs = document.usable, list(document.runs)
    keep = take_in(document.instance, base.result, REPORTS, 300).keep
    page.commands.prepare_replan(document.instance, ReplanRequest(base, keep, "4 moves are reported."))
    assert page.commands._request().time_limit == 2 < page.panel.request().time_limit
    page.commands.solve()
    wait(qtbot, page)
    replanned = document.usable
    assert page.display.banner.text().startswith("4 moves are reported. It ends") and answers == ["Cancel"]
    assert replanned.result.plan.actual == keep.plan.actual
    page.commands.undo()
    assert (document.runs, document.usable, page.solving.replan) == (runs, base, None)
    page.commands.redo()
    assert document.usable is replanned


def test_a_replan_that_waits_for_edits_shows_the_plan_with_its_past(qtbot, page):
    document, base = page.document, page.document.usable
    broken = with_crane(document.instance, 1, **dict(with_break(document.instance.cranes[1], 520, 1120)))
    page.commands.prepare_replan(broken, ReplanRequest(base, Keep(base.result.plan, 520)))
    qtbot.waitUntil(lambda: document.usable is not None)
    edit(page, TASKS, 3, "time", "1600")
    first = next(lift for lift in lifts(document.instance, document.usable.result.plan) if lift.crane == "B")
    assert (first.end - first.start, page.solving.replan.keep.until) == (100, 520)
    page.kept.button.click()
    edit(page, TASKS, 3, "time", "1700")
    assert document.usable and page.solving.replan is None
