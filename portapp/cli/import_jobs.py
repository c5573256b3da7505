"""`portapp import --into`."""

import gc
from pathlib import Path

import typer

import solvers
from portapp.cli.options import parse_settings, require_writable
from portapp.files import json_files
from portapp.files.text import errors_from
from portapp.kinds.registry import kind_of
from portapp.tables.importing.layout import parse_column_choices
from portapp.tables.importing.record_cells import ListOptions
from portapp.tables.importing.records import import_list, read_list_file
from solvers import InputError
from solvers.core.errors import Fault


def import_jobs(path: Path, into: Path, out: Path, columns: list[str] | None, pairs: list[str] | None) -> None:
    """Write the instance `into` with the jobs of a table in place of its own."""
    require_writable([out], [path])
    with errors_from("--set"):
        options = ListOptions.parse(parse_settings(pairs))
    gc.set_threshold(10_000_000)  # nearly all that is made here stays alive, so collecting only costs time
    terminal = json_files.load_instance(into)
    kind = kind_of(terminal)
    jobs, draft = kind.tables[0], terminal.to_dict()
    if not jobs.importable:
        raise InputError(f"is a {kind.name} instance, which is imported whole; leave --into out", str(into))
    file = read_list_file(jobs, draft, path, parse_column_choices(columns), options.encoding)
    with errors_from(path):
        imported = import_list(file, draft, options)
        try:
            instance = solvers.parse_instance(imported.draft)
        except InputError as error:
            raise InputError(Fault((), line) for line in imported.in_the_file(error.faults)) from None
    json_files.save(out, instance)
    typer.echo(f"{out}: {instance.summary()}")
    for note in imported.notes:
        typer.echo(f"warning: {note}", err=True)
