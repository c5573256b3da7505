"""A loading, by command and in the window."""

import re

import pytest
from PySide6.QtCore import QPointF, Qt

import solvers
from portapp.files.json_files import load_instance, save
from portapp.kinds.loading.kind import LOADING
from tests.app.helpers import click, example, figures, open_import, read_csv, solve
from tests.loading.test_solvers import job, loading
from tests.vessel.test_tables import FORMS

EXAMPLE = example("loading")
JOBS = "Container no,QC,Stack,ASC time (s),Drive time,Quay time\nx1,QC1,S1,100,60.5,70\nx2,QC1,S1,90,61,75\n"


@pytest.fixture
def terminal(tmp_path):
    save(tmp_path / "terminal.json", loading())
    return tmp_path / "terminal.json"


def test_by_command(portapp, tmp_path):
    instance, result, table = tmp_path / "i.json", tmp_path / "r.json", tmp_path / "p.csv"
    assert portapp("generate", "loading", "--set", "jobs=30", "--out", instance)[0] == 0
    code, printed = portapp(
        "solve", instance, "--method", "beam", "--set", "beam_width=2", "--out", result, "--csv", table
    )
    assert code == 0
    assert re.search(r"limits? the plan[:,]|ends last", printed)
    assert portapp("check", instance, result)[0] == 0
    work = [(row["machine_type"], row["activity"]) for row in read_csv(table)]
    assert [work.count(step) for step in (("ASC", "work"), ("AGV", "drive loaded"), ("quay crane", "work"))] == [30] * 3
    assert "machine or container" in portapp("solve", instance, "--by", "task")[1]


@pytest.mark.parametrize("form", sorted(FORMS))
def test_jobs_come_from_any_ordinary_table(portapp, terminal, tmp_path, form):
    content = FORMS[form](JOBS)
    (tmp_path / "jobs").write_bytes(content if isinstance(content, bytes) else content.encode())
    assert portapp("import", tmp_path / "jobs", "--into", terminal, "--out", terminal)[0] == 0
    jobs = [(job.id.lower(), job.asc_time, job.drive_time, job.qc_time) for job, _ in load_instance(terminal).jobs()]
    assert jobs == [("x1", 100, 60.5, 70), ("x2", 90, 61, 75)]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"agvs": 3}, "The AGVs limit"),
        ({"stacks": 2}, "The stacks limit"),
        ({"qc_speed": 0.2}, "Quay crane QC"),
        ({"stacks": 1, "agvs": 60}, "The stacks limit the plan: ASC S1 cannot"),
        ({"jobs": 1}, "The wait for the first"),
    ],
)
def test_what_limits_the_plan(settings, words):
    instance = solvers.generate("loading", settings)
    result = solvers.solve(instance, "tail")
    assert LOADING.bottleneck(instance, result).startswith(words)


@pytest.mark.parametrize(
    ("lengths", "words"),
    [
        ((990, 1000), "Quay crane Q0 limits the plan: it ends last and works 95% of the time"),
        ((10, 1000), "Quay crane Q0 ends last, but Q1 works 96% of the time"),
    ],
)
def test_the_crane_that_ends_last_is_named(lengths, words):
    cranes = [
        {"id": f"Q{q}", "to_point": 3, "ready": ready, "jobs": [job(f"c{q}", qc_time=length)]}
        for q, (length, ready) in enumerate(zip(lengths, (1047 - lengths[0], 0), strict=True))
    ]
    instance = loading(quay_cranes=cranes)
    assert LOADING.bottleneck(instance, solvers.solve(instance, "tail")).startswith(words)


def test_the_example_in_the_window(qtbot, window, save_to, tmp_path):
    window.open_example(EXAMPLE)
    page = window.page
    page.panel.method.setCurrentIndex(page.panel.method.findData("beam"))
    solve(qtbot, window)
    assert figures(window)["AGVs"].endswith("% busy")
    assert page.display.results.machines.rowCount() == 4 + 16 + 27
    assert "limit" in page.display.details.bottleneck.text()

    view, trip = page.display.view, page.display.view.plan.jobs[20]
    view.grab()
    point = view.gantt.plot.vb.mapViewToScene(QPointF(trip.lift + 30, 0))
    assert view.explain(point).startswith(f"Container {trip.job}\nquay crane QC1 loads it")
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(point))
    assert page.editor.pages[0].selected_rows() == [20]
    assert len(view.gantt.marks.opts["x0"]) == 3
    assert f"{trip.agv} takes it" in page.display.details.journey.text()

    page.display.playback.go_to(trip.handover + 1)
    assert 1 <= len(view.loop.agvs.data) <= 16
    for command, name in (("csv", "plan.csv"), ("picture", "plan.pdf")):
        path = save_to(tmp_path / name)
        window.commands[command].trigger()
        assert path.stat().st_size > 5000


def test_jobs_are_imported_and_edited_in_the_window(qtbot, window, terminal, tmp_path, monkeypatch):
    window.open_files([terminal])
    jobs, _, ascs, *_ = window.page.editor.pages
    monkeypatch.setattr("portapp.ui.file_dialogs.ask_to_open", lambda *_: [tmp_path / "jobs.csv"])
    (tmp_path / "jobs.csv").write_text(JOBS.replace("Quay time", "Colour"))
    dialog = open_import(qtbot, jobs)
    assert "No column is headed qc_time" in dialog.banner.text()
    dialog.reject()
    (tmp_path / "jobs.csv").write_text(JOBS.replace("x2,QC1,S1", "x2,QC1,S7"))
    dialog = open_import(qtbot, jobs)
    assert dialog.banner.text() == "Row 3, column 'Stack': unknown ASC 'S7'; the terminal has S1"
    click(qtbot, dialog.import_button)
    assert window.page.display.banner.text() == "Jobs, row 2, ASC: job 'x2' is on an unknown ASC 'S7'"
    jobs.model.setData(jobs.model.index(1, 2), "S1")
    ascs.model.setData(ascs.model.index(0, 0), "North")
    assert [job.asc for job, _ in window.page.document.require_valid().jobs()] == ["North", "North"]


def test_a_new_loading_takes_typed_jobs(qtbot, window):
    window.new_document("loading")
    window.page.editor.pages[0].add_row()
    solve(qtbot, window)
    assert figures(window)["Quality"] == "best possible"


@pytest.mark.parametrize(
    ("times", "code", "words"),
    [
        ("1.200;60,5;70", 2, "row 2, column 'ASC (s)': 1.200 stands among decimal commas"),
        ("1.200;60;70", 0, "read as decimal points"),
        ("100;n/a;70", 2, "row 2, column 'Drive (s)' must be a number"),
        ("100;60;-1", 2, "row 2, column 'QC (s)' must be a number"),
    ],
)
def test_doubtful_numbers_in_a_job_table(portapp, tmp_path, times, code, words):
    jobs, terminal = tmp_path / "jobs.csv", tmp_path / "terminal.json"
    jobs.write_text(f"Container;QC;ASC;ASC (s);Drive (s);QC (s)\nx;QC1;S1;{times}\n")
    save(terminal, solvers.generate("loading"))
    found, output = portapp("import", jobs, "--into", terminal, "--out", terminal)
    assert found == code
    assert words in output
