import random

import pytest

import solvers
from portapp.kinds.quay.call.reworking.rework import options_of, reworked
from portapp.kinds.quay.incidents import REPLANNING
from portapp.kinds.quay.lifts.impossible import done_out_of_turn, doubts_in_brief, impossible_lifts
from portapp.kinds.quay.progress.carried_past import carried_past
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from solvers import InputError, Keep, PlanError
from solvers.quay.lifts import lifts
from tests.actual.calls import deck, done, small_call, to_do
from tests.actual.quay import containers_lifted, planned, replanned, without_cranes, worked
from tests.vessel.stowages import built, impossible_rows, random_work, work_list

PINS = {"02 discharge deck": "QC1", "10 close hatch": "QC1"}


@pytest.fixture
def call():
    return small_call(off=deck(2) + deck(18), cranes=2)


def test_moves_out_of_order_become_the_past_and_the_rest_keeps_its_order(call):
    first = planned(call)
    order = [ids for ids in to_do(call, first.plan) if ids[0].startswith("D002")]
    result, taken = replanned(call, first, [Report(order[5][0], 100), Report(order[2][0], 260)], 300)
    assert done(result.plan) == {order[5][0]: ("QC1", 100), order[2][0]: ("QC1", 260)}
    assert [ids for ids in to_do(call, result.plan) if ids in order] == [order[n] for n in (0, 1, 3, 4, 6, 7)]
    assert (taken.new, min(lift.start for lift in lifts(call, result.plan) if not lift.actual)) == (2, 300)
    assert [row["done"] for row in work_list(call.revised(start=None), result.plan)][:3] == ["reported", "reported", ""]


def test_repeats_count_once_and_a_later_report_corrects_or_withdraws(call):
    reports = [Report("D0020882", 130), Report("D0020682", 250), Report("D0020482", 370)]
    first, _ = replanned(call, planned(call), reports, 400)
    again = [Report("d0020882", 120), Report("D0020682", 500), Report("D0020482", 0, withdrawn=True)]
    result, taken = replanned(call, first, [*again, Report("D0020282", 620), Report("D0020282", 620)], 700)
    assert (taken.new, taken.repeated, taken.corrected, taken.withdrawn) == (1, 2, 1, 1)
    assert done(result.plan) == {"D0020882": ("QC1", 130), "D0020682": ("QC1", 500), "D0020282": ("QC1", 620)}
    assert containers_lifted(call, result.plan) == containers_lifted(call, first.plan)


def test_what_does_not_fit_is_listed_and_not_taken():
    call = small_call(off=deck(2), stay=["0060882"])
    reports = [
        Report("XXXU1234567", 100),
        Report("S0060882", 100),
        Report("D0020882", 100, onto_ship=True),
        Report("", 100),
        Report("D0020682", 601),
        Report("D0020482", -5),
        Report("D0020282", float("nan")),
    ]
    taken = take_in(call, planned(call), reports, 600)
    assert [(each.report, each.cause) for each in taken.left_out] == list(
        zip(reports, ["unknown"] * 4 + ["future", "early", "future"], strict=True)
    )
    assert "should stay on board" in taken.left_out[1].words
    assert taken.keep.plan.actual.moves == ()


def test_a_crane_is_known_by_its_number_and_an_unknown_one_is_inferred(call):
    reports = [Report("D0180882", 200, crane="sts 01"), Report("D0020882", 900, crane="Big Blue")]
    result, taken = replanned(call, planned(call), reports, 1000)
    assert done(result.plan) == {"D0180882": ("QC1", 200), "D0020882": ("QC1", 900)}
    assert "no crane Big Blue" in taken.notes[0]


def test_two_bays_that_are_worked_at_once_have_two_cranes_in_rail_order():
    call = small_call(off=deck(2) + deck(10) + deck(18, (82, 84)), cranes=2)
    first = planned(call)
    assert {lift.crane for lift in lifts(call, first.plan) if lift.task.bay < 5} == {"QC1"}
    reports = [Report(f"D{cell}", 125 * (n + 1)) for bay in (2, 10) for n, cell in enumerate(deck(bay)[:4])]
    result, taken = replanned(call, first, reports, 520)
    assert {(name[1:4], crane) for name, (crane, _) in done(result.plan).items()} == {("002", "QC1"), ("010", "QC2")}
    assert "4 containers went by another crane" in taken.notes[0]
    assert {lift.crane for lift in lifts(call, taken.keep.plan) if lift.task.bay == 3} == {"QC2"}


def test_reports_that_follow_the_plan_leave_each_share_of_a_bay_with_its_crane():
    call = small_call(off=deck(2, (82, 84)) + deck(10, (82, 84)) + deck(18, (82, 84)), cranes=2)
    result = planned(call, direction="up")
    assert {lift.crane for lift in lifts(call, result.plan, bay=3)} == {"QC1", "QC2"}
    for now in range(400, 3000, 400):
        shares = REPLANNING.shares(result.plan)
        result, taken = replanned(call, result, without_cranes(worked(call, result, now)), now)
        assert REPLANNING.shares(taken.keep.plan) == shares


def test_a_restow_goes_off_at_its_earlier_time_in_whatever_order_the_reports_come():
    call = small_call(off=["0020882"], stay=["0020884"], restow_overstows=True)
    first = planned(call)
    for times in ([100, 400], [400, 100], [400, 100, 400, 100]):
        result, _ = replanned(call, first, [Report("S0020884", time) for time in times], 500)
        assert [(lift.onto_ship, lift.end) for lift in lifts(call, result.plan) if lift.actual] == [(0, 100), (1, 400)]
    _, taken = replanned(call, result, [Report("S0020884", 250)], 500)
    assert [each.cause for each in taken.left_out] == ["unclear"]


def test_a_twin_that_is_reported_alone_leaves_the_other_on_the_list():
    call = small_call(off=["0010882", "0030882"], twin_lift=True)
    half, taken = replanned(call, planned(call), [Report("D0030882", 100)], 120)
    assert to_do(call, half.plan) == [("D0010882",)]
    assert "only their twin is reported" in taken.notes[0]
    whole, _ = replanned(call, half, [Report("D0010882", 230)], 300)
    assert [(len(lift.containers), lift.end) for lift in lifts(call, whole.plan)] == [(1, 100), (1, 230)]


def test_only_the_covers_that_the_moves_or_their_times_show_are_taken_as_lifted():
    call = small_call(off=["0020602", "0020202", "0020302"], on=["0020682"])
    first = planned(call)
    soon, _ = replanned(call, first, [Report("D0020202", 360)], 400)
    assert [lift.cover.name for lift in lifts(call, soon.plan) if lift.actual and lift.cover] == ["02 to 01"]
    late, _ = replanned(call, first, [Report("D0020202", 840)], 900)
    assert "02 open hatch" not in to_do(call, late.plan)
    hold = [Report("D0020602", 960), Report("D0020302", 1080), Report("L0020682", 1440)]
    loaded, _ = replanned(call, late, hold, 1450)
    assert to_do(call, loaded.plan) == ["02 close hatch"] * 2
    assert to_do(call, replanned(call, loaded, [], 3000)[0].plan) == []
    assert not any(
        impossible_lifts(call, each.plan) or doubts_in_brief(call, each.plan) for each in (soon, late, loaded)
    )
    undone, _ = replanned(call, soon, [Report("D0020202", 0, withdrawn=True)], 400)
    assert undone.plan.actual.moves == ()


def test_a_cover_that_another_crane_is_to_close_stays_on_the_list_until_that_crane_has_had_the_time():
    call = small_call(off=["0100202", *deck(2), *deck(18)], cranes=2)
    call = call.revised(tasks=[task.revised(crane=PINS.get(task.id, "QC2")) for task in call.tasks])
    first = planned(call, direction="up")
    closing = next(piece for piece in first.plan.work if piece.task == "10 close hatch")
    before, _ = replanned(call, first, worked(call, first, closing.start - 100), closing.start - 100)
    assert "D0100202" in done(before.plan) and "10 close hatch" in to_do(call, before.plan)
    after, _ = replanned(call, first, worked(call, first, closing.end), closing.end)
    assert done(after.plan)["10 close hatch"] == ("QC1", closing.end)


def test_a_move_under_one_that_is_not_reported_is_in_doubt_and_nothing_is_guessed():
    call = small_call(off=["0020882", "0020884"])
    result, _ = replanned(call, planned(call), [Report("D0020882", 200)], 300)
    assert to_do(call, result.plan) == [("D0020884",)]
    assert "a report may be missing" in done_out_of_turn(call, result.plan)[0]


def test_work_that_a_replan_kept_stays_unless_the_reports_go_back_over_it(call):
    kept = planned(call, Keep(planned(call).plan, 500))
    early = {ids for lift in lifts(call, kept.plan) if lift.end <= 500 for ids in (lift.containers[0].id,)}
    last = to_do(call, kept.plan)[-1][0]
    onward, _ = replanned(call, kept, [Report(last, 600)], 700)
    assert {move.container for move in onward.plan.actual.moves if move.assumed} == early
    for before in (kept, onward):
        overtaken, taken = replanned(call, before, [Report("D0020782", 110)], 700)
        assert not any(move.assumed for move in overtaken.plan.actual.moves)
        assert "do not bear out" in taken.notes[0]


def test_the_present_cannot_go_back_and_other_work_is_refused(call):
    result, _ = replanned(call, planned(call), [Report("D0020882", 100)], 600)
    with pytest.raises(InputError, match="taken in up to Mon 06:10"):
        take_in(call, result, [], 500)
    with pytest.raises(InputError, match="real moves up to 600"):
        planned(call, Keep(result.plan, 500))
    other = small_call(off=deck(2, (84,)) + deck(18), cranes=2)
    with pytest.raises(InputError, match="made for other work"):
        take_in(other, result, [], 700)
    with pytest.raises(PlanError, match="D0020882 was really lifted"):
        solvers.check(other, result.plan, result.settings)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda plan: plan["actual"]["moves"].append(plan["actual"]["moves"][0]), "lifted twice"),
        (lambda plan: plan["actual"]["moves"].pop(), "has really made 1 moves"),
        (lambda plan: plan["actual"]["moves"][0].update(end=700), "do not lie before"),
        (lambda plan: plan["actual"]["moves"][0].update(move=99), "no longer has it"),
        (lambda plan: plan["actual"].update(until=650), "is none of them"),
        (lambda plan: plan["work"][-1].update(end=9000), "but needs"),
    ],
)
def test_the_checker_holds_real_moves_to_the_work_and_the_rest_to_the_rules(call, spoil, cause):
    result, _ = replanned(call, planned(call), [Report("D0020882", 100), Report("D0020682", 300)], 600)
    plan = result.plan.to_dict()
    assert solvers.check(call, plan, result.settings) == result.figures
    spoil(plan)
    with pytest.raises(PlanError, match=cause):
        solvers.check(call, plan, result.settings)


def test_the_past_follows_its_containers_and_its_clock_times_into_a_changed_call(call):
    result, _ = replanned(call, planned(call), [Report("D0020482", 700)], 800)
    changed = small_call(off=deck(2, (82, 84)) + deck(18), cranes=2).revised(start="2027-03-01 06:05")
    past = carried_past(call, Keep(result.plan, 800), changed)
    assert (done(past), past.actual.until) == ({"D0020482": ("QC1", 400)}, 500)
    assert [lift.containers[0].id for lift in lifts(changed, past)] == ["D0020482"]
    with pytest.raises(PlanError, match="D0020482 in bay 02 is done, but is no longer in the call"):
        carried_past(call, Keep(result.plan, 800), small_call(off=deck(18), cranes=2))
    with pytest.raises(PlanError, match="before the new start"):
        carried_past(call, Keep(result.plan, 800), call.revised(start="2027-03-01 06:12"))


@pytest.mark.parametrize("seed", range(12))
def test_a_call_that_is_reported_to_its_end_lifts_each_container_once_and_never_impossibly(seed):
    draw, cargo = random.Random(seed), random_work(seed)
    options = {name: draw.random() < 0.5 for name in ("twin_lift", "dual_cycling", "restow_overstows")}
    call = built(cargo, cranes=2, **options)
    result = planned(call, direction="free", split=draw.random() < 0.7)
    containers, now, step = containers_lifted(call, result.plan), 0, result.figures["makespan"] / 4
    blocked = len(impossible_rows(work_list(call, result.plan), cargo))
    while to_do(call, result.plan):
        now += step
        reports = worked(call, result, now, draw.uniform(0.8, 1.3), draw)
        result, taken = replanned(call, result, without_cranes(reports), now)
        assert (taken.new, taken.left_out) == (len(reports), [])
        assert {(each.container, each.time, each.crane) for each in reports} <= {
            (move.container, move.end, move.crane) for move in result.plan.actual.moves
        }
        assert containers_lifted(call, result.plan) == containers
        assert len(impossible_rows(work_list(call, result.plan), cargo)) <= blocked
        assert now < 12 * step


def test_covers_that_are_switched_off_during_the_call_close_no_other_hatch():
    call = small_call(off=["0020202", "0020204", "0100202"])
    changed = reworked(call, options=options_of(call).revised(hatch_covers=False), begun={"02 open hatch": 1}).instance
    assert {task.bay for task in changed.tasks if task.type == "hatch"} == {1}
    assert impossible_lifts(changed, planned(changed).plan) == []
