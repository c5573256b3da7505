"""The tables in which a yard block is edited."""

from collections.abc import Sequence

from typing_extensions import override

from portapp.files.notes import Notes
from portapp.kinds.yard import job_list
from portapp.tables.column import Column, read_number
from portapp.tables.draft import Draft, ImportedRow, Row
from portapp.tables.job_tables import CONTAINER_TITLES
from portapp.tables.table import CALL_COLUMNS, Form, Table, unused_id
from solvers.yard.generate import cranes_of
from solvers.yard.model import YardInstance

_SIZE = Column(
    "size",
    "Size (ft)",
    "20 or 40; 40HC and 45G1 are read too.",
    job_list.read_size,
    default="20",
    choices=("20", "40"),
    aliases="length feet ft sizetype containersize cntrsize iso isotype isosize sztp grosse",
    hints="type typ containertype equipmenttype equipment unittype eqtype len",
    expected=True,
)


class Jobs(Table):
    """The containers that come, leave or are moved."""

    title, field, importable = "Jobs", "jobs", True
    _sized: tuple[Draft | None, dict[str, object]] = None, {}  # the last draft shown, and the sizes of its jobs
    columns = (
        Column(
            "id",
            "Job",
            "The job's name.",
            aliases="jobid order orderid auftrag",
            hints="ref reference visit visitid ticket transaction",
            stand_in="container",
        ),
        Column(
            "type",
            "Type",
            "Into the block, out of it, or within it.",
            job_list.read_type,
            default="inbound",
            choices=("inbound", "outbound", "housekeeping"),
            aliases="move movetype direction movekind movement jobtype inout dir",
            hints="operation activity action kind category importexport impexp transaction transactiontype job art",
            open_choices=job_list.OPEN_TYPES,
            mandatory=True,
        ),
        Column(
            "carrier",
            "Carrier",
            "Vessel jobs use the waterside lanes.",
            job_list.read_carrier,
            default="vessel",
            choices=("vessel", "rail", "truck"),
            aliases="mode modality carriertype transportmode modetransport mot vehicletype verkehrstrager",
            hints="vehicle transport means meanstransport via by side",
            expected=True,
        ),
        Column("container", "Container", "Empty for the job's own name.", optional=True, aliases=CONTAINER_TITLES),
        _SIZE,
        Column(
            "arrival",
            "Arrival (s)",
            "When the vehicle comes. Empty for soon after the job is announced.",
            time="moment",
            optional=True,
            aliases="eta ata arrives arrivesafter arrived arrivalat expectedarrival plannedarrival estimatedarrival "
            "timearrival arrivaldatetime truckarrival vehiclearrival ankunft",
            hints="appointment appointmenttime appt appttime slot timeslot slottime window timewindow "
            "time date datetime timestamp when gatein gateintime gatetime timein "
            "planned plannedtime scheduled scheduledtime expected arrivaldate booked uhrzeit",
            expected=True,
        ),
        Column(
            "approach",
            "Approach (s)",
            "Without an arrival: from the announcement until the vehicle comes.",
            time="duration",
            default="0",
        ),
        Column(
            "due",
            "Due (s)",
            "Empty for 10, 15 or 30 min after a vessel's, truck's or train's vehicle comes.",
            time="moment",
            optional=True,
            aliases="duedate deadline dueby dueat latest",
            near="arrival",
        ),
        Column("bay", "Bay", "Where the container is to go; empty for any.", read_number, optional=True),
        Column("row", "Row", "Where the container is to go; empty for any.", read_number, optional=True),
        Column("operator_wait", "Operator (s)", "The wait for a remote operator.", time="duration", default="0"),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "j")}

    @override
    def complete_import(self, draft: Draft, rows: Sequence[ImportedRow], notes: Notes) -> Draft:
        job_list.complete_jobs(draft, rows, notes)
        return draft

    def text(self, draft: Draft, record: Row, column: int) -> str:
        """Only an inbound job says what size its container has."""
        if self.columns[column] is _SIZE and record.get("type") in ("outbound", "housekeeping"):
            if self._sized[0] is not draft:
                self._sized = draft, _sizes_by_job(draft)
            record = {"size": self._sized[1].get(str(record.get("id"))) or record.get("size")}
        return super().text(draft, record, column)


def _sizes_by_job(draft: Draft) -> dict[str, object]:
    """A container has its size from the stacks, or from the job that last brought it in."""
    jobs, found = draft.get("jobs", []), {}
    boxes = [str(job.get("container") or job.get("id")) for job in jobs]
    inbound = [job.get("type", "inbound") == "inbound" for job in jobs]
    # The list need not be in the order of arrival, so a container may come in further down.
    sizes = {boxes[i]: jobs[i].get("size", 20) for i in reversed(range(len(jobs))) if inbound[i]}
    sizes |= {str(box.get("id")): box.get("size", 20) for box in draft.get("containers", [])}
    for job, box, comes_in in zip(jobs, boxes, inbound, strict=True):
        if comes_in:
            sizes[box] = job.get("size", 20)
        found[str(job.get("id"))] = sizes.get(box)
    return found


class Containers(Table):
    """The stacks at the start."""

    title, field, importable = "Stacks", "containers", True
    columns = (
        Column("id", "Container", "One that is in the block at the start.", aliases=CONTAINER_TITLES),
        Column("bay", "Bay", "From the waterside. A 40 ft container stands on an odd bay and the next.", read_number),
        Column("row", "Row", "Across the block.", read_number),
        Column("tier", "Tier", "1 is on the ground.", read_number),
        _SIZE,
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "c"), "bay": 1, "row": 1, "tier": 1}

    @override
    def complete_import(self, draft: Draft, rows: Sequence[ImportedRow], notes: Notes) -> Draft:
        job_list.note_long_containers(rows, notes)
        return draft


class Cranes(Table):
    """The cranes and their rails."""

    title, field = "Cranes", "cranes"
    columns = (
        Column("id", "Crane", "Cranes of one rail are listed from the waterside."),
        Column(
            "rail",
            "Rail",
            "The outer crane can pass the inner ones.",
            str.lower,
            default="inner",
            choices=("inner", "outer"),
        ),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "C")}


class Block(Form):
    """The block's size, the cranes' drives, and what the scheduler knows."""

    title = "Block"
    columns = (
        *CALL_COLUMNS,
        Column("block.bays", "Bays", "Of 20 ft each.", read_number),
        Column("block.rows", "Rows", "Across the block.", read_number),
        Column("block.tiers", "Tiers", "The highest stack.", read_number),
        Column("block.bay_pitch", "Bay pitch (m)", "From one bay to the next.", read_number),
        Column("block.row_pitch", "Row pitch (m)", "From one row to the next.", read_number),
        Column("block.tier_height", "Tier height (m)", "Of a container.", read_number),
        Column(
            "block.transfer_gap",
            "Transfer gap (m)",
            "From the middle of a transfer lane to the first stack.",
            read_number,
        ),
        *(
            Column(f"block.{name}_lanes", f"{name.title()} lanes", "Vehicles that can stand at the block.", read_number)
            for name in ("vessel", "rail", "truck")
        ),
        Column(
            "block.swap_time",
            "Vehicle swap (s)",
            "From a handover until the next vehicle is in that lane.",
            time="duration",
        ),
        Column("clearance", "Clearance (m)", "The least distance between two cranes.", read_number),
        Column(
            "passing_lane",
            "Passing lane (m)",
            "Where the outer trolley must be to pass, across the block.",
            read_number,
        ),
        Column("grip_time", "Grip (s)", "To lock or release a container.", time="duration"),
        *(
            Column(f"{name}.{key}", f"{name.title()} ({unit})", f"Its {key}.", read_number)
            for name in ("gantry", "trolley", "hoist")
            for key, unit in (("speed", "m/s"), ("acceleration", "m/s²"))
        ),
        Column("resize_speed", "Spreader (m/s)", "How fast it changes its length.", read_number),
        Column("known_jobs", "Known jobs", "How many open jobs the scheduler sees.", read_number),
        Column("notice", "Notice (s)", "How long before its arrival a job can be announced.", time="duration"),
    )


TABLES = (Jobs(), Containers(), Cranes(), Block())


def blank_block() -> YardInstance:
    """An empty block with a Double RMG."""
    return YardInstance.parse({"cranes": cranes_of("drmg"), "jobs": []})
