"""The shape of the table of kinds and methods."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from solvers.core.errors import InputError
from solvers.core.result import Figures
from solvers.core.schema import Instance, Record, Settings


@dataclass(frozen=True)
class Method:
    """One row. `module` has `solve(instance, settings, run)`, or names another function after a colon.

    It is imported on first use, for a quick start.
    """

    name: str
    title: str
    summary: str
    module: str
    settings: type[Settings]
    needs: Mapping[str, Any] = field(default_factory=dict)  # settings that the window fixes for this method
    replans: bool = False  # it can go on from kept work


@dataclass(frozen=True)
class Kind:
    name: str
    instance: type[Instance]
    plan: type[Record]
    methods: tuple[Method, ...]
    check: Callable[[Any, Any, Mapping[str, Any]], Figures]
    why_infeasible: Callable[[Any], str | None]
    generator_settings: type[Record]
    generate: Callable[[Any, int], Instance]
    recheck: Callable[[Any, Any, Mapping[str, Any]], Figures] | None = None  # for an old plan, if `check` is too lax
    kernels: tuple[str, ...] = ()  # modules with a `warm_up` that compiles
    preload: tuple[str, ...] = ()  # slow imports that a first solve may need

    def method(self, name: str) -> Method:
        for method in self.methods:
            if method.name == name:
                return method
        known = ", ".join(method.name for method in self.methods)
        raise InputError(f"method: {name!r} is not a method for {self.name} instances; choose from {known}")
