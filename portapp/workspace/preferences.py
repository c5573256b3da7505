"""What the program remembers between starts. Losing it costs nothing, so a broken file is passed over."""

import contextlib
from pathlib import Path
from typing import Any, TypeVar

from portapp.files.atomic import write_bytes
from portapp.files.json_files import parse_json, to_json
from portapp.files.text import decode, read_bytes
from portapp.runtime.folders import settings_folder
from solvers import InputError

IMPORT_OPTIONS, FOLLOWED_TERMINAL = "import_options", "followed_terminal"  # keys
_MOST_RECENT = 8
T = TypeVar("T")


def recall(key: str, default: T) -> T:
    """The stored value, or the default if there is none of its type."""
    value = _stored().get(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    """Store a value. A folder that cannot be written is passed over."""
    with contextlib.suppress(OSError, InputError, UnicodeError):
        settings_folder().mkdir(parents=True, exist_ok=True)
        write_bytes(_file(), to_json(_stored() | {"format": 1, key: value}).encode())


def recall_import_options() -> dict[str, Any]:
    """The options of the last import."""
    return recall(IMPORT_OPTIONS, _from_shared_key(terminal=False))


def recall_terminal() -> dict[str, Any]:
    """The terminal through which a call was last followed."""
    return recall(FOLLOWED_TERMINAL, _from_shared_key(terminal=True))


def _from_shared_key(terminal: bool) -> dict[str, Any]:
    """Older preferences have either of the two under one key. Only a terminal names its kind."""
    value = recall("terminal", dict[str, object]())
    return value if (value.get("kind") == "terminal") == terminal else {}


def recent_files() -> list[Path]:
    """The newest first."""
    return [Path(name) for name in recall("recent", list[object]()) if isinstance(name, str)]


def add_recent(path: Path) -> None:
    """Put a file at the top of the recent ones."""
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    remember("recent", [str(path) for path in paths][:_MOST_RECENT])


def _file() -> Path:
    return settings_folder() / "preferences.json"


def _stored() -> dict[str, object]:
    try:
        data = parse_json(decode(read_bytes(_file())))
    except InputError:
        return {}
    return data if isinstance(data, dict) else {}
