"""Lets a window's thread go first.

Painting enters Python hundreds of times, and each time waits for Python's lock. So while the foreground says that
it is busy, background threads pause at their next check. Without a window nothing ever waits.
"""

import ctypes
import sys
import threading
import time

from solvers.core.running.checkpoint import at_checkpoints

_LONGEST_PAUSE = 0.25  # the foreground may itself be waiting for the thread that pauses
_idle = threading.Event()
_idle.set()
_busy_since = 0.0


def shorten_switch_interval() -> None:
    """Limit how long the window waits for a thread that does not give way by itself."""
    if sys.platform == "win32":
        # CPython waits for its lock in whole milliseconds here, rounded down (PyCOND_TIMEDWAIT in condvar.h). With
        # 0.2 ms, every waiting thread would spin on a core and demand the lock at once. A wait of 1 ms in turn lasts
        # until the timer's next tick, which is 15.6 ms unless the process asks for less. The request ends with it.
        ctypes.windll.winmm.timeBeginPeriod(1)
        sys.setswitchinterval(0.001)
    else:
        sys.setswitchinterval(0.0002)


def foreground_busy() -> None:
    """Hold background threads at their next checkpoint."""
    global _busy_since
    at_checkpoints(give_way)
    if _idle.is_set():
        _busy_since = time.monotonic()
        _idle.clear()


def foreground_idle() -> None:
    """Let background threads go on."""
    _idle.set()


def give_way() -> None:
    """In a background thread, wait a moment while the foreground is busy."""
    if not _idle.is_set() and threading.current_thread() is not threading.main_thread():
        _idle.wait(_busy_since + _LONGEST_PAUSE - time.monotonic())
