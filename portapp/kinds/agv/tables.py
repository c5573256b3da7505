"""The tables in which a transport by AGVs is edited."""

from collections.abc import Iterable, Sequence

from typing_extensions import override

from portapp.files.notes import Notes
from portapp.tables.column import Column, Reference, read_list, read_number, read_yes_no
from portapp.tables.draft import Draft, ImportedRow, Row
from portapp.tables.importing.titles import normalise_title
from portapp.tables.job_tables import CraneJobs, Stores, job_columns
from portapp.tables.table import CALL_COLUMNS, MACHINE, Cell, Form, Table, renamed, unused_id
from solvers.agv.generate import qingdao
from solvers.agv.model import AgvInstance
from solvers.core.errors import Fault

_SIDES = "quay", "yard"
_TYPES = {
    "discharge": "discharge discharges discharged discharging disch dischg disc dis dsch d import imports imp i "
    "unload unloading unloads u off in inbound loschen descarga",
    "load": "load loads loaded loading loa ld lod l export exports exp e on out outbound laden carga",
}
_TYPE_OF = {word: name for name, spellings in _TYPES.items() for word in spellings.split()}


def _read_type(text: str) -> str:
    return _TYPE_OF.get(normalise_title(text), text.lower())


class Jobs(CraneJobs):
    """The containers to carry. The orders between them follow a new name or a removal."""

    columns = (
        *job_columns(adds_cranes=True),
        Column(
            "type",
            "Type",
            "Off the ship, or onto it.",
            _read_type,
            choices=("discharge", "load"),
            aliases="move movetype direction movekind movement operation jobtype loaddischarge dischargeload ld dl",
            hints="category activity action kind importexport impexp inout ie job",
        ),
        Column(
            "column",
            "Column",
            "The path across the apron at which the crane works.",
            read_number,
            aliases="col quaycolumn qccolumn cranecolumn",
            hints="path quayposition craneposition",
        ),
        Column(
            "block",
            "Block",
            "The container's yard block.",
            aliases="yardblock stack yard blockid",
            hints="asc location",
            refers_to=Reference("blocks", "block"),
        ),
        Column(
            "quay_time",
            "Quay (s)",
            "Seconds under the crane.",
            time="duration",
            aliases="qctime cranetime quaycranetime ststime quayhandover",
        ),
        Column(
            "yard_time",
            "Yard (s)",
            "Seconds for the handover at the block.",
            time="duration",
            aliases="blocktime stacktime asctime yardhandover",
        ),
        Column(
            "switch_time",
            "Switch (s)",
            "The crane's pause between the job before and this one.",
            time="duration",
            default="0",
            aliases="switch changeover setup",
        ),
        Column(
            "known",
            "Known (s)",
            "No AGV sets off for it before this time.",
            time="moment",
            default="0",
            aliases="knownat release knownfrom released releasedat available availablefrom notbefore",
        ),
    )

    @override
    def first_job(self, draft: Draft) -> Row:
        block = draft["blocks"][0].get("id") if draft["blocks"] else ""
        return {"type": "discharge", "column": 1, "block": block, "quay_time": 75, "yard_time": 25}

    @override
    def complete_import(self, draft: Draft, rows: Sequence[ImportedRow], notes: Notes) -> Draft:
        names = {row.record["id"] for row in rows}
        for key, pairs in _orders(draft):
            for pair in pairs:
                if not names.issuperset(pair):
                    notes.count("Removed the orders of jobs that are not in the list", " before ".join(pair))
            draft = draft | {key: [pair for pair in pairs if names.issuperset(pair)]}
        return draft

    @override
    def edit(self, draft: Draft, cell: Cell, text: str) -> Draft:
        edited = super().edit(draft, cell, text)
        names = renamed(self.records(draft), self.records(edited), cell[0]) if cell[1] == 0 else {}
        orders = {key: [[names.get(name, name) for name in pair] for pair in pairs] for key, pairs in _orders(edited)}
        return edited | orders

    @override
    def remove(self, draft: Draft, rows: Iterable[int]) -> Draft:
        old, draft = self.records(draft), super().remove(draft, rows)
        gone = {job.get("id") for job in old} - {job.get("id") for job in self.records(draft)}
        return draft | {key: [pair for pair in pairs if not gone.intersection(pair)] for key, pairs in _orders(draft)}


def _orders(draft: Draft) -> list[tuple[str, list[list[str]]]]:
    return [(key, draft[key]) for key in ("quay_order", "yard_order") if key in draft]


class Agvs(Table):
    """The fleet, whose rows are linked to the view."""

    title, field, prefix = "AGVs", "agvs", MACHINE
    columns = (
        Column("id", "AGV", "An automated guided vehicle."),
        Column("ready", "Ready (s)", "When it may first drive.", time="moment", default="0"),
        Column("at", "At x; y (m)", "The crossing where it starts, as 16; 30. Empty for its first pickup.", read_list),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "A")}


class Cranes(Table):
    """The quay cranes, without their jobs."""

    title, field = "Quay", "quay_cranes"
    columns = (
        Column("id", "Quay crane", "Removing a crane removes its jobs."),
        Column("ready", "Ready (s)", "It takes no job before then.", time="moment", default="0"),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "QC"), "ready": 0}


class Blocks(Stores):
    """The yard blocks and their handover columns."""

    title, field, jobs, key = "Blocks", "blocks", Jobs(), "block"
    columns = (
        Column("id", "Block", "A yard block."),
        Column("columns", "Columns", "The first and last column with a handover point, as 7; 11.", read_list),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "B"), "columns": [1, 1]}


class Orders(Table):
    """The pairs of `quay_order` and `yard_order` in one list."""

    title, field = "Orders", ""
    columns = (
        Column("0", "First", "This job's handover ends before the other's begins."),
        Column("1", "Then", "This job's handover begins after the other's has ended."),
        Column("side", "At the", "Which of their handovers are meant: quay or yard.", str.lower, choices=_SIDES),
    )

    @override
    def records(self, draft: Draft) -> list[Row]:
        return [{"0": pair[0], "1": pair[1], "side": key[:4]} for key, pairs in _orders(draft) for pair in pairs]

    @override
    def with_records(self, draft: Draft, records: list[Row]) -> Draft:
        rows = [
            ("yard" if row.get("side", "").startswith("y") else "quay", [row.get(key, "") for key in "01"])
            for row in records
        ]
        return draft | {f"{side}_order": [pair for row_side, pair in rows if row_side == side] for side in _SIDES}

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        rows = self.records(draft)
        return {"side": rows[row - 1]["side"] if row else "quay"}

    @override
    def cell_of(self, draft: Draft, fault: Fault) -> Cell | None:
        match fault.place:
            case ("quay_order" | "yard_order" as key, int(row), int(column)):
                rows_above = len(draft.get("quay_order", [])) if key == "yard_order" else 0
                return rows_above + row, column
        return None


class Terminal(Form):
    """The paths, and the rule of double cycling."""

    title = "Layout"
    columns = (
        *CALL_COLUMNS,
        Column(
            "double_cycling",
            "Double cycling",
            "Each AGV takes a load and a discharge in turn.",
            read_yes_no,
            default="no",
            choices=("yes", "no"),
        ),
        Column("layout.columns", "Columns", "Paths between the quay and the yard.", read_number),
        Column("layout.column_spacing", "Spacing (m)", "From one column to the next.", read_number),
        Column(
            "layout.landside", "Landside (m)", "The y of each lane along the blocks, between semicolons.", read_list
        ),
        Column("layout.seaside", "Seaside (m)", "The y of each lane under the cranes, between semicolons.", read_list),
        Column("layout.speed", "Speed (m/s)", "Of every AGV, loaded or empty.", read_number),
    )


TABLES = (Jobs(), Agvs(), Blocks(), Cranes(), Orders(), Terminal())


def blank_transport() -> AgvInstance:
    """A terminal with twelve AGVs and no jobs."""
    return AgvInstance.parse(qingdao(6) | {"agvs": [{"id": f"A{n}"} for n in range(1, 13)], "quay_cranes": []})
