"""Errors that name the place and the cause."""

from collections.abc import Iterable
from dataclasses import dataclass

Place = tuple[str | int, ...]
_MOST_SHOWN = 8


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. `place` is a path of keys and list indices."""

    place: Place
    cause: str

    def __str__(self) -> str:
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.place).lstrip(".")
        return f"{path}: {self.cause}" if path else self.cause


class InputError(ValueError):
    """An instance, a setting or a file is not acceptable."""

    def __init__(self, faults: str | Iterable[Fault], source: str = "") -> None:
        self.faults = (Fault((), faults),) if isinstance(faults, str) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_MOST_SHOWN]]
        if len(self.faults) > _MOST_SHOWN:
            lines.append(f"and {len(self.faults) - _MOST_SHOWN} more")
        return "\n".join(f"{self.source}: {line}" if self.source else line for line in lines)


class UnsupportedError(InputError):
    """The chosen method cannot honour this instance or these settings. The message says what to use instead."""


class PlanError(ValueError):
    """A plan breaks a rule."""
