"""The tables in which a loading is edited."""

from typing import Any

from portapp.workspace.document import Draft
from portapp.workspace.tables import CALL_COLUMNS, Cell, Column, Form, Table, read_number, renamed, unused_id
from solvers.core.errors import Fault
from solvers.loading.model import LoadingInstance

Record = dict[str, Any]


class Jobs(Table):
    """All cranes' jobs in one list. A job for a quay crane that is not there yet adds that crane."""

    title, field, importable = "Jobs", "quay_cranes", True
    columns = (
        Column("id", "Container", "The job's name.", aliases="job jobid containerid containerno cntr unit"),
        Column("crane", "Quay crane", "It lifts its jobs in the order listed here.", aliases="qc sts quay"),
        Column("asc", "ASC", "The stacking crane of the container's stack.", aliases="stack block stackingcrane"),
        Column(
            "asc_time",
            "ASC (s)",
            "Seconds to fetch it from the stack.",
            read_number,
            aliases="fetch fetchtime stacktime",
        ),
        Column(
            "drive_time",
            "Drive (s)",
            "Seconds from the stack to the quay crane.",
            read_number,
            aliases="agvtime traveltime",
        ),
        Column(
            "qc_time",
            "QC (s)",
            "Seconds for which it takes the quay crane.",
            read_number,
            aliases="quaytime cranetime quaycranetime",
        ),
    )

    def records(self, draft: Draft) -> list[Record]:
        return [job | {"crane": crane.get("id")} for crane in draft["quay_cranes"] for job in crane.get("jobs", [])]

    def with_records(self, draft: Draft, records: list[Record]) -> Draft:
        cranes = [crane | {"jobs": []} for crane in draft["quay_cranes"]]
        by_id = {crane.get("id"): crane for crane in reversed(cranes)}
        for record in records:
            job = dict(record)
            if (name := job.pop("crane", None)) not in by_id:
                by_id[name] = {"id": name, "jobs": []} if name else {"jobs": []}
                cranes.append(by_id[name])
            by_id[name]["jobs"].append(job)
        # One that came only by a slip of the keys goes again with its last job.
        return draft | {"quay_cranes": [crane for crane in cranes if crane["jobs"] or "to_point" in crane]}

    def new_record(self, draft: Draft, row: int) -> Record:
        jobs = self.records(draft)
        first = {key: own[0].get("id") for key, own in (("crane", draft["quay_cranes"]), ("asc", draft["ascs"])) if own}
        like = jobs[max(row - 1, 0)] if jobs else first | {"asc_time": 120, "drive_time": 90, "qc_time": 80}
        return like | {"id": unused_id(jobs, "c")}

    def cell_of(self, draft: Draft, fault: Fault) -> Cell | None:
        match fault.place:
            case ("quay_cranes", int(q), "jobs", int(j), str(key), *_):
                return self._cell(sum(len(crane.get("jobs", [])) for crane in draft["quay_cranes"][:q]) + j, key)
        return None


class QuayCranes(Table):
    title, field = "Quay", "quay_cranes"
    columns = (
        Column("id", "Quay crane", "Removing a crane removes its jobs."),
        Column("to_point", "To common point (s)", "An AGV's drive from this crane to the common point.", read_number),
    )

    def new_record(self, draft: Draft, row: int) -> Record:
        return {"id": unused_id(self.records(draft), "QC"), "to_point": 40}


class Ascs(Table):
    title, field = "ASCs", "ascs"
    columns = (
        Column("id", "ASC", "Each stack has its own automated stacking crane."),
        Column(
            "from_point", "From common point (s)", "An AGV's drive from the common point to this stack.", read_number
        ),
    )

    def new_record(self, draft: Draft, row: int) -> Record:
        return {"id": unused_id(self.records(draft), "S"), "from_point": 30}

    def edit(self, draft: Draft, cell: Cell, text: str) -> Draft:
        edited = super().edit(draft, cell, text)
        names = renamed(self.records(draft), self.records(edited), cell[0])
        jobs = [job | {"asc": names[job["asc"]]} if job.get("asc") in names else job for job in Jobs().records(edited)]
        return Jobs().with_records(edited, jobs) if names else edited


class Agvs(Table):
    title, field = "AGVs", "agvs"
    columns = (
        Column("id", "AGV", "An automated guided vehicle."),
        Column("ready", "Ready (s)", "When it is first at the common point.", read_number, default="0"),
    )

    def new_record(self, draft: Draft, row: int) -> Record:
        return {"id": unused_id(self.records(draft), "A")}


class Call(Form):
    title, columns = "Call", CALL_COLUMNS


TABLES = (Jobs(), QuayCranes(), Ascs(), Agvs(), Call())


def blank_loading() -> LoadingInstance:
    return LoadingInstance.parse(
        {
            "agvs": [{"id": f"A{number}"} for number in range(1, 7)],
            "ascs": [{"id": f"S{number}", "from_point": 10 + 10 * number} for number in range(1, 5)],
            "quay_cranes": [{"id": "QC1", "to_point": 50}, {"id": "QC2", "to_point": 35}],
        }
    )
