import importlib.util
from pathlib import Path

import pytest

spec = importlib.util.spec_from_file_location("start", Path(__file__).parents[2] / "packaging" / "start.py")
start = importlib.util.module_from_spec(spec)
spec.loader.exec_module(start)


@pytest.fixture
def commands(monkeypatch):
    """A Debian machine without sudo, on which nothing is really run."""
    ran = []
    monkeypatch.setattr(start.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(start.subprocess, "call", lambda command, **_: ran.append(command) or 0)
    return ran


def test_root_installs_what_is_missing(commands, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 0, raising=False)
    start.provide_libraries({"libabsent.so.1": "libabsent1"})
    assert commands[-1][:2] == ["apt-get", "install"]
    assert "libabsent1" in commands[-1]


def test_others_are_told_the_command(commands, monkeypatch):
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000, raising=False)
    with pytest.raises(SystemExit, match=r"sudo apt-get install -y .*libabsent1"):
        start.provide_libraries({"libabsent.so.1": "libabsent1"})
    assert commands == []
