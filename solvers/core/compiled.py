"""How search loops are compiled. The cache misses edits in other files, so each kernel keeps to one file."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import njit
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can go without reference counts, which cost more than a search step.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """An entry point, called from Python and cached on disk."""
    return njit(cache=True, **_OPTIONS)(function)


def step(function: Function) -> Function:
    """A part of a kernel. It is inlined, since passing a tuple of arrays copies all their headers."""
    return njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def ints(values: Any) -> Ints:
    return np.array(values, np.int64)


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)
