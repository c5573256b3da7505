"""The moves that were really made, as a plan keeps them."""

from datetime import datetime

from pydantic import Field

from solvers.core.schema import Amount, Id, Record, Text, Whole
from solvers.quay.cargo import CellNumber


class ActualMove(Record):
    """A container or a cover that has been lifted. Each container of a twin lift has its own."""

    task: Id
    move: Whole = Field(ge=0)  # which of the task's moves, from 0
    part: Whole = Field(0, ge=0)  # which of that move's containers
    container: Text = ""  # its number, by which a changed task is noticed
    cell: CellNumber = ""  # into which it was loaded, if that is not the planned one
    crane: Id
    start: Amount
    end: Amount
    assumed: bool = False  # no report names it, but other moves show it, or a replan had kept it


class PlannedVisit(Record):
    """What a crane was to do in a bay without a pause."""

    crane: Id
    bay: Whole
    moves: Whole = Field(ge=0)  # without hatch covers
    start: Amount
    end: Amount


class Actual(Record):
    """All work before `until`. It is history, so no rule of planning binds it."""

    until: Amount
    start: datetime | None = None  # of the call then, so that the moves keep their clock times if a file changes it
    moves: tuple[ActualMove, ...] = ()  # by their end
    planned: tuple[PlannedVisit, ...] = ()  # the whole plan as it stood at the first report
