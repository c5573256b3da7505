"""Imports slow modules (compiled kernels, CP-SAT) in the background, so that waiting for them can be stopped."""

import atexit
import importlib
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from types import ModuleType

from solvers.core.running.run import Run
from solvers.core.schema import PlanT

_POLL = 0.01
_SLOW_LOAD = 1.0
_PREPARING = "Preparing the search. The first time on a computer, this takes up to a minute"
_loads: dict[str, Future[ModuleType]] = {}
_lock = threading.Lock()
_importing = threading.Lock()
# A thread that is cut off inside native code aborts the process, so exit waits for an import under way.
atexit.register(_importing.acquire)
_hooks: list[Callable[[str], None]] = []


def before_loading(hook: Callable[[str], None]) -> None:
    """Have `hook(name)` called in the loading thread first. An application can fill the compiler's cache there."""
    _hooks[:] = [hook]


def wait_for(name: str, run: Run[PlanT]) -> bool:
    """Load a module while the run's clock stands still. False if the run was stopped first.

    The caller then imports it with a plain statement, which is instant and which the checks of types and layers see.
    """
    if run.parent:
        seconds = run.clock.seconds
        loaded = wait_for(name, run.parent)
        run.clock.set_back(seconds)
        return loaded
    future = load(name)
    if not future.done():
        _wait(future, run)
    if future.done():
        future.result()  # raises what the import raised
        return True
    return False


def _wait(future: Future[ModuleType], run: Run[PlanT]) -> None:
    run.reporter.report()
    seconds, since, told = run.clock.seconds, time.perf_counter(), False
    while not wait([future], _POLL).done and not run.clock.stop(seconds):
        run.clock.set_back(seconds)
        if not told and time.perf_counter() - since > _SLOW_LOAD:
            run.reporter.report(_PREPARING)
            told = True
    run.clock.set_back(seconds)
    if told:
        run.reporter.report()


def load(name: str) -> Future[ModuleType]:
    """Start to load a module in a thread, unless that has been done."""
    with _lock:
        if name not in _loads:
            _loads[name] = Future()
            threading.Thread(target=_import, args=(name, _loads[name]), name=f"load {name}", daemon=True).start()
        return _loads[name]


def load_now(name: str) -> ModuleType:
    """A module with kernels has a `warm_up` that compiles them, or reads them from the cache."""
    module = importlib.import_module(name)
    if hasattr(module, "warm_up"):
        module.warm_up()
    return module


def _import(name: str, future: Future[ModuleType]) -> None:
    try:
        for hook in _hooks:
            hook(name)
        with _importing:
            module = load_now(name)
        future.set_result(module)
    except Exception as error:
        future.set_exception(error)
