"""A kind's part in following the real progress of a plan."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Tracking:
    """What the window asks of a kind that takes reports of real moves."""
