"""The tables in which a loading is edited."""

from typing_extensions import override

from portapp.tables.column import Column, Reference
from portapp.tables.draft import Draft, Row
from portapp.tables.job_tables import CraneJobs, Stores, job_columns
from portapp.tables.table import CALL_COLUMNS, Form, Table, unused_id
from solvers.loading.model import LoadingInstance


class Jobs(CraneJobs):
    """The containers to load, with their stacks and times."""

    columns = (
        *job_columns(adds_cranes=False),
        Column(
            "asc",
            "ASC",
            "The stacking crane of the container's stack.",
            aliases="stack block stackingcrane yardblock yardcrane ascid",
            hints="yard rmg armg from",
            refers_to=Reference("ascs", "ASC"),
        ),
        Column(
            "asc_time",
            "ASC (s)",
            "Seconds to fetch it from the stack.",
            time="duration",
            aliases="fetch fetchtime stacktime yardtime blocktime retrievaltime stackingcranetime yardcranetime",
        ),
        Column(
            "drive_time",
            "Drive (s)",
            "Seconds from the stack to the quay crane.",
            time="duration",
            aliases="agvtime traveltime drivingtime transporttime transittime",
        ),
        Column(
            "qc_time",
            "QC (s)",
            "Seconds for which it takes the quay crane.",
            time="duration",
            aliases="quaytime cranetime quaycranetime ststime lifttime loadtime loadingtime",
        ),
    )

    @override
    def first_job(self, draft: Draft) -> Row:
        return {
            "asc": draft["ascs"][0].get("id") if draft["ascs"] else "",
            "asc_time": 120,
            "drive_time": 90,
            "qc_time": 80,
        }


class QuayCranes(Table):
    """The quay cranes, without their jobs."""

    title, field = "Quay", "quay_cranes"
    columns = (
        Column("id", "Quay crane", "Removing a crane removes its jobs."),
        Column(
            "to_point", "To common point (s)", "An AGV's drive from this crane to the common point.", time="duration"
        ),
        Column("ready", "Ready (s)", "It lifts nothing before then.", time="moment", default="0"),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "QC"), "to_point": 40}


class Ascs(Stores):
    """The stacking cranes."""

    title, field, jobs, key = "ASCs", "ascs", Jobs(), "asc"
    columns = (
        Column("id", "ASC", "Each stack has its own automated stacking crane."),
        Column(
            "from_point",
            "From common point (s)",
            "An AGV's drive from the common point to this stack.",
            time="duration",
        ),
        Column("ready", "Ready (s)", "It fetches nothing before then.", time="moment", default="0"),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "S"), "from_point": 30}


class Agvs(Table):
    """The fleet."""

    title, field = "AGVs", "agvs"
    columns = (
        Column("id", "AGV", "An automated guided vehicle."),
        Column("ready", "Ready (s)", "When it is first at the common point.", time="moment", default="0"),
    )

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        return {"id": unused_id(self.records(draft), "A")}


class Call(Form):
    """The name and the start of work."""

    title, columns = "Call", CALL_COLUMNS


TABLES = (Jobs(), QuayCranes(), Ascs(), Agvs(), Call())


def blank_loading() -> LoadingInstance:
    """A small terminal without jobs."""
    return LoadingInstance.parse(
        {
            "agvs": [{"id": f"A{number}"} for number in range(1, 7)],
            "ascs": [{"id": f"S{number}", "from_point": 10 + 10 * number} for number in range(1, 5)],
            "quay_cranes": [{"id": "QC1", "to_point": 50}, {"id": "QC2", "to_point": 35}],
        }
    )
