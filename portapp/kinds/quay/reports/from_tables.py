"""Reports from a table of containers and the times at which their moves ended."""

import re
from collections.abc import Sequence

from portapp.files.notes import Notes
from portapp.files.sheets import Sheet
from portapp.files.text import Unfinished
from portapp.kinds.quay.progress.report import LeftOut, Report
from portapp.kinds.quay.reports.call_facts import CallFacts
from portapp.kinds.quay.reports.columns import REPORT_COLUMNS, is_date
from portapp.kinds.quay.reports.findings import NoReport, unusable
from portapp.kinds.quay.reports.report_times import BadTime, WrittenTime, timed
from portapp.tables.importing.layout import Table, lay_out
from portapp.tables.importing.record_signs import is_time
from portapp.tables.importing.rows import Row, TableRows
from portapp.tables.importing.titles import is_total, normalise_title, words
from portapp.tables.vessel.positions import read_cell
from portapp.tables.vessel.terms import ACTIONS, ASHORE, BACK_ON, CANCELLED, VERBS, is_blank, terms, yes_or_no

WORK_LIST = "It is a work list, and its ends are taken as the real times"
_NEEDED = "container", "time"
_COVERS = terms("hatch cover hatchcover lid open close")
_NOT_YET = terms("planned pending open queued todo notdone inprogress")
_WITHDRAWN = CANCELLED | terms("cancel withdrawn undone void")
_FIRST_HALF = terms("restowdischarge restowdisch restowoff dischargerestow dischrestow")
_OFFSET = re.compile(r"(?i)(utc|gmt)?[+-]\d\d:?\d\d|z|utc|gmt|[a-z]{1,3}t")


def read_tables(
    sheets: Sequence[Sheet], name: str, facts: CallFacts, notes: Notes, left: list[LeftOut], open_ended: bool
) -> list[Report]:
    """Every visible sheet with containers and times. `open_ended` says that the last row has no line end."""
    tables = lay_out(sheets, REPORT_COLUMNS, {})
    used = timed_tables(tables)
    if not used:
        best = min(tables, key=lambda table: (not table.used, len(_missing(table))))
        if not _missing(best):
            raise NoReport(f"has containers and times only on the hidden sheet {best.sheet.name!r}")
        found = ", ".join(repr(title[:30]) for title in best.layout.titles[:20] if title) or "no header"
        raise NoReport(
            f"no column is headed {' or '.join(_missing(best))} (found {found}). Moves made are read from a COARRI, "
            "or from a table with the columns container and time"
        )
    if any(map(_is_work_list, used)):
        notes.say(WORK_LIST)
    for table in tables:
        if not any(table is one for one in used):
            notes.count("Sheets not read, since they are hidden or lack containers and times", table.sheet.name)
    return [report for table in used for report in _SheetReader(table, name, facts, notes, left).read(open_ended)]


def timed_tables(tables: Sequence[Table]) -> list[Table]:
    """The visible ones with containers and times."""
    return [table for table in tables if table.used and not _missing(table)]


def _is_work_list(table: Table) -> bool:
    """Whether it is one of PortApp's own, without a column of real times."""
    titles = [normalise_title(title) for title in table.layout.titles]
    return {"start", "task", "action", "reefer"} <= set(titles) and titles[table.layout.roles.index("time")] == "end"


def _missing(table: Table) -> list[str]:
    return [role for role in _NEEDED if role not in table.layout.roles]


class _SheetReader:
    """A heading such as QC2, Discharge or a date, and the sheet's name, hold for the rows that do not say."""

    def __init__(self, table: Table, name: str, facts: CallFacts, notes: Notes, left: list[LeftOut]) -> None:
        self._table, self._facts, self._notes, self._left = table, facts, notes, left
        self._rows = TableRows(table, notes)
        self._name = name
        self._sheet = f"sheet {table.sheet.name!r}, " if table.sheet.name else ""
        self._time_column = self._rows.columns["time"][0]
        self._headings: dict[str, str] = {}
        self._take_heading(table.sheet.name)

    def read(self, open_ended: bool) -> list[Report]:
        layout = self._table.layout
        written: list[WrittenTime] = []
        turns: list[Report | None] = []  # a withdrawal, or None for the next of `written`
        last_row = 0
        for kind, row in self._rows.walk(self._is_record):
            if kind == "total" or (len(set(row.filled)) == 1 and self._take_heading(row.filled[0])):
                continue
            if kind == "heading":
                self._rows.skip_heading(row)
            elif report := self._report(row):
                turns.append(report if report.withdrawn else None)
                if not report.withdrawn:
                    written.append(self._written(row, report))
                    last_row = row.number
        try:
            reports = iter(timed(written, layout.titles[self._time_column], self._facts, self._notes))
        except BadTime as error:
            is_last = error.index == len(written) - 1 and last_row == len(self._table.sheet.rows)
            if open_ended and is_last and error.index:
                raise Unfinished(f"{error}. The row has no line end, so the file may be cut off") from None
            raise
        return [turn or next(reports) for turn in turns]

    def _is_record(self, row: Row) -> bool:
        container, time = row.fields["container"], row.fields["time"]
        if container in self._facts.containers and container:
            return True
        return any(map(str.isdigit, time)) and is_time(time) and not any(map(is_total, row.filled[:2]))

    def _take_heading(self, text: str) -> bool:
        if is_date(text):
            self._headings["date"] = text
        elif self._facts.crane(text, by_number=False):
            self._headings["crane"] = text
        elif normalise_title(text) in VERBS:
            self._headings["move"] = normalise_title(text)
        else:
            return False
        return True

    def _report(self, row: Row) -> Report | None:
        """Without its time. None for a row that reports no container's move."""
        fields, facts = row.fields, self._facts
        moves, states = (
            [normalise_title(row.cells[column]) for column in self._rows.columns.get(role, ())]
            for role in ("move", "status")
        )
        # Under Status or Type, an L or E says laden or empty.
        said = [*moves, *(word for word in states if len(word) > 1), self._headings.get("move", "")]
        crane = "" if is_blank(fields.get("crane", "")) else fields["crane"]
        crane = crane or self._headings.get("crane", "")
        report = Report(
            container=facts.container(fields["container"])[:40],
            time=0,
            onto_ship=next((onto for onto in map(_onto_ship, said) if onto is not None), None),
            cell=str(read_cell(fields.get("cell", "")) or ""),
            crane=facts.crane(crane) or crane[:40],
            place=f"{self._name}, {self._sheet}{self._rows.place(row)}",
        )
        is_cover = "hatch" in words(fields["container"]) or (not report.container and _COVERS.intersection(said))
        if is_cover and report.container not in facts.containers:
            self._notes.count(
                "Passed over rows of hatch covers, which follow from the containers", self._rows.place(row)
            )
        elif not (report.container or report.cell):
            self._left.append(unusable(report, "names neither a container nor a cell"))
        elif _WITHDRAWN.intersection(said):
            return report._replace(withdrawn=True)
        elif ASHORE.intersection(said):
            self._left.append(unusable(report, "is a move ashore"))
        elif _NOT_YET.intersection(states) or not yes_or_no(fields.get("tick", "yes")):
            self._left.append(unusable(report, "is not marked as done"))
        elif is_blank(fields["time"]) or normalise_title(fields["time"]) in _NOT_YET:
            self._left.append(unusable(report, "has no time"))
        else:
            for word in moves:
                if report.onto_ship is None and word not in ACTIONS and not is_blank(word):
                    self._notes.count("Moves that say neither discharge nor load, so the plan decides", word)
            return report
        return None

    def _written(self, row: Row, report: Report) -> WrittenTime:
        if not is_blank(row.fields.get("date", "")):
            self._headings["date"] = row.fields["date"]
        text, offset = row.fields["time"], row.fields.get("offset", "")
        if _OFFSET.fullmatch(offset):
            text = f"{text} {'UTC' if offset[0] in '+-' else ''}{offset}"
        place = f"{self._sheet}{self._rows.place(row)}, column {self._table.layout.name(self._time_column)}"
        return WrittenTime(report, text, place, self._headings.get("date", ""))


def _onto_ship(word: str) -> bool | None:
    if word in BACK_ON or word in _FIRST_HALF:
        return word in BACK_ON
    action = ACTIONS.get(word)
    return action == "load" if action in ("load", "discharge") else None
