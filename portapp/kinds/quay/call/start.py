"""When work starts: at the ship's arrival, unless the planner gives a time."""

import contextlib
from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.call.place import CallPlace
from portapp.tables.times import read_start
from solvers import InputError


def first_arrival(stowages: Sequence[Stowage], ports: Sequence[str], time_zone: str = "") -> datetime | None:
    """The earliest arrival at any of the ports, if a file gives one. One with a zone is converted to `time_zone`."""
    place = CallPlace(tuple(ports))
    times = (time for stowage in stowages for port, time in stowage.arrivals.items() if place.is_named_by(port, ""))
    arrival = min(times, key=lambda time: time.replace(tzinfo=None), default=None)
    if arrival and arrival.tzinfo and time_zone:
        with contextlib.suppress(ValueError, KeyError, OSError):  # the instance names an unknown zone
            return arrival.astimezone(ZoneInfo(time_zone.strip()))
    return arrival


def start_of_work(typed: str, arrival: datetime | None) -> datetime | None:
    """A typed time without a date is on the day of the arrival."""
    if not typed.strip():
        return arrival
    with contextlib.suppress(ValueError):
        return datetime.fromisoformat(typed.strip())
    try:
        return read_start(typed, arrival)
    except InputError as error:
        raise InputError(f"start: {error}") from None
