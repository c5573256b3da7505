"""Reads files of real moves: COARRI messages, and tables of containers and times."""

from collections.abc import Sequence
from pathlib import Path

from portapp.files import sheets
from portapp.files.formats import refuse_other_formats
from portapp.files.notes import Notes
from portapp.files.text import Unfinished, decode, errors_from, read_bytes
from portapp.files.vessel import edifact
from portapp.files.vessel.coarri import names_coarri
from portapp.kinds.quay.progress.report import LeftOut, Report
from portapp.kinds.quay.reports.account import MOST_NAMED, left_out_lines
from portapp.kinds.quay.reports.call_facts import CallFacts
from portapp.kinds.quay.reports.columns import REPORT_COLUMNS
from portapp.kinds.quay.reports.findings import NoReport, ReadReports, ReportMessage
from portapp.kinds.quay.reports.from_messages import in_effect, read_coarri
from portapp.kinds.quay.reports.from_tables import read_tables
from portapp.runtime.gil_yield import give_way
from portapp.tables.importing.reading import read_sheets, read_text_sheet
from solvers import InputError
from solvers.quay.model import QuayInstance, QuayPlan

__all__ = ["NoReport", "ReadReports", "Unfinished", "is_report", "read_reports"]


def read_reports(
    paths: Sequence[Path],
    instance: QuayInstance,
    plan: QuayPlan | None = None,
    now: float | None = None,
    earlier: Sequence[ReportMessage] = (),
    most_named: int = MOST_NAMED,
) -> ReadReports:
    """A bad file is an `InputError`: `Unfinished` if it is cut off, and `NoReport` if it is of another sort.

    Give the plan, and the present time if it is known: they tell the day of a clock time that has no date.
    `earlier` has the `messages` of files that were read before, which these files may cancel or replace.
    """
    facts = CallFacts(instance, plan, now)
    reports: list[Report] = []
    messages: list[ReportMessage] = []
    left: list[LeftOut] = []
    lines: list[str] = []
    for path in paths:
        notes = Notes()
        with errors_from(path):
            content = read_bytes(path)
            refuse_other_formats(content)
            if sheets.is_workbook(content):
                found = read_sheets(content, REPORT_COLUMNS, notes)
                reports += read_tables(found, path.name, facts, notes, left, open_ended=False)
            elif edifact.looks_like_edifact(text := decode(content, "", notes.say)):
                messages += read_coarri(text, path.name, facts, notes, left)
            else:
                found = [read_text_sheet(text, REPORT_COLUMNS)]
                reports += read_tables(found, path.name, facts, notes, left, lacks_line_end(text))
        lines += (f"{path.name}: {line}" for line in notes.lines())
        give_way()
    notes = Notes()
    reports = in_effect(messages, earlier, notes) + reports
    return ReadReports(reports, [*lines, *notes.lines(), *left_out_lines(instance, left, most_named)], left, messages)


def is_report(path: Path) -> bool:
    """Whether a file holds a COARRI, whole or not. A table could as well be a list of moves to plan."""
    try:
        text = decode(read_bytes(path), "", lambda warning: None)
    except InputError:
        return False
    return edifact.looks_like_edifact(text) and names_coarri(text)


def lacks_line_end(text: str) -> bool:
    """Whether a table's last row may still grow."""
    return not text.rstrip("\x1a\x00").endswith(("\n", "\r"))
