"""The cranes' rates in moves an hour, and the tasks' times that follow from them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from portapp.kinds.quay.call.options import USUAL_RATE, ImportOptions, listed, stored_options
from portapp.tables.draft import Draft, Row
from solvers import InputError
from solvers.quay.crane import Rates
from solvers.quay.model import QuayInstance, Task

RATE_OPTIONS = {"single": "rates", "twin": "twin_rates", "dual": "dual_rates"}  # by the field of `Rates`


class Mix(NamedTuple):
    """What a task's time depends on: its type, its moves, and how many of them are twin or out-of-gauge lifts."""

    type: str | None
    moves: int
    twins: int = 0
    oversize: int = 0

    @classmethod
    def of(cls, task: Task) -> "Mix":
        """That of a task in an instance."""
        twins = sum(container.twin for container in task.containers)
        return cls(task.type, task.moves, twins, sum(container.is_out_of_gauge for container in task.containers))


def in_whole_tenths(seconds: float, moves: int) -> float:
    """A task's time, such that each move takes whole tenths of a second and a plan can still be proven."""
    return round(max(0.1, round(seconds / moves, 1)) * moves, 6)


class Timing:
    """The times of tasks, for cranes with these rates. The options stand in for a rate that a crane lacks."""

    def __init__(self, options: ImportOptions, rates: Sequence[Rates | None] = ()) -> None:
        self._options = options
        self._rates = list(rates) or [None]
        self._known: dict[Mix, float | tuple[float, ...]] = {}

    def of(self, mix: Mix) -> float | tuple[float, ...]:
        """Seconds for each crane, or one number if they agree."""
        if mix not in self._known:
            self._known[mix] = one_or_each([self.on_crane(mix, rates) for rates in self._rates])
        return self._known[mix]

    def hourly(self, rates: Rates | None) -> dict[str, float]:
        """The moves an hour that a crane with these rates makes, by the fields of `Rates`."""
        moves = {"single": Mix(None, 1), "twin": Mix(None, 1, twins=1), "dual": Mix("dual", 1)}
        given = dict(rates or Rates())
        return {lift: given[lift] or round(3600 / self.on_crane(mix, rates), 1) for lift, mix in moves.items()}

    def on_crane(self, mix: Mix, rates: Rates | None) -> float:
        """Seconds for all the moves."""
        options, rates = self._options, rates or Rates()
        if mix.type == "hatch":
            return round(mix.moves * options.hatch_time, 6)
        single = _tenths(3600 / rates.single) if rates.single else options.lift_time
        twin = _tenths(3600 / rates.twin) if rates.twin else options.twin_time
        singles = mix.moves - mix.twins - mix.oversize
        total = singles * single + mix.twins * twin + mix.oversize * options.oversize_time
        if mix.type == "dual":
            total *= 3600 / rates.dual / single if rates.dual else options.dual_factor / 2
        if mix.type == "dual" or mix.moves not in (singles, mix.twins, mix.oversize):
            total = _tenths(total / mix.moves) * mix.moves
        return round(total, 6)


def crane_rates(options: ImportOptions, cranes: int) -> list[Rates | None]:
    """For each of so many cranes, the rates that the options give it."""
    by_field = {field: listed_rates(options, name, cranes) for field, name in RATE_OPTIONS.items()}
    return [_unless_empty(Rates.parse({field: each[k] for field, each in by_field.items()})) for k in range(cranes)]


def listed_rates(options: ImportOptions, name: str, cranes: int) -> list[float | None]:
    """One option's rate for each crane."""
    values = [None if part == USUAL_RATE else float(part) for part in listed(getattr(options, name))] or [None]
    if len(values) == options.cranes and "cranes" not in options.model_fields_set:
        values = values[:cranes]  # fewer cranes fit on this ship than were proposed
    if len(values) not in (1, cranes):
        raise InputError(f"{name} lists {len(values)} rates for {cranes} cranes; give one, or one for each crane")
    return values * cranes if len(values) == 1 else values


def rates_text(rates: Sequence[float | None]) -> str:
    """The reverse of `listed_rates`."""
    parts = [USUAL_RATE if rate is None else str(float(rate)).removesuffix(".0") for rate in rates]
    return ";".join(parts) if len(set(parts)) > 1 else "".join(parts[:1]).replace(USUAL_RATE, "")


def with_rates(instance: QuayInstance, crane_id: str, rates: Rates | None) -> QuayInstance:
    """The call in which that crane has these rates, and its tasks the times to match."""
    ids = [crane.id for crane in instance.cranes]
    if crane_id not in ids:
        raise InputError(f"there is no crane {crane_id!r}; the cranes are {', '.join(ids)}")
    draft = draft_with_rates(instance.to_dict(), ids.index(crane_id), rates)
    tasks = [task.revised(time=row["time"]) for task, row in zip(instance.tasks, draft["tasks"], strict=True)]
    return instance.revised(cranes=draft["cranes"], tasks=tasks)


def draft_with_rates(draft: Draft, crane: int, rates: Rates | None) -> Draft:
    """The same for a call in the tables, and the crane in that row. The draft still has the crane's old rates.

    Only tasks whose kind of lift has a new rate change. Among tasks that list containers, one without any keeps a time
    that was typed for it. A task with a fault is left alone.
    """
    cranes = list(draft["cranes"])
    before, after = _readable(cranes[crane].get("rates")), _unless_empty(rates)
    cranes[crane] = {key: value for key, value in cranes[crane].items() if key != "rates"}
    if after:
        cranes[crane]["rates"] = after.model_dump(exclude_none=True)
    timing = Timing(stored_options((draft.get("source") or {}).get("options", {})))
    is_abstract = not any(task.get("containers") for task in draft["tasks"])
    has_new_single = after is not None and after.single not in (None, before and before.single)

    def retimed(task: Row) -> Row:
        mix, time = _mix_of_row(task), task.get("time")
        times = list(time) if isinstance(time, list | tuple) else [time] * len(cranes)
        if mix is None or mix.type == "hatch" or len(times) != len(cranes) or not all(map(_is_number, times)):
            return task
        old, new = timing.on_crane(mix, before), timing.on_crane(mix, after)
        is_typed = not task.get("containers") and times[crane] != old
        if (is_typed or new == old) and not (is_abstract and has_new_single):
            return task
        times[crane] = new
        return task | {"time": times if len(set(times)) > 1 else new}

    return draft | {"cranes": cranes, "tasks": [retimed(task) for task in draft["tasks"]]}


def _mix_of_row(task: Row) -> Mix | None:
    moves, containers = task.get("moves", 1), task.get("containers", ())
    if not (_is_number(moves) and moves >= 1):
        return None
    twins = sum(bool(container.get("twin")) for container in containers)
    oversize = sum(bool(each.get("oversize") or any((each.get("overhang") or {}).values())) for each in containers)
    return Mix(task.get("type"), int(moves), twins, oversize)


def _readable(rates: Mapping[str, object] | None) -> Rates | None:
    try:
        return Rates.parse(rates) if rates else None
    except InputError:
        return None


def _unless_empty(rates: Rates | None) -> Rates | None:
    return None if rates == Rates() else rates


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)


def one_or_each(times: Sequence[float]) -> float | tuple[float, ...]:
    """The cranes' values as a task has them: one number if they agree."""
    return times[0] if len(set(times)) == 1 else tuple(times)


def _tenths(seconds: float) -> float:
    """A move takes whole tenths of a second, so that a plan can still be proven."""
    return max(0.1, round(seconds, 1))
