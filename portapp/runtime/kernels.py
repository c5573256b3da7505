"""Keeps the compiled search in the user's cache, and compiles it in a process of its own.

Compiling in a thread would hold Python's lock for seconds, and the window would stutter.
"""

import contextlib
import ctypes
import hashlib
import os
import subprocess
import sys
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import solvers
from portapp.runtime.folders import cache_folder
from solvers.api import KINDS
from solvers.core.running import loader

COMPILE = "--compile-kernels"  # a bundle has no Python to run a module with, so the program calls itself
_LIBRARY = Path(solvers.__file__).parent


def use_user_cache() -> None:
    """Call before numba is imported."""
    os.environ["NUMBA_CACHE_DIR"] = str(_folder().resolve())
    loader.before_loading(_prepare)


@cache
def _folder() -> Path:
    """A new folder whenever the cache would be stale."""
    sources = sorted([*_LIBRARY.rglob("*_kernel.py"), _LIBRARY / "core" / "running" / "compiled.py"])
    stamps = [(str(path), path.stat().st_mtime) for path in sources]
    stamps += [(sys.executable, Path(sys.executable).stat().st_mtime)] * getattr(sys, "frozen", False)
    digest = hashlib.sha256(repr((stamps, sys.version, version("numba"))).encode()).hexdigest()
    return cache_folder() / f"kernels-{digest[:16]}"


def _prepare(name: str) -> None:
    if any(name in kind.kernels for kind in KINDS.values()):
        _compile_aside(name)
        _map_library("llvmlite", "binding/libllvmlite.so")
    else:
        _map_library("ortools", ".libs/libortools.so*")


def _map_library(package: str, pattern: str) -> None:
    """An import holds Python's lock for the tenth of a second that a large library takes; a C call does not."""
    if sys.platform == "linux" and (spec := find_spec(package)) and spec.origin:
        for path in Path(spec.origin).parent.glob(pattern):
            ctypes.CDLL(None).dlopen(os.fsencode(path), os.RTLD_NOW)


def _compile_aside(name: str) -> None:
    marker = _folder() / f"{name}.done"
    if marker.exists():
        return
    # On any failure the loader compiles in this process instead, and reports what is wrong.
    with contextlib.suppress(OSError):
        marker.parent.mkdir(parents=True, exist_ok=True)
        subprocess.run(
            [
                sys.executable,
                *(() if getattr(sys, "frozen", False) else ("-m", "portapp")),
                COMPILE,
                name,
                str(marker.resolve()),
            ],
            cwd=_LIBRARY.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # Ctrl-C ends the solve, and the next one finds the cache filled
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            check=False,
        )


def compile_here(name: str, marker: str) -> None:
    """The other end of `_compile_aside`."""
    if hasattr(os, "nice"):
        os.nice(5)
    if any(name in kind.kernels for kind in KINDS.values()):
        loader.load_now(name)
        Path(marker).touch()
