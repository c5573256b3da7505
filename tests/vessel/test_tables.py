import io
import zipfile

import openpyxl
import pytest
import xlwt

from portapp.files.examples import RESOURCES
from solvers import InputError
from tests.vessel.ships import cells, counts, imported, warned

LIST = """Container,Cell,Move,Weight
PAPU0000011,0020182,discharge,21.5
PAPU0000022,0060104,load,18
PAPU0000033,0140282,load,9
"""
SUMMARY = "Bay,Discharge,Load\n02,10,5\n06,0,7\n14,3,0\n"


def rows(text):
    return [line.split(",") for line in text.splitlines()]


def as_excel_stores(cell):
    return float(cell) if cell.replace(".", "").isdigit() else cell


def xlsx(**sheets):
    book = openpyxl.Workbook()
    file = io.BytesIO()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows(text):
            sheet.append([as_excel_stores(cell) for cell in row])
    book.save(file)
    return file.getvalue()


def xls(text):
    book = xlwt.Workbook()
    file = io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for r, row in enumerate(rows(text)):
        for c, cell in enumerate(row):
            sheet.write(r, c, as_excel_stores(cell))
    book.save(file)
    return file.getvalue()


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "code page and a title": lambda text: f"Ærø, Anlauf März\n\n{text}".encode("cp1252"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ",").replace(";10;", ";10,0;"),
    "stated separator": lambda text: "sep=|\n" + text.replace(",", "|"),
    "upper case": str.upper,
    "lower case": str.lower,
    "stray spaces": lambda text: text.replace(",", " ,\u00a0").replace("\n", " \r\n "),
    "quoted": lambda text: "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows(text)),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.strip,
    "empty rows and columns": lambda text: "\n" + text.replace("\n", ",,\n,,,,\n\n"),
    "header again": lambda text: text + text.splitlines()[0] + "\n",
    "total row": lambda text: text + "Total,13,12\n",
    "footer": lambda text: text + "\nPrinted on Monday\n",
    "lost zeros": lambda text: text.replace(",00", ",").replace(",0140", ",140").replace("\n0", "\n"),
    "columns turned round": lambda text: "".join(",".join(row[::-1]) + "\n" for row in rows(text)),
    "xlsx": lambda text: xlsx(Plan=f"Voyage 12\n{text}", Remarks="Call the agent"),
    "xls": xls,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("clean", [LIST, SUMMARY], ids=["list", "summary"])
def test_every_ordinary_form_gives_the_same_call(tmp_path, clean, form):
    assert imported(tmp_path, FORMS[form](clean)).instance == imported(tmp_path, clean).instance


@pytest.mark.parametrize(
    "text",
    [
        LIST.replace("Container,Cell,Move,Weight", "Cntr No.,Stowage Position,L/D,VGM (t)"),
        LIST.replace("Container,Cell,Move", "Contianer number,Bay,Type").replace("discharge", "D").replace("load", "L"),
        LIST.replace("0020182", "02-01-82").replace("discharge", "Import"),
        "Unit,Bay,Row,Tier,Operation\nPAPU 000001-1,2,1,82,DSCH\nPAPU0000022,6,1,4,LOAD\nPAPU0000033,14,2,82,LOAD\n",
        "Container,Cell\nDischarge\nPAPU0000011,0020182\nLoad\nPAPU0000022,0060104\nPAPU0000033,0140282\n",
        xlsx(
            Discharge="Container,Cell\nPAPU0000011,20182",
            Load="Container,Cell\nPAPU0000022,60104\nPAPU0000033,140282",
            Sums=SUMMARY,
        ),
    ],
    ids=range(6),
)
def test_other_ways_to_list_the_same_moves(tmp_path, text):
    found, expected = imported(tmp_path, text).instance, imported(tmp_path, LIST).instance
    assert cells(found) == cells(expected)
    assert [box.id for task in found.tasks for box in task.containers] == [row[0] for row in rows(LIST)[1:]]


def test_what_the_clean_tables_hold(tmp_path):
    assert cells(imported(tmp_path, LIST).instance) == {
        "02 discharge deck": ["0020182"],
        "06 open hatch": [],
        "06 load hold": ["0060104"],
        "06 close hatch": [],
        "14 load deck": ["0140282"],
    }
    summary = imported(tmp_path, SUMMARY).instance
    assert [(task.id, task.bay, task.moves) for task in summary.tasks] == [
        ("02 discharge", 1, 10),
        ("02 load", 1, 5),
        ("06 load", 2, 7),
        ("14 discharge", 4, 3),
    ]


@pytest.mark.parametrize("name", ["move-list", "bay-summary"])
def test_the_templates_import_without_a_warning(tmp_path, name):
    from_csv, from_xlsx = (
        imported(tmp_path, (RESOURCES / "templates" / f"{name}.{kind}").read_bytes()) for kind in ("csv", "xlsx")
    )
    assert (from_csv.instance, from_csv.warnings) == (from_xlsx.instance, [])


def test_bays_counted_1_2_3_are_positions(tmp_path):
    text = "bay,moves\n1,4\n2,5\n3,0\n4,7\n5,0\n,16\n"
    result = imported(tmp_path, text)
    assert ([task.bay for task in result.instance.tasks], result.instance.bays) == ([1, 2, 4], 5)
    assert all(warned(result, part) for part in ("crane positions", "shown as discharges", "total rows: 1"))


def test_a_total_column_is_not_counted_and_a_wrong_total_gives_a_warning(tmp_path):
    result = imported(tmp_path, "Bay,Discharge,Load,Total\n2,1,2,3\n6,3,4,7\nTotal,4,9,13\n")
    assert counts(result.instance) == {"discharge": 4, "load": 6}
    assert warned(result, "Totals that differ")


def test_ports_or_a_setting_stand_in_for_the_move_column(tmp_path):
    text = "Container,Cell,POL,POD\nA,0020182,DEHAM,NLRTM\nB,0020282,NLRTM,GBFXT\nC,0060282,DEHAM,GBFXT\n"
    assert counts(imported(tmp_path, text, ports=["NLRTM"]).instance) == {"discharge": 1, "load": 1}
    assert counts(imported(tmp_path, "Container,Cell\nA,0020182\n", move_type="load").instance) == {"load": 1}


def test_columns_can_be_named(tmp_path):
    expected = imported(tmp_path, LIST).instance
    odd = LIST.replace("Container,Cell,Move", "Kasten,Wo,Was")
    assert imported(tmp_path, odd, columns={"container": "kasten", "cell": "Wo", "move": "3"}).instance == expected
    bare = LIST.split("\n", 1)[1]
    assert (
        imported(tmp_path, bare, columns={"container": "1", "cell": "2", "move": "3", "weight": "4"}).instance
        == expected
    )


def far_cell():
    book = openpyxl.Workbook()
    file = io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(file)
    return file.getvalue()


def archive():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        zipped.writestr("plan.edi", "x")
    return file.getvalue()


REFUSED = {
    "row 3, column 'Move': 'lod?x' is not load": LIST.replace("load,18", "lod?x,18"),
    "row 2, column 'Cell': an empty cell is no bay": LIST.replace("0020182", ""),
    "Excel seems to have made it a date": LIST.replace("0020182", "1982-02-01"),
    "'1.200' is not a whole number": SUMMARY.replace("10", "1.200"),
    "'-3' is not a whole number": SUMMARY.replace("10", "-3"),
    "more columns than the header": SUMMARY.replace("10", "1,200"),
    "could each be 'Cell'": LIST.replace("Weight", "Position"),
    "no column holds the cell or the bay": "Name,Age\nx,3\n",
    "neither ports nor a column": "Container,Cell\nA,0020182\n",
    "looks cut off": LIST[:-12],
    "the file looks cut off": "Move,Cell\nload,0020182\nload,0060104\nload,014028",
    "quotation mark is not closed": LIST.replace("PAPU0000022", '"PAPU0000022'),
    "lists no moves": "Bay,Moves\n",
    "damaged, cut off or locked": xlsx(Plan=LIST)[:-200],
    "the limit is 10,000,000 cells": far_cell(),
    "no XLSX workbook": archive(),
    "limit of 100,000 containers": "Bay,Moves\n2,999999999\n",
    "not a text file": bytes(range(256)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_could_be_misread_is_refused_with_its_cause(tmp_path, cause):
    with pytest.raises(InputError) as error:
        imported(tmp_path, REFUSED[cause])
    assert cause in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "Bay;Disch 20;Disch 40';Load 20;Load 40 ft\n02;4;6;5;0\n06;;;3;4\n14;3;0;0;0\n",
        "Bay;Disch full;Disch empty;Disch;Load\n02;4;6;10;5\n06;0;0;0;7\n14;3;0;3;0\n",
        "Bay;Discharge;;Load;\n;20;40;20;40\n02;4;6;5;0\n06;0;0;3;4\n14;3;0;0;0\n",
        SUMMARY.replace("02", "01/03").replace("06", "05/06/07"),
    ],
    ids=range(4),
)
def test_other_ways_to_sum_up_the_same_bays(tmp_path, text):
    assert imported(tmp_path, text).instance == imported(tmp_path, SUMMARY).instance


def test_counts_are_never_dropped_and_cargo_that_stays_is_skipped(tmp_path):
    with pytest.raises(InputError, match="'Load from Hamburg' seems to count moves"):
        imported(tmp_path, "Bay,Discharge,Load from Hamburg\n2,3,4\n")
    result = imported(tmp_path, LIST + "PAPU0000044,0060182,ROB,3\n")
    assert (counts(result.instance), warned(result, "remain on board")) == ({"discharge": 1, "load": 2}, True)
