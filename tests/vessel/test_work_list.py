"""The work list by container: what each lift does, what it carries, and what is against it."""

import pytest

import solvers
from portapp.files.csv_out import write_csv
from portapp.files.json_files import load_instance
from portapp.kinds.quay.work_list import by_container
from tests.app.helpers import read_csv
from tests.quay.calls import call
from tests.vessel.ships import BEFORE, NEXT, Unit, baplie, imported
from tests.vessel.test_cargo import SAMPLE


@pytest.fixture
def listed(tmp_path):
    def rows(instance, separator=","):
        write_csv(tmp_path / "list.csv", by_container(instance, solvers.solve(instance).plan), separator)
        return read_csv(tmp_path / "list.csv", separator)

    return rows


def in_one_bay(*steps):
    """A task for each step, in that order. A step is a hatch task's name, or a type and a container's fields."""
    tasks = []
    for number, step in enumerate(steps):
        task = {"id": f"t{number}", "bay": 1, "time": 60, "after": [task["id"] for task in tasks[-1:]]}
        if isinstance(step, str):
            tasks.append(task | {"id": step, "type": "hatch"})
        else:
            fields = {"cell": step[1]} if isinstance(step[1], str) else step[1]
            tasks.append(task | {"type": step[0], "containers": [{"id": "", "cell": "", **fields}]})
    return call(tasks=tasks)


def filled(row, *left_out):
    return {name: text for name, text in list(row.items())[10:] if text and name not in left_out}


def test_the_columns(listed):
    assert " ".join(listed(call())[0]) == (
        "crane sequence bay cell container move_type start end size task "
        "action cover weight port reefer dangerous warning "
        "full_empty operator loaded_at bound_for un_numbers oversize overhang bundled caution "
        "cover_number twenty_foot_bay done"
    )


def test_each_lift_with_its_cargo(listed):
    rows = sorted(listed(load_instance(SAMPLE)), key=lambda row: (row["bay"], int(row["sequence"])))
    assert [filled(row, "full_empty", "operator", "loaded_at", "bound_for") for row in rows] == [
        {"action": "off", "weight": "28.45", "port": "DEHAM", "reefer": "-18.5"},
        {"action": "off", "weight": "21", "port": "DEHAM", "reefer": "0"},
        {"action": "open"},
        {
            "action": "on",
            "weight": "24.2",
            "port": "GBFXT",
            "dangerous": "3; 1.4S",
            "un_numbers": "UN1203 (class 3); UN0012 (class 1.4S)",
            "caution": "dangerous goods in a twin lift",
        },
        {"action": "on", "weight": "2.2", "port": "GBFXT", "caution": "dangerous goods in a twin lift"},
        {"action": "close"},
        {"action": "off", "weight": "14", "port": "SGSIN"},
        {"action": "on", "weight": "14", "port": "SGSIN"},
        {"action": "on", "weight": "31", "port": "SGSIN", "oversize": "yes", "overhang": "left 0.3 m; top 1.25 m"},
        {"action": "on", "port": "GBFXT", "bundled": "PAPU0000088; PAPU0000099"},
    ]
    assert [rows[4][name] for name in ("full_empty", "operator", "loaded_at", "bound_for")] == [
        "empty",
        "ZZB",
        "NLRTM",
        "GBFXT",
    ]


def test_numbers_stay_numbers_and_text_stays_text(listed):
    cargo = {"temperature": -18.5, "bound_for": "=A1", "dangerous": [{"imdg_class": "+3"}], "bundled": ["@x"]}
    (row,) = listed(in_one_bay(("load", cargo)), ";")
    assert [row[name] for name in ("reefer", "port", "dangerous", "bundled")] == ["-18,5", "'=A1", "'+3", "'@x"]


def test_special_cargo_shows_without_its_details(listed):
    (row,) = listed(in_one_bay(("load", {"reefer": True, "dangerous": [{"un_number": "3082"}]})))
    assert filled(row) == {"action": "on", "reefer": "yes", "dangerous": "yes", "un_numbers": "UN3082"}


def test_a_move_of_no_type_has_no_action(listed):
    assert [filled(row) for row in listed(call())] == [{}] * 8


def test_covers_under_other_names_open_and_close_in_turn(listed):
    rows = listed(in_one_bay("lid", ("load", "0020102"), "lid again", "Open it"))
    assert [row["action"] for row in rows] == ["open", "on", "close", "open"]


@pytest.mark.parametrize(
    ("steps", "warnings"),
    [
        ([("discharge", "0020184"), ("discharge", "0020182"), ("load", "0010182"), ("load", "0030182")], [""] * 4),
        ([("discharge", "0030182"), ("discharge", "0020184")], ["under the container in cell 0020184", ""]),
        ([("load", "0020184"), ("load", "0020182")], ["", "under the container in cell 0020184"]),
        ([("load", "0010182"), ("discharge", "0020182")], ["cell 0020182 is already taken", ""]),
        ([("load", "0020182"), ("load", "0020182")], ["", "cell 0020182 is already taken"]),
        ([("discharge", "0020182"), ("discharge", "0020182")], ["", ""]),
        (
            [("load", "0020102"), "open", "close", ("load", "0020104")],
            ["the hatch is closed", "", "", "the hatch is closed"],
        ),
        ([("load", "0020102")], [""]),
        ([("load", {"cell": "0010182", "size": "45G1"})], ["size 45G1 does not fit the 20 ft bay 01"]),
        ([("load", {"cell": "0020182", "size": "22G1"})], ["size 22G1 does not fit the 40 ft bay 02"]),
        ([("discharge", "0027740")], ["no ship has a row 77; no ship has a tier 40"]),
    ],
)
def test_a_lift_that_cannot_be_made_says_why(listed, steps, warnings):
    assert [row["warning"] for row in listed(in_one_bay(*steps))] == warnings


def test_cargo_that_stays_on_top_is_in_the_way_unless_it_is_restowed(listed, tmp_path):
    plan = baplie([Unit("0020182", "PAPU0000011"), Unit("0020184", "PAPU0000022", BEFORE, NEXT)])
    as_stowed = imported(tmp_path, plan, ports=["NLRTM"]).instance
    assert [row["warning"] for row in listed(as_stowed)] == ["under the container in cell 0020184"]
    restowed = imported(tmp_path, plan, ports=["NLRTM"], restow_overstows=True).instance
    assert [row["warning"] for row in listed(restowed)] == [""] * 3
