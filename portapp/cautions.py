"""Warnings about data that is valid but cannot be meant, in the same words for the window and the console."""

from typing import Any

from solvers.agv.model import AgvInstance
from solvers.agv.plausibility import implausible
from solvers.core.errors import Fault
from solvers.core.steps import per_plan


def warnings_about(instance: Any, plan: Any = None) -> list[Fault]:
    return _about_transport(instance, plan) if isinstance(instance, AgvInstance) else []


_about_transport = per_plan(implausible)
