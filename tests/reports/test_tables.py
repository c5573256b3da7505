from datetime import datetime

import pytest
import xlsxwriter

import solvers
from portapp.files.csv_out import write_csv
from portapp.kinds.quay.reports.reading import NoReport, Unfinished, read_reports
from portapp.kinds.quay.work_list import by_container
from solvers import InputError
from solvers.quay.lifts import lifts
from tests.reports.calls import A, B, C, D, call, noted, read, times


@pytest.mark.parametrize(
    "text",
    [
        f"container,time\n{A},600\n{B},750",
        f"Moves made\n\nCntr No.;Completed at\n{A};01.03.2027 06:10\npapu 000000-2;01.03.2027 06:12:30\nTotal;2\n",
        f"Date,Time,Unit\n3/1/2027,06:10,{A}\n,6:12:30 AM,{B}\n",
        f"Unit,Start time,Planned end,End time\n{A},06:08,06:02,06:10\n{B},06:10,06:04,06:12:30\n",
        f"container,end,actual\n{A},1,600\n{B},2,750\n",
        f"container,end,done\n{A},600,x\n{C},700,\n{B},750,yes\n",
        f"container,end,done\n{A},600,reported\n{B},750,\n",
        f"Box\tTime (min)\n{A}\t10\n{B}\t12,5\n",
        f"Ref,MoveTime\n{A},2027-03-01T06:10:00\n{B},20270301061230\n",
        f"container,time\n{A},46447.256944444\n{B},46447.258680556\n",
    ],
)
def test_titles_and_times_are_read_loosely(tmp_path, text):
    assert times(read(tmp_path, text)) == [(A, 600), (B, 750)]


def test_further_columns_and_headings(tmp_path):
    rows = f"{A},600,1,20182,D,\nQC2\n{B},700,,Y-12,on,\n{C},800,QC9,,,L\n{D},,,,load,cancelled\n"
    found = read(tmp_path, "container,time,crane,position,move,status\n" + rows)
    assert [(report.crane, report.cell, report.onto_ship, report.withdrawn) for report in found.reports] == [
        ("QC1", "0020182", False, False),
        ("QC2", "", True, False),
        ("QC9", "", None, False),
        ("QC2", "", True, True),
    ]
    assert found.reports[1].place == "file0.txt, row 4"


def test_rows_that_report_no_move_are_named(tmp_path):
    found = read(tmp_path, f"container,time,move\n{A},600,\n{B},,\n,700,\n{C},800,yard move\n{D}\n")
    assert times(found) == [(A, 600)]
    assert [one.report.place[-5:] for one in found.unusable] == ["row 3", "row 4", "row 5", "row 6"]
    assert noted(found, f"{B} has no time (file0.txt, row 3)")


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        (f"container,time\n{A},soon\n", InputError, "row 2, column 'time' must be a number of seconds"),
        (f"container,time\n{A},2027-03-01\n", InputError, "row 2, column 'time': .* without the time of day"),
        (f"container,time\n{A},06:10\n{B},1530\n", InputError, "row 3, .*clock time 15:30"),
        (f"container,time\n{A},06:10\n{B},06:1", Unfinished, "row 3, .*cut off"),
        (f"container,time\n{A},06:10\nPAPU00", Unfinished, "row 3 is shorter"),
        (f"container;time\n{A};120,5\n{B};1.241\n", InputError, "row 3, .*could mean 1241"),
        (f"container,gate in\n{A},06:10\n", NoReport, "no column is headed time"),
    ],
)
def test_bad_tables_are_refused_with_the_place(tmp_path, text, error, words):
    with pytest.raises(error, match=words):
        read(tmp_path, text)


def test_clock_times_run_on_past_midnight_and_may_be_early(tmp_path):
    found = read(tmp_path, f"container,time\n{A},05:50\n{B},13:00\n{C},20:00\n{D},03:00\n{A},06:10\n")
    assert [time / 60 for _, time in times(found)] == [-10, 420, 840, 1260, 1450]


def test_the_plan_and_the_other_rows_tell_the_day_of_a_clock_time(tmp_path):
    instance = call(moves=1)
    instance = instance.revised(tasks=[task.revised(time=13 * 3600) for task in instance.tasks])
    plan = solvers.solve(instance, "balance").plan  # A and C end at 19:00, and B and D at 08:00 the next day

    def hours(rows, **options):
        found = read(tmp_path, f"container,time\n{rows}", instance=instance, plan=plan, **options)
        return [report.time / 3600 for report in found.reports]

    assert hours(f"{B},09:00\n") == [27]
    assert hours(f"{B},09:00\n", now=4 * 3600) == [3]
    assert hours(f"{A},09:00\n{B},10:00\n{C},11:00\n") == [3, 4, 5]


def test_the_repeated_hour_is_placed_by_the_order_of_the_rows(tmp_path):
    instance = call(start="2027-10-31T01:00", time_zone="Europe/Amsterdam")
    clocks = zip((A, B, C, D), ("02:10", "02:55", "02:05", "03:00"), strict=True)
    text = "container,time\n" + "".join(f"{name},2027-10-31 {clock}\n" for name, clock in clocks)
    found = read(tmp_path, text, instance=instance)
    assert [time / 60 for _, time in times(found)] == [70, 115, 125, 180] and noted(found, "summer time")


@pytest.mark.parametrize("separator", [",", ";"])
@pytest.mark.parametrize(
    "clock", [{}, {"start": None}, {"start": "2027-10-31T02:40+02:00", "time_zone": "Europe/Amsterdam"}]
)
def test_the_work_list_is_a_report(tmp_path, clock, separator):
    instance = call(**clock)
    instance = instance.revised(tasks=[*instance.tasks, {"id": "cover", "bay": 1, "type": "hatch", "time": 240.125}])
    plan = solvers.solve(instance, "balance").plan
    write_csv(tmp_path / "list.csv", by_container(instance, plan), separator)
    found = read_reports([tmp_path / "list.csv"], instance)
    assert {report.container: (round(report.time), *report[2:5]) for report in found.reports} == {
        box.id: (round(lift.end), lift.onto_ship, box.cell, lift.crane)
        for lift in lifts(instance, plan)
        for box in lift.containers
    }
    assert noted(found, "hatch covers") and not found.unusable


def test_a_workbook_with_a_sheet_for_each_crane(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "moves.xlsx", {"default_date_format": "dd/mm/yyyy hh:mm"}) as book:
        for name, container, minute in (("QC1", A, 10), ("QC2", B, 20)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Container", "Time"])
            sheet.write_row(1, 0, [container, datetime(2027, 3, 1, 6, minute)])
        book.add_worksheet("Remarks").write(0, 0, "Wind")
    found = read_reports([tmp_path / "moves.xlsx"], call())
    assert times(found) == [(A, 600), (B, 1200)] and [report.crane for report in found.reports] == ["QC1", "QC2"]
    assert noted(found, "Remarks")
    with pytest.raises(Unfinished):
        read(tmp_path, (tmp_path / "moves.xlsx").read_bytes()[:2000])
