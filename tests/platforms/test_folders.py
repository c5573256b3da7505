"""The user's folders are those of the first release, on each platform."""

import sys
from pathlib import Path

import appdirs
import pytest

from portapp.runtime.folders import cache_folder, data_folder, settings_folder

XDG_VARIABLES = "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"
USUAL = {
    "linux": ["/home/ann/.config/PortApp", "/home/ann/.local/share/PortApp", "/home/ann/.cache/PortApp"],
    "darwin": [
        "/home/ann/Library/Application Support/PortApp",
        "/home/ann/Library/Application Support/PortApp",
        "/home/ann/Library/Caches/PortApp",
    ],
    "win32": ["C:/Ann/AppData/Local/PortApp", "C:/Ann/AppData/Local/PortApp", "C:/Ann/AppData/Local/PortApp/Cache"],
}


@pytest.fixture
def folders_on(monkeypatch):
    def folders(platform, **variables):
        with monkeypatch.context() as patch:
            for name in ("PORTAPP_HOME", *XDG_VARIABLES):
                patch.delenv(name, raising=False)
            for name, value in {"HOME": "/home/ann", "USERPROFILE": "/home/ann", **variables}.items():
                patch.setenv(name, value)
            patch.setattr(sys, "platform", platform)
            patch.setattr(appdirs, "system", platform)
            windows_folders = {"CSIDL_LOCAL_APPDATA": "C:/Ann/AppData/Local"}
            patch.setattr(appdirs, "_get_win_folder", windows_folders.__getitem__, raising=False)
            return [Path.as_posix(folder()) for folder in (settings_folder, data_folder, cache_folder)]

    return folders


@pytest.mark.parametrize("platform", USUAL)
def test_the_usual_folders(folders_on, platform):
    assert folders_on(platform) == USUAL[platform]


@pytest.mark.parametrize("platform", USUAL)
@pytest.mark.parametrize("value", ["", " ", "relative/folder", "~/folder"])
def test_an_xdg_variable_that_is_not_absolute_is_ignored(folders_on, platform, value):
    assert folders_on(platform, **dict.fromkeys(XDG_VARIABLES, value)) == USUAL[platform]


@pytest.mark.parametrize("platform", USUAL)
def test_xdg_variables_count_except_on_windows(folders_on, platform):
    found = folders_on(platform, XDG_CONFIG_HOME="/config", XDG_DATA_HOME="/data/", XDG_CACHE_HOME="/cache")
    assert found == (USUAL[platform] if platform == "win32" else ["/config/PortApp", "/data/PortApp", "/cache/PortApp"])


@pytest.mark.parametrize("platform", USUAL)
def test_portapp_home_comes_first(folders_on, platform):
    found = folders_on(platform, PORTAPP_HOME="/stick", XDG_DATA_HOME="/data")
    assert found == ["/stick/settings", "/stick/data", "/stick/cache"]
