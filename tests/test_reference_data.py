"""Published instances and real ships. They are not part of the project, so these tests skip without them."""

import csv
import json
import os
from pathlib import Path

import pytest

import solvers
from portapp.files.json_files import load_instance, load_plan
from solvers import Cancel, Keep, Status, TimeLimit
from tests.vessel.ships import counts, imported

DATA = Path(os.environ.get("PORTAPP_DATA", Path(__file__).parents[2] / "shared" / "data"))
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="set PORTAPP_DATA to the folder of reference data")
PATIENT = TimeLimit(120)


def reference(folder):
    with (DATA / folder / "reference.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("folder", "column", "split", "every"),
    [
        ("quay/meisel-bierwirth", "split_one_way", True, 1),
        ("quay/meisel-bierwirth", "one_way", False, 7),
        ("quay/kim-park", "published_one_way", False, 1),
        ("quay/real-port", "split_one_way", True, 1),
    ],
)
def test_published_optima(folder, column, split, every):
    for row in reference(folder)[::every]:
        instance = load_instance(DATA / folder / f"{row['instance']}.json")
        result = solvers.solve(instance, settings={"split": split}, stop=PATIENT)
        assert (result.status, result.bound) == (Status.OPTIMAL, int(row[column])), row["instance"]


def test_exact_fronts():
    for name, front in json.loads((DATA / "quay" / "fronts.json").read_text(encoding="utf-8")).items():
        result = solvers.solve(load_instance(DATA / "quay" / name), settings={"objective": "pareto"}, stop=PATIENT)
        found = [[point.figures["makespan"], point.figures["energy"]] for point in result.front]
        assert (result.status, found) == (Status.OPTIMAL, [pytest.approx(point) for point in front]), name


@pytest.mark.parametrize(("kind", "allowance"), [("loading", 1.03), ("agv", 1)])
def test_loadings_and_transports_lie_between_a_simple_bound_and_a_simple_heuristic(kind, allowance):
    for row in reference(kind):
        instance, target = load_instance(DATA / kind / f"{row['instance']}.json"), float(row["best_known"])
        result = solved_to(instance, allowance * target)
        assert float(row["bound"]) <= result.figures["makespan"] <= allowance * target, row["instance"]
        assert result.bound <= target, row["instance"]


def solved_to(instance, makespan):
    cancel = Cancel()

    def stop_there(progress):
        if progress.value is not None and progress.value <= makespan:
            cancel.set()

    return solvers.solve(instance, stop=cancel | PATIENT, on_progress=stop_there)


@pytest.mark.parametrize(
    ("name", "settings", "until", "makespan"),
    [
        ("apart-break", {}, None, 2400),
        ("replan-drive", {}, 45, 180),
        ("zero-travel-crash", {}, None, 4000),
        ("zero-travel-replan", {}, 95, 4920),
        ("front-no-plan", {"split": True, "direction": "down", "objective": "pareto"}, None, 35),
    ],
)
def test_quay_counter_examples(name, settings, until, makespan):
    keep = until and Keep(load_plan(DATA / "faults" / f"{name}.old.json", "quay").plan, until)
    result = solvers.solve(load_instance(DATA / "faults" / f"{name}.json"), settings=settings, stop=PATIENT, keep=keep)
    assert (result.status, result.figures["makespan"]) == (Status.OPTIMAL, makespan)


@pytest.mark.parametrize("name", ["agv-no-plan", "yard-no-plan", "overrun-breaks"])
def test_counter_examples_get_a_plan(name):
    assert solvers.solve(load_instance(DATA / "faults" / f"{name}.json"), stop=TimeLimit(2)).plan is not None


def test_real_ships(tmp_path):
    for row in reference("vessels"):
        found = counts(imported(tmp_path, (DATA / "vessels" / row["file"]).read_bytes(), ports=[row["port"]]).instance)
        assert [found.get(kind, 0) for kind in ("discharge", "load")] == [int(row["discharge"]), int(row["load"])], row


@pytest.mark.parametrize("split", [False, True])
def test_of_a_real_ships_two_equally_short_directions_auto_takes_the_one_that_survives_a_breakdown(tmp_path, split):
    text = (DATA / "vessels" / "oocl-beijing.edi").read_bytes()
    call = imported(tmp_path, text, ports=["USLGB"], cranes=5).instance
    first = solvers.solve(call, settings={"split": split}, stop=PATIENT)
    cranes = [crane.revised(breaks=[(21600, 28800)] if crane.id == "QC3" else []) for crane in call.cranes]
    keep = Keep(first.plan, 21600)
    new = solvers.solve(call.revised(cranes=cranes), settings={"split": split}, keep=keep, stop=TimeLimit(2))
    assert new.figures["makespan"] - first.figures["makespan"] < 3600
