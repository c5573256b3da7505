"""What the application knows of a kind of problem. Shared code asks here, and never guesses the kind from a field."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple

from portapp.files.csv_out import Rows
from portapp.files.excel_out import Sheet
from portapp.kinds.edit import Carrying, Revision, differ_only_in_labels
from portapp.kinds.forecasting import Forecasting
from portapp.kinds.replanning import Replanning
from portapp.kinds.tracking import Tracking
from portapp.kinds.variation import Variation
from portapp.reporting import wording
from portapp.reporting.figures import Figure, MachineTable
from portapp.reporting.front_reading import FrontReading
from portapp.reporting.lateness import Lateness
from portapp.reporting.trade_offs import Valuation
from portapp.tables.table import Table
from solvers import Cancel, FrontPoint, Result, Status
from solvers.core.errors import Fault
from solvers.core.result import Figures, SettingValues
from solvers.core.schema import InstanceT, PlanT
from solvers.core.table import Kind


def _by_length(instance: object, result: Result) -> tuple[float, ...]:
    return (round(result.figures["makespan"], 3),)


def _distance_from_bound(result: Result) -> str:
    return wording.quality(result.figures["makespan"], result.bound)


class Blank(NamedTuple, Generic[InstanceT]):
    """An entry of File → New. `make` is given the options of the terminal's last import."""

    title: str
    make: Callable[[Mapping[str, object]], InstanceT]


class Hindrance(NamedTuple, Generic[InstanceT]):
    """What will keep any plan of an instance from being carried out, and the change that mends it."""

    lifts: int  # that cannot be made
    cause: str
    remedy: str = ""  # for a button; empty if there is none
    mended: Callable[[Mapping[str, int]], Revision[InstanceT]] | None = None  # given each task's begun moves


@dataclass(frozen=True, kw_only=True)
class GangOrders(Generic[InstanceT, PlanT]):
    """The gangs that a plan needs. Each form is given a price for any gang shift, or 0 for the instance's own."""

    apply_to: Callable[[InstanceT], bool]
    lacking: str  # what to say of an instance to which they do not apply
    table: Callable[[InstanceT, PlanT, float], MachineTable | None]
    lines: Callable[[InstanceT, PlanT, float], Iterable[str]]  # for the console
    rows: Callable[[InstanceT, PlanT, float], Rows]
    are_priced: Callable[[InstanceT], bool]  # by the instance itself
    are_the_aim: Callable[[SettingValues], bool]
    aim: SettingValues = field(default_factory=dict)  # the settings that make them so
    barely_used: Callable[[InstanceT, Result[PlanT]], str] = lambda instance, result: ""  # a sentence, if any are


@dataclass(frozen=True, kw_only=True)
class AppKind(Generic[InstanceT, PlanT]):
    """A kind's tables, words, exports, incidents and variations. A field with a default may be left out."""

    solver: Kind[InstanceT, PlanT]
    title: str

    # Editing
    tables: Sequence[Table]  # the first holds the work, and the last is the form
    blank: Callable[[], InstanceT]
    blank_title: str = ""  # if the kind's own is not enough
    other_blanks: Sequence[Blank[InstanceT]] = ()  # offered before `blank`
    has_ship: Callable[[InstanceT], bool] = lambda instance: False  # whose structure and lifts can be set
    hindrance: Callable[[InstanceT], Hindrance[InstanceT] | None] = lambda instance: None
    warnings: Callable[[InstanceT, PlanT | None], Sequence[Fault]] = lambda instance, plan: ()  # valid, but not meant
    # Whether two instances differ, but only in what binds no plan, so that the results for one hold for the other.
    plans_alike: Callable[[InstanceT, InstanceT], bool] = differ_only_in_labels
    carrying: Carrying[InstanceT, PlanT] | None = None  # without it, any other change leaves a plan out of date

    # Solving
    first_settings: Callable[[InstanceT], SettingValues] = lambda instance: {}  # that the window proposes
    describe_settings: Callable[[SettingValues], str]
    bounded: bool = True  # its methods close in on a bound
    bound_holds_among: Callable[[SettingValues], str] = lambda settings: ""  # empty for all plans
    replanning: Replanning[InstanceT, PlanT] | None = None
    tracking: Tracking[InstanceT, PlanT] | None = None
    forecasting: Forecasting | None = None

    # Reading a plan
    headline: Callable[[InstanceT, PlanT | None, Figures], list[Figure]]
    machines_title: str
    machine_table: Callable[[InstanceT, PlanT, SettingValues], MachineTable]
    machine_lines: Callable[[InstanceT, PlanT], Iterable[str]] = lambda instance, plan: ()  # for the console
    impossible_lifts: Callable[[InstanceT, PlanT], Sequence[str]] = lambda instance, plan: ()  # a line for each
    doubts: Callable[[InstanceT, PlanT], str] = lambda instance, plan: ""  # on the other lifts that need a look
    outcome: Callable[[Result[PlanT]], str] = _distance_from_bound
    find_bottleneck: Callable[[InstanceT, PlanT, Figures], str] | None = None
    rank_key: Callable[[InstanceT, Result[PlanT]], tuple[float, ...]] = _by_length  # lower is better
    rank_rule: str = "length"  # what `rank_key` goes by, in words
    fronts: Mapping[str, type[FrontReading[InstanceT, PlanT]]] = field(default_factory=dict)  # by the objective
    lateness: Callable[[InstanceT, Result[PlanT]], Lateness | None] = lambda instance, result: None
    gangs: GangOrders[InstanceT, PlanT] | None = None

    # Exporting
    work_lists: Mapping[str, Callable[[InstanceT, PlanT], Rows]]  # the first is the command line's default
    # Those of them that mark what is done, if they are given the time of a replan.
    work_lists_with_past: Mapping[str, Callable[[InstanceT, PlanT, float], Rows]] = field(default_factory=dict)
    first_work_list: Callable[[InstanceT], str] = lambda instance: ""  # in the window, if not that one
    workbook: Callable[[InstanceT, Result[PlanT]], Sequence[Sheet]] | None = None
    edition: Callable[[InstanceT], Sequence[str]] = lambda instance: ()  # which data a printed page is from
    page_facts: Callable[[InstanceT], Sequence[str]] = lambda instance: ()  # for the head of a printed overview

    # Studying
    variations: Mapping[str, Variation[InstanceT]] = field(default_factory=dict)
    leading_figure: Callable[[InstanceT], str] = lambda instance: "makespan"  # the one that a study shows first
    study_seconds: float = 2  # the most that the window proposes for one run
    what_if: Callable[[InstanceT, Result[PlanT], Cancel], Iterable[str]] | None = None
    can_be_followed: bool = False  # through the terminal

    @property
    def name(self) -> str:
        """As in an instance's `kind`."""
        return self.solver.name

    @property
    def blanks(self) -> list[Blank[InstanceT]]:
        """The ways to begin an empty instance, the usual one first."""
        return [*self.other_blanks, Blank(self.blank_title or self.title, lambda options: self.blank())]

    def work_list(self, layout: str, instance: InstanceT, result: Result[PlanT]) -> Rows:
        """The rows of a result's plan."""
        if layout in self.work_lists_with_past:
            return self.work_lists_with_past[layout](instance, result.require_plan(), result.kept_until)
        return self.work_lists[layout](instance, result.require_plan())

    def front_type(self, settings: SettingValues) -> type[FrontReading[InstanceT, PlanT]] | None:
        """For a result that has a front. One whose file does not name its objective is of the kind's first type."""
        return self.fronts.get(str(settings.get("objective")), next(iter(self.fronts.values()), None))

    def read_front(
        self,
        instance: InstanceT,
        settings: SettingValues,
        front: Sequence[FrontPoint[PlanT]],
        valuation: Valuation | None = None,
    ) -> FrontReading[InstanceT, PlanT] | None:
        """None if there is no front."""
        reading = self.front_type(settings)
        if reading is None or not front or any(reading.figure not in point.figures for point in front):
            return None
        return reading(instance, front, valuation or Valuation())

    def lacks_shifts(self, instance: InstanceT, settings: SettingValues) -> str:
        """Why these settings cannot be solved until the instance has a roster; empty if they can."""
        gangs = self.gangs
        return gangs.lacking if gangs and gangs.are_the_aim(settings) and not gangs.apply_to(instance) else ""

    def verdict(self, result: Result[PlanT], instance: InstanceT | None = None) -> str:
        """How good a result is, in a few words. With the instance, it also says what speaks against the plan."""
        if result.plan is None:
            return "impossible" if result.status is Status.INFEASIBLE else "no plan found"
        if result.front:
            proof = "proven complete" if result.status is Status.OPTIMAL else "not proven"
            words = f"front of {wording.plural(len(result.front), 'plan')}, {proof}"
        else:
            words = self.outcome(result)
        if instance and (lifts := self.impossible_lifts(instance, result.plan)):
            length = words if result.front else wording.shortness(result.figures["makespan"], result.bound)
            return "; ".join(filter(None, (wording.cannot_be_made(len(lifts)), length)))
        return f"{words}, but see the warnings" if instance and self.warnings(instance, result.plan) else words

    def bottleneck(self, instance: InstanceT, result: Result[PlanT]) -> str:
        """One plain line on what holds a plan back. A replan has none, since it is limited by what went wrong."""
        if not self.find_bottleneck or result.plan is None or not result.figures["makespan"] or result.replan:
            return ""
        return self.find_bottleneck(instance, result.plan, result.figures)
