"""`portapp roster`."""

from pathlib import Path
from typing import Annotated

import typer

from portapp.cli.options import parse_settings, require_writable
from portapp.files import roster_file
from portapp.files.text import errors_from
from portapp.kinds.quay.roster.typing_in import read_roster, shift_from_option
from portapp.kinds.quay.roster.words import roster_lines
from portapp.tables.durations import read_duration
from solvers import InputError
from solvers.quay.roster import Roster, three_shifts

_KEYS = "groups", "meal_stagger", "change_stagger", "time_zone"
_NONE_SAVED = "No roster is saved. `portapp roster --three-shifts` saves a proposal"


def roster(
    file: Annotated[Path | None, typer.Argument(help="A roster file to save as the terminal's.")] = None,
    proposal: Annotated[
        bool, typer.Option("--three-shifts", help="Start from shifts at 06:00, 14:00 and 22:00.")
    ] = False,
    shifts: Annotated[
        list[str] | None,
        typer.Option(
            "--shift",
            metavar="NAME,HOURS,CHANGE,MEAL",
            help="Such as Night,22:00-06:00,15min,02:00-02:30; one for each shift. They replace the present ones.",
        ),
    ] = None,
    pairs: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help=f"One of {', '.join(_KEYS)}.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help="Write the roster here, and leave the saved one as it is.")] = None,
    forget: Annotated[bool, typer.Option("--forget", help="Remove the saved roster.")] = False,
) -> None:
    """Show the terminal's roster of shifts and meals, or set it."""
    is_changed = bool(file or proposal or shifts or pairs)
    if forget:
        if is_changed or out:
            raise InputError("stands alone", "--forget")
        typer.echo("Forgot the roster" if roster_file.forget_roster() else "No roster is saved")
        return
    if file and proposal:
        raise InputError("a roster file is given too; leave out one of the two", "--three-shifts")
    require_writable([out])
    present = roster_file.load_roster(file) if file else three_shifts() if proposal else roster_file.saved_roster()
    if present is None and not shifts:
        if is_changed or out:
            raise InputError(_NONE_SAVED)
        typer.echo(_NONE_SAVED)
        return
    chosen = _changed(present, shifts or [], parse_settings(pairs))
    typer.echo("\n".join(roster_lines(chosen)))
    if out:
        roster_file.write_roster(out, chosen)
        typer.echo(f"Written to {out}")
    elif is_changed:
        if kept := roster_file.save_roster(chosen):
            typer.echo(f"warning: the roster that was saved could not be read; it is kept as {kept}", err=True)
        typer.echo(f"Saved as {roster_file.saved_path()}")


def _changed(present: Roster | None, shifts: list[str], settings: dict[str, str]) -> Roster:
    values: dict[str, object] = dict(present) if present else {}
    if settings.get("groups") == "1":
        values |= {"meal_stagger": 0, "change_stagger": 0}
    for key, text in settings.items():
        with errors_from(f"--set {key}"):
            if key not in _KEYS:
                raise InputError(f"is not known; known are {', '.join(_KEYS)}")
            values[key] = read_duration(text) if key.endswith("stagger") else text or None
    return read_roster(list(map(shift_from_option, shifts)), values) if shifts else Roster.parse(values)


def roster_to_import(files: list[Path], wanted: bool) -> Roster | None:
    """That of a roster file among an import's files, or else, if one is `wanted`, the saved one."""
    if len(files) > 1:
        raise InputError("an import takes one roster", ", ".join(map(str, files)))
    if files:
        return roster_file.load_roster(files[0])
    saved = roster_file.saved_roster() if wanted else None
    if wanted and saved is None:
        raise InputError(f"{_NONE_SAVED}, or name a roster file", "--roster")
    return saved
