"""Each message is read by its own groups and for its own purpose."""

from itertools import permutations

import pytest

from portapp.files.vessel.cargo import normalise_id
from solvers import InputError
from tests.vessel.ships import (
    BEFORE,
    HERE,
    NEXT,
    Unit,
    cell_segments,
    counts,
    edi,
    imported,
    moves,
    movins,
    order,
    plan,
    warned,
)

A, B, C = Unit("0020182", "A"), Unit("0060284", "B"), Unit("0100104", "C")
LOADING = (f"LOC+9+{HERE}",)


def listed(action, *units):
    return sorted((action, unit.id, unit.cell) for unit in units)


@pytest.mark.parametrize(
    ("name", "document", "header", "action"),
    [
        *(("COPRAR", code, (f"LOC+11+{HERE}",), "discharge") for code in ("43", "118", "")),
        *(("COPRAR", code, LOADING, "load") for code in ("45", "121", "")),
        *(("COARRI", code, (f"LOC+9+{BEFORE}", f"LOC+11+{HERE}"), "discharge") for code in ("44", "98", "119")),
        *(("COARRI", code, (*LOADING, f"LOC+11+{NEXT}"), "load") for code in ("46", "122", "270")),
    ],
)
def test_each_container_of_an_order_keeps_its_cell(tmp_path, name, document, header, action):
    text = order([A, B, C], document, name=name, header=header)
    assert moves(imported(tmp_path, text, ports=[HERE])) == listed(action, A, B, C)
    assert imported(tmp_path, text).instance.name.endswith(HERE)
    with pytest.raises(InputError, match=f"Skipped the {name}, which is for NLRTM"):
        imported(tmp_path, text, ports=["BEANR"])


def test_a_container_without_a_cell_takes_no_neighbours(tmp_path):
    result = imported(tmp_path, order([A, B._replace(cell=""), C], name="COARRI"))
    assert moves(result) == listed("discharge", A, C)
    assert warned(result, "neither the COARRI nor a plan gives their cells: 1 (B)")


@pytest.mark.parametrize("direction", [1, -1])
def test_an_order_without_cells_takes_them_from_the_plan_and_adds_its_verified_weights(tmp_path, direction):
    weighed = [unit._replace(cell="", extra_segments=("MEA+AAE+VGM+KGM:30000",)) for unit in (A, B, C)]
    texts = plan([A, B._replace(target=NEXT)]), order(weighed)
    result = imported(tmp_path, *texts[::direction], ports=[HERE])
    assert moves(result) == listed("discharge", A, B)
    assert [box.weight for task in result.instance.tasks for box in task.containers] == [30, 30]
    assert result.instance.bay_names == ("02", "06")
    assert warned(result, "gives their cells: 1 (C)")


def test_a_load_order_without_cells_takes_none_from_the_arrival(tmp_path):
    loads = order([B._replace(cell="")], "121", header=LOADING, status="2")
    assert moves(imported(tmp_path, plan([A, B]), loads, ports=[HERE])) == listed("discharge", A, B)


@pytest.mark.parametrize(("off", "on"), [("RES", "LOA"), ("DIS", "RES"), ("SHI", "LOA")])
@pytest.mark.parametrize("direction", [1, -1])
def test_half_a_restow_may_stand_among_the_loads_or_discharges(tmp_path, off, on, direction):
    through = B._replace(target=NEXT)
    sections = [(off, [through]), (on, [through._replace(cell="0220682")])][::direction]
    result = imported(tmp_path, movins(**dict(sections)), ports=[HERE])
    assert moves(result) == [("back on", "B", "0220682"), ("restow", "B", "0060284")]
    assert not warned(result, "No container is loaded")


def test_a_container_is_not_loaded_before_it_is_discharged(tmp_path):
    text = movins(DIS=[B], LOA=[B._replace(cell="0220682", origin=HERE, target=NEXT)])
    discharge, load = imported(tmp_path, text, ports=[HERE]).instance.tasks
    assert load.after == (discharge.id,)


def test_a_plan_may_put_the_container_before_its_cell_but_not_now_and_then(tmp_path):
    groups = [[f"EQD+CN+{unit.id}", f"LOC+11+{HERE}", f"LOC+147+{unit.cell}"] for unit in (A, B)]
    assert moves(imported(tmp_path, edi("BAPLIE", "+1+9", [], groups[0] + groups[1]))) == listed("discharge", A, B)
    with pytest.raises(InputError, match="which cell is whose"):
        imported(tmp_path, edi("BAPLIE", "+1+9", [], ["EQD+CN+STRAY", *cell_segments(A), *cell_segments(B)]))


@pytest.mark.parametrize("status", ["5", "14"])
def test_a_restow_in_two_orders_goes_from_the_first_cell_to_the_second(tmp_path, status):
    off = order([A], status=status)
    on = order([A._replace(cell="0220682")], "121", header=LOADING, status=status)
    expected = [("back on", "A", "0220682"), ("restow", "A", "0020182")]
    assert moves(imported(tmp_path, off)) == [("back on", "A", "0020182"), expected[1]]
    for texts in (*permutations([off, on]), (plan([A._replace(target=NEXT)]), on)):
        assert moves(imported(tmp_path, *texts, ports=[HERE])) == expected


@pytest.mark.parametrize(("status", "warning"), [("4", "remain on board"), ("7", "were short-landed")])
def test_an_order_may_list_what_is_not_moved(tmp_path, status, warning):
    result = imported(tmp_path, order([A]) + order([B], status=status))
    assert moves(result) == listed("discharge", A)
    assert warned(result, warning)
    for unit in (B, B._replace(cell="")):
        assert moves(imported(tmp_path, plan([A, B]), order([unit], status=status))) == listed("discharge", A)


def test_a_restow_takes_its_new_cell_and_its_cargo_from_the_files(tmp_path):
    through = B._replace(target=NEXT, extra_segments=("TMP+2+-18:CEL",))
    orders = movins(RES=[through._replace(extra_segments=("RFF+DSI:0220682",))])
    result = imported(tmp_path, plan([A, through]), orders)
    assert moves(result) == [("back on", "B", "0220682"), ("discharge", "A", "0020182"), ("restow", "B", "0060284")]
    assert [box.temperature for task in result.instance.tasks for box in task.containers if box.id == "B"] == [-18, -18]


@pytest.mark.parametrize("number", ["B", ""])
def test_a_change_of_destination_goes_both_ways(tmp_path, number):
    change = B._replace(id=number)
    stays = imported(tmp_path, plan([A, B]), movins(COD=[change._replace(target=NEXT)]))
    comes_off = imported(tmp_path, plan([A, B._replace(target=NEXT)]), movins(COD=[change]))
    assert moves(stays) == listed("discharge", A)
    assert moves(comes_off) == listed("discharge", A, B)
    assert warned(stays, "Destinations changed")


def test_a_change_of_destination_calls_off_an_ordered_discharge(tmp_path):
    result = imported(tmp_path, movins(DIS=[A, B]), movins(COD=[B._replace(target=NEXT)]))
    assert moves(result) == listed("discharge", A)


MOVED = B._replace(cell="0140182")


@pytest.mark.parametrize("write", [order, plan])
@pytest.mark.parametrize(
    ("function", "units", "expected"),
    [
        ("5", [MOVED, C], [MOVED, C]),
        ("2", [C], [A, B, C]),
        ("4", [MOVED], [A, MOVED]),
        ("3", [B], [A]),
        ("3", [B._replace(id="")], [A]),
    ],
)
def test_a_later_message_revises_the_earlier_one(tmp_path, write, function, units, expected):
    first, second = write([A, B]), write(units, function=function)
    for texts in ([first + second], [first, second], [second, first]):
        assert moves(imported(tmp_path, *texts, ports=[HERE])) == listed("discharge", *expected)


def test_a_deletion_or_change_needs_no_cell(tmp_path):
    heavier = A._replace(cell="", extra_segments=("MEA+AAE+VGM+KGM:30000",))
    result = imported(
        tmp_path, order([A, B]), order([B._replace(cell="")], function="3"), order([heavier], function="4")
    )
    assert moves(result) == listed("discharge", A)
    assert result.instance.tasks[0].containers[0].weight == 30


def test_a_revision_touches_only_its_own_message(tmp_path):
    loads = order([C._replace(id="L")], "121", header=LOADING)
    texts = order([A], number="7"), order([B], number="8"), loads
    rest = [*listed("discharge", B), ("load", "L", C.cell)]
    assert moves(imported(tmp_path, *texts, order([], function="1", number="7"))) == rest
    by_reference = order([], function="1", number="9", header=[f"LOC+11+{HERE}", "RFF+ACW:7"])
    assert moves(imported(tmp_path, *texts, by_reference)) == rest
    replacement = order([A._replace(cell="0300182")], function="5", number="9")
    assert moves(imported(tmp_path, *texts, replacement)) == [("discharge", "A", "0300182"), *rest]


def test_revisions_follow_their_dates(tmp_path):
    def at(hour, units, function):
        return plan(units, function=function, header=[f"DTM+137:270301{hour}00:201"])

    for texts in permutations([at("08", [A], "9"), at("09", [B], "5"), at("10", [C], "5")]):
        assert moves(imported(tmp_path, *texts)) == listed("discharge", C)


@pytest.mark.parametrize(
    "texts", [[order([A]), order([], function="1")], [order([A], function="1")], [plan([A], function="3")]]
)
def test_nothing_is_planned_from_a_cancellation_or_deletion(tmp_path, texts):
    with pytest.raises(InputError, match=r"is a (cancellation|deletion), and no container is left"):
        imported(tmp_path, *texts)


def test_an_addition_alone_is_named(tmp_path):
    assert warned(imported(tmp_path, order([A], function="2")), "may not be the whole call")


@pytest.mark.parametrize(
    "text", ["TBN", "tba", "T.B.N", "TBN 12", "TBD001", "N/A", "DUMMY", "XXXXXXXXXXX", "PAPU0000000", "0", "???"]
)
def test_a_placeholder_is_no_number(text):
    assert normalise_id(text) == ""


@pytest.mark.parametrize("text", ["TBNU1234567", "NILU0000013", "PAPU0000010", "A", "10"])
def test_a_number_is_no_placeholder(text):
    assert normalise_id(text) == text


@pytest.mark.parametrize("number", ["TBN", "BOOKED"])
def test_a_number_that_many_share_joins_no_containers(tmp_path, number):
    first, second = ([Unit(f"{bay:03}0{row}82", number, HERE, NEXT) for row in (1, 2)] for bay in (2, 6))
    assert counts(imported(tmp_path, movins(LOA=first), movins(LOA=second)).instance) == {"load": 4}


def test_flats_in_a_bundle_are_one_lift(tmp_path):
    flats = [Unit("0020182", name, size="42P3", weight="5000", extra_segments=("FTX+CLR+++BD",)) for name in "XYZ"]
    attached = plan([flats[0]._replace(weight="15000")]).replace("+++5'", "+++5'EQA+CN+Y'EQA+CN+Z'")
    unmarked = [flat._replace(extra_segments=()) for flat in flats]
    attached_and_listed = plan(unmarked).replace("+++5'", "+++5'EQA+CN+Y'EQA+CN+Z'", 1)
    for text in (plan(flats), attached, attached_and_listed):
        (task,) = imported(tmp_path, text).instance.tasks
        assert (task.moves, [(box.id, box.bundled, box.weight) for box in task.containers]) == (
            1,
            [("X", ("Y", "Z"), 15)],
        )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (plan([A]).replace("0020182::5", "020140301::87"), "Ro/Ro positions"),
        (plan([A]).replace("0020182", "HOLD-2"), "no cell that reads as bay, row and tier.*HOLD-2"),
        (plan([A._replace(origin="", target="")]), r"gives no container a port.*move_type"),
        (order([A], name="CODECO"), r"CODECO message \(a gate report\), which PortApp does not read"),
        (order([A._replace(cell="")], name="COARRI"), "COARRI report without stowage cells"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        imported(tmp_path, text, ports=[HERE])
    assert "column" not in str(refusal.value)


def test_a_message_of_another_type_beside_a_plan_is_named(tmp_path):
    result = imported(tmp_path, plan([A]) + order([B], name="VERMAS"))
    assert moves(result) == listed("discharge", A)
    assert warned(result, "1 (VERMAS)")
