"""From a vessel's file to the work list, by command and in the window."""

import json

import pytest
from PySide6.QtCore import QPointF, Qt

from portapp.files.json_files import load_instance
from portapp.reporting.wording import clock_time
from tests.app.helpers import PATIENCE, click, figures, read_csv, solve
from tests.quay.calls import call, call_data
from tests.vessel.ships import HERE, NEXT, UNITS, baplie, counts, plan


@pytest.fixture
def ship(tmp_path):
    (tmp_path / "movins.txt").write_text(baplie([UNITS[0]._replace(id="=CMD"), *UNITS[1:]]), encoding="utf-8")
    return tmp_path / "movins.txt"


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.settled, timeout=PATIENCE)
    return dialog


def open_import(qtbot, window, *paths):
    """Files that are offered as an update of an open call are opened as a separate one."""
    window.vessel_files.dialog = None
    window.open_files(list(paths))
    qtbot.waitUntil(lambda: not window.vessel_files.runner.busy, timeout=PATIENCE)
    if window.vessel_files.dialog:
        window.vessel_files.dialog.separate_button.click()
    return settle(qtbot, window.importing)


def test_by_command(portapp, ship, tmp_path):
    instance, table = tmp_path / "call.json", tmp_path / "plan.csv"
    code, printed = portapp(
        "import", ship, "--port", "nlrtm", "--cranes", 2, "--set", "twin_lift=true", "--out", instance
    )
    assert code == 0
    assert "NLRTM (discharge 5, load 3)" in printed
    options = ["--set", "split=true", "--csv", table, "--by", "container", "--separator", "semicolon", "--what-if"]
    code, printed = portapp("solve", instance, *options)
    assert code == 0
    assert "With 1 crane: " in printed
    assert "With 3 cranes: no sooner" in printed
    rows = [row for row in read_csv(table, ";") if row["move_type"] != "hatch"]
    assert sorted(row["container"] for row in rows) == ["'=CMD", *(unit.id for unit in UNITS[1:8])]
    in_bay = sorted((row for row in rows if row["bay"] == "02"), key=lambda row: row["start"])
    assert [row["cell"] for row in in_bay] == ["0020184", "0020182", "0020104", "0020202", "0020204", "0020282"]
    fore, aft = (row for row in rows if row["bay"] == "06")
    assert (fore["sequence"], fore["start"]) == (aft["sequence"], aft["start"])


def test_a_wrong_port_lists_the_right_ones(portapp, ship, tmp_path):
    code, printed = portapp("import", ship, "--port", "SGSIN", "--out", tmp_path / "x.json")
    assert code == 2
    assert "movins.txt: nothing is moved at SGSIN. The ports found are NLRTM" in printed
    assert not (tmp_path / "x.json").exists()


def test_templates_by_command(portapp, tmp_path):
    assert portapp("template", "bay-summary", "--out", tmp_path / "t.xlsx")[0] == 0
    assert portapp("import", tmp_path / "t.xlsx", "--out", tmp_path / "t.json")[0] == 0
    assert "use `portapp import`" in portapp("solve", tmp_path / "t.xlsx")[1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_json_as_people_save_and_type_it(tmp_path, encoding):
    text = json.dumps(call_data(name="Ærø"), ensure_ascii=False, indent=2)
    text = text.replace('"bay"', '" Bay "').replace('"kind": "quay"', '"KIND": "Quay "').replace("\n", "\r\n\r\n")
    (tmp_path / "call.json").write_bytes(text.encode(encoding))
    assert load_instance(tmp_path / "call.json") == call(name="Ærø")


def test_clock_times_follow_summer_time():
    instance = call(start="2027-03-28T01:00", time_zone="Europe/Amsterdam")
    assert f"{clock_time(instance.clock, 2 * 3600):%H:%M}" == "04:00"


def test_in_the_window(qtbot, window, ship, save_to, tmp_path):
    dialog = open_import(qtbot, window, ship)
    assert dialog.ports.chosen() == [HERE]
    assert "discharge 5, load 3" in dialog.summary.toPlainText()
    dialog.form.set_values({"cranes": 9})
    assert "9 cranes are too many" in settle(qtbot, dialog).banner.text()
    assert not dialog.import_button.isEnabled()
    dialog.form.set_values({"cranes": 2, "lift_time": 100})
    click(qtbot, settle(qtbot, dialog).import_button)
    solve(qtbot, window)
    assert figures(window)["Finish"].startswith("Mon 06:")
    qtbot.waitUntil(lambda: "With 3 cranes" in window.page.display.details.what_if.text(), timeout=PATIENCE)
    path = save_to(tmp_path / "plan.csv")
    window.commands["csv"].trigger()
    assert sum(bool(row["container"]) for row in read_csv(path)) == 8

    window.page.document.save(tmp_path / "saved.json")
    again = open_import(qtbot, window, ship)
    assert (again.form.values()["cranes"], again.form.values()["lift_time"]) == (2, 100)
    again.reject()


def test_a_click_on_a_bay_shows_its_cells(qtbot, window, ship):
    click(qtbot, open_import(qtbot, window, ship).import_button)
    solve(qtbot, window)
    view, section = window.page.display.view, window.page.display.details.section
    view.grab()
    point = view.mapFromScene(view.profile.plot.vb.mapViewToScene(QPointF(2, 0)))
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=point)
    section.grab()
    (fore, _), (aft, _) = section.boxes
    assert (fore.right(), fore.top()) == (aft.left(), aft.top())
    assert section.explain(aft.center()).startswith("PAPU0000055 22G1\nCell 0070102, discharge")


def test_the_tables_use_the_ships_bay_numbers(qtbot, window, ship):
    click(qtbot, open_import(qtbot, window, ship).import_button)
    model = window.page.editor.pages[2].model
    assert model.index(1, 1).data() == "10"
    for text, position in (("02-1", 0), ("3", 1)):
        model.setData(model.index(0, 1), text)
        assert window.page.document.instance.cranes[0].bay == position
    model.setData(model.index(0, 1), "4")
    assert "no bay 4" in window.page.display.banner.text()


def test_columns_are_mapped_in_the_dialog(qtbot, window, tmp_path):
    (tmp_path / "list.csv").write_text("Wo;Was\n20182;load\n140182;load\n")
    dialog = open_import(qtbot, window, tmp_path / "list.csv")
    assert "no column holds the cell" in dialog.banner.text()
    assert "--column" not in dialog.banner.text()
    for box, role in zip(dialog.tables.widget(0).roles, ("cell", "move"), strict=True):
        box.setCurrentIndex(box.findData(role))
    dialog.form.set_values({"cranes": 1})
    click(qtbot, settle(qtbot, dialog).import_button)
    assert counts(window.page.document.instance) == {"load": 2}


def test_a_cut_off_file_leaves_the_open_document(qtbot, window, ship, call_file):
    window.open_files([call_file()])
    page = window.page
    ship.write_bytes(ship.read_bytes()[:700])
    dialog = open_import(qtbot, window, ship)
    assert "cut off" in dialog.banner.text()
    assert not dialog.import_button.isEnabled()
    dialog.reject()
    assert window.page is page


def test_the_dialog_offers_the_terminals_and_its_start_follows_the_port(qtbot, window, tmp_path):
    target = f"LOC+11+{HERE}:139:6"
    text = plan([*UNITS[:3], UNITS[8]], header=["DTM+132:2703021400GMT:301"])
    path = tmp_path / "ship.edi"
    path.write_text(
        text.replace(f"{target}'", f"{target}+NORTH'", 1).replace(f"{target}'", f"{target}+SOUTH'"), "utf-8"
    )
    dialog = open_import(qtbot, window, path)
    dialog.form.zone.setCurrentText("Europe/Amsterdam")
    assert "2 terminals of NLRTM" in settle(qtbot, dialog).summary.toPlainText()
    assert "--set" not in dialog.summary.toPlainText()
    dialog.form.terminal.setCurrentText("SOUTH")
    instance = settle(qtbot, dialog).imported.instance
    assert (counts(instance), f"{instance.clock:%d %H:%M}") == ({"discharge": 2}, "02 15:00")
    for row, port in enumerate(dialog.ports.ports):
        dialog.ports.item(row, 0).setCheckState(Qt.CheckState.Checked if port.code == NEXT else Qt.CheckState.Unchecked)
    instance = settle(qtbot, dialog).imported.instance
    assert counts(instance) == {"discharge": 1}
    assert f"{instance.clock:%Y-%m-%d %H:%M}" != "2027-03-02 15:00"
    dialog.reject()
