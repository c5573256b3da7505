"""A crane's path. A long run has millions of waypoints, which as tuples would take longer to make than the run."""

from array import array
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, overload

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from solvers.core.schema import Number

if TYPE_CHECKING:
    import numpy as np

    Column = array[float] | np.ndarray

Waypoint = tuple[float, float, float]  # time, x and y


class Waypoints(Sequence[Waypoint]):
    """Reads like a tuple of waypoints. Each of the `columns` is an array of doubles, of numpy's or of Python's."""

    def __init__(self, times: "Column", x: "Column", y: "Column") -> None:
        self.columns = times, x, y

    def __len__(self) -> int:
        return len(self.columns[0])

    @overload
    def __getitem__(self, index: int) -> Waypoint: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Waypoint, ...]: ...
    def __getitem__(self, index: int | slice) -> Waypoint | tuple[Waypoint, ...]:
        if isinstance(index, slice):
            return tuple(self[row] for row in range(len(self))[index])
        time, x, y = (float(column[index]) for column in self.columns)
        return time, x, y

    def __iter__(self) -> Iterator[Waypoint]:
        times, x, y = (column.tolist() for column in self.columns)
        return zip(times, x, y, strict=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Waypoints | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type, handler: GetCoreSchemaHandler) -> CoreSchema:
        rows = handler.generate_schema(tuple[tuple[Number, Number, Number], ...])
        return core_schema.no_info_after_validator_function(
            lambda waypoints: cls(*(array("d", map(itemgetter(axis), waypoints)) for axis in range(3))),
            rows,
            serialization=core_schema.plain_serializer_function_ser_schema(tuple, return_schema=rows),
        )
