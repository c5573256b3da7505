"""Compiles the sweep for calls with breaks, which only those have to wait for."""

from dataclasses import replace

from solvers.quay.methods.auto.sweep import compile_for
from solvers.quay.methods.balance import smallest_start


def warm_up() -> None:
    """Compile the kernel, or read it from the cache."""
    compile_for(replace(smallest_start().problem, breaks=[[(1, 2)]]))
