"""Remembers the ship of an import that has been accepted."""

from portapp.files.notes import Notes
from portapp.files.profiles.store import remember_ship, remembered_ship
from portapp.files.vessel.identity import Identity, title_of
from portapp.kinds.quay.call.build import Imported
from solvers import InputError


def remember_imported(imported: Imported, notes: Notes) -> str:
    """A line that says what was remembered, if anything is new. A failure goes to the notes, since the call is made."""
    ship = imported.ship
    if ship is None or imported.ship_origin == "inferred":
        return ""
    what = f"The profile {ship.profile}" if ship.profile else "What was set on the ship"
    if not any(Identity.of(ship)):
        notes.say(f"{what} is not remembered, since the files name no ship")
        return ""
    known = remembered_ship(ship.name, ship.call_sign, ship.imo, Notes())
    if known == ship:
        return ""
    if known and known.profile and not ship.profile:
        notes.say(f"{what} is not remembered, since that would replace the profile {known.profile}")
        return ""
    try:
        remember_ship(ship)
    except InputError as error:
        notes.say(f"{what} is not remembered: {error}")
        return ""
    if imported.ship_origin == "remembered":  # the call has only added to its names or cells
        return ""
    replaced = f", in place of {known.profile}" if known and known.profile not in ("", ship.profile) else ""
    return f"{what} is remembered for {title_of(ship)}{replaced}"
