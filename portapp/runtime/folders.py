"""The user's own folders. PORTAPP_HOME puts them all in one place, for a portable install or a test."""

import os
from pathlib import Path

import platformdirs

_NAME = "PortApp"


def cache_folder() -> Path:
    return _under_home("cache") or platformdirs.user_cache_path(_NAME, appauthor=False)


def settings_folder() -> Path:
    return _under_home("settings") or platformdirs.user_config_path(_NAME, appauthor=False)


def data_folder() -> Path:
    return _under_home("data") or platformdirs.user_data_path(_NAME, appauthor=False)


def _under_home(name: str) -> Path | None:
    home = os.environ.get("PORTAPP_HOME")
    return Path(home, name) if home else None
