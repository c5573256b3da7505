"""Which port, terminal and side of the call a plan shows, and which date belongs to it."""

from itertools import permutations

import pytest

from portapp.kinds.quay.call.ports import look_alike
from solvers import InputError
from tests.vessel.ships import BEFORE, HERE, NEXT, Unit, counts, edi, imported, moves, order, plan, warned

OFF = Unit("0020182", "OFF")
ON = Unit("0060182", "ON", HERE, NEXT)
THROUGH = Unit("0100182", "THROUGH", BEFORE, NEXT)
OLD = Unit("0140182", "OLD", HERE, NEXT)


def said(result, text):
    return any(text in line for line in result.summary)


@pytest.mark.parametrize(
    ("leaves", "heads_for", "expected", "conclusion"),
    [
        (BEFORE, HERE, {"discharge": 1}, "is the arrival at NLRTM, since it leaves DEHAM for NLRTM"),
        (BEFORE, "", {"discharge": 1}, "is the arrival at NLRTM, since it leaves DEHAM"),
        ("", HERE, {"discharge": 1}, "is the arrival at NLRTM, since that is its next port"),
        (HERE, NEXT, {"discharge": 1, "load": 1}, "is the departure from NLRTM"),
        ("NLRTMQS", NEXT, {"discharge": 1, "load": 1}, "is the departure from NLRTM"),
        ("RTM", "", {"discharge": 1, "load": 1}, "is the departure from NLRTM"),
        ("", "", {"discharge": 1, "load": 1}, "does not say which port it leaves"),
        ("XXXXX", "*****", {"discharge": 1, "load": 1}, "does not say which port it leaves"),
        ("PLANNER", "", {"discharge": 1, "load": 1}, "does not say which port it leaves"),
    ],
)
def test_only_a_plan_that_may_leave_this_port_has_loads(tmp_path, leaves, heads_for, expected, conclusion):
    result = imported(tmp_path, plan([OFF, ON, THROUGH], leaves, heads_for), ports=[HERE])
    assert counts(result.instance) == expected
    assert said(result, conclusion)
    assert warned(result, "from the last round: 1 (ON)") == ("load" not in expected)


def test_the_planner_can_overrule_a_wrong_header(tmp_path):
    text = plan([ON, THROUGH])
    with pytest.raises(InputError, match=r"is the arrival.*on board already.*--set plan=departure"):
        imported(tmp_path, text, ports=[HERE])
    assert moves(imported(tmp_path, text, ports=[HERE], plan="departure")) == [("load", "ON", "0060182")]


def test_a_round_trip_is_discharged_on_arrival_and_loaded_on_departure(tmp_path):
    both = [Unit("0020182", "ROUND", HERE, HERE)]
    assert counts(imported(tmp_path, plan(both), ports=[HERE]).instance) == {"discharge": 1}
    assert counts(imported(tmp_path, plan(both, HERE, NEXT), ports=[HERE]).instance) == {"load": 1}


def test_cargo_for_an_earlier_call_is_no_overstow(tmp_path):
    text = plan([OFF, Unit("0020184", "TOP", BEFORE, "BEANR")], heads_for="BEANR")
    result = imported(tmp_path, text, ports=[HERE], restow_overstows=True)
    assert counts(result.instance) == {"discharge": 1}
    assert warned(result, "calls at BEANR first")


def test_cargo_of_the_last_round_can_be_an_overstow(tmp_path):
    text = plan([OFF, OLD._replace(cell="0020184")])
    assert counts(imported(tmp_path, text, restow_overstows=True).instance) == {"discharge": 1, "restow": 2}


@pytest.mark.parametrize(
    "headers", [((BEFORE, HERE), (HERE, NEXT)), ((BEFORE, HERE),) * 2, ((HERE, ""),) * 2, (("", ""),) * 2]
)
@pytest.mark.parametrize("direction", [1, -1])
def test_two_plans_show_the_call_whatever_their_headers_and_order(tmp_path, headers, direction):
    transshipped = Unit("0180182", "FROM AFAR", "NOBGO", NEXT)
    before = plan([OFF, THROUGH, OLD], *headers[0])
    after = plan([ON, THROUGH._replace(cell="0220182"), OLD, transshipped], *headers[1])
    assert moves(imported(tmp_path, *[before, after][::direction], ports=[HERE])) == [
        ("back on", "THROUGH", "0220182"),
        ("discharge", "OFF", "0020182"),
        ("load", "FROM AFAR", "0180182"),
        ("load", "ON", "0060182"),
        ("restow", "THROUGH", "0100182"),
    ]


def test_two_plans_without_numbers_or_without_ports(tmp_path):
    def pair(**blank):
        before, after = (
            [unit._replace(**blank) for unit in units] for units in ([OFF, THROUGH, OLD], [ON, THROUGH, OLD])
        )
        return imported(tmp_path, plan(before), plan(after, HERE, NEXT))

    assert moves(pair(id="TBN")) == [("discharge", "", "0020182"), ("load", "", "0060182")]
    assert moves(pair(origin="", target="")) == [("discharge", "OFF", "0020182"), ("load", "ON", "0060182")]


def test_an_arrival_plan_of_the_discharge_alone_makes_no_loads_of_through_cargo(tmp_path):
    through = [Unit(f"010{row:02}82", f"T{row}", BEFORE, NEXT) for row in range(12)]
    result = imported(tmp_path, plan([OFF]), plan([ON, *through], HERE, NEXT))
    assert counts(result.instance) == {"discharge": 1, "load": 1}
    assert warned(result, "only part of the ship: 12")


def test_two_versions_of_an_arrival_are_no_restow_and_the_later_holds(tmp_path):
    first = plan([OFF, THROUGH, OLD, Unit("0220182", "DROPPED")], header=["DTM+137:2703010800:201"])
    second = plan([OFF, THROUGH._replace(cell="0180182"), OLD], header=["DTM+137:2703010900:201"])
    for texts in permutations([first, second]):
        result = imported(tmp_path, *texts)
        assert moves(result) == [("discharge", "OFF", "0020182")]
        assert warned(result, "Two versions of one plan")


def test_plans_of_other_calls_are_skipped(tmp_path):
    earlier = plan([OFF._replace(cell="0300182"), THROUGH], "SEGOT", BEFORE)
    later = plan([ON], NEXT, "USNYC")
    for texts in permutations([earlier, plan([OFF, THROUGH]), plan([ON, THROUGH], HERE, NEXT), later]):
        result = imported(tmp_path, *texts, ports=[HERE])
        assert moves(result) == [("discharge", "OFF", "0020182"), ("load", "ON", "0060182")]
        assert warned(result, "which leaves SEGOT") and warned(result, "leaves GBFXT after this call")


def test_transshipment_is_a_discharge_and_an_onward_port_is_none(tmp_path):
    units = [
        THROUGH._replace(extra_segments=(f"LOC+13+{HERE}",)),
        OLD._replace(origin=BEFORE, extra_segments=(f"LOC+152+{HERE}",)),
    ]
    assert moves(imported(tmp_path, plan(units))) == [("discharge", "THROUGH", "0100182")]


def terminal_plan(**header):
    units = [OFF, OFF._replace(cell="0060182", id="SOUTHERN"), OFF._replace(cell="0100182", id="ANY")]
    target = f"LOC+11+{HERE}:139:6"
    return (
        plan(units, **header)
        .replace(f"{target}'", f"{target}+NORTH:ZZZ'", 1)
        .replace(f"{target}'", f"{target}+SOUTH'", 1)
    )


def test_cargo_for_two_terminals_is_named_and_one_can_be_chosen(tmp_path):
    result = imported(tmp_path, terminal_plan())
    assert counts(result.instance) == {"discharge": 3}
    assert warned(result, "2 terminals of NLRTM, and all of it is planned: NORTH (1), SOUTH (1)")
    chosen = imported(tmp_path, terminal_plan(), terminal="south")
    assert [name for _, name, _ in moves(chosen)] == ["ANY", "SOUTHERN"]
    assert said(chosen, "arrival at NLRTM, terminal SOUTH")
    with pytest.raises(InputError, match="no container names the terminal WEST"):
        imported(tmp_path, terminal_plan(), terminal="WEST")


def test_the_header_names_the_terminal(tmp_path):
    shifting = terminal_plan(leaves=f"{HERE}+SOUTH", heads_for=f"{HERE}+NORTH")
    result = imported(tmp_path, shifting, ports=[HERE])
    assert [name for _, name, _ in moves(result)] == ["ANY", "OFF"]
    assert said(result, "arrival at NLRTM, terminal NORTH")


@pytest.mark.parametrize("code", ["NLRTMQS", "RTM", "NLROT", "NLRMT", "NLRTN", "NLRT", "BERTM"])
def test_a_near_miss_is_named(tmp_path, code):
    text = plan([OFF, THROUGH._replace(target=code)])
    assert warned(imported(tmp_path, text, ports=[HERE]), f"{code} looks like the chosen port NLRTM")
    assert not warned(imported(tmp_path, text, ports=[HERE, code]), "looks like")
    with pytest.raises(InputError, match="NLRTM looks like the chosen port"):
        imported(tmp_path, plan([OFF]), ports=[code])


@pytest.mark.parametrize("codes", [("USLGB", "USLAX"), ("NLRTM", "NLAMS"), ("DEHAM", "DEBRV"), ("EMPTY", "EMPTI")])
def test_other_ports_are_no_near_miss(codes):
    assert not look_alike(*codes)


@pytest.mark.parametrize(
    ("date", "start"),
    [
        ("2707021400:201", "2027-07-02 14:00"),
        ("202707021400:203", "2027-07-02 14:00"),
        ("202707021400:201", "2027-07-02 14:00"),
        ("202707021400", "2027-07-02 14:00"),
        ("2707021400:203", "2027-07-02 14:00"),
        ("270702140000:202", "2027-07-02 14:00"),
        ("20270702140000:204", "2027-07-02 14:00"),
        ("2707021400GMT:301", "2027-07-02 16:00"),
        ("202707021400UTC:303", "2027-07-02 16:00"),
        ("202707021400?+08:303", "2027-07-02 08:00"),
        ("202707021400-0330:205", "2027-07-02 19:30"),
        ("270702:101", None),
        ("2027070214:203", None),
        ("2713021400:201", None),
    ],
)
def test_dates_in_every_format(tmp_path, date, start):
    text = plan([OFF], header=["DTM+137:2707010800:201", f"DTM+132:{date}"])
    result = imported(tmp_path, text, time_zone="Europe/Amsterdam")
    clock = result.instance.clock
    assert (clock and f"{clock:%Y-%m-%d %H:%M}") == start
    assert warned(result, "without a readable time") == (start is None)
    assert said(result, "which the file gives as the ship's arrival") == (start is not None)


def test_an_order_may_date_both_ends_of_the_voyage(tmp_path):
    header = [f"LOC+11+{HERE}", "DTM+132:202703020600:203", f"LOC+9+{BEFORE}", "DTM+178:202702270600:203"]
    result = imported(tmp_path, order([OFF], header=[*header, "DTM+133:202702281800:203"]))
    assert f"{result.instance.start:%d %b %H:%M}" == "02 Mar 06:00"
    assert not warned(result, "before it arrives")


def test_each_date_belongs_to_its_port(tmp_path):
    def start(text, port):
        time = imported(tmp_path, text, ports=[port]).instance.start
        return time and time.day

    dates = ["DTM+178:2703010600:201", "DTM+133:2703020600:201", "DTM+132:2703040600:201"]
    old = plan([ON], HERE, NEXT, header=dates)
    assert (start(old, HERE), start(old, NEXT)) == (1, 4)
    new = plan([ON], HERE, "", header=[dates[1], f"LOC+61+{NEXT}", "DTM+178:2703040600:201"], version="31")
    assert (start(new, HERE), start(new, NEXT)) == (None, 4)
    assert start(order([OFF], header=[f"LOC+11+{HERE}", dates[2]]), HERE) == 4
    header = [f"LOC+5+{HERE}", f"LOC+61+{NEXT}", "DTM+132:2703010600:201", dates[1]]
    assert start(edi("MOVINS", "+1+9", header, ["HAN+LOA", "LOC+147+0020182", "EQD+CN+A"]), HERE) == 1


@pytest.mark.parametrize("typed", ["2027-03-02 06:15", "02.03.2027 06:15", "2-Mar-27 6:15 AM", "06:15"])
def test_a_typed_start_outranks_the_arrival(tmp_path, typed):
    result = imported(tmp_path, plan([OFF], header=["DTM+132:2703020400:201"]), start=typed)
    assert result.instance.start.isoformat() == "2027-03-02T06:15:00"
    assert not said(result, "the ship's arrival")


def test_a_doubtful_start_is_asked_about(tmp_path):
    with pytest.raises(InputError, match="start: does 0615 mean the clock time 06:15"):
        imported(tmp_path, plan([OFF]), start="0615")


def test_ports_in_two_countries_get_a_note(tmp_path):
    text = plan([OFF, THROUGH])
    assert warned(imported(tmp_path, text, ports=[HERE, NEXT]), "in different countries")
    assert not warned(imported(tmp_path, text, ports=[HERE, "NLRTMQS"]), "in different countries")


def test_an_arrival_plan_from_an_earlier_port_says_that_it_may_change(tmp_path):
    assert said(imported(tmp_path, plan([OFF], BEFORE, "BEANR"), ports=[HERE]), "its next port is BEANR, where")


def test_the_summary_counts_what_is_left_in_the_way(tmp_path):
    text = plan([OFF, Unit("0020184", "ABOVE", BEFORE, NEXT)])
    assert said(imported(tmp_path, text, ports=[HERE]), "In the way and not restowed: 1 container;")
    assert not said(imported(tmp_path, text, ports=[HERE], restow_overstows=True), "In the way")
