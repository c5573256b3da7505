"""A front of plans as rows."""

from datetime import datetime

from portapp.files.csv_out import Cell, Rows
from portapp.reporting.trade_offs import Front, Valuation, nothing_to_trade, points_of, preferred
from portapp.reporting.wording import clock_time
from solvers.core.front_choice import marks


def front_rows(front: Front, clock: datetime | None, valuation: Valuation) -> Rows:
    """A header and a row for each plan. Columns without a meaning for this front are left out."""
    points = points_of(front)
    kept = preferred(front, valuation)
    note = nothing_to_trade(front)
    for index, ((time, energy), mark) in enumerate(zip(points, marks(points), strict=True)):
        row: dict[str, Cell] = {"point": index + 1, "mark": mark, "makespan": time, "energy": energy}
        row |= {"seconds_later": time - points[0][0], "energy_saved": points[0][1] - energy}
        if clock:
            row["finish"] = clock_time(clock, time)
        if valuation.price:
            row["cost"] = energy * valuation.price
        if valuation.co2:
            row["co2_kg"] = energy * valuation.co2
        if valuation.first:
            row["preferred"] = "yes" if index in kept else "no"
        if note:
            row["note"] = note
        if not index:
            yield list(row)
        yield list(row.values())
