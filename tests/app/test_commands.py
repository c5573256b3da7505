import json
import os
import signal
import subprocess
import sys

import pytest

import solvers
from tests.app.helpers import example, read_csv


def test_generate_solve_check(portapp, tmp_path):
    instance, result, table = tmp_path / "i.json", tmp_path / "r.json", tmp_path / "p.csv"
    assert portapp("generate", "quay", "--set", "moves=400", "--seed", 5, "--out", instance)[0] == 0
    code, printed = portapp("solve", instance, "--set", "split=true", "--out", result, "--csv", table)
    assert (code, printed.splitlines()[0]) == (0, "status: optimal (best possible)")
    assert "scope: the bound holds among one-way plans" in printed
    stored, rows = json.loads(result.read_text()), read_csv(table)
    assert stored.keys() >= {"format", "status", "method", "settings", "figures", "bound", "seconds", "progress"}
    assert stored["settings"]["split"] is True
    assert len(rows) == len(stored["plan"]["work"])
    assert rows == sorted(rows, key=lambda row: (row["crane"], float(row["start"])))
    assert sum(int(row["moves"]) for row in rows if row["move_type"] != "hatch") == 400
    assert portapp("check", instance, result)[0] == 0


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda result: result["plan"]["work"].pop(), "are planned"),
        (lambda result: result["figures"].update(makespan=1), "makespan is given as 1"),
        (lambda result: result.update(bound=1), "called optimal"),
        (lambda result: result.update(bound=1000), "above"),
        (lambda result: result.update(plan=None), "no plan"),
    ],
)
def test_check_refuses_a_spoilt_result(portapp, call_file, tmp_path, spoil, complaint):
    path = tmp_path / "r.json"
    portapp("solve", call_file(), "--out", path)
    spoil(result := json.loads(path.read_text()))
    path.write_text(json.dumps(result))
    code, printed = portapp("check", call_file(), path)
    assert code == 1
    assert complaint in printed


def test_an_impossible_call_ends_with_1(portapp, call_file, tmp_path):
    path = call_file(rail=[1, 5])
    for arguments in (["check", path], ["solve", path, "--out", tmp_path / "r.json"]):
        code, printed = portapp(*arguments)
        assert code == 1
        assert "bay 6 is out of every crane's reach" in printed
    assert json.loads((tmp_path / "r.json").read_text())["status"] == "infeasible"


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--method", "magic"], "'magic' is not a method"),
        (["--method", "flow"], "call.json: flow plans container by container"),
        (["--set", "split"], "KEY=VALUE"),
        (["--set", "direction=sideways"], "--set: direction: must be 'up'"),
        (["--time-limit", "-1"], "time limit"),
        (["--time-limit", "nan"], "time limit"),
        (["--out", "no/such/folder.json"], "folder does not exist"),
        (["--picture", "plan.gif"], ".png, .svg, .pdf"),
    ],
)
def test_bad_options_end_with_2(portapp, call_file, options, complaint):
    code, printed = portapp("solve", call_file(), *options)
    assert code == 2
    assert complaint in printed


def test_the_instance_is_never_overwritten(portapp, call_file):
    path = call_file()
    before = path.read_bytes()
    assert portapp("solve", path, "--out", path)[0] == 2
    assert path.read_bytes() == before


@pytest.mark.parametrize(("suffix", "mark"), [(".png", b"\x89PNG"), (".svg", b"QC1"), (".pdf", b"%PDF")])
def test_pictures_need_no_screen(tmp_path, suffix, mark):
    bare = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "QT_QPA_PLATFORM")}
    path = tmp_path / f"plan{suffix}"
    command = [
        sys.executable,
        "-m",
        "portapp",
        "solve",
        example("deep-sea-call").path,
        "--method",
        "balance",
        "--picture",
        path,
    ]
    assert subprocess.run(command, env=bare, capture_output=True, check=False).returncode == 0
    assert mark in path.read_bytes()


def test_ctrl_c_keeps_the_best_plan(portapp, tmp_path, monkeypatch):
    real_solve, result = solvers.solve, tmp_path / "r.json"

    def interrupted(*arguments, **options):
        return real_solve(*arguments, **options | {"on_progress": lambda _: signal.raise_signal(signal.SIGINT)})

    monkeypatch.setattr(solvers, "solve", interrupted)
    options = ["--set", "split=true", "--set", "direction=free", "--time-limit", "1e6", "--out", result]
    assert portapp("solve", example("three-cranes").path, *options)[1].startswith("status: feasible")
    assert portapp("check", example("three-cranes").path, result)[0] == 0


def test_methods_lists_the_settings(portapp):
    assert "direction=up|down|one-way|free (default one-way)" in portapp("methods")[1]


def test_a_misspelt_command_is_not_taken_for_a_file(portapp):
    code, printed = portapp("slove")
    assert code == 2
    assert "neither a file nor a command" in printed
