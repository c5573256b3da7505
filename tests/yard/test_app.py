"""A yard block, by command and in the window."""

import json

import pytest
from PySide6.QtCore import QPointF, Qt

import solvers
from portapp.files.json_files import load_instance, save
from portapp.kinds.yard.kind import YARD
from portapp.kinds.yard.ranking import leading_figure, rank_key
from portapp.kinds.yard.summary import machine_table
from portapp.kinds.yard.tables import Jobs
from portapp.ui.dialogs.compare import CompareDialog
from tests.app.helpers import PATIENCE, example, figures, read_csv, solve
from tests.yard.blocks import block, block_data, box, out

JOBS = "Job;Type;Carrier;Container;Size;Arrival;Due\n=1;Out;Truck;a;;30;400,5\n2;IN;ship;b;40;;\n"


def test_by_command(portapp, tmp_path):
    instance, result, table = tmp_path / "i.json", tmp_path / "r.json", tmp_path / "p.csv"
    assert portapp("generate", "yard", "--set", "system=twin", "--set", "jobs=30", "--out", instance)[0] == 0
    options = "--method", "branch-bound", "--set", "detail=5", "--set", "decision_limit=hoist"
    assert portapp("solve", instance, *options, "--out", result, "--csv", table)[0] == 0
    assert portapp("check", instance, result)[0] == 0
    found = json.loads(result.read_text())["figures"]
    assert (
        found["slowest_decision"] > 0
        and [row["type"] for row in read_csv(table)].count("reshuffle") == found["reshuffles"]
    )


def test_jobs_are_imported(portapp, tmp_path):
    terminal, jobs = tmp_path / "block.json", tmp_path / "jobs.csv"
    save(terminal, block([], [box("a")]))
    jobs.write_text(JOBS)
    assert portapp("import", jobs, "--into", terminal, "--out", terminal)[0] == 0
    found = [(job.type, job.carrier, job.size, job.due) for job in load_instance(terminal).jobs]
    assert found == [("outbound", "truck", 20, 400.5), ("inbound", "vessel", 40, None)]
    jobs.write_text(JOBS.replace(";a;", ";gone;"))
    assert "container 'gone' is not in the block" in portapp("import", jobs, "--into", terminal, "--out", terminal)[1]


def test_the_run_can_be_watched_before_it_ends(monkeypatch):
    monkeypatch.setattr("solvers.yard.methods.engine._SHOW_EVERY", 0)
    instance, parts = solvers.generate("yard", {"jobs": 300, "system": "trmg"}), []
    whole = solvers.solve(instance, "fifo", on_progress=lambda progress: parts.append(progress.part)).plan
    parts = [part for part in parts if part]
    assert 0 < len(parts[0].jobs) < 300
    for part in parts:
        assert part.jobs == whole.jobs[: len(part.jobs)]
        assert solvers.check(instance, part, {"partial": True})["makespan"] == max(move.set for move in part.jobs)


@pytest.mark.parametrize("system", ["single", "trmg"])
def test_an_example_in_the_window(qtbot, window, save_to, tmp_path, system):
    window.open_example(example(f"yard-{system}"))
    page, view = window.page, window.page.display.view
    page.panel.method.setCurrentIndex(page.panel.method.findData("edd"))
    solve(qtbot, window)
    assert {"Moves an hour", "Lateness", "Interferences", "Decisions"} < figures(window).keys()
    move = next(move for move in view.plan.jobs if move.job == "j20")
    page.display.playback.go_to(move.set - 1)
    view.grab()
    assert [crane.job for crane in view.block_scene.cranes(move.set - 1)].count("j20") == 1
    assert "j20" in [
        page.display.details.queue.item(row, 0).text() for row in range(page.display.details.queue.rowCount())
    ]
    point = view.chart.plot.vb.mapViewToScene(QPointF(move.pick - 2, move.origin[0]))
    assert view.explain(point).startswith(f"Job j20\nCrane {move.crane} picks")
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(point))
    assert "sets down" in page.display.details.journey.text()
    for command, file in (("csv", "plan.csv"), ("picture", "plan.png")):
        path = save_to(tmp_path / file)
        window.commands[command].trigger()
        assert path.stat().st_size > 5000


def test_a_punctual_run_ranks_above_a_shorter_late_one(qtbot, window, tmp_path):
    jobs = [out("near", due=2000), out("far", carrier="truck", due=110), {"id": "in", "due": 2000}]
    save(tmp_path / "block.json", block(jobs, [box("near"), box("far", 20)], bays=20))
    window.open_files([tmp_path / "block.json"])
    window.commands["all"].trigger()
    page = window.page
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    runs = {run.result.method: run for run in page.document.runs}
    punctual, late = (runs[method].result.figures for method in ("edd", "branch-bound"))
    assert punctual["mean_lateness"] == 0 < late["mean_lateness"] and late["makespan"] < punctual["makespan"]
    assert page.document.ranks()[runs["edd"]] == 1 < page.document.ranks()[runs["branch-bound"]]
    assert page.document.shown is runs["edd"] and "ranked by their objective" in page.display.banner.text()
    window.commands["compare"].trigger()
    dialog = page.findChild(CompareDialog)
    assert [dialog.table.item(0, column).text() for column in (0, 2)] == ["Rank", "1"]
    dialog.reject()


def test_late_runs_rank_by_their_objective():
    def key(lateness, objective):
        figures = {"mean_lateness": lateness, "objective": objective}
        return rank_key(block([]), solvers.Result(solvers.Status.FEASIBLE, "auto", {}, figures))

    assert key(0, 9) < key(42, 8) < key(41, 8.5)


def test_cranes_that_are_mostly_idle_but_late_are_not_said_to_have_time():
    jobs = [out(name, due=30) for name in "abc"] + [{"id": "in", "arrival": 20_000}]
    instance = block(jobs, [box(name, 3 * bay) for bay, name in enumerate("abc", 1)], bays=20)
    assert "fall behind when jobs bunch" in YARD.bottleneck(instance, solvers.solve(instance, "edd"))


def test_a_study_leads_with_lateness_where_vehicles_come_at_given_times():
    assert leading_figure(block([{"id": "x", "arrival": 60}])) == "mean_lateness"
    assert leading_figure(block([{"id": "x"}])) == "moves_per_hour"


def test_a_crane_that_waits_for_vehicles_is_not_busy():
    instance = block([out("a", arrival=3600)], [box("a")], notice=3600)
    result = solvers.solve(instance, "fifo")
    table = machine_table(instance, result.plan, {})
    assert table.rows[0][table.titles.index("Busy")] == "2%"
    assert YARD.bottleneck(instance, result).startswith("The cranes have time to spare")


def test_a_job_shows_the_size_of_its_container():
    jobs = [out("long"), out("short"), {"id": "x", "size": 40}, {"id": "h", "type": "housekeeping", "container": "x"}]
    jobs += [out("x"), {"id": "back", "container": "long"}, out("long") | {"id": "again"}]
    draft, table = block_data(jobs, [box("long", size=40), box("short", 3)]), Jobs()
    column = [column.key for column in table.columns].index("size")
    assert [table.text(draft, job, column) for job in jobs] == ["40", "20", "40", "40", "40", "20", "20"]
    assert table.text(draft | {"containers": [box("long")]}, jobs[0], column) == "20"
