"""Lets a window's thread go first.

Painting enters Python hundreds of times, and each time waits for Python's lock. So while the foreground says that
it is busy, background threads pause at their next check. Without a window nothing ever waits.
"""

import contextlib
import os
import sys
import threading
import time

_LONGEST_PAUSE = 0.25  # the foreground may itself be waiting for the thread that pauses
_idle = threading.Event()
_idle.set()
_busy_since = 0.0


def foreground_busy() -> None:
    global _busy_since
    if _idle.is_set():
        _busy_since = time.monotonic()
        _idle.clear()


def foreground_idle() -> None:
    _idle.set()


def give_way() -> None:
    if not _idle.is_set() and threading.current_thread() is not threading.main_thread():
        _idle.wait(_busy_since + _LONGEST_PAUSE - time.monotonic())


def lower_priority() -> None:
    """For a thread that fills a core. Only Linux can say so for a single thread."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(10)
