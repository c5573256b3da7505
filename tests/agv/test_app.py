"""A transport, by command and in the window."""

import pytest
from PySide6.QtCore import QPointF, Qt

import solvers
from portapp.files.json_files import load_instance, save
from portapp.kinds.agv.kind import AGV
from solvers.agv.figures.hindrances import Traffic, Use
from solvers.agv.figures.steps import congestion, steps
from solvers.core.steps import Step
from tests.agv.calls import job, transport
from tests.app.helpers import example, figures, read_csv, solve

EXAMPLE = example("agv")
JOBS = "Container;QC;Move;Column;Block;Quay time;Yard time\n=x1;Q1;Unload;2;B1;60,5;20\nx2;Q2;L;4;B2;70;25\n"


def test_by_command(portapp, tmp_path):
    instance, result, table = tmp_path / "i.json", tmp_path / "r.json", tmp_path / "p.csv"
    assert portapp("generate", "agv", "--set", "jobs=30", "--set", "agvs=4", "--out", instance)[0] == 0
    code, printed = portapp("solve", instance, "--method", "greedy", "--out", result, "--csv", table, "--by", "leg")
    assert (code, "The AGVs limit" in printed) == (0, True)
    assert portapp("check", instance, result)[0] == 0
    loaded = [row for row in read_csv(table) if row["activity"] == "drive loaded"]
    metres = sum(abs(float(row[f"to_{axis}"]) - float(row[f"from_{axis}"])) for row in loaded for axis in "xy")
    assert f"loaded_distance: {metres:g}\n" in printed


def test_agvs_are_not_blamed_where_no_crane_waits():
    instance = transport([job("a", quay_time=10, yard_time=60)], agvs=5)
    assert "hardly wait for AGVs" in AGV.bottleneck(instance, solvers.solve(instance, "fcfs"))


def test_jobs_are_imported(portapp, tmp_path):
    terminal, jobs = tmp_path / "terminal.json", tmp_path / "jobs.csv"
    save(terminal, transport([job("old")]))
    jobs.write_text(JOBS)
    assert portapp("import", jobs, "--into", terminal, "--out", terminal)[0] == 0
    found = [(crane.id, row.type, row.quay_time) for row, crane in load_instance(terminal).jobs()]
    assert found == [("Q1", "discharge", 60.5), ("Q2", "load", 70)]
    assert portapp("solve", terminal, "--csv", jobs)[0] == 0
    assert read_csv(jobs)[0]["container"] == "'=x1"
    jobs.write_text(JOBS.replace(";L;", ";Both;"))
    assert (
        "row 3, column 'Move' must be discharge or load"
        in portapp("import", jobs, "--into", terminal, "--out", terminal)[1]
    )


def test_a_wait_for_the_only_column_has_its_cause():
    layout = {"columns": 1, "column_spacing": 10, "landside": [0], "seaside": [30], "speed": 1}
    instance = transport([job("a"), job("b")], layout=layout, blocks=[{"id": "B1", "columns": [1, 1]}])
    result = solvers.solve(instance, "fcfs")
    waits = [step for step in steps(instance, result.plan)["AGV", "A2"] if step.activity == "conflict"]
    assert [(step.start, step.end, step.note) for step in waits] == [(20, 40, "waits for A1 to leave the column")]
    assert result.figures["conflict_delay"] == 20
    assert congestion(instance, result.plan) == ({((0, 0), (0, 30)): 2}, {(0, 30): 20})


def test_the_crane_that_ends_last_is_named_though_another_works_more():
    instance = transport([job("a", quay_time=990, block="B2")], [job("b", column=4, block="B2", quay_time=1000)])
    result = solvers.solve(instance, "fcfs")
    assert result.figures["makespan"] == 1045
    assert AGV.bottleneck(instance, result).startswith("Quay crane QC1 limits the plan: it ends last and works 95%")


def test_standing_by_is_no_conflict():
    use = Use(end=530, start=500, origin=(0, 0), target=(0, 30), agv="A1")
    move = Step(530, 560, "drive empty", "b", "", (0, 30), (0, 0))
    assert Traffic([use]).hindrance("A2", move, 0, "").since == 470
    assert Traffic([use, use._replace(start=450, end=480)]).hindrance("A2", move, 0, "").since == 420
    assert Traffic([use._replace(start=400, end=430)]).hindrance("A2", move, 0, "") is None


def test_the_example_in_the_window(qtbot, window, save_to, tmp_path):
    window.open_example(EXAMPLE)
    page, view = window.page, window.page.display.view
    page.panel.method.setCurrentIndex(page.panel.method.findData("fcfs"))
    solve(qtbot, window)
    assert {"Crane waiting", "Empty driving", "Conflict delay"} < figures(window).keys()
    page.display.playback.go_to(600)
    page.display.switches["Congestion"].setChecked(True)
    view.grab()
    name, place, step = next(found for found in view.apron.agvs() if found[2].activity == "drive loaded")
    point = view.apron.plot.vb.mapViewToScene(QPointF(*place))
    assert view.explain(point).startswith(f"Container {step.job}\nAGV {name} carries it")
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(point))
    assert page.editor.currentWidget().selected_rows() == [int(name[1:]) - 1]
    page.editor.select(step.job)
    assert f"{name} carries it" in page.display.details.journey.text()
    for command, file in (("csv", "plan.csv"), ("picture", "plan.pdf")):
        path = save_to(tmp_path / file)
        window.commands[command].trigger()
        assert path.stat().st_size > 5000


@pytest.mark.parametrize(
    ("tab", "cell", "text", "words"),
    [
        (0, (0, 3), "99", "Jobs, row 1, Column: job 'c1' is at column 99"),
        (2, (0, 1), "3; 1", "Blocks, row 1, Columns: block 'B1'"),
        (5, (8, 0), "0", "Layout, Speed (m/s): must be greater"),
        (5, (3, 0), "yes", ""),
        (2, (0, 0), "North", ""),
    ],
)
def test_edits_are_checked_in_the_cell(window, tab, cell, text, words):
    window.new_document("agv")
    window.page.editor.pages[0].add_row()
    window.page.editor.finish_typing()
    model = window.page.editor.pages[tab].model
    model.setData(model.index(*cell), text)
    assert model.index(*cell).data() == text
    assert window.page.display.banner.text().startswith(words) if words else window.page.display.banner.text() == ""
    assert bool(window.page.document.faults) == bool(words)
