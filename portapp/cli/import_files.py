"""`portapp import` and `portapp template`."""

import gc
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from portapp.cli.import_jobs import import_jobs
from portapp.cli.options import SetOption, parse_settings, require_writable
from portapp.files import json_files
from portapp.files.examples import copy_template
from portapp.files.notes import Notes
from portapp.files.text import errors_from
from portapp.kinds.quay.call.build import build_call, list_ports
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ports import ports_of, suggest_ports
from portapp.kinds.quay.call.sources import read_source, stowages_of
from portapp.tables.importing.layout import parse_column_choices
from portapp.tables.time_columns import durations_in_seconds
from solvers import InputError


def import_files(
    files: Annotated[
        list[Path],
        typer.Argument(help="BAPLIE, MOVINS, COPRAR, COARRI, CSV or Excel; arrival and departure in any order."),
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
    pairs: SetOption = None,
) -> None:
    """Make a quay instance from a vessel's files, or fill another kind with jobs."""
    if into:
        if len(files) > 1 or port or cranes:
            raise InputError("takes one table, and neither --port nor --cranes", "--into")
        import_jobs(files[0], into, out, column, pairs)
        return
    with errors_from("--set"):
        values = durations_in_seconds(ImportOptions, parse_settings(pairs))
        options = ImportOptions.parse(values | ({} if cranes is None else {"cranes": cranes}))
    require_writable([out], files)
    gc.set_threshold(10_000_000)  # nearly all that is made here stays alive, so collecting only costs time
    choices, notes = parse_column_choices(column), Notes()
    sources = [read_source(path, choices, options.encoding) for path in files]
    stowages = stowages_of(sources, notes)
    ports = list(dict.fromkeys(code.replace(" ", "").upper() for codes in port or [] for code in codes.split(",")))
    if found := ports_of(stowages):
        typer.echo(f"Ports found: {list_ports(found)}")
        if not ports and (ports := suggest_ports(stowages)):
            notes.say(f"No --port was given, so the call is taken to be at {ports[0]}")
    with errors_from(", ".join(map(str, files))):
        imported = build_call(sources, stowages, ports, options, notes)
    json_files.save(out, imported.instance)
    typer.echo("\n".join(imported.summary))
    for warning in imported.warnings:
        typer.echo(f"warning: {warning}", err=True)


class Template(StrEnum):
    """The tables that come as templates."""

    MOVE_LIST = "move-list"
    BAY_SUMMARY = "bay-summary"


def template(name: Template, out: Annotated[Path, typer.Option(help="A .csv or .xlsx file to write.")]) -> None:
    """Write a table to fill in and import."""
    copy_template(name.value, out)
