"""What the tables of a loading and of a transport have in common."""

from typing_extensions import override

from portapp.tables.column import Column, Reference
from portapp.tables.draft import Draft, Row
from portapp.tables.table import Cell, Table, renamed, unused_id
from solvers.core.errors import Fault

CONTAINER_TITLES = (
    "containerid containerno cntr cntrid ctr cont unit unitid box boxid equipment equipmentid containernummer "
    "contenedor conteneur"
)


def job_columns(adds_cranes: bool) -> tuple[Column, Column]:
    """The job's name and its quay crane."""
    return (
        Column("id", "Container", "The job's name.", aliases=f"job jobid {CONTAINER_TITLES}", hints="ref reference"),
        Column(
            "crane",
            "Quay crane",
            "It lifts its jobs in the order listed here.",
            aliases="qc sts quay qcid craneid stscrane",
            hints="gantry che kran brucke",
            refers_to=Reference("quay_cranes", "quay crane", adds_cranes),
        ),
    )


class CraneJobs(Table):
    """All cranes' jobs in one list. A job for a quay crane that is not there yet adds that crane."""

    title, field, importable, ordered = "Jobs", "quay_cranes", True, True

    def first_job(self, draft: Draft) -> Row:
        """The fields of a job in an empty list."""
        raise NotImplementedError

    @override
    def records(self, draft: Draft) -> list[Row]:
        return [job | {"crane": crane.get("id")} for crane in draft["quay_cranes"] for job in crane.get("jobs", [])]

    @override
    def with_records(self, draft: Draft, records: list[Row]) -> Draft:
        cranes = [crane | {"jobs": []} for crane in draft["quay_cranes"]]
        by_id = {crane.get("id"): crane for crane in reversed(cranes)}
        for record in records:
            job = dict(record)
            name = job.pop("crane", None)
            if name not in by_id:
                by_id[name] = {"id": name, "jobs": []} if name else {"jobs": []}
                cranes.append(by_id[name])
            by_id[name]["jobs"].append(job)
        # A crane that has only a name is removed with its last job.
        return draft | {"quay_cranes": [crane for crane in cranes if crane["jobs"] or crane.keys() - {"id", "jobs"}]}

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        jobs, cranes = self.records(draft), draft["quay_cranes"]
        like = (
            jobs[max(row - 1, 0)]
            if jobs
            else self.first_job(draft) | {"crane": cranes[0].get("id") if cranes else "QC1"}
        )
        return like | {"id": unused_id(jobs, "c")}

    @override
    def cell_of(self, draft: Draft, fault: Fault) -> Cell | None:
        match fault.place:
            case ("quay_cranes", int(q), "jobs", int(j), str(key), *_):
                return self._cell(sum(len(crane.get("jobs", [])) for crane in draft["quay_cranes"][:q]) + j, key)
        return None


class Stores(Table):
    """The places that jobs name under `key`. The jobs follow a new name."""

    jobs: CraneJobs
    key: str

    @override
    def edit(self, draft: Draft, cell: Cell, text: str) -> Draft:
        edited, key = super().edit(draft, cell, text), self.key
        names = renamed(self.records(draft), self.records(edited), cell[0])
        if not names:
            return edited
        jobs = [job | {key: names[job[key]]} if job.get(key) in names else job for job in self.jobs.records(edited)]
        return self.jobs.with_records(edited, jobs)
