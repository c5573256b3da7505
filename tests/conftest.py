import json
import os
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
# Kernels stay compiled between runs of the tests; the user's own folders are never touched.
os.environ["PORTAPP_HOME"] = str(Path(__file__).parents[1] / ".pytest_cache" / "home")

from portapp.cli import main
from portapp.runtime.kernels import use_user_cache
from tests.quay.calls import call_data

use_user_cache()
settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def fresh_preferences(tmp_path, monkeypatch):
    monkeypatch.setattr("portapp.workspace.preferences.settings_folder", lambda: tmp_path / "settings")
    monkeypatch.setattr("portapp.runtime.folders.data_folder", lambda: tmp_path / "data")


@pytest.fixture(autouse=True)
def no_leaked_threads():
    yield
    assert [thread.name for thread in threading.enumerate() if thread.name.startswith("solver")] == []


@pytest.fixture
def portapp(capsys):
    """Runs a command, and gives its exit code and all that it printed."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return ended.value.code, printed.out + printed.err

    return run


@pytest.fixture
def call_file(tmp_path):
    def write(name="call.json", **changes):
        (tmp_path / name).write_text(json.dumps(call_data(**changes)))
        return tmp_path / name

    return write


@pytest.fixture
def window(qtbot):
    from portapp.ui.shell.window import MainWindow

    window = MainWindow()
    window.resize(1366, 740)
    window.show()
    yield window
    window.shut_down()
    window.deleteLater()
    qtbot.wait(1)


@pytest.fixture
def save_to(monkeypatch):
    """Answers the next save dialogs with a path."""

    def answer(path):
        monkeypatch.setattr(
            "portapp.ui.file_dialogs.ask_to_save", lambda parent, title, name, filters: (path, filters[0])
        )
        return path

    return answer
