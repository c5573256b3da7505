"""What the sequence sheets and the lists of warnings say."""

from dataclasses import replace

import solvers
from portapp.kinds.quay import work_list
from portapp.kinds.quay.paperwork.bay_plans import bay_plans
from portapp.kinds.quay.paperwork.notices import warning_lists
from portapp.kinds.quay.paperwork.numbered import NumberedPlan, number_ranges
from portapp.kinds.quay.paperwork.sequence import sequence_sheets
from tests.paperwork.calls import box, one_bay, small_call, task
from tests.quay.calls import call


def sheet_of(work, crane=0, pages=None):
    return list(sequence_sheets(work, pages or {}))[crane]


def columns(sheet, *titles):
    return [tuple(line.cells.get(title, "") for title in titles) for line in sheet.lines]


def line_of(sheet, numbers):
    (line,) = (line for line in sheet.lines if line.cells.get("Nos.") == numbers)
    return line


def test_a_sheet_has_the_work_and_all_that_interrupts_it_in_order():
    assert columns(sheet_of(small_call()), "Nos.", "From", "To", "Bay", "Work") == [
        ("1", "Mon 23:50", "Mon 23:52", "02", "Discharge deck"),
        ("", "Mon 23:52", "Tue 00:02", "02", "Break"),
        ("2–3", "Tue 00:02", "Tue 00:06", "02", "Discharge deck"),
        ("4", "Tue 00:06", "Tue 00:10", "02", "Open cover"),
        ("5", "Tue 00:10", "Tue 00:12", "02", "Discharge hold"),
        ("6–8", "Tue 00:12", "Tue 00:18", "02", "Dual cycle hold"),
        ("9", "Tue 00:18", "Tue 00:22", "02", "Close cover"),
        ("10", "Tue 00:22", "Tue 00:24", "02", "Restow on, deck"),
        ("", "Tue 00:24", "Tue 00:30", "", "Boom up"),
        ("", "Tue 00:30", "Tue 00:40", "06", "Wait"),
        ("11–12", "Tue 00:40", "Tue 00:44", "06", "Discharge deck"),
        ("", "", "", "", "Total"),
    ]


def test_the_counts_tell_lifts_from_containers():
    titles = "Lifts", "Discharge", "Load", "Restow", "20 ft", "40 ft", "Twins", "Duals"
    counts = columns(sheet_of(small_call()), *titles)
    assert counts[2] == ("2", "2", "", "1", "2", "1", "1", "")
    assert counts[5] == ("3", "1", "2", "", "", "3", "", "1")
    assert counts[-1] == ("12", "7", "2", "2", "2", "9", "1", "1")


def test_the_remarks_name_covers_special_cargo_and_obstacles():
    sheet = sheet_of(small_call())
    assert line_of(sheet, "1").cells["Remarks"] == "Reefer: no. 1"
    assert line_of(sheet, "2–3").cells["Remarks"] == "Dangerous (class 3, 8): no. 2\nRestow: no. 3"
    assert line_of(sheet, "4").cells["Remarks"] == "Rows 04 to 02"
    assert line_of(sheet, "5").cells["Remarks"] == "Out of gauge: no. 5"
    assert ("Boom up", "Pass the deckhouse with the boom raised: 6 min") in columns(sheet, "Work", "Remarks")


def test_both_cranes_are_told_of_a_handover():
    work = small_call()
    assert "over from QC2, which stops here at Mon 23:52" in line_of(sheet_of(work), "11–12").cells["Remarks"]
    assert "over to QC1, which begins at Tue 00:40" in line_of(sheet_of(work, 1), "1").cells["Remarks"]


def test_an_impossible_lift_is_on_the_sheet_and_in_the_list_under_its_number_in_the_work_list():
    work = small_call()
    titles, *rows = work_list.by_container(work.instance, work.plan)
    (row,) = (row for row in (dict(zip(titles, row, strict=True)) for row in rows) if row["warning"])
    assert (row["crane"], row["sequence"], row["cell"]) == ("QC1", 12, "0060382")
    assert [line.alert for line in sheet_of(work).lines if line.alert] == [f"Cannot be made, no. 12: {row['warning']}"]
    assert columns(next(warning_lists(work)), "Crane", "No.", "Cell") == [("QC1", "12", "0060382")]


def test_a_step_gives_each_reason_once_and_leaves_many_to_the_bay_plan():
    stack = [box(f"00201{tier}") for tier in (88, 86, 84, 82)]
    work = one_bay(task("a", 1, "discharge", stack), staying=[box("0020190")])
    assert line_of(sheet_of(work), "1–4").alert == "Cannot be made, nos. 1–4: under the container in cell 0020190"
    rows = "02", "01", "03", "05"
    tier = [box(f"002{row}82") for row in rows]
    work = one_bay(task("a", 1, "discharge", tier), staying=[box(f"002{row}84") for row in rows])
    assert line_of(sheet_of(work), "1–4").alert == "Cannot be made, nos. 1–4: the bay plan says why"
    assert columns(next(warning_lists(work)), "Cell") == [(container["cell"],) for container in tier]


def test_many_lifts_with_one_reason_share_a_line():
    stack = [box(f"00201{tier}") for tier in range(92, 72, -2)]
    work = one_bay(task("a", 1, "discharge", stack), staying=[box("0020194")])
    reason = "under the container in cell 0020194"
    assert columns(next(warning_lists(work)), "No.", "Container", "Why") == [
        ("1–10", "10 containers", reason.capitalize())
    ]
    assert [line.alert for line in next(bay_plans(work)).special.lines] == [f"Cannot be made, nos. 1–10: {reason}"]


def test_a_lift_to_check_is_not_called_impossible():
    work = one_bay(task("a", 1, "discharge", [box("0020182")]))
    work.lifts[0] = work.lifts[0]._replace(caution="cargo may stand on the cover")
    (listing,) = warning_lists(work)
    assert (listing.title, columns(listing, "Why")) == ("Lifts to check", [("Cargo may stand on the cover",)])
    line = line_of(sheet_of(work), "1")
    assert (line.alert, line.cells["Remarks"]) == ("", "Check first, no. 1: cargo may stand on the cover")


def test_a_replan_divides_a_step():
    sheet = sheet_of(replace(small_call(), replanned_at=1400))
    assert columns(sheet, "Nos.", "Work")[5:8] == [
        ("6", "Dual cycle hold"),
        ("", "Replanned"),
        ("7–8", "Dual cycle hold"),
    ]


def test_a_call_without_cargo_or_start_has_tasks_and_elapsed_times():
    work = one_bay({"id": "a", "bay": 1, "moves": 3, "time": 18}, {"id": "b", "bay": 1, "time": 3600})
    sheet = sheet_of(work)
    assert columns(sheet, "Nos.", "To", "Work")[:2] == [("1–3", "0:00:18", "Task a"), ("4", "1:00:18", "Task b")]
    assert sheet.filled_columns == ["Nos.", "From", "To", "Bay", "Work", "Lifts", "Remarks"]


def test_a_plan_of_over_a_week_has_dates():
    work = one_bay({"id": "a", "bay": 1, "time": 8 * 86_400}, start="2027-03-01T06:00")
    assert columns(sheet_of(work), "From", "To")[0] == ("01 Mar 06:00", "09 Mar 06:00")


def test_a_crane_without_work_gets_a_sheet_that_says_so():
    instance = call(tasks=[{"id": "a", "bay": 1, "time": 4}])
    sheet = sheet_of(NumberedPlan(instance, solvers.solve(instance, "balance").plan), 1)
    assert (sheet.title, sheet.notes, sheet.lines) == (
        "B: sequence sheet",
        ["This crane has no work in this plan."],
        [],
    )


def test_number_ranges():
    assert number_ranges([9, 3, 4, 5, 4, 11, 12]) == "3–5, 9, 11–12"
