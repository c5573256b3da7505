"""What a message says of each container is kept, and checked against the ship."""

import hashlib
import json

import pytest
from typer.testing import CliRunner

from portapp.cli import app
from portapp.files.vessel.sizes import length_in_feet
from tests.vessel.ships import HERE, Unit, imported, order, plan, warned


def container(folder, *segments):
    (task,) = imported(folder, order([Unit("0020182", "A", extra_segments=segments)])).instance.tasks
    return task.containers[0]


@pytest.mark.parametrize(
    ("measures", "tonnes"),
    [
        (["VGM++KGM:30400", "WT++KGM:21000"], 30.4),
        (["AAE+G+KGM:21000", "AAE+VGM+KGM:30400"], 30.4),
        (["AAE+VGM+KGM:0", "WT++KGM:21000"], 21),
        (["AAE+T+KGM:2200", "AAE+EGW+KGM:29000"], 29),
        (["AAE+AAL+KGM:20000", "AAE+T+KGM:2200"], 22.2),
        (["WT+T+KGM:2200"], None),
        (["WT++KGM:0"], None),
        (["WT++LBR:10000"], 4.536),
        (["WT++TNE:23,5"], 23.5),
    ],
)
def test_the_best_weight_counts(tmp_path, measures, tonnes):
    assert container(tmp_path, *(f"MEA+{measure}" for measure in measures)).weight == tonnes


def test_the_weight_of_dangerous_goods_is_not_the_containers(tmp_path):
    box = container(tmp_path, "DGS+IMD+3+1263", "MEA+AAE+G+KGM:400", "DGS+IMD+8+UN1790", "DGS+IMD+3+1263")
    assert box.weight is None
    assert [(good.imdg_class, good.un_number) for good in box.dangerous] == [("3", "1263"), ("8", "1790")]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("-018:CEL", (True, -18)),
        ("00.0:CEL", (True, 0)),
        ("?+5,5", (True, 5.5)),
        ("-004:FAH", (True, -20)),
        ("", (True, None)),
        ("999:CEL", (False, None)),
    ],
)
def test_reefer_settings(tmp_path, setting, expected):
    box = container(tmp_path, f"TMP+2+{setting}")
    assert (box.reefer, box.temperature) == expected


def test_overhang_on_each_side(tmp_path):
    box = container(tmp_path, "DIM+5+CMT:10", "DIM+6+CMT:20", "DIM+7+CMT::30", "DIM+8+INH::10", "DIM+13+CMT:::92")
    assert dict(box.overhang) == {"front": 0.1, "back": 0.2, "right": 0.3, "left": 0.254, "top": 0.92}
    assert not container(tmp_path, "DIM+9+CMT:::000").is_out_of_gauge


@pytest.mark.parametrize("version", ["15", "22", "31"])
def test_cargo_stays_with_its_container(tmp_path, version):
    special = Unit("0020182", "A", weight="9000", extra_segments=("TMP+2+4:CEL", "DGS+IMD+9+3082", "NAD+CA+ONE"))
    text = plan([special, Unit("0020282", "B")], version=version).replace("B+45G1+++5", "B+45G1+++4")
    boxes = {box.id: box for box in imported(tmp_path, text).instance.tasks[0].containers}
    facts = {
        name: (box.weight, box.full, box.temperature, box.classes, box.operator, box.loaded_at)
        for name, box in boxes.items()
    }
    assert facts == {"A": (9, True, 4, ["9"], "ONE", "DEHAM"), "B": (20, False, None, [], "", "DEHAM")}


@pytest.mark.parametrize(
    ("size", "feet"),
    [
        ("22G1", 20),
        ("2200", 20),
        ("45G1", 40),
        ("4310", 40),
        ("L5G1", 45),
        ("9510", 45),
        ("20GP", 20),
        ("45HC", 45),
        ("HC40", 40),
        ("40'", 40),
        ("", None),
        ("DRY", None),
    ],
)
def test_lengths(size, feet):
    assert length_in_feet(size) == feet


@pytest.mark.parametrize(
    ("units", "warning"),
    [
        ([Unit("0028201", "A")], "row that no ship has"),
        ([Unit("0020144", "A")], "tier that no ship has"),
        ([Unit("0020100", "A")], "tier that no ship has"),
        ([Unit("0020183", "A")], "odd tier"),
        ([Unit("0030182", "A")], "40 ft containers in a 20 ft (odd) bay"),
        ([Unit("0020182", "A", size="22G1")], "20 ft containers in a 40 ft (even) bay"),
        ([Unit("0020182", "A"), Unit("0030182", "B", size="22G1")], "overlap a 20 ft cell in use: 1"),
    ],
)
def test_what_no_ship_has_is_named(tmp_path, units, warning):
    assert warned(imported(tmp_path, plan(units)), warning)


@pytest.mark.parametrize(
    ("size", "weights", "lifts", "warning"),
    [
        ("22G1", ("20000", "20000"), 1, False),
        ("22G1", ("20000", "0"), 2, True),
        ("22G1", ("66000", ""), 2, False),
        ("45G1", ("20000", "20000"), 2, False),
    ],
)
def test_twins_are_two_short_containers_of_known_weight(tmp_path, size, weights, lifts, warning):
    units = [
        Unit(cell, cell, size=size, weight=weight) for cell, weight in zip(("0010182", "0030182"), weights, strict=True)
    ]
    result = imported(tmp_path, plan(units), twin_lift=True)
    assert sum(task.moves for task in result.instance.tasks) == lifts
    assert warned(result, "Pairs of 20 ft containers that are lifted singly") == warning


def test_the_instance_records_its_files_and_options(tmp_path):
    source, out = tmp_path / "arrival.edi", tmp_path / "call.json"
    source.write_text(plan([Unit("0020182", "A")]), encoding="utf-8")
    arguments = ["import", str(source), "--port", HERE, "--set", "lift_time=1.5 min", "--out", str(out)]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    record = json.loads(out.read_text(encoding="utf-8"))["source"]
    assert record["files"] == [{"name": "arrival.edi", "sha256": hashlib.sha256(source.read_bytes()).hexdigest()}]
    assert (record["ports"], record["options"]["lift_time"], record["options"]["cranes"]) == ([HERE], 90, 1)
