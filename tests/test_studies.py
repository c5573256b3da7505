"""Studies, on this machine and on a real scheduler on loopback."""

import contextlib
import multiprocessing
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import solvers
from portapp.files.json_files import load_instance, save
from portapp.studies.presets import PRESETS
from portapp.studies.running import run_study
from portapp.studies.study import Outcome, Study, Trial, parse_values, run_trial
from portapp.studies.table import estimates, load_outcomes, save_outcomes
from portapp.studies.variations import varied
from portapp.ui.dialogs.study import StudyDialog
from solvers import Cancel, InputError
from tests.app.helpers import PATIENCE, click, example, read_csv

LOADING = solvers.generate("loading", {"jobs": 60})
# Each run takes its whole time limit, so there is time to interfere.
SLOW = Study(LOADING, {"agvs": parse_values("agvs", "4..9")}, "cp-sat", time_limit=0.5)


@pytest.fixture
def study(portapp, tmp_path):
    save(tmp_path / "i.json", LOADING)
    return lambda *options: portapp(
        "study", tmp_path / "i.json", "--method", "tail", "--out", tmp_path / "s.csv", *options
    )


def test_a_row_for_each_run_and_a_failed_one_ends_nothing(study, tmp_path):
    code, printed = study("--vary", "agvs=0..2", "--vary", "cranes=2,4", "--seeds", 2)
    rows = read_csv(tmp_path / "s.csv")
    assert (code, len(rows), "agvs=0 cranes=2 failed" in printed) == (0, 12, True)
    assert {"agvs", "cranes", "seed", "status", "makespan", "bound", "seconds"} < rows[0].keys()
    assert [row["status"] == "failed" for row in rows] == [row["agvs"] == "0" for row in rows]
    row = next(row for row in rows if (row["agvs"], row["cranes"]) == ("2", "4"))
    assert float(row["makespan"]) == solvers.solve(varied(LOADING, "agvs", "2", 0), "tail").figures["makespan"]


def test_a_study_goes_on_and_never_overwrites_another(study, tmp_path):
    study("--vary", "agvs=3")
    first = read_csv(tmp_path / "s.csv")
    assert study("--vary", "agvs=3,4")[0] == 0
    assert read_csv(tmp_path / "s.csv")[:1] == first
    code, printed = study("--vary", "agvs=3,4", "--time-limit", 3)
    assert (code, "another instance, method, setting or time limit" in printed) == (2, True)


@pytest.mark.parametrize("separator", ",;\t")
def test_a_table_reads_back_and_thousands_separators_are_refused(tmp_path, separator):
    outcomes = {Trial(("4",), 0): Outcome("feasible", {"makespan": 1558, "seconds": 1.234, "bound": 0.5}, "")}
    save_outcomes(path := tmp_path / "s.csv", SLOW, outcomes, separator)
    assert load_outcomes(path, SLOW) == outcomes
    path.write_bytes(path.read_bytes().replace(b"1558", b"1.558" if separator == ";" else b'"1,558"'))
    with pytest.raises(InputError, match="thousands separators"):
        load_outcomes(path, SLOW)


def test_the_sample_of_format_1_can_be_resumed():
    samples = Path(__file__).parent / "samples" / "format-1"
    study = Study(load_instance(samples / "loading.json"), {"agvs": ("1", "2")}, "tail")
    assert load_outcomes(samples / "study.csv", study).keys() == set(study.trials())


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ("agvs=9..3", "rising range"),
        ("agvs=few", "not a whole number"),
        ("colour=1", "choose from method, agvs"),
        ("method=best", "not a method"),
    ],
)
def test_bad_variations_are_named(study, vary, words):
    code, printed = study("--vary", vary)
    assert (code, words in printed) == (2, True)


def test_a_stop_keeps_the_finished_runs_and_a_dead_process_costs_one(tmp_path):
    cancel = Cancel()
    stopped = run_study(SLOW, tmp_path / "s.csv", "", cancel, lambda done: done and cancel.set())
    assert 0 < len(stopped) == len(read_csv(tmp_path / "s.csv")) < 6
    assert multiprocessing.active_children() == []

    def kill_one(done):
        if len(done) == len(stopped) + 1:
            for child in multiprocessing.active_children():
                child.kill()

    outcomes = run_study(SLOW, tmp_path / "s.csv", "", Cancel(), kill_one)
    statuses = [outcome.status for outcome in outcomes.values()]
    assert len(statuses) == 6 and "failed" in statuses and statuses[-1] != "failed"


def test_on_a_cluster_that_loses_a_worker(tmp_path):
    dask, file = [sys.executable, "-m"], tmp_path / "scheduler.json"
    scheduler = [
        *dask,
        "distributed.cli.dask_scheduler",
        "--host",
        "127.0.0.1",
        "--port",
        "0",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    worker = [
        *dask,
        "distributed.cli.dask_worker",
        "--host",
        "127.0.0.1",
        "--nthreads",
        "1",
        "--no-nanny",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    with contextlib.ExitStack() as stack:
        processes = []
        for command in (scheduler, worker, worker):
            processes.append(
                stack.enter_context(subprocess.Popen([*command, "--scheduler-file", file], stderr=subprocess.DEVNULL))
            )
            stack.callback(processes[-1].kill)
        from distributed import Client

        with Client(scheduler_file=file, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        outcomes = run_study(SLOW, tmp_path / "s.csv", address, Cancel(), lambda done: done and processes[1].kill())
        assert processes[1].wait(10) and processes[2].poll() is None
    assert ["makespan" in outcome.figures for outcome in outcomes.values()] == [True] * 6


@pytest.mark.parametrize(("values", "cores"), [(("2.0",), 2), (("1", "3", "many"), 3), (("0", "2"), 0)])
def test_cores_are_read_as_the_setting_is(values, cores):
    assert replace(SLOW, varied={"workers": values}).cores_for_a_run == cores


def test_the_confidence_interval():
    study = replace(SLOW, seeds=3)
    outcomes = {Trial(("4",), seed): Outcome("feasible", {"makespan": value}) for seed, value in enumerate((9, 10, 14))}
    assert estimates(study, outcomes, "makespan") == {("4",): pytest.approx((11, 6.573, 3), abs=1e-3)}


@pytest.mark.parametrize("name", PRESETS)
def test_each_ready_made_study_runs(name):
    study = replace(PRESETS[name].study(), time_limit=0.1)
    assert all("makespan" in run_trial(study.task, study.trials()[at]).figures for at in (0, -1))


@pytest.mark.parametrize(
    ("kind", "key", "value", "words"),
    [
        ("quay", "cranes", "2", "2 cranes"),
        ("agv", "cranes", "2", "2 quay cranes"),
        ("yard", "cranes", "3", "3 cranes"),
        ("yard", "system", "single", "1 crane,"),
    ],
)
def test_fleets_change_their_size(kind, key, value, words):
    assert words in varied(solvers.generate(kind), key, value, 0).summary()


def test_in_the_window(qtbot, window, save_to, tmp_path):
    window.open_example(example("loading"))
    window.page.panel.method.setCurrentIndex(window.page.panel.method.findData("tail"))
    window.commands["study"].trigger()
    dialog = window.findChild(StudyDialog)
    assert (dialog.keys[0].currentData(), dialog.values[0].text()) == ("agvs", "8..21")
    dialog.values[0].setText("4,8")
    click(qtbot, dialog.start_button)
    qtbot.waitUntil(lambda: not dialog.runner.busy, timeout=PATIENCE)
    assert [dialog.table.item(row, 3).text() for row in range(2)] == ["3", "3"]
    save_to(tmp_path / "runs.csv")
    assert len(read_csv(dialog.export())) == 6
