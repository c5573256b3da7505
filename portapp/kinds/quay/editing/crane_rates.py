"""The Cranes table's columns of rates, which retime a crane's tasks."""

from contextlib import suppress

from portapp.kinds.quay.call.options import stored_options
from portapp.kinds.quay.call.rates import Mix, Timing, draft_with_rates
from portapp.reporting.wording import number
from portapp.tables.column import Column, read_number
from portapp.tables.draft import Draft, Row
from solvers import InputError
from solvers.quay.crane import Rates

_RETIMES = "A new rate changes this crane's time for"
RATE_COLUMNS = (
    Column(
        "single", "Single moves/h", f"Single lifts an hour. {_RETIMES} every task.", read_number, heading="Single /h"
    ),
    Column(
        "twin",
        "Twin moves/h",
        f"Twin lifts an hour, each one move. {_RETIMES} twin lifts.",
        read_number,
        heading="Twin /h",
    ),
    Column(
        "dual",
        "Dual moves/h",
        f"Moves an hour in dual cycles, two to each. {_RETIMES} those.",
        read_number,
        heading="Dual /h",
    ),
)
_ONE_MOVE = {"single": Mix(None, 1), "twin": Mix(None, 1, twins=1), "dual": Mix("dual", 1)}


def flat(crane: Row) -> Row:
    """A crane with its rates as fields of its own."""
    return {key: value for key, value in crane.items() if key != "rates"} | (crane.get("rates") or {})


def nested(record: Row) -> Row:
    """The reverse of `flat`."""
    rates = {key: record[key] for key in _ONE_MOVE if record.get(key) is not None}
    return {key: value for key, value in record.items() if key not in _ONE_MOVE} | ({"rates": rates} if rates else {})


def usual_rate(draft: Draft, record: Row, key: str) -> str:
    """The rate that a ship's call gives a crane which has none of its own. Empty for an abstract instance."""
    if "ship" not in draft:
        return ""
    try:
        timing = Timing(stored_options(draft.get("source", {}).get("options", {})))
    except InputError:
        return ""
    return number(round(3600 / timing.on_crane(_ONE_MOVE[key], _readable(record)), 1))


def retimed(draft: Draft, row: int, before: Row) -> Draft:
    """The draft whose tasks follow the rates of the crane in that row, which were those of the record `before`."""
    cranes = draft["cranes"]
    old, new = _readable(before), _readable(flat(cranes[row]))
    if old == new:
        return draft
    as_it_was = [*cranes[:row], cranes[row] | {"rates": old.model_dump(exclude_none=True)}, *cranes[row + 1 :]]
    return draft_with_rates(draft | {"cranes": as_it_was}, row, new) | {"cranes": cranes}


def _readable(record: Row) -> Rates:
    """A rate that is wrong counts as none until it is corrected."""
    rates = Rates()
    for key in _ONE_MOVE.keys() & record.keys():
        with suppress(InputError):
            rates = rates.revised(**{key: record[key]})
    return rates
