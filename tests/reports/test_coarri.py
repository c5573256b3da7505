import os
from pathlib import Path

import pytest

from portapp.kinds.quay.reports.reading import NoReport, Unfinished, is_report, read_reports
from solvers import InputError
from tests.reports.calls import A, B, C, call, coarri, group, noted, read, times
from tests.vessel.ships import baplie

AMSTERDAM = {"time_zone": "Europe/Amsterdam"}


def ship(name, call_sign=""):
    return {"name": name, "call_sign": call_sign, "bays": [{"name": "02", "numbers": [2]}]}


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ("202703010610:203", 600),
        ("20270301061030:204", 630),
        ("202703010510UTC:303", 600),
        ("202703010710?+02:303", 600),
        ("20270301061030CET:304", 630),
        ("202703010550:203", -600),
    ],
)
def test_times_are_read_in_each_format(tmp_path, written, seconds):
    assert times(read(tmp_path, coarri(group(A, written)), instance=call(**AMSTERDAM))) == [(A, seconds)]


def test_a_call_without_a_zone_takes_an_offset_for_its_own_but_not_universal_time(tmp_path):
    found = read(tmp_path, coarri(group(A, "202703010610?+01:303")))
    assert times(found) == [(A, 600)] and noted(found, "no time zone")
    with pytest.raises(InputError, match=r"segment 4: .*set Time zone"):
        read(tmp_path, coarri(group(A, "202703010610UTC:303")))
    with pytest.raises(InputError, match="needs a start of work"):
        read(tmp_path, coarri(group(A)), instance=call(start=None))


def test_direction_cell_and_crane_are_read_where_they_are_given(tmp_path):
    restow = group(B, "202703010620:203", "LOC+147+020182", "RFF+DSI:0060184", "FTX+AAI+++CRANE QC02", status="5")
    found = read(tmp_path, coarri(group(A), restow) + coarri(restow, document="46", number="M2"))
    assert [(report.onto_ship, report.cell, report.crane) for report in found.reports] == [
        (False, "", ""),
        (False, "0020182", "QC2"),
        (True, "0060184", "QC2"),
    ]
    assert found.reports[0].place == "file0.txt, segment 4"


def test_containers_that_report_no_move_are_named(tmp_path):
    found = read(tmp_path, coarri(group(A, ""), group(B, "20270301:102"), group(C, status="7")))
    assert not found.reports and len(found.unusable) == 3
    assert noted(found, f"{A} has no time") and noted(found, f"{B} has no readable time")
    assert noted(found, f"{C} is among those that were short-landed")


FIRST, SECOND = coarri(group(A), group(B)), coarri(group(C), number="M2")


@pytest.mark.parametrize(
    ("revision", "effect"),
    [
        (coarri(function="1"), [(A, "withdrawn"), (B, "withdrawn")]),
        (coarri(number="M3", function="1", header=["RFF+ACW:M2"]), [(C, "withdrawn")]),
        (coarri(group(B, ""), number="M3", function="3"), [(B, "withdrawn")]),
        (coarri(group(A, "202703010620:203"), function="5"), [(B, "withdrawn"), (A, 1200)]),
        (coarri(group(A, "202703010620:203"), number="M3", function="4"), [(A, 1200)]),
    ],
)
def test_a_later_message_undoes_only_what_it_names(tmp_path, revision, effect):
    assert times(read(tmp_path, FIRST, SECOND, revision)) == [(A, 600), (B, 600), (C, 600), *effect]
    assert times(read(tmp_path, revision, earlier=read(tmp_path, FIRST, SECOND).messages)) == effect


def test_a_cancellation_says_if_its_original_is_missing(tmp_path):
    found = read(tmp_path, SECOND, coarri(function="1"))
    assert times(found) == [(C, 600)] and noted(found, "cancels message M1, which was not read")


def test_a_file_that_is_read_again_does_not_bring_back_what_was_cancelled(tmp_path):
    earlier = read(tmp_path, FIRST, coarri(function="1")).messages
    assert dict(times(read(tmp_path, FIRST + SECOND, earlier=earlier))) == {A: "withdrawn", B: "withdrawn", C: 600}


def test_another_ship_is_never_mixed_in(tmp_path):
    other = SECOND.replace("MØN", "GREY HERON")
    found = read(tmp_path, FIRST + other, instance=call(ship=ship("Møn")))
    assert times(found) == [(A, 600), (B, 600)] and noted(found, "another ship: 1 (GREY HERON)")
    with pytest.raises(InputError, match="reports on GREY HERON, but this call is of Møn"):
        read(tmp_path, other, instance=call(ship=ship("Møn")))


def test_a_message_cut_off_anywhere_is_unfinished(tmp_path):
    for length in range(FIRST.index("BGM"), FIRST.index("UNT") + 3):
        with pytest.raises(Unfinished, match=r"file0\.txt: is cut off"):
            read(tmp_path, FIRST[:length])


def test_a_stowage_plan_is_no_report(tmp_path):
    with pytest.raises(NoReport, match="is a BAPLIE message"):
        read(tmp_path, baplie(), FIRST, FIRST[FIRST.index("BGM") :], "container,time\n")
    assert [is_report(tmp_path / f"file{number}.txt") for number in range(5)] == [False, True, True, False, False]


@pytest.mark.skipif("PORTAPP_DATA" not in os.environ, reason="needs the real vessel files")
def test_a_real_report():
    path = Path(os.environ["PORTAPP_DATA"]) / "vessels" / "cosco-africa-coarri.edi"
    found = read_reports([path], call(start="2016-02-03T09:00"))
    assert [report.onto_ship for report in found.reports] == [False] * 2 + [True] * 19
    assert found.reports[0][:4] == ("FCIU9908030", 780, False, "0380886")
