"""`portapp import --update`."""

import csv
import json

import pytest

from portapp.files import json_files
from portapp.kinds.quay.progress.carried_past import done_lifts
from solvers import Keep
from solvers.quay.lifts import lifts
from tests.revisions.calls import LOADS, THROUGH, arrival, call_of, departure, name, on, updated, written

REVISED = departure([*LOADS[:2], *LOADS[3:], on("0060184", 16), *THROUGH])


@pytest.fixture
def call(portapp, tmp_path):
    files = [written(tmp_path, content) for content in (arrival(), departure())]
    assert portapp("import", *files, "--cranes", 1, "--out", tmp_path / "call.json")[0] == 0
    for path in files:
        path.unlink()
    return tmp_path / "call.json"


def test_an_update_prints_its_difference_and_a_repeat_changes_nothing(portapp, call, tmp_path):
    command = "import", written(tmp_path, REVISED), "--update", call, "--out", call, "--cranes", 1, "--port", "NLRTM"
    code, printed = portapp(*command, "--changes-csv", tmp_path / "changes.csv")
    assert code == 0 and "Revision 1: 1 container added, 1 removed, in bays 02 and 06." in printed
    assert f"Bay 06: 1 added\n  {name(16)} load added in 0060184" in printed
    rows = list(csv.reader((tmp_path / "changes.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row[:6] for row in rows[1:]] == [
        ["02", name(13), "load", "removed", "0020184", ""],
        ["06", name(16), "load", "added", "", "0060184"],
    ]
    saved = call.read_bytes()
    code, printed = portapp(*command)
    assert code == 0 and "the very file that the call took in as revision 1" in printed and call.read_bytes() == saved


def test_another_voyage_is_taken_in_only_by_force(portapp, call, tmp_path):
    other = written(tmp_path, REVISED.replace("TDT+20+1+", "TDT+20+77+"))
    command = "import", other, "--update", call, "--out", tmp_path / "new.json"
    code, printed = portapp(*command)
    assert code == 2 and "voyage 77" in printed and "voyage 1" in printed and not (tmp_path / "new.json").exists()
    assert portapp(*command, "--force")[0] == 0
    assert json_files.load_instance(tmp_path / "new.json").source.voyages_out == ("77",)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--cranes", 2], "cranes: an update keeps that of the call"),
        (["--port", "DEHAM"], "the call is at NLRTM"),
        (["--until", "600"], "need --keep"),
        (["--roster"], "keeps the call's ship and roster"),
    ],
)
def test_what_an_update_cannot_do_is_refused(portapp, call, tmp_path, options, words):
    code, printed = portapp("import", written(tmp_path, REVISED), "--update", call, "--out", call, *options)
    assert code == 2 and words in printed


def test_the_plan_is_carried_over_with_its_done_work(portapp, call, tmp_path):
    old, new = tmp_path / "old.json", tmp_path / "new.json"
    assert portapp("solve", call, "--out", old)[0] == 0
    before = list(lifts(json_files.load_instance(call), json_files.load_plan(old, "quay").plan))
    until = next(lift.end for lift in before if lift.containers and lift.containers[0].id == name(13))
    revised = written(tmp_path, REVISED)
    code, printed = portapp(
        "import", revised, "--update", call, "--out", call, "--keep", old, "--until", until, "--result-out", new
    )
    assert code == 0 and f"{name(13)} is already loaded" in printed and "keeping it costs nothing" in printed
    assert portapp("check", call, new)[0] == 0
    after = list(lifts(json_files.load_instance(call), json_files.load_plan(new, "quay").plan))
    assert len(after) == len(before) + 1
    assert [(lift.containers, lift.end) for lift in after if lift.end <= until] == [
        (lift.containers, lift.end) for lift in before if lift.end <= until
    ]
    again = written(tmp_path, departure([*LOADS, *THROUGH]) + "\n")  # the old plan is now a revision behind
    assert portapp("import", again, "--update", call, "--out", call, "--keep", old, "--result-out", new)[0] == 0
    assert portapp("check", call, new)[0] == 0


@pytest.mark.parametrize("is_newer", [False, True])
@pytest.mark.parametrize(
    ("loads", "last"),
    [
        ([*LOADS[:2], *LOADS[3:]], "02 load deck"),
        ([*LOADS[:2], on("0060382", 13), *LOADS[3:]], "02 load deck"),
        (LOADS[1:], "02 open hatch"),
    ],
    ids=["dropped", "moved", "cover off"],
)
def test_an_update_that_did_not_know_of_done_work_is_put_right(portapp, tmp_path, loads, last, is_newer):
    call, old, new = (tmp_path / f"{stem}.json" for stem in ("call", "old", "new"))
    first = call_of(tmp_path, departure())
    json_files.save(call, first)
    assert portapp("solve", call, "--out", old)[0] == 0
    until = max(piece.end for piece in json_files.load_plan(old, "quay").plan.work if piece.task == last)
    revised, newer = (written(tmp_path, departure([*loads, *more, *THROUGH])) for more in ([], [on("0140282", 16)]))
    assert "No work is taken as done" in portapp("import", revised, "--update", call, "--out", call)[1]
    replan = "solve", call, "--keep", old, "--until", until
    assert portapp(*replan)[0] == 2
    pinned = json_files.load_instance(call)
    json_files.save(call, pinned.revised(tasks=[task.revised(crane="QC1") for task in pinned.tasks]))
    file = newer if is_newer else revised
    code, printed = portapp("import", file, "--update", call, "--out", call, *replan[2:], "--result-out", new)
    assert code == 0 and "No work is taken as done" not in printed
    assert portapp("check", call, new)[0] == 0 and portapp(*replan)[0] == 0
    done = done_lifts(first, Keep(json_files.load_plan(old, "quay").plan, until))
    at_once = updated(tmp_path, first, file.read_text(encoding="utf-8"), done=done).new
    tasks = json_files.load_instance(call).tasks
    assert tuple(task.revised(crane=None) for task in tasks) == at_once.tasks
    assert all(task.crane for task in tasks if task.id.startswith(("02", "06")))


@pytest.mark.parametrize(
    ("title", "units", "options", "words"),
    [
        ("MØN at NLRTM", LOADS, [], "at NLRTM, by its name"),
        ("Monday", LOADS, [], "at NLRTM, by the containers"),
        ("MØN at DEHAM", LOADS, ["--port", "NLRTM"], "1 container added, in bay 06"),
        ("Monday", [], [], "Name the port (--port CODE)"),
        ("FYN at NLRTM", [], [], "Name the port (--port CODE)"),
    ],
)
def test_a_call_of_the_first_release_gets_its_port(portapp, tmp_path, title, units, options, words):
    data, call = call_of(tmp_path, departure(LOADS)).to_dict(), tmp_path / "call.json"
    for task in data["tasks"]:
        task["containers"] = [{key: box[key] for key in ("id", "cell", "size")} for box in task.get("containers", ())]
    call.write_text(json.dumps(data | {"name": title, "source": None, "ship": None}))
    revised = written(tmp_path, departure([*units, on("0060382", 16)]))
    code, printed = portapp("import", revised, "--update", call, "--out", call, *options)
    assert code == (0 if units else 2) and words in printed
    if units:
        assert json_files.load_instance(call).source.ports == ("NLRTM",) and "changed" not in printed
