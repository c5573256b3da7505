"""Cargo that arrives for another port, and that the departure plan does not have."""

import pytest

from tests.vessel.ships import BEFORE, HERE, NEXT, Unit, imported, moves, movins, plan, warned
from tests.vessel.stowages import work_list

BELOW = Unit("0020182", "PAPU0000011")
MISSING = Unit("0020184", "PAPU0000022", BEFORE, NEXT)
THROUGH = Unit("0140182", "PAPU0000033", BEFORE, NEXT)
LOADS = [Unit("0020182", "PAPU0000044", HERE, NEXT), Unit("0020184", "PAPU0000055", HERE, NEXT)]


def call(folder, departure, *more, arrival=(BELOW, MISSING, THROUGH), heads_for=HERE):
    files = plan(arrival, heads_for=heads_for), plan(departure, HERE, NEXT), *more
    return imported(folder, *files, ports=[HERE], restow_overstows=True, cranes=1)


def moves_of_missing(result):
    return [(kind, cell) for kind, name, cell in moves(result) if name == MISSING.id]


@pytest.mark.parametrize(
    ("departure", "reason"),
    [
        ([THROUGH], "missing from the departure plan"),
        ([THROUGH, *LOADS], "missing from the departure plan"),
        (LOADS, "gives their cells to others"),
        ([LOADS[0]._replace(cell="0010182", size="22G1"), LOADS[1]._replace(cell="0010184", size="22G1")], "to others"),
    ],
)
def test_it_is_discharged_with_a_warning(tmp_path, departure, reason):
    result = call(tmp_path, departure)
    assert moves_of_missing(result) == [("discharge", MISSING.cell)]
    assert any(reason in line and MISSING.id in line for line in result.warnings)
    assert [each.id for each in result.instance.staying] == [THROUGH.id]
    assert not any(row["warning"] for row in work_list(result.instance))


def test_a_plan_of_loads_leaves_it_on_board(tmp_path):
    assert moves_of_missing(call(tmp_path, LOADS[:1])) == [("back on", MISSING.cell), ("restow", MISSING.cell)]


def test_an_order_to_restow_it_goes_first(tmp_path):
    result = call(tmp_path, LOADS, movins(RES=[MISSING._replace(extra_segments=("RFF+DSI:0020282",))]))
    assert moves_of_missing(result) == [("back on", "0020282"), ("restow", MISSING.cell)]


def test_it_may_have_left_at_a_port_on_the_way(tmp_path):
    result = call(tmp_path, [THROUGH, *LOADS], heads_for="BEANR")
    assert moves_of_missing(result) == []
    assert warned(result, "taken to have left at an earlier port")
    assert not any(row["warning"] for row in work_list(result.instance))


def test_a_plan_that_lacks_most_through_cargo_is_partial(tmp_path):
    others = [Unit(f"010{row:02}82", f"OTHU00000{row:02}", BEFORE, NEXT) for row in range(1, 13)]
    result = call(tmp_path, [THROUGH], arrival=[BELOW, THROUGH, *others])
    assert (moves(result), len(result.instance.staying)) == ([("discharge", BELOW.id, BELOW.cell)], 13)
    assert warned(result, "lacks most of the cargo for other ports (12 containers)")


def test_an_order_that_loads_its_cell_is_pointed_out(tmp_path):
    result = imported(tmp_path, plan([BELOW, MISSING]), movins(LOA=LOADS), ports=[HERE], cranes=1)
    assert any("loaded though a container stays" in line and MISSING.cell in line for line in result.warnings)


@pytest.mark.parametrize("both_ways", [True, False])
def test_shifts_both_ways_may_need_a_free_direction(tmp_path, both_ways):
    fore = MISSING._replace(cell="0020182")
    departure = [fore._replace(cell=THROUGH.cell), THROUGH._replace(cell=fore.cell if both_ways else "0180182")]
    assert warned(call(tmp_path, departure, arrival=[fore, THROUGH]), "direction=free") == both_ways
