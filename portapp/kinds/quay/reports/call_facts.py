"""What a reader of reports knows of the call: its names, its clock, and when each container is expected."""

from functools import cached_property

from portapp.files.vessel.cargo import normalise_id
from portapp.tables.importing.record_signs import name_among
from solvers.quay.lifts import lifts
from solvers.quay.model import QuayInstance, QuayPlan


class CallFacts:
    """The plan and the present time, where they are known, place the times that name no day."""

    def __init__(self, instance: QuayInstance, plan: QuayPlan | None = None, now: float | None = None) -> None:
        self.instance = instance
        self.clock = instance.clock
        self.now = now
        self._plan = plan
        self._cranes: dict[tuple[str, bool], str] = {}

    @cached_property
    def containers(self) -> dict[str, str]:
        """The call's container numbers, by their normal spelling."""
        names = {box.id for task in self.instance.tasks for box in task.containers if box.id}
        return {normalise_id(name): name for name in sorted(names)} | {name: name for name in names}

    def container(self, text: str) -> str:
        """As the call spells it. Empty for a placeholder such as TBN."""
        if text in self.containers:
            return self.containers[text]
        name = normalise_id(text)
        return self.containers.get(name, name) if name else ""

    def crane(self, text: str, by_number: bool = True) -> str:
        """The crane that a text names, or "" if the call has none of that name."""
        if (text, by_number) not in self._cranes:
            names = [crane.id for crane in self.instance.cranes]
            self._cranes[text, by_number] = name_among(text, names, by_number) or ""
        return self._cranes[text, by_number]

    def expected(self, container: str, onto_ship: bool | None) -> float | None:
        """When the plan has a container's lift end; that of a restow's first half, if the direction is not known."""
        times = self._ends.get(container, {})
        return times[onto_ship] if onto_ship in times else min(times.values(), default=None)

    @cached_property
    def _ends(self) -> dict[str, dict[bool | None, float]]:
        ends: dict[str, dict[bool | None, float]] = {}
        for lift in lifts(self.instance, self._plan) if self._plan else ():
            for box in lift.containers:
                ends.setdefault(box.id, {})[lift.onto_ship] = lift.end
        return ends
