"""Keeps the roster's breaks and the sailing time right while a call is edited in the tables."""

from datetime import datetime

from portapp.reporting.wording import clock_time, seconds_at
from portapp.tables.column import UNREAD, show_value
from portapp.tables.draft import Draft, Row
from portapp.tables.table import Settled
from portapp.tables.times import TimeReader, start_of, start_text
from solvers import InputError
from solvers.quay.model import QuayInstance
from solvers.quay.rostering import laid_out

_NEEDED = "start", "time_zone", "bays", "margin", "cranes", "roster"


def with_own_breaks(crane: Row) -> Row:
    """A crane as its table has it. The roster's breaks would bury those that are typed."""
    of_roster, breaks = crane.get("roster_breaks"), crane.get("breaks")
    if not (isinstance(of_roster, list) and isinstance(breaks, list)):
        return crane
    own = [pause for pause in breaks if pause not in of_roster]
    rest = {key: value for key, value in crane.items() if key not in ("breaks", "roster_breaks")}
    return rest | {"breaks": own} if own else rest


def with_roster_laid_out(draft: Draft) -> Draft:
    """While a cell that matters is wrong, the draft stays as it is; correcting that cell brings it here again."""
    if not draft.get("roster"):
        return draft
    # Only the tasks' times count, and reading a ship's containers takes long.
    tasks = [{"id": row, "bay": 1, "time": task.get("time")} for row, task in enumerate(draft["tasks"])]
    try:
        call = QuayInstance.parse({key: draft[key] for key in _NEEDED if key in draft} | {"tasks": tasks})
    except InputError:
        return draft
    fields = laid_out(call).to_dict()
    return draft | {"cranes": fields["cranes"], "shifts": fields["shifts"]}


def clock_cell(start: datetime | None, value: object, dated: bool = False) -> str:
    """A moment as the shortest clock time that is read back as it; seconds if the work has no start."""
    if start is None or not isinstance(value, int | float) or not 0 < value <= 1e9:
        return show_value(value)
    time = clock_time(start, value)
    with_date = [start_text(time.replace(tzinfo=None)), start_text(time)]
    for text in with_date if dated else [f"{time:%a %H:%M}", *with_date]:
        try:
            if TimeReader(start).moment(text) == value:
                return text
        except InputError:
            continue
    return show_value(value)


def with_sailing_time_kept(old: Draft, draft: Draft) -> Settled:
    """A ship does not sail later because its work starts later, so a new start leaves that time on the clock."""
    before, after, due = start_of(old), start_of(draft), draft.get("due")
    if before is None or old.get("start") == draft.get("start"):
        return Settled(draft)
    notice = "The roster's breaks follow the clock." if after and draft.get("roster") else ""
    if isinstance(due, int | float) and due == old.get("due") and (draft.get("start") or draft.get("roster")):
        sails = clock_time(before, due)
        if after and (seconds := seconds_at(after, sails if after.tzinfo else sails.replace(tzinfo=None))) > 0:
            draft = draft | {"due": round(seconds, 3)}
            notice += " The sailing time stays as it was."
        else:  # as text it is marked, and read again with the next start
            draft = draft | {"due": UNREAD + start_text(sails.replace(tzinfo=None))}
    if notice and any(with_own_breaks(crane).keys() & {"ready", "until", "breaks"} for crane in draft["cranes"]):
        notice += " The times in the Cranes table have moved with the start of work."
    return Settled(draft, notice.strip())
