"""The shape of the table of kinds and methods."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic

from typing_extensions import TypeVar

from solvers.core.errors import InputError
from solvers.core.result import Figures, SettingValues
from solvers.core.rules import Rules
from solvers.core.running.run import Run
from solvers.core.schema import InstanceT, PlanT, Record, Settings

SettingsT = TypeVar("SettingsT", bound=Settings, default=Settings)
Solver = Callable[[InstanceT, SettingsT, Run[PlanT]], None]
Checker = Callable[[InstanceT, PlanT, Rules], Figures]


@dataclass(frozen=True)
class Method(Generic[InstanceT, SettingsT, PlanT]):
    """One row. `load` imports the method's code and returns its solver, so that the program starts without it."""

    name: str
    title: str
    summary: str
    load: Callable[[], Solver[InstanceT, SettingsT, PlanT]]
    settings: type[SettingsT]
    needs: SettingValues = field(default_factory=dict)  # settings that the window fixes for this method
    replans: bool = False  # it can go on from kept work


@dataclass(frozen=True)
class Kind(Generic[InstanceT, PlanT]):
    """A kind of problem: its data, its checker, its generator and its methods."""

    name: str
    instance: type[InstanceT]
    plan: type[PlanT]
    methods: tuple[Method[InstanceT, Any, PlanT], ...]
    check: Checker[InstanceT, PlanT]
    why_infeasible: Callable[[InstanceT], str | None]
    generator_settings: type[Record]
    generate: Callable[[Any, int], InstanceT]  # from `generator_settings` and a seed
    recheck: Checker[InstanceT, PlanT] | None = None  # for an old plan, if `check` is too lax
    instead_of_replanning: str = ""  # the advice of a kind without a method that replans
    kernels: tuple[str, ...] = ()  # modules with a `warm_up` that compiles
    preload: tuple[str, ...] = ()  # slow imports that a first solve may need

    def method(self, name: str) -> Method[InstanceT, Settings, PlanT]:
        """The row of that name, or an `InputError` that lists the names."""
        for method in self.methods:
            if method.name == name:
                return method
        known = ", ".join(method.name for method in self.methods)
        raise InputError(f"method: {name!r} is not a method for {self.name} instances; choose from {known}")
