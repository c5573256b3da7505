"""A run of a document, and what becomes of it when its plan or its data is changed."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, cast

from portapp.kinds.base import AppKind
from portapp.kinds.edit import NO_HAND_CHANGES, AtRisk, Edit, HandChanges, delay_of_start
from portapp.kinds.registry import kind_of
from portapp.reporting.wording import duration
from solvers import Keep, PlanError, Result
from solvers.core.schema import Instance, InstanceT, PlanT


@dataclass(eq=False)
class RunRecord(Generic[InstanceT, PlanT]):
    """A result, with the data that it holds for. Only its document changes it, and then only `instance` and `point`."""

    number: int
    instance: InstanceT
    result: Result[PlanT]
    note: str = ""  # how it differs from the plan that it came from
    changed: tuple[str, ...] = ()  # the tasks or jobs that do
    point: int | None = None  # the index of the plan that was chosen from its front
    by_hand: HandChanges = NO_HAND_CHANGES
    origin: "RunRecord[InstanceT, PlanT] | None" = None  # of which it is merely a retiming; it is not saved

    @property
    def _kind(self) -> AppKind[InstanceT, PlanT]:
        return cast(AppKind[InstanceT, PlanT], kind_of(self.instance))

    @cached_property
    def rank_key(self) -> tuple[float, ...]:
        """Lower is better. Only for a run with a plan."""
        return self._kind.rank_key(self.instance, self.result)

    @cached_property
    def real_moves(self) -> frozenset[str]:
        """The names of the moves that its plan has as reported."""
        replanning, plan = self._kind.replanning, self.result.plan
        return replanning.real_moves(self.instance, plan) if replanning and plan else frozenset()

    def holds_for(self, instance: InstanceT) -> bool:
        """Whether other data differs only in what does not bind its plan."""
        kind, plan = self._kind, self.result.plan
        if plan and kind.carrying and kind.carrying.has_real_times(plan) and delay_of_start(self.instance, instance):
            return False
        return kind.plans_alike(self.instance, instance)

    def carried_to(self, instance: InstanceT, keep: Keep[PlanT] | None = None) -> Edit[InstanceT, PlanT]:
        """Its plan, or the one chosen from its front, on other data. Raises `PlanError` with the reason."""
        kind, result = self._kind, self.result
        if kind.carrying is None:
            raise PlanError("the data has changed")
        if front := kind.read_front(self.instance, result.settings, result.front):
            chosen = result.front[front.proposed if self.point is None else self.point]
            result = replace(result, figures=chosen.figures, plan=chosen.plan)
        return kind.carrying.carry(self.instance, result, instance, keep)

    def hand_changes_after(self, edit: Edit[InstanceT, PlanT]) -> HandChanges:
        """Its own, under the names that the edit's data has for them, and the edit's."""
        carrying = self._kind.carrying
        if not (carrying and edit.result.is_adjusted and any(self.by_hand)):
            return edit.by_hand
        moved, reordered = (carrying.same_tasks(self.instance, edit.instance, names) for names in self.by_hand)
        # A task that goes to another machine takes a new turn there.
        reordered = tuple(name for name in reordered if name not in edit.by_hand.moved)
        return HandChanges(_joined(moved, edit.by_hand.moved), _joined(reordered, edit.by_hand.reordered))

    def at_risk(self) -> AtRisk[InstanceT, PlanT] | None:
        """Its changes by hand that a solve may give up."""
        carrying = self._kind.carrying
        if not (carrying and self.result.plan and any(self.by_hand)):
            return None
        return carrying.at_risk(self.instance, self.result, self.by_hand)


def moved_start_note(old: Instance, new: Instance) -> str:
    """For a plan that holds as it is; empty if the start has not moved."""
    delay = delay_of_start(old, new)
    if not delay:
        return ""
    ends = f"{duration(abs(delay))} {'later' if delay > 0 else 'sooner'}"
    return f"Work now starts {new.clock:%a %H:%M}: the plan ends {ends}."


def _joined(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(first + second))
