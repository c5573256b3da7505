"""An open call is put in order again, and its cranes have rates."""

import pytest

import solvers
from portapp.files.json_files import load_instance
from portapp.kinds.quay.call.rates import draft_with_rates, with_rates
from portapp.kinds.quay.call.reworking.rework import options_of, reworked, work_of
from portapp.kinds.quay.incidents import REPLANNING
from portapp.kinds.replanning import Incidents
from solvers import InputError
from solvers.quay.adjust import with_task_split
from solvers.quay.crane import Rates
from solvers.quay.fleet import with_one_more
from tests.quay.calls import call as abstract_call
from tests.vessel.ships import BEFORE, HERE, NEXT, Unit, imported, moves, plan, warned
from tests.vessel.stowages import built, one_after_another, ship, work, work_list
from tests.vessel.test_cargo import SAMPLE

HOLD = ["0060202", "0060204", "0060402", "0060404"]
WORK = work(["0020182", "0020382", "0090182", "0110182", *HOLD], HOLD)
OPTIONS = {"cranes": 2, "twin_lift": True, "dual_cycling": True}


@pytest.fixture
def call():
    return built(WORK, **OPTIONS)


def edited(call, name, **changes):
    return call.revised(tasks=[task.revised(**changes) if task.id == name else task for task in call.tasks])


def times(call):
    return {task.id: task.time for task in call.tasks}


def changed(call, **options):
    return reworked(call, options=options_of(call).revised(**options))


def test_a_deckhouse_moves_the_cranes_and_the_rail_with_their_bays(call):
    cranes = [call.cranes[0].revised(breaks=[(60, 120)]), call.cranes[1]]
    result = changed(call.revised(name="Ours", cranes=cranes, rail=(0, 4)), deckhouse=6)
    new = result.instance
    assert new.bay_names == ("02", "06", "deckhouse", "10")
    assert ([crane.bay for crane in new.cranes], new.rail, new.obstacles[0].bay) == ([1, 4], (0, 5), 3)
    assert (new.name, new.cranes[0].breaks, options_of(new).deckhouse) == ("Ours", ((60, 120),), 6)
    assert result.warnings == []


def test_cranes_keep_their_margin_when_an_obstacle_goes(call):
    call = changed(call, deckhouse=2).instance
    call = call.revised(cranes=[call.cranes[0], call.cranes[1].revised(bay=3)])
    new = reworked(call, work=work_of(call)._replace(ship=ship())).instance
    assert [crane.bay for crane in new.cranes] == [1, 3]


def test_pins_pairs_and_orders_stay_where_their_tasks_do(call):
    call = edited(edited(call, "02 discharge deck", crane="QC1", after=["06 open hatch"]), "06 dual hold", crane="QC2")
    call = call.revised(apart=[("02 discharge deck", "06 open hatch"), ("02 discharge deck", "06 dual hold")])
    assert (reworked(call).instance, reworked(call).warnings) == (call, [])
    result = changed(call, dual_cycling=False)
    assert (result.instance.tasks[0], result.instance.apart) == (call.tasks[0], call.apart[:1])
    assert warned(result, "Pins that are lost, since their task is gone: 1 (06 dual hold to QC2)")
    assert warned(result, "no longer kept apart")


def test_a_task_added_by_hand_is_kept_or_reported(call):
    lashing = {"id": "unlash", "bay": 3, "time": 900, "after": ["02 discharge deck"]}
    call = edited(call.revised(tasks=[*call.tasks, lashing]), "10 discharge deck twin", after=["unlash"])
    result = changed(call, deckhouse=2)
    assert result.instance.tasks[-1] == call.tasks[-1].revised(bay=4)
    assert result.instance.tasks[-2].after == ("unlash",)
    assert result.warnings == ["Tasks added by hand, which are kept as they are: 1 (unlash)"]
    result = reworked(call, work=work(HOLD, on_ship=ship(bays=(2, 6))))
    assert warned(result, "dropped, since the ship no longer has their bay: 1 (unlash)")


def test_lost_edits_are_named(call):
    split, _ = with_task_split(call, one_after_another(call), "02 discharge deck", 1)
    cases = {
        "time was changed by hand": edited(call, "02 discharge deck", time=999),
        "energy was changed by hand": edited(call, "02 discharge deck", energy=1),
        "order was loosened by hand": edited(call, "06 close hatch", after=[]),
        "split, renamed or moved by hand": split,
        "Hatch tasks that were removed": call.revised(tasks=[task for task in call.tasks if "close" not in task.id]),
        "Obstacles that were set by hand": call.revised(obstacles=[{"bay": 7, "time": 60}]),
        "Bay numbers that were changed": call.revised(bay_names=["a", "b", "c"]),
    }
    for text, by_hand in cases.items():
        result = reworked(by_hand)
        assert result.instance == call
        assert [text in warning for warning in result.warnings] == [True]


def test_an_option_for_reading_files_is_said_to_have_no_effect(call):
    result = changed(call, plan="departure")
    assert (result.instance, result.warnings) == (
        call,
        ["The option plan is not changed, since it applies only to an import"],
    )


def test_a_restow_to_another_bay_still_waits_for_its_first_half(tmp_path):
    before, after = (
        [Unit(cell, "TBN", BEFORE, NEXT) for cell in cells]
        for cells in (["0020182", "0140182"], ["0100182", "0140182"])
    )
    call = imported(tmp_path, plan(before), plan(after, HERE, NEXT), ports=[HERE]).instance
    assert call.tasks[1].after == ("02 restow off deck",)
    off, on = work_of(call).moves
    assert off.box is on.box
    assert reworked(call).instance == call


def test_a_restow_that_does_not_wait_is_impossible(tmp_path):
    before, after = ([Unit(cell, "SHIFTED", BEFORE, NEXT)] for cell in ("0020182", "0100182"))
    call = imported(tmp_path, plan(before), plan(after, HERE, NEXT), ports=[HERE]).instance
    hasty = call.revised(tasks=[call.tasks[1].revised(after=()), call.tasks[0]])
    assert [row["warning"] for row in work_list(hasty)] == ["it has not been lifted off yet", ""]


def test_a_call_from_before_ships_were_kept():
    old = load_instance(SAMPLE)
    result = changed(old, side="starboard")
    assert old.ship is None
    assert result.instance.bay_names == old.bay_names
    assert moves(result) == moves(type(result)(old, [], []))
    assert warned(result, "does not list all the cargo that stays")


def test_an_abstract_call_cannot_be_reworked():
    with pytest.raises(InputError, match="describes no ship"):
        reworked(abstract_call())


def test_rates_go_before_times():
    call = built(WORK, **OPTIONS, lift_time=500, rates="30; 26", twin_rates=20, dual_rates="45 45")
    assert call.cranes[1].rates == Rates(single=26, twin=20, dual=45)
    assert times(call) == {
        "02 discharge deck": (240, 277),
        "06 open hatch": 480,
        "06 discharge hold": (240, 277),
        "06 dual hold": 320,
        "06 load hold": (240, 277),
        "06 close hatch": 480,
        "10 discharge deck twin": 180,
    }


@pytest.mark.parametrize(
    ("rates", "cause"),
    [("30;28;25", "rates lists 3 rates for 2 cranes"), ("fast", "moves an hour"), ("30;0", "from 1 to 3600")],
)
def test_bad_rates(rates, cause):
    with pytest.raises(InputError, match=cause):
        built(WORK, **OPTIONS, rates=rates)


def test_one_crane_gets_new_rates(call):
    slower = with_rates(call, "QC2", Rates(single=24))
    assert times(slower) == times(built(WORK, **OPTIONS, rates="30;24"))
    assert (reworked(slower).instance, reworked(slower).warnings) == (slower, [])
    assert changed(slower, twin_rates="20").instance.cranes[1].rates == Rates(single=24, twin=20)
    assert with_rates(slower, "QC2", None) == call
    with pytest.raises(InputError, match="no crane 'QC9'"):
        with_rates(call, "QC9", None)


def test_new_rates_leave_other_times_alone(call):
    call = edited(
        call.revised(tasks=[*call.tasks, {"id": "unlash", "bay": 1, "time": 900}]), "10 discharge deck twin", time=99
    )
    draft = call.to_dict()
    draft["tasks"][0] = draft["tasks"][0] | {"time": "soon"}
    retimed = {task["id"]: task["time"] for task in draft_with_rates(draft, 0, Rates(single=20))["tasks"]}
    assert [retimed[name] for name in ("02 discharge deck", "06 load hold", "10 discharge deck twin", "unlash")] == [
        "soon",
        [360, 240],
        99,
        900,
    ]


def test_rates_time_an_abstract_call():
    call = abstract_call()
    retimed = with_rates(call, call.cranes[0].id, Rates(single=30))
    assert [(task.time_on(0), task.time_on(1)) for task in retimed.tasks] == [
        (120 * task.moves, task.time_on(1)) for task in call.tasks
    ]


def test_a_further_crane_has_the_rates_of_its_neighbour():
    call = built(WORK, **OPTIONS, rates="30;24")
    joined = REPLANNING.apply(call, solvers.solve(call).plan, Incidents(now=100, by_machine={}, added=1))
    for more in (with_one_more(call), joined):
        assert more.tasks[0].time == (240, 300, 300)
        assert (reworked(more).instance, reworked(more).warnings) == (more, [])
