"""Cranes and blocks that no terminal has are planned, with a warning."""

import pytest

import solvers
from portapp.files.json_files import save
from solvers.agv.plausibility import implausible
from tests.agv.calls import job, transport
from tests.app.helpers import example, figures, solve

WIDE = {"columns": 30, "column_spacing": 10, "landside": [0, 10], "seaside": [30, 40], "speed": 5}


def at_columns(*lists, switch_time=100, **changes):
    jobs = [
        [job(f"{q}-{n}", column=column, quay_time=100, switch_time=switch_time) for n, column in enumerate(columns)]
        for q, columns in enumerate(lists)
    ]
    return transport(*jobs, **{"layout": WIDE, "agvs": 6} | changes)


@pytest.mark.parametrize(
    ("instance", "warning"),
    [
        (at_columns([2, 9], [8, 3]), "quay_cranes[1].jobs[1].column: QC2 and QC1 pass through each other"),
        (at_columns([2, 5], [8, 5]), "quay_cranes[1].jobs[1].column: QC2 and QC1 work at column 5 at the same time"),
        (at_columns([2, 22], switch_time=10), "quay_cranes[0].jobs[1].column: QC1 jumps 200 m from job '0-0'"),
        (
            at_columns([2], blocks=[{"id": "B1", "columns": [3, 9]}, {"id": "B2", "columns": [1, 4]}]),
            "blocks[0].columns: blocks 'B2' and 'B1' overlap at columns 3 to 4",
        ),
    ],
)
def test_a_warning_names_the_place_and_the_cause(instance, warning):
    for plan in (None, solvers.solve(instance, "fcfs").plan):
        assert [str(fault)[: len(warning)] for fault in implausible(instance, plan)] == [warning]


@pytest.mark.parametrize(
    "instance",
    [
        at_columns([2, 22]),
        at_columns([9, 15], [2, 9]),
        at_columns([5], [5], quay_order=[["0-0", "1-0"]]),
        *(solvers.generate("agv", {"jobs": 400, "cranes": cranes}) for cranes in (1, 3, 8)),
    ],
)
def test_no_false_alarm(instance):
    assert implausible(instance) == implausible(instance, solvers.solve(instance, "fcfs").plan) == []


def test_cranes_that_meet_and_then_pass_are_told_both():
    meeting, passing = implausible(at_columns([2, 5, 9], [8, 5, 3]))
    assert ("work at column 5" in meeting.cause, "pass through each other" in passing.cause) == (True, True)


def test_a_derived_transport_raises_no_alarm(portapp, tmp_path):
    call, plan, derived = example("deep-sea-call").path, tmp_path / "plan.json", tmp_path / "agv.json"
    assert portapp("solve", call, "--method", "balance", "--out", plan)[0] == 0
    assert portapp("derive", "agv", call, plan, "--out", derived)[0] == 0
    for command in (("check", derived), ("solve", derived, "--method", "fcfs")):
        code, printed = portapp(*command)
        assert (code, "warning" in printed) == (0, False)


def test_commands_and_the_window_show_it(portapp, qtbot, window, tmp_path):
    instance, result, words = tmp_path / "i.json", tmp_path / "r.json", "QC1 jumps 200 m"
    save(instance, at_columns([2, 22], switch_time=0))
    code, printed = portapp("solve", instance, "--out", result)
    assert (code, words in printed, "optimal (best possible, but see the warnings)" in printed) == (0, True, True)
    for files in ([instance], [instance, result]):
        code, printed = portapp("check", *files)
        assert (code, words in printed) == (0, True)
    window.open_files([instance])
    assert f"Warning: Jobs, row 2, Column: {words}" in window.page.display.banner.text()
    solve(qtbot, window)
    assert (figures(window)["Quality"], words in window.page.display.banner.text()) == ("doubtful", True)
