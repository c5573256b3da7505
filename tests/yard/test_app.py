"""A yard block, by command and in the window."""

import json

import pytest
from PySide6.QtCore import QPointF, Qt

import solvers
from portapp.files.json_files import load_instance, save
from tests.app.helpers import example, figures, read_csv, solve
from tests.yard.blocks import block, box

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
    monkeypatch.setattr("solvers.yard.simulation._SHOW_EVERY", 0)
    instance, parts = solvers.generate("yard", {"jobs": 300, "system": "trmg"}), []
    solvers.solve(instance, "fifo", on_progress=lambda progress: parts.append(progress.part))
    parts = [part for part in parts if part]
    assert len(parts[0].jobs) < 300
    assert all(solvers.check(instance, part, {"partial": True})["makespan"] >= 0 for part in parts)


@pytest.mark.parametrize("system", ["single", "trmg"])
def test_an_example_in_the_window(qtbot, window, save_to, tmp_path, system):
    window.open_example(example(f"yard-{system}"))
    page, view = window.page, window.page.view
    page.panel.method.setCurrentIndex(page.panel.method.findData("edd"))
    solve(qtbot, window)
    assert {"Moves an hour", "Lateness", "Interferences", "Decisions"} < figures(window).keys()
    move = next(move for move in view.plan.jobs if move.job == "j20")
    page.playback.go_to(move.set - 1)
    view.grab()
    assert [crane.job for crane in view.scene_now.cranes(move.set - 1)].count("j20") == 1
    assert "j20" in [page.details.queue.item(row, 0).text() for row in range(page.details.queue.rowCount())]
    point = view.chart.plot.vb.mapViewToScene(QPointF(move.pick - 2, move.origin[0]))
    assert view.explain(point).startswith(f"Job j20\nCrane {move.crane} picks")
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(point))
    assert "sets down" in page.details.journey.text()
    for command, file in (("csv", "plan.csv"), ("picture", "plan.png")):
        path = save_to(tmp_path / file)
        window.commands[command].trigger()
        assert path.stat().st_size > 5000
