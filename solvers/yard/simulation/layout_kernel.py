"""How the kernels' records are declared and made, and how they refer to one another.

A record is declared as a class, so that mypy checks the kernels, but its values are elements of numpy's structured
arrays. A kernel reads a field as `crane.status`, and Python as `crane["status"]`. A NamedTuple holds even
a single record as an array, since numba takes an array from Python many times faster than a bare record.

Records refer to one another by index, or by NONE. Each task has two *grips*, its pick and its set.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Protocol, Self, TypeVar, get_args, get_origin, overload

import numpy as np
from numpy.typing import ArrayLike

from solvers.core.running.compiled import Floats, Ints, step

NONE = -1
NEVER = math.inf
_NUMBERS = {bool: np.bool_, int: np.int64, float: np.float64, Ints: np.int64, Floats: np.float64}


class Struct:
    """The base of all records. A field is a number, a truth value, a record, or `Annotated[an array, *its shape]`."""

    dtype: ClassVar[np.dtype]

    def __init_subclass__(cls) -> None:
        cls.dtype = np.dtype([(name, _dtype_of(field)) for name, field in cls.__annotations__.items()], align=True)

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: ArrayLike) -> None: ...


StructT = TypeVar("StructT", bound=Struct)


class Records(Protocol[StructT]):
    """A structured array. An index gives a record, which is a view and no copy, and a field's name gives a column."""

    @overload
    def __getitem__(self, key: int | tuple[int, int], /) -> StructT: ...
    @overload
    def __getitem__(self, key: slice, /) -> Self: ...
    @overload
    def __getitem__(self, key: str, /) -> np.ndarray: ...
    @overload
    def __setitem__(self, key: int, value: StructT, /) -> None: ...
    @overload
    def __setitem__(self, key: str, value: ArrayLike, /) -> None: ...
    def __iter__(self) -> Iterator[StructT]: ...
    def __len__(self) -> int: ...


def _dtype_of(declared: type) -> np.dtype:
    """Of a field, or of the elements of an array."""
    if declared in _NUMBERS:
        return np.dtype(_NUMBERS[declared])
    if get_origin(declared) is Annotated:
        array, *shape = get_args(declared)
        return np.dtype((_dtype_of(array), tuple(shape)))
    if get_origin(declared) is Records:
        return _dtype_of(get_args(declared)[0])
    if not issubclass(declared, Struct):
        raise TypeError(f"a record cannot hold {declared}")
    return declared.dtype


def new_records(struct: type[StructT], shape: int | tuple[int, int], /, **columns: ArrayLike) -> Records[StructT]:
    """An array whose fields are zero unless they are given."""
    records: np.ndarray = np.zeros(shape, struct.dtype)
    for name, values in columns.items():
        records[name] = values
    return records


def copy_records(records: Records[StructT], extra: int = 0) -> Records[StructT]:
    """A copy with `extra` blank records at its end. It copies bytes, which is many times faster than field by field."""
    source = np.asarray(records)
    copied: np.ndarray = np.zeros((len(source) + extra, *source.shape[1:]), source.dtype)
    copied[: len(source)].view(np.uint8)[:] = source.view(np.uint8)
    return copied


@step
def pick_of(task: int) -> int:
    """The index of the grip that takes the task's container."""
    return 2 * task


@step
def set_of(task: int) -> int:
    """The index of the grip that sets the task's container down."""
    return 2 * task + 1


@step
def task_of(grip: int) -> int:
    """The index of the task that a pick or a set belongs to."""
    return grip // 2
