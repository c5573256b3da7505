"""Lists of jobs for a loading, a transport and a yard, as terminals write them."""

import io
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from portapp.files.json_files import load_instance, save
from portapp.kinds.registry import APP_KINDS
from tests.app.helpers import PATIENCE, click, open_import
from tests.vessel.test_tables import FORMS, xlsx

START = "2027-03-02 06:00"
STACKS = [{"id": "OLD1", "bay": 1, "row": 1, "tier": 1}]
LISTS = {
    "yard": "Job,Type,Mode,Size,ETA\nj1,in,truck,40,60.5\nj2,in,rail,20,900\n",
    "agv": "Container,QC,Move,Column,Block,Quay (s),Yard (s)\nx1,Q1,D,2,B1,60.5,20\nx2,Q1,L,4,B2,70,25\n",
    "loading": "Container,QC,ASC,ASC (s),Drive (s),QC (s)\nx1,QC1,S1,100,60.5,70\nx2,QC2,S3,90,61,75\n",
}


class RefusedError(Exception):
    pass


@pytest.fixture
def imported(portapp, tmp_path):
    """Imports into an empty terminal, and gives the instance and all that was printed."""

    def run(kind, content, *options, **changes):
        table, terminal = tmp_path / "list", tmp_path / "terminal.json"
        table.write_bytes(content if isinstance(content, bytes) else content.encode())
        save(terminal, APP_KINDS[kind].blank().revised(**changes))
        code, printed = portapp("import", table, "--into", terminal, "--out", terminal, *options)
        if code:
            raise RefusedError(printed)
        return load_instance(terminal), printed

    return run


def fields(instance, *keys):
    rows = APP_KINDS[instance.kind].tables[0].records(instance.model_dump())
    return [tuple(row[key] for key in keys) if len(keys) > 1 else row[keys[0]] for row in rows]


def workbook(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", LISTS)
def test_every_ordinary_form_gives_the_same_jobs(imported, kind, form):
    found, clean = imported(kind, FORMS[form](LISTS[kind]))[0], imported(kind, LISTS[kind])[0]
    assert str(found.to_dict()).lower() == str(clean.to_dict()).lower()


@pytest.mark.parametrize(
    "text",
    [
        "Job,Type,Vehicle,Size,Arrival time\na,inbound,truck,40,600\nb,inbound,rail,20,1200\nc,inbound,vessel,40,1800",
        "Order no,In/Out,Transport,Type,Appointment\na,IN,Lorry,40HC,06:10\n"
        "b,IN,Train,20',06:20\nc,IN,Barge,45G1,06:30",
        "ID,Direction,Carrier,MOT,ISO code,ETA (min)\na,I,MSC,Road,42R1,10\nb,I,ONE,R,2210,20\nc,I,HMM,Sea,L5G1,30",
        "Container,Move,Length (ft),Date,Time\na,Gate in,40 ft,2.3.2027,6:10\n"
        "b,Rail in,20 ft,,6:20\nc,Discharge,40,,6:30",
        "Unit,Category,By,Size,Slot\na,Export,Truck 7,40,06:10-06:40\n"
        "b,Export,Rail,,06:20-06:50\nc,Import,Ship,40,06:30-07:00",
        "Job,Type,Size,ETA\nTrucks\na,drop-off,40,10 min\nRail\nb,receive,20,20 min\nVessel\nc,unload,40,30 min",
        "Job,Type,Size,ETA,Licence plate,Train no\na,in,40,600,AB-12,\nb,in,20,1200,,4711\nc,in,40,1800,,",
        "Job,Type,Size,ETA,From,To\na,in,40,600,Truck,Yard\nb,in,20,1200,Rail,Yard\nc,in,40,1800,Vessel,Yard",
        "Unit,Move kind,ISO,ETA\na,RECV,45G1,600\nb,RDSC,22G1,1200\nc,DSCH,45G1,1800",
        "Auftrag,Art,Verkehrsträger,Größe,Ankunft\na,Anlieferung,LKW,40,600\nb,Eingang,Bahn,20,1200\n"
        "c,Eingang,Schiff,40,1800",
    ],
)
def test_columns_are_decided_by_title_and_values(imported, text):
    jobs = fields(imported("yard", text + "\n", start=START)[0], "id", "type", "carrier", "size", "arrival")
    assert jobs == [
        ("a", "inbound", "truck", 40, 600),
        ("b", "inbound", "rail", 20, 1200),
        ("c", "inbound", "vessel", 40, 1800),
    ]


def test_a_missing_carrier_is_found_in_the_row_or_given(imported):
    text = "Job,Type,Vehicle,Box size\na,in,HH-AB 123,40\nb,in,,20\nPage 1,printed today\n"
    assert fields(imported("yard", text)[0], "carrier", "size") == [("truck", 40), ("vessel", 20)]
    assert fields(imported("yard", text, "--set", "carrier=rail")[0], "carrier") == ["rail", "rail"]


def test_letters_and_numbers_of_other_columns_are_not_taken(imported):
    text = "Job,Type,Move,Status,Operator\na,R,in,E,4711\nb,D,in,E,4712\n"
    assert fields(imported("yard", text)[0], "type", "carrier", "operator_wait") == [("inbound", "vessel", 0)] * 2


def test_nothing_is_dropped_or_assumed_in_silence(imported):
    printed = imported("yard", "Job,Type,Reefer,Weight,Arrival,ETA,,Line,Seal\nj,in,Y,21,5,9,z,MSC,17\n")[1]
    for words in (
        "'Reefer' is not read",
        "(Weight, column 7, Line, Seal)",
        "'ETA' is not read",
        "to be vessel jobs",
        "as 20 ft",
    ):
        assert words in printed


@pytest.mark.parametrize(
    ("rows", "types"),
    [
        ("OLD1,Import,truck\nnew,Export,truck", ["outbound", "inbound"]),
        ("OLD1,Export,vessel\nnew,Import,vessel", ["outbound", "inbound"]),
        ("OLD1,Export,truck\nnew,Import,truck", ["outbound", "inbound"]),
        ("new,Import,vessel\nnew,Import,truck", ["inbound", "outbound"]),
        ("OLD1,Delivery,truck\nnew,Delivery,truck", ["outbound", "inbound"]),
    ],
)
def test_imports_and_exports_come_and_go_by_their_carrier_and_the_stacks(imported, rows, types):
    assert fields(imported("yard", f"Container,Type,Mode\n{rows}\n", containers=STACKS)[0], "type") == types


@pytest.mark.parametrize(
    ("text", "words", "option", "arrival"),
    [
        ("ETA\nj,in,0615", "row 2, column 'ETA': does 0615 mean the clock time", "--set bare_times=hhmm", 900),
        ("ETA\nj,in,0615", "--set bare_times", "--set bare_times=seconds", 615),
        ('ETA\nj,in,"1,200"', "could mean 1200 or 1.2", "--set decimal=point", 1200),
        ("ETA\nj,in,3.600", "could mean 3600 or 3.6", "--set decimal=comma", 3600),
        ("Slot\nj,in,7", "may be the arrival", "--column ignore=Slot", None),
        ("Stamp\nj,in,06:15", "may be the arrival", "--column arrival=Stamp", 900),
        ("Carrier\nj,in,MSC", "'MSC', which is not vessel or rail or truck", "--column ignore=Carrier", None),
        ("ETA\nj,in,2027-03-02 05:00", "before the start of work", "--set start=04:00", 3600),
    ],
)
def test_a_question_names_its_answer(imported, text, words, option, arrival):
    with pytest.raises(RefusedError, match=words):
        imported("yard", f"Job,Type,{text}\n", start=START)
    assert fields(imported("yard", f"Job,Type,{text}\n", *option.split(), start=START)[0], "arrival") == [arrival]


@pytest.mark.parametrize("times", ["7.200 1.000.000", "7,200 1,000,000", "7,200 1000000.0", "7200,000 1000000"])
def test_other_numbers_tell_the_marks_of_thousands(imported, times):
    text = "Job;Type;ETA\na;in;{}\nb;in;{}\n".format(*times.split())
    assert fields(imported("yard", text)[0], "arrival") == [7200, 1_000_000]


def test_dates_set_a_missing_start_but_clock_times_cannot(imported):
    text = "Job,Type,ETA\na,in,3/2/2027 7:00\nb,in,3/2/2027 6:15\n"
    with pytest.raises(RefusedError, match="3 Feb 2027, or 2 Mar 2027"):
        imported("yard", text)
    instance, printed = imported("yard", text, "--set", "date_order=month-first")
    assert (instance.start, fields(instance, "arrival")) == (datetime(2027, 3, 2, 6, 15), [2700, 0])
    assert "it is now the list's earliest time" in printed
    with pytest.raises(RefusedError, match="row 2, column 'ETA': the clock time 7:00 needs a start of work"):
        imported("yard", text.replace("3/2/2027 ", ""))


@pytest.mark.parametrize(
    ("times", "hours"), [("14:00 22:00 03:00 08:00", [8, 16, 21, 26]), ("09:00 07:00 23:00 08:00", [3, 1, 17, 2])]
)
def test_clock_times_go_past_midnight(imported, times, hours):
    text = "Job,Type,ETA\n" + "".join(f"j{n},in,{clock}\n" for n, clock in enumerate(times.split()))
    assert fields(imported("yard", text, start=START)[0], "arrival") == [3600 * hour for hour in hours]


def test_an_early_first_time_does_not_move_the_list_to_the_next_day(imported):
    text = "Job,Type,ETA\na,in,05:45\nb,in,06:15\nc,in,06:45\n"
    with pytest.raises(RefusedError, match=r"row 2.*is 05:45 just before the start of work"):
        imported("yard", text, start=START)
    assert fields(imported("yard", text, "--set", "start=05:30", start=START)[0], "arrival") == [900, 2700, 4500]


def test_a_sheet_for_each_crane_or_carrier(imported):
    row = "Container,ASC,ASC (s),Drive (s),QC (s)\n{},S1,100,60,70\n"
    loading = imported("loading", xlsx(Notes="Call the agent", QC1=row.format("a"), QC2=row.format("b")))[0]
    assert fields(loading, "id", "crane") == [("a", "QC1"), ("b", "QC2")]
    yard = imported("yard", xlsx(Trucks="Job,Type\na,in\n", Rail="Job,Type\nb,in\n"))[0]
    assert fields(yard, "carrier") == ["truck", "rail"]
    assert fields(imported("yard", xlsx(Rail=LISTS["yard"]))[0], "carrier") == ["truck", "rail"]


def test_text_in_a_workbook_may_mark_thousands(imported):
    assert fields(imported("yard", workbook(["Job", "Type", "ETA"], ["a", "in", 1.234]))[0], "arrival") == [1.234]
    with pytest.raises(RefusedError, match="could mean 3600"):
        imported("yard", workbook(["Job", "Type", "ETA"], ["a", "in", "3.600"]))


def test_typed_cells_of_a_workbook(imported):
    content = workbook(
        ["Job", "Type", "Arrival", "Operator"],
        ["a", "in", datetime(2027, 3, 2, 6, 15), time(0, 1, 30)],
        ["b", "in", time(7), timedelta(minutes=2)],
        ["c", "in", timedelta(minutes=90), 5],
        ["d", "in", timedelta(hours=25), 0],
    )
    found = fields(imported("yard", content, start=START)[0], "arrival", "operator_wait")
    assert found == [(900, 90), (3600, 120), (5400, 5), (19 * 3600, 0)]


@pytest.mark.parametrize(
    "text",
    [
        "Container,QC,ASC,ASC (min),Drive [min],QC time (min)\nx,qc 01,s2,2,1.5,1:15",
        "Unit,Crane,Block,Fetch,Drive,Lift\nx,1,2,2 min,0:01:30,75 s",
        "Container,QC,ASC,ASC,Drive,QC\n,,,(s),(s),(s)\nx,QC1,S2,120,90,75",
        "Container,Machine,Source,Fetch time,Travel time,Quay time\nx,QC1,S2,120,90,75",
        "Container,ASC,ASC (s),Drive (s),QC (s)\nQC1\nx,S2,120,90,75",
    ],
)
def test_a_loading_in_other_words(imported, text):
    found = fields(imported("loading", text + "\n")[0], "crane", "asc", "asc_time", "drive_time", "qc_time")
    assert found == [("QC1", "S2", 120, 90, 75)]


def test_a_transport_follows_sequence_numbers_and_loses_the_orders_of_old_jobs(imported):
    old = imported("agv", LISTS["agv"])[0]
    text = "Seq,Unit,QC,I/E,Col,Block,Quay,Yard\n2,a,Q1,Export,2,1,60,20\n1,b,Q1,Import,2,b2,70,25\n"
    instance, printed = imported("agv", text, quay_cranes=old.quay_cranes, quay_order=[["x1", "x2"]])
    assert fields(instance, "id", "type", "block", "quay_time") == [
        ("b", "discharge", "B2", 70),
        ("a", "load", "B1", 60),
    ]
    assert "x1 before x2" in printed


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("x1,QC1,S1,1,1,1", "row 4, column 'Container': 'x1' is used twice"),
        ("x3,QC9,S1,1,1,1", "row 4, column 'QC': unknown quay crane 'QC9'; the terminal has QC1, QC2"),
        ("x3,QC1,S1,,1,1", r"row 4, column 'ASC \(s\)' is empty"),
    ],
)
def test_a_refusal_names_the_row_of_the_file(imported, row, words):
    with pytest.raises(RefusedError, match=words):
        imported("loading", f"{LISTS['loading']}{row}\n")


def test_sheets_and_encodings_can_be_chosen(imported):
    book = xlsx(Notes="Job\nCall the agent", Early=LISTS["yard"], Late=LISTS["yard"].replace("j", "k"))
    instance, printed = imported("yard", book)
    assert fields(instance, "id") == ["j1", "j2"] and "Late" in printed
    assert len(imported("yard", book, "--column", "sheet=Early,Late")[0].jobs) == 4
    assert imported("yard", "Job,Type\nЯ,in\n".encode("cp1251"), "--set", "encoding=cp1251")[0].jobs[0].id == "Я"


def test_the_dialog_changes_nothing_until_it_is_accepted(qtbot, window, tmp_path, monkeypatch):
    window.new_document("yard")
    document, before = window.page.document, window.page.document.draft
    (tmp_path / "gate.csv").write_text("Job,Type,Mode,Stamp,Remark\nj,in,road,06:15,<b>late\n")
    monkeypatch.setattr("portapp.ui.file_dialogs.ask_to_open", lambda *_: [tmp_path / "gate.csv"])
    dialog = open_import(qtbot, window.page.editor.pages[0])
    assert "'Stamp' holds values" in dialog.banner.text() and "--" not in dialog.banner.text()
    assert not dialog.import_button.isEnabled()
    stamp = dialog.previews[0].roles[3]
    stamp.setCurrentIndex(stamp.findData("arrival"))
    dialog.start.setText("2 Mar 2027 06:00")
    qtbot.waitUntil(lambda: dialog.settled, timeout=PATIENCE)
    assert "Remark" in dialog.notes.toPlainText() and document.draft is before
    click(qtbot, dialog.import_button)
    assert fields(document.require_valid(), "carrier", "arrival") == [("truck", 900)]
    window.page.commands.undo()
    assert document.draft is before


def arrivals(*times):
    return "Job,Type,Mode,Arrival\n" + "".join(f"j{row},in,truck,{text}\n" for row, text in enumerate(times))


@pytest.mark.parametrize("times", [("14:15", "1500", "15:30"), ("14.15", "15.00", "15.30")])
def test_numbers_that_spell_clock_times_are_asked_about(imported, times):
    with pytest.raises(RefusedError, match="mean the clock time"):
        imported("yard", arrivals(*times), start=START)
    instance, _ = imported("yard", arrivals(*times), "--set", "bare_times=hhmm", start=START)
    assert fields(instance, "arrival") == [29700, 32400, 34200]


def test_a_list_of_whole_numbers_stays_seconds(imported):
    instance, printed = imported("yard", arrivals(615, 800, 1415), start=START)
    assert fields(instance, "arrival") == [615, 800, 1415]
    assert "read as seconds after the start" in printed


def test_the_preview_shows_the_column_in_question_and_the_wheel_changes_no_role(qtbot, window, tmp_path, monkeypatch):
    window.new_document("yard")
    remarks = ",".join(f"Remark {number}" for number in range(30))
    (tmp_path / "gate.csv").write_text(f"Job,Type,Mode,{remarks},Stamp\nj,in,road,{remarks},06:15\n")
    monkeypatch.setattr("portapp.ui.file_dialogs.ask_to_open", lambda *_: [tmp_path / "gate.csv"])
    dialog = open_import(qtbot, window.page.editor.pages[0])
    grid, stamp = dialog.previews[0].grid, dialog.previews[0].roles[-1]
    qtbot.waitUntil(lambda: 0 <= grid.columnViewportPosition(33) < grid.viewport().width(), timeout=PATIENCE)
    no_buttons = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(stamp, QWheelEvent(QPointF(), QPointF(), QPoint(), QPoint(0, -120), *no_buttons))
    assert stamp.currentText() == "(choose…)"
    dialog.reject()
