"""The tables in which a yard block is edited."""

from collections.abc import Mapping
from typing import Any

from portapp.files.vessel.columns import squeezed
from portapp.tables.table import CALL_COLUMNS, Column, Form, Table, read_number, unused_id
from portapp.workspace.document import Draft
from solvers.yard.generate import cranes_of
from solvers.yard.model import YardInstance

Record = dict[str, Any]
_WORDS = {"in": "inbound", "out": "outbound", "ship": "vessel", "agv": "vessel", "train": "rail", "road": "truck"}
_BOX = "containerid containerno cntr unit"


def _read_word(text: str) -> str:
    return _WORDS.get(squeezed(text), text.lower())


def _number(key: str, title: str, tip: str, **more: Any) -> Column:
    return Column(key, title, tip, read_number, **more)


_SIZE = _number("size", "Size (ft)", "20 or 40.", default="20", choices=("20", "40"), aliases="length feet")


class Jobs(Table):
    title, field, importable = "Jobs", "jobs", True
    _sized: tuple[Draft | None, dict[str, Any]] = None, {}  # the last draft shown, and the sizes of its jobs
    columns = (
        Column("id", "Job", "The job's name.", aliases="jobid order"),
        Column(
            "type",
            "Type",
            "Into the block, out of it, or within it.",
            _read_word,
            default="inbound",
            choices=("inbound", "outbound", "housekeeping"),
            aliases="move movetype direction",
            insisted=True,
        ),
        Column(
            "carrier",
            "Carrier",
            "Vessel jobs use the waterside lanes.",
            _read_word,
            default="vessel",
            choices=("vessel", "rail", "truck"),
            aliases="mode modality",
        ),
        Column("container", "Container", "Empty for the job's own name.", optional=True, aliases=_BOX),
        _SIZE,
        _number(
            "arrival",
            "Arrival (s)",
            "When the vehicle comes. Empty for soon after the job is announced.",
            optional=True,
            aliases="eta",
        ),
        _number(
            "approach",
            "Approach (s)",
            "Without an arrival: from the announcement until the vehicle comes.",
            default="0",
        ),
        _number(
            "due",
            "Due (s)",
            "Empty for 10, 15 or 30 min after a vessel's, truck's or train's vehicle comes.",
            optional=True,
            aliases="duedate deadline",
        ),
        _number("bay", "Bay", "Where the container is to go; empty for any.", optional=True),
        _number("row", "Row", "Where the container is to go; empty for any.", optional=True),
        _number("operator_wait", "Operator (s)", "The wait for a remote operator.", default="0"),
    )

    def new_record(self, draft: Draft, row: int) -> Record:
        return {"id": unused_id(self.records(draft), "j")}

    def text(self, draft: Draft, record: Mapping[str, Any], column: int) -> str:
        """Only an inbound job says what size its container has."""
        if self.columns[column] is _SIZE and record.get("type") in ("outbound", "housekeeping"):
            if self._sized[0] is not draft:
                self._sized = draft, _sizes_by_job(draft)
            record = {"size": self._sized[1].get(str(record.get("id"))) or record.get("size")}
        return super().text(draft, record, column)


def _sizes_by_job(draft: Draft) -> dict[str, Any]:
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
    title, field, importable = "Stacks", "containers", True
    columns = (
        Column("id", "Container", "One that is in the block at the start.", aliases=_BOX),
        _number("bay", "Bay", "From the waterside. A 40 ft container stands on an odd bay and the next."),
        _number("row", "Row", "Across the block."),
        _number("tier", "Tier", "1 is on the ground."),
        _SIZE,
    )

    def new_record(self, draft: Draft, row: int) -> Record:
        return {"id": unused_id(self.records(draft), "c"), "bay": 1, "row": 1, "tier": 1}


class Cranes(Table):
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

    def new_record(self, draft: Draft, row: int) -> Record:
        return {"id": unused_id(self.records(draft), "C")}


class Block(Form):
    title = "Block"
    columns = (
        *CALL_COLUMNS,
        _number("block.bays", "Bays", "Of 20 ft each."),
        _number("block.rows", "Rows", "Across the block."),
        _number("block.tiers", "Tiers", "The highest stack."),
        _number("block.bay_pitch", "Bay pitch (m)", "From one bay to the next."),
        _number("block.row_pitch", "Row pitch (m)", "From one row to the next."),
        _number("block.tier_height", "Tier height (m)", "Of a container."),
        _number("block.transfer_gap", "Transfer gap (m)", "From the middle of a transfer lane to the first stack."),
        *(
            _number(f"block.{name}_lanes", f"{name.title()} lanes", "Vehicles that can stand at the block.")
            for name in ("vessel", "rail", "truck")
        ),
        _number("block.swap_time", "Vehicle swap (s)", "From a handover until the next vehicle is in that lane."),
        _number("clearance", "Clearance (m)", "The least distance between two cranes."),
        _number("passing_lane", "Passing lane (m)", "Where the outer trolley must be to pass, across the block."),
        _number("grip_time", "Grip (s)", "To lock or release a container."),
        *(
            _number(f"{name}.{key}", f"{name.title()} ({unit})", f"Its {key}.")
            for name in ("gantry", "trolley", "hoist")
            for key, unit in (("speed", "m/s"), ("acceleration", "m/s²"))
        ),
        _number("resize_speed", "Spreader (m/s)", "How fast it changes its length."),
        _number("known_jobs", "Known jobs", "How many open jobs the scheduler sees."),
        _number("notice", "Notice (s)", "How long before its arrival a job can be announced."),
    )


TABLES = (Jobs(), Containers(), Cranes(), Block())


def blank_block() -> YardInstance:
    return YardInstance.parse({"cranes": cranes_of("drmg"), "jobs": []})
