"""Imports slow modules (compiled kernels, CP-SAT) in the background, so that waiting for them can be stopped."""

import atexit
import importlib
import threading
from collections.abc import Callable
from concurrent.futures import Future
from types import ModuleType

_loads: dict[str, Future[ModuleType]] = {}
_lock = threading.Lock()
_importing = threading.Lock()
# A thread that is cut off inside native code aborts the process, so exit waits for an import under way.
atexit.register(_importing.acquire)
_hooks: list[Callable[[str], None]] = []


def before_loading(hook: Callable[[str], None]) -> None:
    """Have `hook(name)` called in the loading thread first. An application can fill the compiler's cache there."""
    _hooks[:] = [hook]


def load(name: str) -> Future[ModuleType]:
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
