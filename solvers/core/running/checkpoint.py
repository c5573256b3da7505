"""The point that every long loop passes. An application can hold background threads there."""

from collections.abc import Callable

_hooks: list[Callable[[], None]] = []


def at_checkpoints(hook: Callable[[], None]) -> None:
    """Have `hook` called at each checkpoint, in the thread that reaches it."""
    _hooks[:] = [hook]


def checkpoint() -> None:
    """Call the application's hook, if there is one."""
    for hook in _hooks:
        hook()
