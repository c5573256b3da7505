"""The undocumented options of numba that kernels use still take effect. Run this before admitting a later numba."""

import numpy as np
import pytest
from numba.core.errors import NumbaError

from solvers.core.running.compiled import kernel, part, step, zeros


@pytest.mark.parametrize("inner_kind", [step, part])
def test_kernels_count_no_references_and_their_parts_have_no_wrappers(inner_kind):
    @inner_kind
    def first(values):
        return values[0]

    @kernel
    def first_plus_one(values):
        return first(values) + 1

    assert first_plus_one(zeros(1)) == 1
    (signature,) = first.signatures
    code = first.inspect_llvm(signature)
    assert [word for word in ("NRT_", "cpython", "cfunc") if word in code] == []


def test_a_kernel_cannot_allocate():
    @kernel
    def allocate(size):
        return np.empty(size)[0]

    with pytest.raises((NumbaError, RuntimeError), match=r"NRT|returning of array"):
        allocate(1)
