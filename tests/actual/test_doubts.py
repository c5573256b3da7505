"""Reports and changed work that contradict the plan."""

import pytest

from portapp.files import json_files
from portapp.kinds.quay.kind import QUAY
from portapp.kinds.quay.lifts.impossible import impossible_lines
from portapp.kinds.quay.progress.carried_past import carried_past
from portapp.kinds.quay.progress.report import Report
from solvers import Keep, PlanError
from tests.actual.calls import deck, done, small_call, to_do
from tests.actual.quay import planned, replanned
from tests.app.helpers import read_csv
from tests.vessel.stowages import box, built, ship, work


def loading(cells):
    """Each container by its number, with its cell."""
    return built(work(on=[box(cell, id=name) for name, cell in cells.items()], on_ship=ship()))


def test_a_hatch_that_was_never_opened_is_not_taken_as_closed():
    call = small_call(off=["0020202"], on=["0020282"])
    result, _ = replanned(call, planned(call), [Report("L0020282", 600)], 700)
    assert to_do(call, result.plan) == ["02 open hatch", ("D0020202",), "02 close hatch"]
    later, _ = replanned(call, result, [Report("D0020202", 1200)], 1200)
    assert to_do(call, later.plan) == ["02 close hatch"]


@pytest.mark.parametrize(("next_move", "is_listed"), [(500, True), (740, False)])
def test_a_crane_that_goes_on_has_closed_the_hatch_only_if_it_had_the_time(next_move, is_listed):
    call = small_call(off=["0020202", "0060282"])
    reports = [Report("D0020202", 360), Report("D0060282", next_move)]
    result, _ = replanned(call, planned(call, direction="up"), reports, 800)
    assert ("02 close hatch" in to_do(call, result.plan)) == is_listed


def test_a_lift_that_only_a_missing_report_blocks_says_so():
    call = small_call(off=["0020282", "0020202"])
    result, _ = replanned(call, planned(call), [Report("D0020202", 480)], 480)
    (line,) = (line for line in impossible_lines(call, result.plan) if "0020282:" in line)
    assert line.endswith("under it is off; it may be done already, and not reported")


def test_a_late_move_shows_that_the_kept_work_after_it_was_not_done():
    call = small_call(off=["0020284", "0020282", "0020202"])
    kept = planned(call, Keep(planned(call).plan, 850))
    assert [row[-1] for row in QUAY.work_list("container", call, kept)] == ["done", *["assumed"] * 5]
    result, _ = replanned(call, kept, [Report("D0020284", 860)], 900)
    assert list(done(result.plan)) == ["D0020284"]


def test_a_load_in_another_cell_takes_that_cell_until_a_revision_agrees():
    call = loading({"A": "0020282", "B": "0020182"})
    result, _ = replanned(call, planned(call), [Report("A", 120, cell="0020182")], 200)
    assert "cell 0020182 is already taken" in impossible_lines(call, result.plan)[0]
    again, taken = replanned(call, result, [Report("A", 120)], 200)
    assert (taken.repeated, again.plan.actual.moves[0].cell) == (1, "0020182")
    past = carried_past(call, Keep(result.plan, 200), loading({"A": "0020182", "B": "0020282"}))
    assert [(move.container, move.cell) for move in past.actual.moves] == [("A", "")]


def test_new_work_may_not_move_a_container_that_is_loaded():
    call = loading({"A": "0020282", "B": "0100182"})
    result, _ = replanned(call, planned(call), [Report("A", 120)], 200)
    with pytest.raises(PlanError, match="A is loaded into 0020282, but the call now has it in 0100182"):
        carried_past(call, Keep(result.plan, 200), loading({"B": "0020282", "A": "0100182"}))


@pytest.mark.parametrize("other_work", [["0020282"], ["0020602"]])
def test_new_work_may_drop_a_cover_only_if_it_is_back(other_work):
    call, changed = small_call(off=["0020202"]), small_call(off=other_work)
    plan = planned(call).plan
    with pytest.raises(PlanError, match="cover 02 to 01 of bay 02 is off"):
        carried_past(call, Keep(plan, 250), changed)
    on_deck = small_call(off=["0020202"], hatch_covers=False)
    assert list(done(carried_past(call, Keep(plan, 600), on_deck))) == ["D0020202"]


def test_moves_of_a_crane_that_is_out_of_service_are_warned_of():
    call = small_call(off=deck(2))
    call = call.revised(cranes=[call.cranes[0].revised(breaks=[(300, 7200)])])
    result, taken = replanned(call, planned(call), [Report("D0020882", 320), Report("D0020682", 2000)], 2100)
    (warning,) = QUAY.warnings(call, result.plan)
    assert "QC1 is out of service until Mon 08:00" in warning.cause and "1 container " in warning.cause
    assert warning.cause in taken.notes


@pytest.mark.parametrize("with_report", [True, False])
def test_real_moves_keep_their_clock_times_when_a_file_moves_the_start(portapp, tmp_path, with_report):
    call = small_call(off=deck(2))
    json_files.save(tmp_path / "plan.json", replanned(call, planned(call), [Report("D0020882", 180)], 240)[0])
    json_files.save(tmp_path / "call.json", call.revised(start="2027-03-01 05:30"))
    (tmp_path / "moves.csv").write_text("container,time\nD0020682,2027-03-01 05:58\n")
    replan = "--keep", tmp_path / "plan.json", "--until", "06:04", *["--actual", tmp_path / "moves.csv"] * with_report
    outputs = "--method", "balance", "--csv", tmp_path / "list.csv", "--by", "container"
    code, printed = portapp("solve", tmp_path / "call.json", *replan, *outputs)
    assert code == 0 and "at their clock times" in printed
    assert ("ends 2 min sooner" if with_report else "ends at the same time") in printed
    rows = read_csv(tmp_path / "list.csv")
    assert [row["end"][11:16] for row in rows if row["done"]] == ["05:58", "06:03"][not with_report :]
    assert next(row["start"][11:16] for row in rows if not row["done"]) == "06:04"


def test_another_time_zone_under_the_same_typed_start_moves_no_real_move():
    call = small_call(off=deck(2)).revised(time_zone="Europe/Amsterdam")
    result, _ = replanned(call, planned(call), [Report("D0020882", 180)], 240)
    past = carried_past(call, Keep(result.plan, 240), call.revised(time_zone="Europe/Helsinki"))
    assert done(past) == {"D0020882": ("QC1", 180)}
