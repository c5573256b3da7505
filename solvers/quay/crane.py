"""A quay crane with its rates and its times off work, and what it must pass on the rail."""

from typing import Annotated

from pydantic import Field

from solvers.core.schema import Amount, Id, Number, Record, Whole

MOST_BAYS = 500

Position = Annotated[Whole, Field(ge=-MOST_BAYS, le=2 * MOST_BAYS)]
Duration = Annotated[Number, Field(gt=0, le=1e9)]
Rate = Annotated[Number, Field(ge=1, le=3600)]


class Rates(Record):
    """Moves an hour. They record how the tasks' times were set; a plan goes by those times alone."""

    single: Rate | None = None
    twin: Rate | None = None  # a twin lift is one move
    dual: Rate | None = None  # a dual cycle is two


class Obstacle(Record):
    """A position without work, such as the deckhouse's. A crane passes it by standing there for `time` seconds."""

    bay: Position
    time: Amount


class Tow(Record):
    """A broken crane does no work from `start` on, and stands at `bay` through the break that begins at `end`."""

    start: Amount
    end: Amount
    bay: Position


class Crane(Record):
    """A quay crane and its start bay. Times are seconds; `travel` is for one bay, and `idle_power` kWh a second."""

    id: Id
    bay: Position
    ready: Amount = 0
    travel: Amount
    idle_power: Amount = 0
    breaks: tuple[tuple[Amount, Amount], ...] = ()
    roster_breaks: tuple[tuple[Amount, Amount], ...] = ()  # those of them that the call's roster has laid out
    group: Annotated[Whole, Field(ge=1)] | None = None  # its turn at a roster's staggered breaks
    rates: Rates | None = None
    until: Duration | None = None  # it does no work after this, but still makes way
    tows: tuple[Tow, ...] = ()  # each in a gap between its breaks
