"""A quay plan as a workbook: an overview, a sheet for each crane, lift by lift, and the gangs to order."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from portapp.files.excel_out import Sheet, Value
from portapp.kinds.quay import work_list
from portapp.kinds.quay.gangs.manning import manned_figures
from portapp.kinds.quay.gangs.order_tables import order_sheet
from portapp.kinds.quay.paperwork.counts import COUNTS, count
from portapp.kinds.quay.paperwork.notices import berthing
from portapp.kinds.quay.paperwork.numbered import NumberedPlan
from portapp.kinds.quay.paperwork.sequence import Pause, bays_in_order, pauses_of
from portapp.kinds.quay.words import summary
from portapp.reporting.trade_offs import gang_price_of
from portapp.reporting.wording import cannot_be_made, clock_time, plan_title, sentence
from solvers import Result
from solvers.quay.figures import crane_figures
from solvers.quay.model import QuayInstance, QuayPlan

# The work list's columns that go on paper, in the order in which a foreman reads them. The others follow.
_PRINTED = {
    "sequence": "No.",
    "done": "Done",
    "start": "Start",
    "bay": "Bay",
    "move_type": "Move",
    "action": "Action",
    "cell": "Cell",
    "container": "Container",
    "size": "Size",
    "cover": "Cover",
    "weight": "Tonnes",
    "port": "Port",
    "reefer": "Reefer",
    "dangerous": "Class",
    "oversize": "OOG",
    "remark": "Remarks",
    "warning": "Warning",
    "caution": "Check",
}
_ALWAYS = "sequence", "start", "bay"
_FURTHER = {"full_empty": "Full or empty", "un_numbers": "UN numbers"}

_Row = dict[str, Value]


def sheets(instance: QuayInstance, result: Result[QuayPlan]) -> list[Sheet]:
    """The cranes' sheets have the rows of the work list by container, without empty columns, and their pauses."""
    work = NumberedPlan(instance, result.require_plan(), result.kept_until)
    header, *lines = work_list.by_container(instance, work.plan, result.kept_until)
    names = list(map(str, header))
    rows: dict[Value, list[_Row]] = {crane.id: [] for crane in instance.cranes}
    for line in lines:
        row: _Row = dict(zip(names, line, strict=True))
        row |= {
            name: timedelta(seconds=time) for name in ("start", "end") if isinstance(time := row[name], float | int)
        }
        row["cover"] = row.pop("cover_number") or row["cover"]
        row["bay"] = row.pop("twenty_foot_bay") or row["bay"]
        rows[row.pop("crane")].append(row)
    for figures in manned_figures(instance, work.plan):
        # From the last, since each goes before the first lift that has not begun by then.
        for pause in sorted(pauses_of(work, figures), reverse=True):
            lifts = work.by_crane[figures.id]
            place = sum(len(each.warnings) for each in lifts if each.lift.start < pause.start - 1e-6)
            rows[figures.id].insert(place, dict.fromkeys(names, "") | _pause_row(instance, pause))
    filled = {name for crane_rows in rows.values() for row in crane_rows for name, cell in row.items() if cell != ""}
    printed = [name for name in _PRINTED if name in filled or name in _ALWAYS]
    further = [name for name in names if name in filled and name not in _PRINTED]
    if "cell" not in filled and "task" in further:  # nothing else says what is lifted
        further.remove("task")
        printed.insert(len(_ALWAYS), "task")
    cranes = [_crane_sheet(work, crane.id, rows[crane.id], printed, further) for crane in instance.cranes]
    gangs = order_sheet(instance, work.plan, gang_price_of(result))
    return [_overview(work, result), *cranes, *([gangs] if gangs else [])]


def _overview(work: NumberedPlan, result: Result[QuayPlan]) -> Sheet:
    instance = work.instance
    cranes = crane_figures(instance, work.plan)
    counts = [count(work.by_crane[crane.id]) for crane in cranes]
    counted = [title for title in COUNTS if any(each[title] for each in counts)]
    impossible = [_impossible(work, crane.id) for crane in cranes]
    rows: list[list[Value]] = [
        [
            crane.id,
            *(_time(instance, seconds) if crane.working else "" for seconds in (crane.start, crane.end)),
            *(amounts[title] for title in counted),
            round(crane.gross_rate, 1),
            warned,
            ", ".join(bays_in_order(work, crane.id)),
        ]
        for crane, amounts, warned in zip(cranes, counts, impossible, strict=True)
    ]
    figures = [f"{item.title}: {item.value}" for item in summary.headline(instance, work.plan, result.figures)]
    return Sheet(
        name="Overview",
        heading=plan_title(instance.name, instance.clock),
        notes=list(filter(None, ["  ·  ".join(figures), *berthing(instance), *_replan_note(work)])),
        alert=f"{cannot_be_made(sum(impossible))}. The cranes' sheets say why." if any(impossible) else "",
        titles=["Crane", "Start", "End", *counted, "Moves an hour", "Cannot be made", "Bays in order"],
        rows=rows,
        warned={index for index, warned in enumerate(impossible) if warned},
    )


def _crane_sheet(
    work: NumberedPlan, crane: str, rows: Sequence[_Row], printed: Sequence[str], further: Sequence[str]
) -> Sheet:
    columns = [*printed, *further]
    impossible = _impossible(work, crane)
    notes = _replan_note(work) if work.by_crane[crane] else ["This crane has no work in this plan."]
    if any(len(numbered.lift.containers) > 1 for numbered in work.by_crane[crane]):
        notes.append("The two containers of a twin lift share a number.")
    return Sheet(
        name=crane,
        heading=f"{crane} · {plan_title(work.instance.name, work.instance.clock)}",
        notes=notes,
        alert=f"{cannot_be_made(impossible)}." if impossible else "",
        titles=[(_PRINTED | _FURTHER).get(name) or sentence(name.replace("_", " ")) for name in columns],
        rows=[[row.get(name, "") for name in columns] for row in rows],
        warned={index for index, row in enumerate(rows) if row["warning"]},
        printed_columns=len(printed),
    )


def _pause_row(instance: QuayInstance, pause: Pause) -> _Row:
    start, end = _time(instance, pause.start), _time(instance, pause.end)
    return {"start": start, "end": end, "bay": pause.bay, "move_type": pause.title, "remark": pause.remark}


def _impossible(work: NumberedPlan, crane: str) -> int:
    return sum(numbered.impossible for numbered in work.by_crane[crane])


def _replan_note(work: NumberedPlan) -> list[str]:
    if not work.replanned_at:
        return []
    return [f"Replanned at {work.time(work.replanned_at)}. Lifts that start earlier were begun by then."]


def _time(instance: QuayInstance, seconds: float) -> datetime | timedelta:
    return clock_time(instance.clock, seconds) if instance.clock else timedelta(seconds=seconds)
