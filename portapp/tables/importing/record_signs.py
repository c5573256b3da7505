"""The signs in a title or a cell by which a list's columns are told apart."""

import re
from collections.abc import Sequence

from portapp.tables.column import Column
from portapp.tables.dates import read_stamp, tidy
from portapp.tables.durations import clock_in_disguise, length_of
from portapp.tables.importing.titles import normalise_title, words
from portapp.tables.importing.vocabulary import Sample
from portapp.tables.time_columns import split_unit
from portapp.tables.times import TimeReader
from solvers import InputError

_PLACEHOLDERS = frozenset({"", "na", "tba", "tbc", "tbd", "tbn", "none", "null", "any", "unknown"})
TIME_WORDS = ("time", "duration", "dur")


def is_placeholder(spec: Column, text: str) -> bool:
    """Whether a cell only says that it has no value. Among names, NA or Any may be a name."""
    if spec.read is str and not spec.time:
        return text.lower() in ("-", "?", "n/a", "tba", "tbn")
    return normalise_title(text) in _PLACEHOLDERS


def some_values(column: Sample) -> list[str]:
    """Some thirty values from all over a column, without placeholders."""
    spread = column.values[:: max(len(column.values) // 30, 1)]
    return [text for text in spread if normalise_title(text) not in _PLACEHOLDERS]


def names_a_time(title: str) -> bool:
    """Whether a title has a unit of time, or a word for one."""
    return bool(split_unit(title)[1]) or any(word.endswith(TIME_WORDS) for word in words(title))


def may_be_seconds(title: str, values: Sequence[str]) -> bool:
    """Under a title such as Appointment or Slot, a number is more often a name than a time."""
    if names_a_time(title) or any(map(clock_in_disguise, values)):
        return True
    return all(not text.isdecimal() or int(text[:9]) % 30 == 0 for text in values)


def time_stems(spec: Column) -> set[str]:
    """The names of a column of times, without the word time."""
    if not spec.time:
        return set()
    names = [normalise_title(split_unit(spec.title)[0]), normalise_title(spec.key), *spec.aliases.split()]
    return {name.removesuffix("time") for name in names}


def name_parts(name: str) -> list[str]:
    """A name's words and numbers, so that QC 01 compares equal to qc1."""
    return [part.lstrip("0") for part in re.findall(r"\d+|[^\W\d_]+", name.casefold())] or [name]


def name_among(text: str, names: Sequence[str], by_number: bool) -> str | None:
    """The one name that a text means: qc1 and QC 01 are QC1, and with `by_number` so is a bare 1."""
    parts = name_parts(text)
    found = [name for name in names if name == text] or [name for name in names if name_parts(name) == parts]
    if not found and by_number and text.isdecimal():
        found = [name for name in names if name_parts(name)[1:] == parts]
    return found[0] if len(found) == 1 else None


def is_time(text: str) -> bool:
    """Whether a cell is a time of any sort, readable or in doubt."""
    try:
        return bool(":" in text or length_of(text) is not None or read_stamp(text) or TimeReader().ends(tidy(text)))
    except InputError:
        return True
