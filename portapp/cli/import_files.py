"""`portapp import` and `portapp template`."""

import gc
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

from portapp.cli.import_jobs import import_jobs
from portapp.cli.import_update import UpdateRequest, import_update
from portapp.cli.options import SetOption, parse_settings, require_writable
from portapp.cli.roster import roster_to_import
from portapp.files import json_files
from portapp.files.examples import copy_template
from portapp.files.notes import Notes
from portapp.files.roster_file import is_roster
from portapp.files.text import errors_from
from portapp.kinds.quay.call.build import build_call, list_ports
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ports import ports_of, suggest_ports
from portapp.kinds.quay.call.ship.remembering import remember_imported
from portapp.kinds.quay.call.sources import read_profile_source, read_source, stowages_of
from portapp.tables.importing.layout import parse_column_choices
from portapp.tables.time_columns import durations_in_seconds
from solvers import InputError


def import_files(
    files: Annotated[
        list[Path],
        typer.Argument(help="BAPLIE, MOVINS, COPRAR, COARRI, CSV or Excel, and a ship's profile; in any order."),
    ],
    out: Annotated[Path, typer.Option(help="The instance file to write.")],
    port: Annotated[
        list[str] | None, typer.Option(metavar="LOCODE", help="This call's port; may be repeated. Default: a guess.")
    ] = None,
    cranes: Annotated[int | None, typer.Option(help="Default: 4, or as many as fit.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=TITLE",
            help="Which column holds what, by title or number, such as cell=Stowage. "
            "ignore=TITLE leaves a column unread, and sheet=NAME chooses a sheet.",
        ),
    ] = None,
    into: Annotated[
        Path | None, typer.Option(help="A loading, agv or yard instance, whose jobs one table replaces.")
    ] = None,
    profile: Annotated[
        Path | None, typer.Option(help="The ship's STAF or OVD profile, which is remembered for its next call.")
    ] = None,
    no_profile: Annotated[bool, typer.Option("--no-profile", help="Do not use a remembered profile.")] = False,
    roster: Annotated[
        bool, typer.Option("--roster", help="Take shifts and breaks from the saved roster, or from a roster file.")
    ] = False,
    pairs: SetOption = None,
    update: Annotated[
        Path | None, typer.Option(metavar="INSTANCE", help="The call that the files revise; --out may be the same.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="With --update: take in another ship's or voyage's file, or a repeated one.")
    ] = False,
    scope: Annotated[
        Literal["auto", "replace", "amend"],
        typer.Option(help="With --update: whether moves that the files leave out are called off (replace) or stay."),
    ] = "auto",
    keep: Annotated[
        Path | None, typer.Option(metavar="RESULT", help="With --update: the plan to carry over, with its done work.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="T", help="With --keep: the time up to which that plan's work is done.")
    ] = None,
    result_out: Annotated[Path | None, typer.Option(help="With --keep: write the plan for the revised call.")] = None,
    changes_csv: Annotated[Path | None, typer.Option(help="With --update: write the containers that differ.")] = None,
) -> None:
    """Make a quay instance from a vessel's files or update one, or fill another kind with jobs."""
    if not update and (force or scope != "auto" or keep or until is not None or result_out or changes_csv):
        raise InputError("--force, --scope, --keep, --until, --result-out and --changes-csv need --update")
    if update and (into or profile or no_profile or roster):
        raise InputError("keeps the call's ship and roster, and takes no --profile, --roster or --into", "--update")
    if into:
        if len(files) > 1 or port or cranes:
            raise InputError("takes one table, and neither --port nor --cranes", "--into")
        if profile or no_profile:
            raise InputError("fills an instance that has no ship, and takes no profile", "--into")
        if roster:
            raise InputError("fills an instance that has no gangs, and takes no roster", "--into")
        import_jobs(files[0], into, out, column, pairs)
        return
    with errors_from("--set"):
        values = durations_in_seconds(ImportOptions, parse_settings(pairs))
        if no_profile:
            values["remembered_ship"] = False
        if cranes is not None:
            values["cranes"] = cranes
        options = ImportOptions.parse(values)
    require_writable([out], [*files, profile] if profile else files)
    gc.set_threshold(10_000_000)  # nearly all that is made here stays alive, so collecting only costs time
    ports = list(dict.fromkeys(code.replace(" ", "").upper() for codes in port or [] for code in codes.split(",")))
    if update:
        request = UpdateRequest(update, force, scope, keep, until, result_out, changes_csv)
        import_update(files, out, request, ports, parse_column_choices(column), values)
        return
    rosters = list(filter(is_roster, files))
    chosen_roster = roster_to_import(rosters, roster)
    files = [path for path in files if path not in rosters]
    if not files:
        raise InputError("is a roster; name the vessel's files too", str(rosters[0]))
    choices, notes = parse_column_choices(column), Notes()
    sources = [read_source(path, choices, options.encoding) for path in files]
    if profile:
        sources.append(read_profile_source(profile, options.encoding))
    if no_profile and any(source.profile for source in sources):
        raise InputError("a profile is given too; leave out one of the two", "--no-profile")
    stowages = stowages_of(sources, notes)
    if found := ports_of(stowages):
        typer.echo(f"Ports found: {list_ports(found)}")
        if not ports and (ports := suggest_ports(stowages)):
            notes.say(f"No --port was given, so the call is taken to be at {ports[0]}")
    with errors_from(", ".join(map(str, files))):
        ship = sources[-1].profile if profile else None
        imported = build_call(sources, stowages, ports, options, notes, ship, chosen_roster)
    json_files.save(out, imported.instance)
    remembered = remember_imported(imported, notes)
    typer.echo("\n".join(filter(None, [*imported.summary, remembered])))
    for warning in notes.lines():
        typer.echo(f"warning: {warning}", err=True)


class Template(StrEnum):
    """The tables that come as templates."""

    MOVE_LIST = "move-list"
    BAY_SUMMARY = "bay-summary"
    MOVES_MADE = "moves-made"


def template(name: Template, out: Annotated[Path, typer.Option(help="A .csv or .xlsx file to write.")]) -> None:
    """Write a table to fill in and import."""
    copy_template(name.value, out)
