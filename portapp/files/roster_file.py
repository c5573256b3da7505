"""The terminal's roster as a file, and the one that is saved in the user's data folder."""

import re
from pathlib import Path

from portapp.files.atomic import write_bytes
from portapp.files.json_files import head_of, load_object, looks_like_json, to_json
from portapp.files.text import errors_from, read_bytes
from portapp.runtime import folders
from solvers import InputError
from solvers.quay.roster import Roster

_HEADER = {"format": 1, "kind": "roster"}


def saved_path() -> Path:
    """Where the terminal's roster is kept."""
    return folders.data_folder() / "roster.json"


def is_roster(path: Path) -> bool:
    """By the kind that it names near its start."""
    return bool(re.search(rb'"kind"\s*:\s*"roster"', head_of(path).replace(b"\0", b""), re.IGNORECASE))


def load_roster(path: Path) -> Roster:
    """Raises an `InputError` that names the file."""
    with errors_from(path):
        data = load_object(path) if looks_like_json(read_bytes(path)) else {}
        if data.get("kind") != "roster":
            raise InputError('is not a roster, which is a JSON file with "kind": "roster"')
        return Roster.parse({name: value for name, value in data.items() if name not in _HEADER})


def write_roster(path: Path, roster: Roster) -> None:
    """Whole or not at all."""
    write_bytes(path, to_json(_HEADER | roster.model_dump(mode="json", exclude_defaults=True)).encode())


def saved_roster() -> Roster | None:
    """None if there is none. A damaged one is an `InputError`, since a plan without its breaks would be too short."""
    return load_roster(saved_path()) if saved_path().exists() else None


def save_roster(roster: Roster) -> Path | None:
    """Make it the terminal's. If it replaces a file that cannot be read, that is kept, and its new path returned."""
    path, kept = saved_path(), None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            saved_roster()
        except InputError:
            kept = path.with_name("roster-damaged.json")
            write_bytes(kept, path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None
    write_roster(path, roster)
    return kept


def forget_roster() -> bool:
    """Whether one was saved."""
    try:
        saved_path().unlink()
    except FileNotFoundError:
        return False
    except OSError as error:
        raise InputError(f"cannot be removed: {error.strerror or error}", str(saved_path())) from None
    return True
