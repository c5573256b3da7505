"""The ships that are remembered from one call to the next: a file for each, in the user's data folder."""

import logging
from pathlib import Path
from typing import Literal

from portapp.files.atomic import write_bytes
from portapp.files.json_files import parse_json, to_json
from portapp.files.notes import Notes
from portapp.files.text import decode, errors_from, read_bytes
from portapp.files.vessel.identity import Identity, Named, is_same_ship
from portapp.runtime import folders
from solvers import InputError
from solvers.api import require_known_format
from solvers.core.schema import Record
from solvers.quay.ship import Ship


class _ShipFile(Record):
    format: Literal[1]
    kind: Literal["ship"]
    ship: Ship


def ships_folder() -> Path:
    """Where the remembered ships are."""
    return folders.data_folder() / "ships"


def remember_ship(ship: Ship) -> None:
    """In place of what was remembered of that ship. Raises an `InputError` if it is nameless or cannot be written."""
    if not any(Identity.of(ship)):
        raise InputError("a ship needs a name or a call sign to be remembered")
    earlier = _files_of(ship)
    if len(earlier) == 1:
        (known,) = earlier.values()
        ship = ship.revised(call_sign=ship.call_sign or known.call_sign, imo=ship.imo or known.imo)
    path = ships_folder() / f"{'_'.join(Identity.of(ship))}.json"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror or error}", str(path.parent)) from None
    content = {"format": 1, "kind": "ship", "ship": ship.model_dump(mode="json", exclude_defaults=True)}
    write_bytes(path, to_json(content).encode())
    if len(earlier) == 1 and path not in earlier:
        _remove(*earlier)


def remembered_ship(name: str, call_sign: str = "", imo: str = "", notes: Notes | None = None) -> Ship | None:
    """None also if its file is damaged, or if several ships have the name. `notes`, or else the log, then says so."""
    try:
        files = _files_of(Identity(name, call_sign, imo))
        if len(files) > 1:
            signs = ", ".join(known.call_sign or known.imo or known.name for known in files.values())
            raise InputError(f"several ships are remembered as {name or call_sign} ({signs})")
        return _read(*files) if files else None
    except InputError as error:
        _report(error, notes)
        return None


def remembered_ships(notes: Notes | None = None) -> list[Ship]:
    """By name. Damaged files are left out, and `notes`, or else the log, says so."""
    ships = []
    try:
        paths = _files()
    except InputError as error:
        _report(error, notes)
        return []
    for path in paths:
        try:
            ships.append(_read(path))
        except InputError as error:
            _report(error, notes)
    return sorted(ships, key=lambda ship: (ship.name.upper(), ship.call_sign))


def forget_ship(ship: Named) -> bool:
    """Whether it was remembered. Raises an `InputError` if several ships could be meant."""
    files = _files_of(ship)
    if len(files) > 1:
        signs = ", ".join(known.call_sign or known.imo or known.name for known in files.values())
        raise InputError(f"several ships are remembered as {ship.name or ship.call_sign}; name one of {signs}")
    for path in files:
        _remove(path)
    return bool(files)


def _files() -> dict[Path, Identity]:
    """A file's name tells its ship, so that an import reads one file however many there are."""
    try:
        paths = sorted(path for path in ships_folder().iterdir() if path.suffix == ".json")
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", str(ships_folder())) from None
    return {path: Identity(*path.stem.split("_", 2)) for path in paths}


def _files_of(ship: Named) -> dict[Path, Identity]:
    """The files that may be this ship's. Of several, those that agree with it best."""
    wanted = Identity.of(ship)
    files = {path: known for path, known in _files().items() if is_same_ship(known, wanted)}

    def agreement(known: Identity) -> tuple[bool, ...]:
        return *(bool(a) and a == b for a, b in zip(known[::-1], wanted[::-1], strict=True)), known == wanted

    best = max(map(agreement, files.values()), default=())
    return {path: known for path, known in files.items() if agreement(known) == best}


def _read(path: Path) -> Ship:
    with errors_from(path):
        data = parse_json(decode(read_bytes(path)))
        require_known_format(data)
        return _ShipFile.parse(data).ship


def _remove(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be removed: {error.strerror or error}", str(path)) from None


def _report(error: InputError, notes: Notes | None) -> None:
    line = f"A remembered ship is not used: {str(error).splitlines()[0]}"
    if notes:
        notes.say(line)
    else:
        logging.getLogger(__name__).warning(line)
