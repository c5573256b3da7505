"""The Excel workbook, read back by another library."""

from datetime import datetime, timedelta

import openpyxl
import pytest

from portapp.files.excel_out import Sheet, write_workbook
from portapp.kinds.quay.paperwork.workbook import sheets
from solvers import InputError
from tests.app.helpers import read_csv
from tests.paperwork.calls import box, one_bay, result_of, small_call, task


def written(work, folder):
    write_workbook(folder / "plan.xlsx", sheets(work.instance, result_of(work)))
    return openpyxl.load_workbook(folder / "plan.xlsx")


def table(tab):
    """The cells under the frozen titles, by those titles."""
    titles, *rows = tab.iter_rows(min_row=tab[tab.freeze_panes].row - 1)
    return [{title.value: cell for title, cell in zip(titles, row, strict=True)} for row in rows]


def values(row, *titles):
    return tuple(row[title].value for title in titles)


def test_the_overview_counts_each_cranes_work(tmp_path):
    book = written(small_call(), tmp_path)
    assert book.sheetnames == ["Overview", "QC1", "QC2"]
    first, second = table(book["Overview"])
    titles = "Crane", "End", "Lifts", "Discharge", "Load", "Covers", "Cannot be made", "Bays in order"
    assert values(first, *titles) == ("QC1", datetime(2027, 3, 2, 0, 44), 12, 7, 2, 2, 1, "02, 06")
    assert values(second, "Lifts", "Cannot be made", "Bays in order") == (1, 0, "06")
    assert "Starboard side to the quay" in [cell.value for cell in book["Overview"]["A"]]


def test_a_cranes_sheet_has_times_numbers_and_texts_as_such(tmp_path):
    tab = written(small_call(time_zone="Europe/Amsterdam"), tmp_path)["QC1"]
    rows = table(tab)
    expected = 1, datetime(2027, 3, 1, 23, 50), "02", "0020484", -18
    assert values(rows[0], "No.", "Start", "Bay", "Cell", "Reefer") == expected
    rows = [row for row in rows if row["No."].value]  # without the pauses
    assert [row["No."].value for row in rows] == [1, 2, 2, *range(3, 13)]
    assert [row["No."].value for row in rows if row["Cell"].font.bold] == [12]
    assert "0060384" in rows[-1]["Warning"].value
    assert (tab.page_setup.orientation, tab.page_setup.fitToHeight) == ("landscape", 0)
    assert tab.print_title_rows and tab.auto_filter.ref


def test_without_a_start_times_are_elapsed_and_tasks_are_named(tmp_path):
    (row,) = table(written(one_bay({"id": "a", "bay": 1, "time": 90_000}), tmp_path)["QC1"])
    assert values(row, "End", "Task") == (timedelta(hours=25), "a")


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "+31", "007", "mailto:a", "<r>x</r>", "<b>&"])
def test_text_stays_text(tmp_path, text):
    (row,) = table(written(one_bay(task("a", 1, "load", [box("0020482", id=text)])), tmp_path)["QC1"])
    assert (row["Container"].value, row["Container"].data_type, row["Container"].hyperlink) == (text, "s", None)


@pytest.mark.parametrize(
    ("first", "second", "names"),
    [
        ("overview", "History", ["overview (2)", "History (2)"]),
        ("A/B", "a:b", ["A_B", "a_b (2)"]),
        ("'", "'x'", ["Sheet", "x"]),
        ("x" * 40 + "1", "x" * 40 + "2", ["x" * 31, "x" * 27 + " (2)"]),
    ],
)
def test_any_crane_gets_a_sheet_with_its_whole_name_in_it(tmp_path, first, second, names):
    book = written(small_call(first, second), tmp_path)
    assert book.sheetnames[1:] == names
    assert [book[name]["A1"].value.split(" · ")[0] for name in names] == [first, second]


def test_a_text_too_long_for_excel_is_refused(tmp_path):
    with pytest.raises(InputError, match="sheet A, row 3: a text is longer"):
        write_workbook(tmp_path / "a.xlsx", [Sheet(name="A", heading="A", titles=["a"], rows=[["x" * 40_000]])])
    assert not (tmp_path / "a.xlsx").exists()


def test_the_command_writes_the_rows_of_the_work_list(portapp, call_file, tmp_path):
    excel, csv = tmp_path / "plan.xlsx", tmp_path / "plan.csv"
    assert (
        portapp("solve", call_file(), "--method", "balance", "--excel", excel, "--csv", csv, "--by", "container")[0]
        == 0
    )
    book = openpyxl.load_workbook(excel)
    rows = [(name, *values(row, "No.", "Task")) for name in "AB" for row in table(book[name])]
    assert rows == [(row["crane"], int(row["sequence"]), row["task"]) for row in read_csv(csv)]


@pytest.mark.parametrize(("name", "words"), [("plan.xls", "must end in .xlsx"), ("no/plan.xlsx", "does not exist")])
def test_a_bad_name_is_refused_before_the_solve(portapp, call_file, tmp_path, name, words):
    code, printed = portapp("solve", call_file(), "--excel", tmp_path / name)
    assert code == 2
    assert words in printed and "status" not in printed


def test_other_kinds_have_no_workbook(portapp, tmp_path):
    assert portapp("generate", "loading", "--out", tmp_path / "loading.json")[0] == 0
    code, printed = portapp("solve", tmp_path / "loading.json", "--excel", tmp_path / "plan.xlsx")
    assert code == 2
    assert "is for quay instances" in printed
