"""What a machine does when: the form in which charts and work lists take a plan."""

import threading
from collections import deque
from collections.abc import Callable
from functools import wraps
from typing import Literal, NamedTuple, TypeVar

Activity = Literal["work", "drive loaded", "drive empty", "wait", "conflict", "idle"]
Machine = tuple[str, str]  # its type and its id
SAME = 1e-6  # seconds
T = TypeVar("T")
InstanceT = TypeVar("InstanceT")
PlanT = TypeVar("PlanT")  # it may be optional


class Step(NamedTuple):
    """One thing that a machine does."""

    start: float
    end: float
    activity: Activity
    job: str
    note: str
    origin: tuple[float, float] = (0, 0)  # in metres, where the plan has places
    target: tuple[float, float] = (0, 0)
    cause: str = ""  # of a wait, in a word or two
    loaded: bool = False


Steps = dict[Machine, list[Step]]


def seconds_of(steps: list[Step], *activities: Activity, until: float = float("inf")) -> float:
    """The time that the steps spend on these activities before `until`."""
    return sum(
        min(step.end, until) - step.start for step in steps if step.activity in activities and step.start < until
    )


def per_plan(work_out: Callable[[InstanceT, PlanT], T]) -> Callable[[InstanceT, PlanT], T]:
    """Remembers the last few answers, since figures, chart and table ask about the same plan in turn."""
    answers, lock = deque[tuple[InstanceT, PlanT, T]](maxlen=3), threading.Lock()

    @wraps(work_out)
    def ask(instance: InstanceT, plan: PlanT) -> T:
        with lock:
            known = [answer for asked, asked_plan, answer in answers if asked is instance and asked_plan is plan]
        if not known:
            known.append(work_out(instance, plan))
            with lock:
                answers.append((instance, plan, known[0]))
        return known[0]

    return ask
