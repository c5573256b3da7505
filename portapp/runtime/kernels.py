"""Keeps the compiled search in the user's cache, and compiles it in a separate process.

Compiling in a thread would hold Python's lock for seconds, and the window would stutter.
"""

import contextlib
import ctypes
import os
import subprocess
import sys
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path

import solvers
from portapp.runtime import kernel_cache
from portapp.runtime.folders import cache_folder
from solvers.api import KINDS
from solvers.core.running import loader

COMPILE = "--compile-kernels"  # a bundle has no Python to run a module with, so the program calls itself
_LIBRARY = Path(solvers.__file__).parent
_POLL_SECONDS = 0.2


def use_user_cache() -> None:
    """Keep compiled kernels in the user's cache folder. Call before numba is imported."""
    os.environ["NUMBA_CACHE_DIR"] = str(_claimed_folder())
    loader.before_loading(_prepare)


@cache
def _claimed_folder() -> Path:
    folder = (cache_folder() / kernel_cache.folder_name(_LIBRARY)).resolve()
    kernel_cache.claim(folder)
    return folder


def _has_kernels(module: str) -> bool:
    return any(module in kind.kernels for kind in KINDS.values())


def _prepare(module: str) -> None:
    """Runs in the loader's thread, which a stopped solve does not wait for."""
    if _has_kernels(module):
        _fill_cache(module)
        kernel_cache.remove_unused(_claimed_folder().parent)
        _map_library("llvmlite", "binding/libllvmlite.so")
    else:
        _map_library("ortools", ".libs/libortools.so*")


def _map_library(package: str, pattern: str) -> None:
    """An import holds Python's lock for the tenth of a second that a large library takes; a C call does not."""
    spec = find_spec(package) if sys.platform == "linux" else None
    if spec and spec.origin:
        for path in Path(spec.origin).parent.glob(pattern):
            ctypes.CDLL(None).dlopen(os.fsencode(path), os.RTLD_NOW)


def _fill_cache(module: str) -> None:
    """Start a compiler process, or wait for the process that has."""
    marker = _claimed_folder() / f"{module}.done"
    # On any failure the loader compiles in this process instead, and reports what is wrong.
    with contextlib.suppress(OSError):
        if not marker.exists():
            _make_once(marker, marker.with_suffix(".starting"), partial(_run_compiler, module, marker))


def _run_compiler(module: str, marker: Path) -> None:
    program = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-m", "portapp"]
    subprocess.run(
        [*program, COMPILE, module, str(marker)],
        cwd=_LIBRARY.parent,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl-C ends the solve, and the next solve finds the cache filled
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        check=False,
    )


def compile_here(module: str, marker: Path) -> None:
    """The compiler process: fill the cache for a module, and then create the marker file."""

    def compile_and_mark() -> None:
        loader.load_now(module)
        marker.touch()

    if hasattr(os, "nice"):
        os.nice(5)
    if _has_kernels(module):
        # A second lock, since this process outlives a stopped study's worker, and with it the first lock.
        _make_once(marker, marker.with_suffix(".compiling"), compile_and_mark)


def _make_once(marker: Path, lock_file: Path, make: Callable[[], None]) -> None:
    """Call `make` under a lock, unless the marker appears first. The system frees the lock of a killed process."""
    from filelock import FileLock, Timeout  # slow to import, and a filled cache needs no lock

    lock_file.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(lock_file)
    while not marker.exists():
        try:
            lock.acquire(timeout=_POLL_SECONDS)
        except Timeout:
            continue
        except (OSError, NotImplementedError):  # a file system without locks
            make()
            return
        try:
            if not marker.exists():
                make()
            return
        finally:
            lock.release()
