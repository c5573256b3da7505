"""A fifth kind needs its three registrations, and nothing else. Here trucks pass one gate, one after the other."""

import json
from typing import Literal

import pyqtgraph as pg
import pytest

from portapp.kinds.base import AppKind
from portapp.kinds.registry import APP_KINDS
from portapp.reporting.figures import Figure, MachineTable
from portapp.studies.study import Study, Trial, run_trial
from portapp.tables.column import Column, read_number
from portapp.tables.table import CALL_COLUMNS, Form, Table
from portapp.ui.kinds.base import KindViews, PlanView
from portapp.ui.kinds.job_details import JobDetails
from portapp.ui.kinds.registry import KIND_VIEWS
from portapp.workspace.workspace import load_workspace
from solvers import PlanError
from solvers.api import KINDS
from solvers.core.schema import Amount, Id, Instance, Plan, Record, Settings
from solvers.core.table import Kind, Method
from tests.app.helpers import figures, read_csv, solve


class Truck(Record):
    id: Id
    time: Amount


class GateInstance(Instance):
    kind: Literal["gate"] = "gate"
    opens: Amount = 0
    trucks: tuple[Truck, ...] = ()

    def summary(self):
        return f"{len(self.trucks)} trucks"


class GatePlan(Plan):
    starts: dict[str, float]


def check(instance, plan, rules):
    free = instance.opens
    for truck in sorted(instance.trucks, key=lambda truck: plan.starts[truck.id]):
        if plan.starts[truck.id] < free:
            raise PlanError(f"truck {truck.id!r} finds the gate shut")
        free = plan.starts[truck.id] + truck.time
    return {"makespan": free}


def in_turn(instance, settings, run):
    free, starts = instance.opens, {}
    for truck in instance.trucks:
        starts[truck.id] = free
        free += truck.time
    run.findings.offer(free, lambda: GatePlan(starts=starts))
    run.findings.raise_bound(free)


class Trucks(Table):
    title, field = "Trucks", "trucks"
    columns = Column("id", "Truck", "Its name."), Column("time", "Time (s)", "At the gate.", read_number)


class Gate(Form):
    title, columns = "Gate", CALL_COLUMNS


class GateView(PlanView):
    def __init__(self):
        super().__init__()
        self.stack(pg.PlotItem())

    draw_plan = draw_time = draw_marks = show_all = lambda self: None


GATE = AppKind(
    solver=Kind(
        name="gate",
        instance=GateInstance,
        plan=GatePlan,
        methods=(Method("auto", "In turn", "As listed.", lambda: in_turn, Settings),),
        check=check,
        why_infeasible=lambda instance: None,
        generator_settings=Record,
        generate=lambda settings, seed: GateInstance(),
    ),
    title="A gate",
    tables=(Trucks(), Gate()),
    blank=GateInstance,
    describe_settings=lambda settings: "",
    headline=lambda instance, plan, figures: [Figure("Trucks", str(len(instance.trucks)))],
    machines_title="Gates",
    machine_table=lambda instance, plan, settings: MachineTable(("Gate",), [("G1",)]),
    work_lists={"truck": lambda instance, plan: [("truck", "start"), *plan.starts.items()]},
)


@pytest.fixture
def gate_file(monkeypatch, tmp_path):
    monkeypatch.setitem(KINDS, "gate", GATE.solver)
    monkeypatch.setitem(APP_KINDS, "gate", GATE)
    monkeypatch.setitem(KIND_VIEWS, "gate", KindViews(GateView, lambda: JobDetails(lambda instance, plan: {})))
    trucks = [{"id": "a", "time": 30}, {"id": "b", "time": 45}]
    (tmp_path / "gate.json").write_text(json.dumps({"format": 1, "kind": "gate", "opens": 5, "trucks": trucks}))
    return tmp_path / "gate.json"


def test_the_commands_solve_check_and_export_it(qapp, portapp, gate_file, tmp_path):
    result, csv, picture = (tmp_path / name for name in ("result.json", "list.csv", "plan.png"))
    code, printed = portapp("solve", gate_file, "--out", result, "--csv", csv, "--picture", picture)
    assert (code, printed.splitlines()[0]) == (0, "status: optimal (best possible)")
    assert [(row["truck"], row["start"]) for row in read_csv(csv)] == [("a", "5"), ("b", "35")]
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert portapp("check", gate_file, result) == (0, "valid: makespan 80\n")


def test_the_window_solves_and_saves_it(qtbot, gate_file, window, tmp_path):
    window.open_files([gate_file])
    solve(qtbot, window)
    assert figures(window) == {"Trucks": "2", "Quality": "best possible"}
    assert not window.commands["replan"].isVisible()
    assert not window.commands["follow"].isVisible()
    window.workspace.save(tmp_path / "gate.portapp")
    assert load_workspace(tmp_path / "gate.portapp").documents[0].shown.result.plan.starts == {"a": 5, "b": 35}


def test_a_study_varies_its_fields(gate_file):
    study = Study(load_workspace(gate_file).documents[0].instance, {"opens": ("100",)})
    assert run_trial(study.task, Trial(("100",), 0)).figures["makespan"] == 175
