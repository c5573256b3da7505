"""What a checker is told besides the instance and the plan."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solvers.core.replan import Replan


@dataclass(frozen=True)
class Rules:
    """The settings that a plan was made with, and the replan that it came from."""

    settings: Mapping[str, object] = field(default_factory=dict)
    replan: Replan | None = None

    @classmethod
    def from_settings(cls, settings: Mapping[str, object]) -> "Rules":
        """The rules of a result with these settings."""
        return cls(settings, Replan.from_settings(settings))

    @property
    def kept_until(self) -> float:
        """The time before which work is history; 0 for a first plan."""
        return self.replan.until if self.replan else 0
