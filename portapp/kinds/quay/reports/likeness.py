"""Whether a table that is opened may hold real moves of a call."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from portapp.files import sheets
from portapp.files.notes import Notes
from portapp.files.text import decode, read_bytes
from portapp.files.vessel import edifact
from portapp.kinds.quay.reports.call_facts import CallFacts
from portapp.kinds.quay.reports.columns import REPORT_COLUMNS
from portapp.kinds.quay.reports.from_tables import WORK_LIST, timed_tables
from portapp.kinds.quay.reports.reading import read_reports
from portapp.tables.importing.layout import Table, lay_out
from portapp.tables.importing.reading import read_sheets, read_text_sheet
from portapp.tables.importing.rows import TableRows
from solvers import InputError
from solvers.quay.model import QuayInstance


class TimedTables(NamedTuple):
    """Files that all have columns of containers and times."""

    paths: Sequence[Path]
    containers: set[str]  # as they are written

    def shared_with(self, instance: QuayInstance) -> int:
        """How many of the containers the call moves."""
        facts = CallFacts(instance, None, None)
        return sum(facts.container(text) in facts.containers for text in self.containers)

    def are_times_of_work(self, instance: QuayInstance) -> bool:
        """A load list may have the times at which containers came in, and a work list has planned ones."""
        try:
            read = read_reports(self.paths, instance)
        except InputError:
            return False
        during = sum(report.time >= 0 for report in read.reports)
        return 2 * during > len(read.reports) and not any(note.endswith(WORK_LIST) for note in read.notes)


def as_timed_tables(paths: Sequence[Path]) -> TimedTables | None:
    """None if any file is of another sort."""
    containers: set[str] = set()
    try:
        for path in paths:
            if not (tables := _tables(path)):
                return None
            for table in tables:
                rows = TableRows(table, Notes()).walk(lambda row: True)
                containers.update(row.fields["container"] for _, row in rows)
    except InputError:
        return None
    return TimedTables(paths, containers)


def _tables(path: Path) -> list[Table]:
    content = read_bytes(path)
    if sheets.is_workbook(content):
        return timed_tables(lay_out(read_sheets(content, REPORT_COLUMNS, Notes()), REPORT_COLUMNS, {}))
    text = decode(content, "", lambda warning: None)
    if edifact.looks_like_edifact(text):
        return []
    return timed_tables(lay_out([read_text_sheet(text, REPORT_COLUMNS)], REPORT_COLUMNS, {}))
