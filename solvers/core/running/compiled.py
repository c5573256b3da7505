"""How search loops are compiled.

numba's cache misses edits in other files. So files with compiled code end in `_kernel.py`, and an application can key
the cache by these files and the modules that they import.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., object])

# Kernels allocate nothing, so they can go without reference counts, which cost more than a search step.
# numba does not document `_nrt`, `no_cpython_wrapper` or `no_cfunc_wrapper`. So pyproject.toml admits no version later
# than has been tried, and tests/platforms/test_numba_options.py checks that they still take effect.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """An entry point, called from Python and cached on disk."""
    return njit(cache=True, **_OPTIONS)(function)


def step(function: Function) -> Function:
    """A part of a kernel. It is inlined, since passing a tuple of arrays copies all their headers."""
    return njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def part(function: Function) -> Function:
    """A large part of several kernels. It is called, since inlining it would multiply the time to compile."""
    return njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


@step
def copy_row(source: Ints | Floats, target: Ints | Floats) -> None:
    """In place of `target[:] = source`, which may allocate."""
    for column in range(len(source)):
        target[column] = source[column]


@step
def draw(seed: Ints, count: int) -> int:
    """A random number below `count`. Unsigned, because the compiler assumes that signed numbers never overflow."""
    bits = np.uint64(seed[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    seed[0] = np.int64(bits)
    return (int(np.int64(bits >> np.uint64(33))) * count) >> 31


@step
def mix(digest: int, value: int) -> int:
    """One step of a hash."""
    bits = (np.uint64(digest) ^ np.uint64(value)) * np.uint64(0x9E3779B97F4A7C15)
    return int(np.int64(bits ^ (bits >> np.uint64(29))))


def ints(values: ArrayLike | Sequence[object]) -> Ints:
    """A new array of the integer type that kernels are compiled for."""
    return np.array(values, np.int64)


def zeros(*shape: int) -> Ints:
    """Zeros of the integer type that kernels are compiled for."""
    return np.zeros(shape, np.int64)
