"""The tables in which a vessel's call is edited."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import TypeGuard

from typing_extensions import override

from portapp.kinds.quay.editing import crane_rates
from portapp.kinds.quay.editing.bay_table import Bays, lists_real_containers
from portapp.kinds.quay.editing.quay_table import QuayTable
from portapp.kinds.quay.editing.tow_cells import TOWS, tows_column
from portapp.kinds.quay.roster import drafts
from portapp.tables.column import Column, read_names, read_number, read_numbers, show_value
from portapp.tables.draft import Draft, Row
from portapp.tables.table import CALL_COLUMNS, Cell, Form, Settled, renamed, unused_id
from portapp.tables.times import start_of
from solvers.core.errors import Fault
from solvers.quay.model import QuayInstance

_TYPES = "discharge", "load", "restow", "hatch", "dual"
_PER_CRANE = "One number, or one for each crane between semicolons."


def _each_task(draft: Draft, change: Callable[[Row], Row]) -> Draft:
    return draft | {"tasks": [change(task) for task in draft["tasks"]]}


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and value > 0


def _scaled(value: object, factor: float) -> object:
    if isinstance(value, list):
        return [_scaled(item, factor) for item in value]
    return round(value * factor, 9) if _is_number(value) else value


class Tasks(QuayTable):
    """The work. Relations between tasks follow a new name or a removal."""

    title, field = "Tasks", "tasks"
    columns = (
        Column("id", "Task", "The task's name."),
        Column("bay", "Bay", "The ship's bay number, or else the crane position counted from 1.", read_number),
        Column("moves", "Moves", "Changing this changes the time and energy in step.", read_number, default="1"),
        Column("time", "Time (s)", f"Seconds for all its moves. {_PER_CRANE}", time="durations"),
        Column("after", "After", "Tasks that must end first, between semicolons.", read_names),
        Column(
            "type", "Type", "The kind of move; dual cycles have both loads and discharges.", str.lower, choices=_TYPES
        ),
        Column("level", "Level", "On deck or in the hold.", str.lower, choices=("deck", "hold")),
        Column("energy", "kWh", f"Energy for all its moves. {_PER_CRANE}", read_numbers, default="0"),
        Column("crane", "Pinned to", "The only crane that may do it; empty for any."),
    )

    @override
    def note(self, draft: Draft) -> str:
        is_counted = "ship" in draft and not lists_real_containers(draft)
        return "These are made from the table of bays. Change the numbers of moves there." if is_counted else ""

    @override
    def new_record(self, draft: Draft, row: int) -> Row:
        tasks = self.records(draft)
        return {"id": unused_id(tasks, "T"), "bay": tasks[row - 1].get("bay", 1) if row else 1, "time": 120}

    def write(self, draft: Draft, texts: Mapping[Cell, str], titles: Mapping[int, str] | None = None) -> Draft:
        """New moves scale the time and the energy, unless those are written too."""
        old, draft = self.records(draft), super().write(draft, texts, titles)
        tasks, written = self.records(draft), {(row, self.columns[column].key) for row, column in texts}
        for row in (row for row, key in written if key == "moves"):
            before, after = old[row].get("moves", 1) if row < len(old) else 1, tasks[row].get("moves", 1)
            keys = [key for key in ("time", "energy") if key in tasks[row] and (row, key) not in written]
            if _is_number(before) and _is_number(after):
                tasks[row] = tasks[row] | {key: _scaled(tasks[row][key], after / before) for key in keys}
        return self.with_records(draft, tasks)

    @override
    def edit(self, draft: Draft, cell: Cell, text: str) -> Draft:
        old, draft = self.records(draft), super().edit(draft, cell, text)
        if names := renamed(old, self.records(draft), cell[0]):
            draft = _redirect_after(draft, lambda name: [names.get(name, name)])
            draft = draft | {"apart": [[names.get(name, name) for name in pair] for pair in draft.get("apart", [])]}
        return draft

    def remove(self, draft: Draft, rows: Iterable[int]) -> Draft:
        """What came after a removed task now comes after what came before it, so a bay keeps its order."""
        old, draft = self.records(draft), super().remove(draft, rows)
        kept = {task.get("id") for task in draft["tasks"]}
        gone = {task.get("id"): task.get("after", []) for task in old if task.get("id") not in kept}

        def replacements(name: str) -> list[str]:
            found = [name]
            for task in found:
                found += [before for before in gone.get(task, []) if before not in found]
            return [task for task in found if task not in gone]

        return _redirect_after(draft, replacements) | {
            "apart": [pair for pair in draft.get("apart", []) if not gone.keys() & pair]
        }


def _redirect_after(draft: Draft, replacements: Callable[[str], list[str]]) -> Draft:
    def change(task: Row) -> Row:
        after = list(dict.fromkeys(new for name in task.get("after", []) for new in replacements(name)))
        return task if after == task.get("after", []) else task | {"after": after}

    return _each_task(draft, change)


def _show_breaks(breaks: list[list[object]]) -> str:
    return "; ".join("-".join(map(show_value, span)) for span in breaks)


class Cranes(QuayTable):
    """The cranes. Pins and the tasks' values for each crane follow a change."""

    title, field = "Cranes", "cranes"
    narrow = True
    columns = (
        Column("id", "Crane", "Cranes are listed in their order on the rail."),
        Column("bay", "Start bay", "Where it stands until it is ready; may be outside the vessel.", read_number),
        *crane_rates.RATE_COLUMNS,
        Column(
            "ready", "Ready", "When it joins: a clock time, or seconds after the start.", time="moment", default="0"
        ),
        Column("until", "Leaves", "It does no work after this clock time. Empty if it stays.", time="moment"),
        Column("travel", "Travel (s)", "Seconds to move one bay.", time="duration"),
        Column("idle_power", "Idle kWh/s", "Energy for each second that it does not work.", read_number, default="0"),
        Column("breaks", "Breaks (s)", "Such as 04:00-04:30; 21600-23400.", show=_show_breaks, time="ranges"),
        Column("group", "Break group", "Its turn at the roster's staggered breaks, from 1.", read_number),
        TOWS,
    )

    @override
    def note(self, draft: Draft) -> str:
        return "The roster's meals and changes of shift come on top of these breaks." if "roster" in draft else ""

    @override
    def column_in(self, draft: Draft, column: int) -> Column:
        if self.columns[column] is TOWS:
            return tows_column(start_of(draft), super().column_in(draft, 1))
        return super().column_in(draft, column)

    @override
    def shown_columns(self, draft: Draft) -> Sequence[int]:
        is_staggered = draft.get("roster", {}).get("groups", 1) > 1
        is_towed = any(crane.get("tows") for crane in draft.get("cranes", []))
        shown = {"group": is_staggered, "tows": is_towed}
        return [column for column, spec in enumerate(self.columns) if shown.get(spec.key, True)]

    @override
    def settle(self, old: Draft, draft: Draft) -> Settled:
        return Settled(drafts.with_roster_laid_out(draft))

    @override
    def records(self, draft: Draft) -> list[Row]:
        return [crane_rates.flat(drafts.with_own_breaks(crane)) for crane in super().records(draft)]

    @override
    def with_records(self, draft: Draft, records: list[Row]) -> Draft:
        if records == self.records(draft):
            return draft
        return super().with_records(draft, list(map(crane_rates.nested, records)))

    @override
    def text(self, draft: Draft, record: Row, column: int) -> str:
        text, spec = super().text(draft, record, column), self.columns[column]
        return text or (crane_rates.usual_rate(draft, record, spec.key) if spec in crane_rates.RATE_COLUMNS else "")

    @override
    def cell_of(self, draft: Draft, fault: Fault) -> Cell | None:
        return super().cell_of(draft, replace(fault, place=tuple(step for step in fault.place if step != "rates")))

    def write(self, draft: Draft, texts: Mapping[Cell, str], titles: Mapping[int, str] | None = None) -> Draft:
        """A new rate changes the crane's time for its tasks."""
        for row in range(len(self.records(draft)), max((row + 1 for row, _ in texts), default=0)):
            draft = self.insert(draft, row)
        old, draft = self.records(draft), super().write(draft, texts, titles)
        for row, before in enumerate(old):
            draft = crane_rates.retimed(draft, row, before)
        return draft

    def new_record(self, draft: Draft, row: int) -> Row:
        """Like the crane before it, and as near as the margin allows."""
        cranes = self.records(draft)
        model = cranes[max(row - 1, 0)] if cranes else {"travel": 20}
        bay, margin = model.get("bay"), draft.get("margin", 1)
        bay = bay + (margin + 1) * (1 if row else -1) if isinstance(bay, int) and isinstance(margin, int) else 1
        like = {key: model[key] for key in ("travel", "idle_power", "single", "twin", "dual") if key in model}
        return {"id": unused_id(cranes, "QC"), "bay": bay} | like

    @override
    def insert(self, draft: Draft, row: int) -> Draft:
        return _change_lists(
            super().insert(draft, row), lambda values: values[:row] + values[max(row - 1, 0) :][:1] + values[row:]
        )

    @override
    def edit(self, draft: Draft, cell: Cell, text: str) -> Draft:
        edited = super().edit(draft, cell, text)
        names = renamed(self.records(draft), self.records(edited), cell[0])
        return _each_task(
            edited, lambda task: task | {"crane": names[task["crane"]]} if task.get("crane") in names else task
        )

    @override
    def remove(self, draft: Draft, rows: Iterable[int]) -> Draft:
        gone = set(rows)
        return _change_lists(
            super().remove(draft, gone), lambda values: [value for k, value in enumerate(values) if k not in gone]
        )


def _change_lists(draft: Draft, change: Callable[[list[object]], list[object]]) -> Draft:
    def changed(task: Row) -> Row:
        lists = {key: change(task[key]) for key in ("time", "energy") if isinstance(task.get(key), list)}
        return task | lists if lists else task

    return _each_task(draft, changed)


class Obstacles(QuayTable):
    """The positions that a crane passes only with its boom raised."""

    title, field = "Obstacles", "obstacles"
    columns = (
        Column("bay", "Position", "A position without work, such as the deckhouse's or the funnel's.", read_number),
        Column("time", "Boom time (s)", "Seconds that a crane stands there in order to pass.", time="duration"),
    )

    @override
    def note(self, draft: Draft) -> str:
        return "Plan → Ship and lifts… puts the deckhouse and the funnel between the bays." if "ship" in draft else ""

    def new_record(self, draft: Draft, row: int) -> Row:
        """At the first position that is free."""
        taken = [record.get("bay") for record in (*draft["tasks"], *self.records(draft))]
        return {"bay": next(bay for bay in count(1) if bay not in taken), "time": 360}


class Apart(QuayTable):
    """Pairs of tasks that may not overlap."""

    title, field = "Apart", "apart"
    columns = (
        Column("0", "Task", "These two tasks may not be worked at the same time."),
        Column("1", "Not at the same time as", "These two tasks may not be worked at the same time."),
    )

    @override
    def records(self, draft: Draft) -> list[Row]:
        return [dict(zip("01", pair, strict=True)) for pair in draft.get("apart", [])]

    @override
    def with_records(self, draft: Draft, records: list[Row]) -> Draft:
        return draft | {"apart": [[record.get(key, "") for key in "01"] for record in records]}


class Vessel(QuayTable, Form):
    """The ship's bays, the safety margin and the rail."""

    title = "Vessel"
    columns = (
        *CALL_COLUMNS,
        Column("due", "Sailing time", "When the work should be done, such as Tue 14:00.", time="moment"),
        Column("bays", "Bays", "Crane positions along the ship.", read_number),
        Column("bay_names", "Bay numbers", "The ship's own number for each position, between semicolons.", read_names),
        Column("margin", "Safety margin", "Bays kept free between two cranes.", read_number, default="1"),
        Column(
            "rail",
            "Rail",
            "The first and last bay that a crane may stand at, as 1; 22. Empty for no limit.",
            read_numbers,
        ),
    )

    @override
    def settle(self, old: Draft, draft: Draft) -> Settled:
        return drafts.with_clock_times_kept(old, draft)


TABLES = (Tasks(), Bays(), Cranes(), Obstacles(), Apart(), Vessel())


def blank_call() -> QuayInstance:
    """A ship of 20 bays with three cranes and no tasks."""
    cranes = [{"id": f"QC{k}", "bay": bay, "travel": 20} for k, bay in enumerate((3, 10, 17), 1)]
    return QuayInstance.parse({"bays": 20, "cranes": cranes, "tasks": []})
