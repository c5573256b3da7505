"""Base classes for validated, immutable data, and their errors in plain words."""

import difflib
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Annotated, Any, Literal, Protocol, Self
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    field_validator,
    model_validator,
)
from typing_extensions import TypeVar

from solvers.core.errors import Fault, InputError


def _no_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _known_zone(name: str | None) -> str | None:
    try:
        return name if name is None else ZoneInfo(name.strip()).key
    except (ValueError, KeyError, OSError):
        raise ValueError("must be a time zone such as Europe/Amsterdam") from None


TimeZone = Annotated[str | None, AfterValidator(_known_zone)]
Whole = Annotated[int, BeforeValidator(_no_truth_value)]
Number = Annotated[float, BeforeValidator(_no_truth_value)]
Amount = Annotated[Number, Field(ge=0, le=1e9)]
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200)]
Id = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]

_PLAIN_CAUSES = {
    "missing": "is missing",
    "extra_forbidden": "is not a known field",
    "tuple_type": "must be a list",
    "model_type": "must be an object with named fields",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "float_parsing": "must be a number",
    "bool_parsing": "must be true or false",
    "string_too_short": "must not be empty",
}


class Record(BaseModel):
    """Unknown fields are refused, so that a misspelt one cannot be ignored in silence."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @classmethod
    def parse(cls, data: object) -> Self:
        """Validate plain data, or raise `InputError` with every fault found."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InputError(_faults(error, list(cls.model_fields))) from None

    def revised(self, **changes: object) -> Self:
        """A copy with some fields replaced. Unlike `model_copy` it is validated, and shares the parts left alone."""
        return self.parse({**dict(self), **changes})

    def to_dict(self) -> dict[str, Any]:
        """The content as plain data, ready for JSON."""
        return self.model_dump(mode="json")


def _faults(error: ValidationError, fields: list[str]) -> Iterator[Fault]:
    for item in error.errors():
        inner = item.get("ctx", {}).get("error")
        if isinstance(inner, InputError):
            yield from (Fault(item["loc"] + fault.place, fault.cause) for fault in inner.faults)
            continue
        # Tags of a union's branches are in angle brackets and mean nothing to a reader.
        place = tuple(step for step in item["loc"] if not str(step).startswith("<"))
        cause = _PLAIN_CAUSES.get(item["type"]) or item["msg"].replace("Input should", "must")
        cause = cause.removeprefix("Value error, ")
        if item["type"] == "extra_forbidden":
            if len(place) == 1:
                near = difflib.get_close_matches(str(place[0]), fields, n=1)
                cause += f"; did you mean {near[0]}?" if near else f"; known are {', '.join(fields)}"
        elif not isinstance(item["input"], Mapping | list | tuple):
            cause += f" (found {str(item['input'])[:40]!r})"
        yield Fault(place, cause)


class _Named(Protocol):
    @property
    def id(self) -> str: ...


class _WithJobs(Protocol):
    @property
    def jobs(self) -> Iterable[_Named]: ...


def counted(counts: Mapping[str, int]) -> str:
    """Such as "1 crane, 12 tasks"."""
    return ", ".join(f"1 {thing}" if count == 1 else f"{count:,} {thing}s" for thing, count in counts.items())


def repeated_ids(field: str, rows: Iterable[_Named]) -> Iterator[Fault]:
    """A fault for each row whose id an earlier row has."""
    seen = set()
    for index, row in enumerate(rows):
        if row.id in seen:
            yield Fault((field, index, "id"), f"{row.id!r} is used twice")
        seen.add(row.id)


def job_list_faults(cranes: Iterable[_WithJobs], most: int) -> Iterator[Fault]:
    """For kinds whose quay cranes each list their jobs."""
    seen = set()
    for q, crane in enumerate(cranes):
        for j, job in enumerate(crane.jobs):
            if job.id in seen:
                yield Fault(("quay_cranes", q, "jobs", j, "id"), f"{job.id!r} is used twice")
            seen.add(job.id)
    if len(seen) > most:
        yield Fault(("quay_cranes",), f"{len(seen):,} jobs are more than the limit of {most:,}")


class Plan(Record, extra="ignore"):
    """The base of each kind's plan. Other programs may add fields to one."""


class Instance(Record):
    """The fields that instances of every kind have."""

    format: Literal[1] = 1
    kind: str
    name: Text = ""
    start: datetime | None = None
    time_zone: TimeZone = None

    @property
    def plan_type(self) -> type[Plan]:
        """The class of its plans, which tells a type checker what `solve` returns."""
        raise NotImplementedError

    @property
    def clock(self) -> datetime | None:
        """The start in its time zone. A start without an offset is that zone's wall clock."""
        if self.start is None or self.time_zone is None:
            return self.start
        zone = ZoneInfo(self.time_zone)
        return self.start.astimezone(zone) if self.start.tzinfo else self.start.replace(tzinfo=zone)

    def find_faults(self) -> Iterable[Fault]:
        """What is wrong between fields that are each right."""
        return ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if faults := list(self.find_faults()):
            raise InputError(faults)
        return self

    @field_validator("start", mode="before")
    @classmethod
    def _iso_time(cls, value: Any) -> datetime | None:
        """Stricter than pydantic, which would read a bare number as seconds since 1970."""
        try:
            time = value if value is None or isinstance(value, datetime) else datetime.fromisoformat(value.strip())
        except (ValueError, AttributeError):
            raise ValueError("must be a date and time such as 2027-03-01 06:00") from None
        if time and not 1970 <= time.year <= 2200:
            raise ValueError("must lie between 1970 and 2200")
        return time

    def to_dict(self) -> dict[str, Any]:
        """Leaves out empty fields, which would triple the size of a large file."""
        return self._with_fields(
            self.model_dump(mode="json", exclude_defaults=True), format=self.format, kind=self.kind
        )

    def _with_fields(self, data: dict[str, Any], **more: object) -> dict[str, Any]:
        data = more | data
        return {name: data[name] for name in type(self).model_fields if name in data}

    def summary(self) -> str:
        """Its size, in a few words."""
        raise NotImplementedError


InstanceT = TypeVar("InstanceT", bound=Instance, default=Instance)
PlanT = TypeVar("PlanT", bound=Plan, default=Plan)
PlanT_co = TypeVar("PlanT_co", bound=Plan, default=Plan, covariant=True)


class Settings(Record):
    """A method's settings. Titles and descriptions are shown in the window and the command line's help."""

    workers: Whole = Field(
        0,
        ge=0,
        le=256,
        title="Processor cores",
        description="How many cores the search may use; 0 for all.",
        json_schema_extra={"advanced": True, "lowest": "All"},
    )
