"""Finds out what files are to the calls that are open: a revision, a report of progress, or another call."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple, cast

from portapp.files.notes import Notes
from portapp.kinds.quay.call.reworking.recovery import ship_of
from portapp.kinds.quay.call.sources import Source, read_source, stowages_as_sent
from portapp.kinds.quay.reports.likeness import as_timed_tables
from portapp.kinds.quay.reports.reading import is_report
from portapp.kinds.quay.revision.reading import with_known_columns
from portapp.kinds.quay.revision.recognition import BY_LIKELIHOOD, Recognition, recognise
from solvers import InputError
from solvers.core.schema import Instance
from solvers.quay.model import QuayInstance


class OpenCall(NamedTuple):
    """The data of one tab."""

    instance: Instance
    has_plan: bool


class Arrival(NamedTuple):
    """Files as they were read, and the open call that they are for."""

    paths: Sequence[Path]
    purpose: Literal["revision", "report", "new call"] = "new call"
    instance: Instance | None = None
    sources: Sequence[Source] = ()
    recognition: Recognition | None = None
    could_be_either: bool = False  # a revision, or a report

    @property
    def text(self) -> str:
        """Why they are taken to be that."""
        return self.recognition.text if self.recognition else ""


def can_be_revised(instance: Instance) -> bool:
    """Whether it is a call with a ship's bays."""
    try:
        return isinstance(instance, QuayInstance) and bool(ship_of(instance) and instance.tasks)
    except InputError:
        return False


def sort_files(paths: Sequence[Path], calls: Sequence[OpenCall], *_: object) -> Arrival:
    """A worker's job. Of calls that fit equally well the first is taken. A file with a fault is left to the import."""
    arrival = _as_vessel_files(paths, calls)
    tables = as_timed_tables(paths)
    if tables is None:
        return arrival
    shared = [tables.shared_with(cast(QuayInstance, call.instance)) for call in calls]
    if not any(shared):
        return arrival._replace(could_be_either=arrival.purpose == "revision")
    call = calls[max(range(len(calls)), key=lambda index: (shared[index], calls[index].has_plan))]
    if arrival.purpose != "revision":
        return Arrival(paths, "report", call.instance)
    is_report_first = call.has_plan and tables.are_times_of_work(cast(QuayInstance, call.instance))
    if is_report_first and arrival.instance is not call.instance:
        arrival = _as_vessel_files(paths, [call])
    return arrival._replace(purpose="report" if is_report_first else "revision", could_be_either=True)


def _as_vessel_files(paths: Sequence[Path], calls: Sequence[OpenCall]) -> Arrival:
    planned = [call for call in calls if call.has_plan]
    are_reports = bool(planned) and all(map(is_report, paths))
    try:
        sources = [read_source(path) for path in paths]
        found = [_arrival_at(call.instance, paths, sources) for call in (planned if are_reports else calls)]
    except InputError:  # the dialog for progress says what is wrong with a report
        return Arrival(paths, "report", planned[0].instance) if are_reports else Arrival(paths)
    best = min(found, key=_rank)
    assert best.recognition
    if best.recognition.verdict == "other":
        return Arrival(paths, sources=sources, recognition=best.recognition)
    return best._replace(purpose="report") if are_reports else best


def _arrival_at(instance: Instance, paths: Sequence[Path], sources: Sequence[Source]) -> Arrival:
    assert isinstance(instance, QuayInstance)
    sources = with_known_columns(sources, instance)
    recognition = recognise(instance, sources, stowages_as_sent(sources, Notes()))
    return Arrival(paths, "revision", instance, sources, recognition)


def _rank(arrival: Arrival) -> tuple[int, int]:
    assert arrival.recognition
    return BY_LIKELIHOOD.index(arrival.recognition.verdict), -arrival.recognition.shared
