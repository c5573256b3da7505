"""Spares the window from working out again what an edit has not changed."""

from collections.abc import Callable
from typing import Generic, TypeVar

Answer = TypeVar("Answer")


class LastAnswer(Generic[Answer]):
    """Questions are compared for equality, which is quick since edited calls share their cargo."""

    def __init__(self) -> None:
        self._last: tuple[object, Answer] | None = None

    def to(self, question: object, work_out: Callable[[], Answer]) -> Answer:
        """Any thread may ask."""
        last = self._last
        if last is None or last[0] != question:
            last = self._last = question, work_out()
        return last[1]
