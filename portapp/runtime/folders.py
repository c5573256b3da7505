"""The user's folders. PORTAPP_HOME puts them all in one place, for a portable install or a test."""

import os
import sys
from pathlib import Path

import appdirs

_NAME = "PortApp"


def cache_folder() -> Path:
    """For what can be made again. On Windows it lies inside the data folder."""
    usual = appdirs.user_cache_dir(_NAME, appauthor=False)
    return _portable("cache") or _by_xdg("XDG_CACHE_HOME", ".cache") or Path(usual)


def settings_folder() -> Path:
    """For preferences. On Windows and macOS it is also the data folder."""
    usual = appdirs.user_config_dir(_NAME, appauthor=False)
    return _portable("settings") or _by_xdg("XDG_CONFIG_HOME", ".config") or Path(usual)


def data_folder() -> Path:
    """For autosaves, the window's studies and the logs."""
    usual = appdirs.user_data_dir(_NAME, appauthor=False)
    return _portable("data") or _by_xdg("XDG_DATA_HOME", ".local/share") or Path(usual)


def _portable(name: str) -> Path | None:
    home = os.environ.get("PORTAPP_HOME")
    return Path(home, name) if home else None


def _by_xdg(variable: str, linux_default: str) -> Path | None:
    """The folder if the variable is set, where appdirs would lose the files of earlier releases.

    It ignores the variable on macOS. On Linux it takes an empty or relative value, which the XDG rules call invalid.
    """
    base = os.environ.get(variable)
    if base is None or sys.platform == "win32":
        return None
    if base.startswith("/"):
        return Path(base, _NAME)
    return None if sys.platform == "darwin" else Path.home() / linux_default / _NAME
