"""The forecast on the command line and in the window."""

import json
import re

import pytest

import solvers
from portapp.files import json_files
from portapp.kinds.quay.forecast.words import share
from portapp.ui.runner import Worker
from portapp.workspace import preferences
from tests.app.helpers import PATIENCE, figures, solve
from tests.forecast.calls import HOUR, balanced, even_ship, far_apart

CLOCK = {"start": "2027-03-01 16:00", "due": 12 * HOUR}


@pytest.fixture
def files(tmp_path):
    instance, result = far_apart([10, 9], moves=30, **CLOCK)
    json_files.save(tmp_path / "call.json", instance)
    json_files.save(tmp_path / "plan.json", result)
    return tmp_path / "call.json", tmp_path / "plan.json"


def test_the_command_writes_the_figures_and_says_what_it_assumes(portapp, files, tmp_path):
    out = tmp_path / "forecast.json"
    code, text = portapp("forecast", *files, "--set", "runs=300", "--set", "repair=20 min", "--seed", 4, "--out", out)
    data = json.loads(out.read_text())
    assert code == 0 and re.match(r"finish: Tue 02:00; 9 in 10 by 0\d:\d\d; on time \d\d%\n", text)
    assert "cranes vary by 10%, lifts by 30%, and each crane breaks down once in 100 h, for 20 min" in text
    assert data["planned"] < data["p50"] < data["p90"] and 0.8 < data["on_time"] < 1
    assert data["settings"].items() >= {"runs": 300, "repair": 1200, "seed": 4}.items()
    assert (sum(data["histogram"]["counts"]), data["deciders"][0]["crane"]) == (300, "QC1")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--set=runs=0", "--set: runs: must be greater"),
        ("--set=crane_spread=10", "less than or equal to 1"),
        ("--set=lift_spread=nan", "lift_spread"),
        ("--set=breakdown=1", "did you mean breakdowns?"),
        ("--seed=-1", "--seed"),
        ("--point=2", "no front"),
    ],
)
def test_bad_values_are_refused(portapp, files, option, cause):
    code, text = portapp("forecast", *files, option)
    assert code == 2 and cause in text


def test_an_invalid_plan_and_another_kind_are_refused(portapp, files):
    json_files.save(files[0], far_apart([10, 8], moves=30)[0])
    code, text = portapp("forecast", *files)
    assert code == 1 and "invalid" in text and "needs 28800 s" in text
    json_files.save(files[0], solvers.generate("loading"))
    code, text = portapp("forecast", *files)
    assert code == 2 and "only a quay plan" in text


def test_the_help_lists_the_keys(portapp):
    assert "crane_spread=0.1" in portapp("forecast", "--help")[1]
    assert "Settings for forecasting" in portapp("methods")[1]


def test_a_share_is_never_rounded_to_all_or_none():
    assert [share(part) for part in (0, 0.001, 0.784, 0.999, 1)] == ["0%", "under 1%", "78%", "over 99%", "100%"]


@pytest.fixture
def page(window, tmp_path):
    instance = even_ship(moves=20, **CLOCK | {"due": 4 * HOUR, "shifts": [0, 2 * HOUR]})
    json_files.save(tmp_path / "ship.json", instance)
    window.open_files([tmp_path / "ship.json"])
    window.page.document.add_run(window.page.document.instance, balanced(instance))
    window.page.display.draw()
    return window.page


def reading(qtbot, page):
    panel = page.display.results.forecast
    qtbot.waitUntil(lambda: panel.reading is not None, timeout=PATIENCE)
    return panel.reading


def test_the_headline_and_the_tab_show_the_forecast(qtbot, window, page):
    results = page.display.results
    assert figures(window)["9 in 10 by"] == "…"
    made = reading(qtbot, page)
    assert page.display.headline.figures[1] == made.figure and made.figure.note.startswith("on time")
    assert made.assumed in made.figure.tip and made.assumed in results.forecast.text.toPlainText()
    results.tabs.setCurrentWidget(results.forecast)
    assert results.chart.isHidden() and results.forecast.chart.marks["sails"].value() == 4 * HOUR
    results.tabs.setCurrentIndex(0)
    assert results.chart.isVisible()


def test_typed_assumptions_are_used_and_remembered(qtbot, window, page):
    panel = page.display.results.forecast
    for name in ("crane_spread", "lift_spread", "breakdowns"):
        panel.boxes[name].setValue(0)
    panel.boxes["repair"].setValue(30)
    spread = reading(qtbot, page).spread
    assert spread.p90 == spread.planned and figures(window)["Finish"].endswith(figures(window)["9 in 10 by"])
    assert preferences.recall("forecast", {}) == {"crane_spread": 0, "lift_spread": 0, "breakdowns": 0, "repair": 1800}
    panel.reset.click()
    assert panel.boxes["crane_spread"].value() == 10 and preferences.recall("forecast", {"a": 1}) == {}


def test_a_solve_and_closing_end_a_forecast(qtbot, window, page):
    panel = page.display.results.forecast
    preferences.remember("forecast", {"runs": 1_000_000})
    page.display.results.tabs.setCurrentWidget(panel)
    qtbot.waitUntil(lambda: panel.runner.busy)
    page.panel.time_limit.setValue(0.1)
    during = []
    page.solving.began.connect(lambda: during.append((panel.runner.busy, "9 in 10 by" in figures(window))))
    solve(qtbot, window)
    assert during == [(False, False)]
    qtbot.waitUntil(lambda: panel.runner.busy)
    page.shut_down()
    assert panel.reading is None and not any(worker.isRunning() for worker in panel.findChildren(Worker))
