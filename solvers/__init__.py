"""Scheduling for container terminals. The names exported here are the public interface; see docs/python-api.md."""

from solvers.api import check, generate, parse_instance, solve
from solvers.core.errors import InputError, PlanError, UnsupportedError
from solvers.core.replan import Keep
from solvers.core.result import FrontPoint, Progress, Result, Status
from solvers.core.stop import Cancel, TimeLimit

__all__ = [
    "Cancel",
    "FrontPoint",
    "InputError",
    "Keep",
    "PlanError",
    "Progress",
    "Result",
    "Status",
    "TimeLimit",
    "UnsupportedError",
    "check",
    "generate",
    "parse_instance",
    "solve",
]
