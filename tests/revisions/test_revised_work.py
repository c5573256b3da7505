"""What a revised file does to a call's moves."""

import pytest

from portapp.files.notes import Notes
from portapp.kinds.quay.call.sources import stowages_as_sent
from portapp.kinds.quay.revision.history import as_of
from portapp.kinds.quay.revision.reading import read_revised
from portapp.kinds.quay.revision.recognition import recognise
from solvers import InputError
from tests.revisions.calls import (
    DISCHARGES,
    LOADS,
    THROUGH,
    arrival,
    call_of,
    changes_of,
    departure,
    moves_of,
    name,
    on,
    tasks_in,
    through,
    updated,
    written,
)
from tests.vessel.ships import HERE, imported, movins, order

LATE = on("0060184", 16)


def _load_list(units, titles="Container,Cell,Move"):
    return "\n".join([titles, *(f"{unit.id},{unit.cell},Load" for unit in units), ""])


def _load_order(units, **fields):
    return order(units, "121", **{"header": [f"LOC+9+{HERE}"], **fields})


def _recognised(folder, call, content):
    sources = read_revised([written(folder, content)], call)
    return recognise(call, sources, stowages_as_sent(sources, Notes()))


def _voyage(content, number):
    return content.replace("TDT+20+1+", f"TDT+20+{number}+")


def test_a_revision_is_known_by_ship_and_voyage(tmp_path):
    call = call_of(tmp_path, _voyage(arrival(), "031W"), _voyage(departure(), "032E"))
    assert (call.source.vessel, call.source.voyages_in, call.source.voyages_out) == ("MØN", ("031W",), ("032E",))
    verdicts = {
        _voyage(departure(), "032E"): "repeat",
        _voyage(departure(LOADS), "32-e"): "revision",
        _voyage(departure(), "033W"): "other",
        _voyage(departure(), "032E").replace("MØN", "FANØ"): "other",
        _voyage(departure(), "TBN"): "assumed",
        _voyage(arrival(LOADS, leaves="GBFXT", heads_for="USNYC"), "032E"): "other",
        _load_list(LOADS): "assumed",
        _load_list([LATE]): "doubtful",
    }
    assert [_recognised(tmp_path, call, content).verdict for content in verdicts] == list(verdicts.values())


def test_what_is_not_known_of_the_voyage_is_said(tmp_path):
    inbound = call_of(tmp_path, _voyage(arrival(), "031W"))
    outbound = _voyage(departure(), "032E")
    assert "come as voyage 031W and to leave as 032E" in _recognised(tmp_path, inbound, outbound).text
    assert _recognised(tmp_path, inbound, _voyage(arrival(), "040W")).verdict == "other"
    assert updated(tmp_path, inbound, outbound).new.source.voyages_out == ("032E",)
    call = call_of(tmp_path)
    older = call.revised(
        source={key: getattr(call.source, key) for key in ("files", "ports", "all_loads", "all_cargo")}
    )
    shifted = departure([*LOADS, THROUGH[0], through("0140282", 91)])
    assert "the call has no voyage" in _recognised(tmp_path, older, shifted).text
    assert updated(tmp_path, older, shifted).new.tasks == updated(tmp_path, call, shifted).new.tasks


def test_the_difference_names_each_container(tmp_path):
    heavy = LOADS[0]._replace(weight="24000", extra_segments=("DGS+IMD+3+1203",))
    revised = [heavy, LOADS[1], LOADS[3], LOADS[4]._replace(cell="0060382"), LATE, *THROUGH]
    update = updated(tmp_path, call_of(tmp_path), departure(revised))
    assert changes_of(update) == [
        ("added", name(16)),
        ("changed", name(11)),
        ("moved", name(15)),
        ("removed", name(13)),
    ]
    details = next(change.details for change in update.changes if change.kind == "changed")
    assert details == ("weight 20 t to 24 t", "dangerous goods none to 3 UN 1203")
    assert update.new.revision == 1 and update.changed_tasks == ("02 load hold", "02 load deck", "06 load deck")


@pytest.mark.parametrize("form", [departure, lambda units: movins(LOA=units), _load_order, _load_list])
def test_a_new_list_of_loads_leaves_the_discharge_alone(tmp_path, form):
    call = call_of(tmp_path)
    update = updated(tmp_path, call, form([*LOADS[:-1], LATE]))
    assert changes_of(update) == [("added", name(16)), ("removed", name(15))]
    assert update.new.staying == call.staying and tasks_in(update.new, "02") == tasks_in(call, "02")


def test_the_departure_completes_a_call_that_had_only_its_arrival(tmp_path):
    shifted = departure([*LOADS, THROUGH[0], through("0060382", 91)])
    update = updated(tmp_path, call_of(tmp_path, arrival()), shifted)
    assert update.new.tasks == call_of(tmp_path, arrival(), shifted).tasks
    assert "14 restow off deck" in tasks_in(update.new, "06")[-1].after + tasks_in(update.new, "06")[0].after
    assert updated(tmp_path, update.new, departure()).new.tasks == call_of(tmp_path).tasks


def test_what_only_an_order_says_outlasts_a_new_plan(tmp_path):
    call = call_of(tmp_path, arrival(), movins(LOA=LOADS, DIS=[THROUGH[1]], RES=[THROUGH[0]]))
    assert changes_of(updated(tmp_path, call, arrival([*DISCHARGES[1:], *THROUGH]))) == [("removed", name(1))]


def test_a_discharge_that_an_order_calls_off_stays_on_board(tmp_path):
    update = updated(tmp_path, call_of(tmp_path), order(DISCHARGES[:2]))
    assert changes_of(update) == [("removed", name(3))]
    assert name(3) in [box.id for box in update.new.staying]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (departure([LATE], function="2"), [("added", 16)]),
        (departure([LOADS[4]], function="3"), [("removed", 15)]),
        (departure([LOADS[4]._replace(cell="0060382", origin="", target="")], function="4"), [("moved", 15)]),
        (departure([on("0060282", 16)]).replace("BGM++", "BGM+659+"), [("added", 16), ("removed", 15)]),
        (_load_order([LATE], function="2"), [("added", 16)]),
        (_load_order([LOADS[4]._replace(cell="")], function="3"), [("removed", 15)]),
        (_load_order([unit._replace(cell="") for unit in LOADS[:4]]), [("removed", 15)]),
        (_load_list([LATE]), [("added", 16)]),
        (order(DISCHARGES[:2], "98", name="COARRI"), []),
    ],
)
def test_an_amendment_changes_only_what_it_names(tmp_path, content, expected):
    update = updated(tmp_path, call_of(tmp_path), content)
    assert changes_of(update) == [(kind, name(number)) for kind, number in expected]


def test_the_planner_can_say_whether_a_list_is_whole(tmp_path):
    call = call_of(tmp_path)
    assert len(updated(tmp_path, call, _load_list([LATE]), scope="replace").changes) == 6
    assert updated(tmp_path, call, departure(LOADS[:2]), scope="amend").new is call


def test_one_line_s_order_leaves_the_other_lines_alone(tmp_path):
    orders = [
        _load_order(units, header=[f"LOC+9+{HERE}", f"NAD+CF+{line}"])
        for units, line in ((LOADS[:3], "AAA"), (LOADS[3:], "BBB"))
    ]
    revised = _load_order(LOADS[:2], header=[f"LOC+9+{HERE}", "NAD+CF+AAA"])
    assert changes_of(updated(tmp_path, call_of(tmp_path, *orders), revised)) == [("removed", name(13))]


def test_a_list_does_not_erase_cargo_that_it_is_silent_on(tmp_path):
    call = call_of(tmp_path, departure([LOADS[0]._replace(extra_segments=("DGS+IMD+3+1203",)), *LOADS[1:]]))
    assert updated(tmp_path, call, _load_list(LOADS)).new is call
    assert updated(tmp_path, call, _load_list([unit._replace(id="") for unit in LOADS])).new is call


def test_columns_mean_what_they_meant_at_the_import(tmp_path):
    titles = "Container,Wohin,Move"
    call = imported(tmp_path, _load_list(LOADS, titles), columns={"cell": "Wohin"}, keep_source=True, cranes=1).instance
    assert changes_of(updated(tmp_path, call, _load_list([*LOADS, LATE], titles))) == [("added", name(16))]


def test_a_bay_summary_is_compared_by_its_counts(tmp_path):
    call = imported(tmp_path, "Bay,Discharge,Load\n2,5,3\n6,4,0\n10,0,7\n", keep_source=True, cranes=1).instance
    update = updated(tmp_path, call, "Bay,Discharge,Load\n2,5,3\n6,2,1\n10,0,7\n")
    assert changes_of(update) == [("added", ""), ("removed", ""), ("removed", "")]
    assert tasks_in(update.new, "10") == tasks_in(call, "10")


def test_a_cancellation_that_names_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match="without naming its containers"):
        updated(tmp_path, call_of(tmp_path), _load_order([], function="1"))


def test_what_the_planner_has_set_is_kept(tmp_path):
    call = call_of(tmp_path, cranes=2, start="2027-03-01 08:00", due="20 h", lift_time=100)
    edits = {
        "06 load deck": {"crane": "QC2", "time": 300},
        "10 discharge deck": {"after": ["06 load deck"], "time": 77},
    }
    tasks = [task.revised(**edits.get(task.id, {})) for task in call.tasks]
    lashing = {"id": "lashing", "bay": 2, "time": 600, "after": ["06 load deck"]}
    cranes = [call.cranes[0].revised(breaks=[(600, 900)]), call.cranes[1]]
    call = call.revised(tasks=[*tasks, lashing], cranes=cranes, apart=[("lashing", "02 load deck")])
    new = updated(tmp_path, call, departure([*LOADS, LATE, *THROUGH])).new
    for field in ("cranes", "start", "due", "apart", "name"):
        assert getattr(new, field) == getattr(call, field)
    loading, by_hand = tasks_in(new, "06")[::-1]
    assert (loading.moves, loading.crane, loading.time, by_hand) == (3, "QC2", 450, call.tasks[-1])
    assert tasks_in(new, "10") == tasks_in(call, "10") and new.source.options == call.source.options


def test_a_ship_without_a_profile_grows_with_its_cargo(tmp_path):
    call = call_of(tmp_path, departure(LOADS[3:]))
    new = updated(tmp_path, call, departure(LOADS)).new
    assert new.bay_names == ("02", "06") and new.cranes[0].bay == call.cranes[0].bay + 1
    earlier = as_of(new, 0)
    assert (earlier.bay_names, earlier.cranes, moves_of(earlier)) == (call.bay_names, call.cranes, moves_of(call))
    with pytest.raises(InputError, match="revision 1 of the call, and the call is at 0"):
        as_of(call, 1)
