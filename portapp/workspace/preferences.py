"""What the program remembers between starts. Losing it costs nothing, so a broken file is passed over."""

import contextlib
from pathlib import Path
from typing import Any

from portapp.files.atomic import write_bytes
from portapp.files.json_files import parse_json, to_json
from portapp.files.text import decode, read_bytes
from portapp.folders import settings_folder
from solvers import InputError

_MOST_RECENT = 8


def recall(key: str, default: Any) -> Any:
    value = _stored().get(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    with contextlib.suppress(OSError, InputError, UnicodeError):
        settings_folder().mkdir(parents=True, exist_ok=True)
        write_bytes(_file(), to_json(_stored() | {"format": 1, key: value}).encode())


def recent_files() -> list[Path]:
    return [Path(name) for name in recall("recent", []) if isinstance(name, str)]


def add_recent(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    remember("recent", [str(path) for path in paths][:_MOST_RECENT])


def _file() -> Path:
    return settings_folder() / "preferences.json"


def _stored() -> dict[str, Any]:
    try:
        data = parse_json(decode(read_bytes(_file())))
    except InputError:
        return {}
    return data if isinstance(data, dict) else {}
