import os
import threading
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
# Kernels stay compiled between runs of the tests; the user's own folders are never touched.
os.environ["PORTAPP_HOME"] = str(Path(__file__).parents[1] / ".pytest_cache" / "home")

from portapp.kernels import use_user_cache

use_user_cache()
settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def fresh_preferences(tmp_path, monkeypatch):
    monkeypatch.setattr("portapp.workspace.preferences.settings_folder", lambda: tmp_path / "settings")


@pytest.fixture(autouse=True)
def no_leaked_threads():
    yield
    assert [thread.name for thread in threading.enumerate() if thread.name.startswith("solver")] == []
