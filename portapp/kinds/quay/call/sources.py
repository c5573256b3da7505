"""Tells what a file is by its content, and reads it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from portapp.files import sheets
from portapp.files.formats import refuse_other_formats
from portapp.files.json_files import looks_like_json
from portapp.files.notes import Notes
from portapp.files.profiles.reading import looks_like_profile, parse_profile
from portapp.files.text import decode, errors_from, read_bytes
from portapp.files.vessel import edifact
from portapp.files.vessel.cargo import NO_CELL, Stowage, require_container_limit
from portapp.files.vessel.header import ORDERS
from portapp.files.vessel.messages import read_messages, without_cells
from portapp.files.vessel.revisions import apply_revisions
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.tables import choose_tables, read_tables
from portapp.tables.importing.layout import IGNORE, Table
from portapp.tables.importing.reading import read_sheets, read_text_sheet
from portapp.tables.vessel.columns import VESSEL
from solvers import InputError
from solvers.quay.cargo import CallSource, ColumnChoice, SourceFile
from solvers.quay.ship import Ship


@dataclass(frozen=True)
class Source:
    """A file as read. Its tables become stowages later, since the user may still say what their columns are."""

    path: Path
    file: SourceFile
    messages: Sequence[Stowage] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = field(default_factory=list)
    profile: Ship | None = None  # such a file has no cargo


def read_source(path: Path, choices: Mapping[str, str] | None = None, encoding: str = "") -> Source:
    """Read an EDIFACT, Excel, CSV, STAF or OVD file. `choices` names columns and sheets, as for `layout.lay_out`."""
    notes = Notes()
    with errors_from(path):
        content = read_bytes(path)
        file = SourceFile.of(path.name, content)
        if looks_like_profile(content):
            return read_profile_source(path, encoding)
        refuse_other_formats(content)
        if looks_like_json(content):
            raise InputError("is JSON, not a vessel file or a table. An instance needs no import: open or solve it.")
        if sheets.is_workbook(content):
            found_sheets = read_sheets(content, VESSEL, notes)
        else:
            text = decode(content, encoding, notes.say)
            if edifact.looks_like_edifact(text):
                return Source(path, file, messages=read_messages(text, notes), notes=notes.lines())
            found_sheets = [read_text_sheet(text, VESSEL)]
        return Source(path, file, tables=choose_tables(found_sheets, choices or {}), notes=notes.lines())


def read_profile_source(path: Path, encoding: str = "") -> Source:
    """Read a file that must be a ship's profile."""
    notes = Notes()
    with errors_from(path):
        content = read_bytes(path)
        profile = parse_profile(content, path.name, notes, encoding)
        return Source(path, SourceFile.of(path.name, content), notes=notes.lines(), profile=profile)


def stowages_of(sources: Sequence[Source], notes: Notes) -> list[Stowage]:
    """The messages and the used tables of all files, without copies, and as later messages revise them."""
    stowages = stowages_as_sent(sources, notes)
    with errors_from(", ".join(str(source.path) for source in sources if not source.profile)):
        stowages = apply_revisions(stowages, notes)
        boxes = (box for stowage in stowages for box in stowage.boxes)
        if all(stowage.message in ORDERS for stowage in stowages) and all(box.cell is NO_CELL for box in boxes):
            raise InputError(without_cells(stowages[0].message))
    return stowages


def stowages_as_sent(sources: Sequence[Source], notes: Notes) -> list[Stowage]:
    """Likewise, but no message is applied to another yet."""
    stowages: list[Stowage] = []
    with_cargo = [source for source in sources if not source.profile]
    if sources and not with_cargo:
        cause = "is a ship's profile, with its cells but no cargo. Add the call's BAPLIE, MOVINS or list of moves."
        raise InputError(cause, str(sources[0].path))
    for source in sources:
        for line in source.notes:
            notes.say(f"{source.path.name}: {line}" if len(with_cargo) > 1 or source.profile else line)
        if source.profile:
            continue
        with errors_from(source.path):
            file_stowages = [*source.messages, *read_tables(source.tables, notes)]
            if not (source.messages or any(stowage.boxes for stowage in file_stowages)):
                raise InputError("lists no moves")
            require_container_limit(sum(len(stowage.boxes) for stowage in file_stowages))
        for stowage in file_stowages:
            if any(_is_copy(stowage, earlier) for earlier in stowages):
                notes.count("Skipped copies of a plan that was already read", source.path.name)
            elif stowage.boxes or stowage.message:
                stowages.append(replace(stowage, file=source.file.name if len(with_cargo) > 1 else ""))
    vessels = {stowage.vessel.upper() for stowage in stowages} - {""}
    if len(vessels) > 1:
        notes.say(f"The plans name different vessels: {', '.join(sorted(vessels))}")
    return stowages


def _is_copy(stowage: Stowage, earlier: Stowage) -> bool:
    """A message that was sent again later may undo a revision, and so is no copy."""
    return stowage.function == "original" and replace(stowage, file=earlier.file) == earlier


def record_of(sources: Sequence[Source], ports: Sequence[str], options: ImportOptions) -> CallSource:
    """What an instance keeps of its import, which is enough to repeat it."""
    columns = [
        ColumnChoice(role=role or IGNORE, column=title or str(number), sheet=table.sheet.name)
        for source in sources
        for table in source.tables
        if table.used
        for number, (role, title) in enumerate(zip(table.layout.roles, table.layout.titles, strict=True), 1)
        if role or title
    ]
    return CallSource(
        files=tuple(source.file for source in sources),
        ports=tuple(ports),
        options={name: value for name, value in options.to_dict().items() if value != ""},
        columns=tuple(columns),
    )
