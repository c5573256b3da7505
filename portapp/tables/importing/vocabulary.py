"""What the columns of one sort of table can hold, and how they are recognised."""

import difflib
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from portapp.files.sheets import Sheet
from portapp.tables.importing.titles import words

UNDECIDED = "?"  # in place of a role: the user must say what the column holds
_FILLER_WORDS = frozenset({"no", "nr", "nbr", "num", "number", "of", "the"})
_UNIT = re.compile(r"[(\[].*[)\]]|kgs?|t|tons?|tonnes|lbs?|s|secs?|mins?|h|hrs?|c?m|mm|ft|°[cf]|#", re.IGNORECASE)


@dataclass(frozen=True)
class Role:
    """Something that a column can hold, and the titles by which such a column is recognised."""

    title: str
    names: str = ""  # in lower case, each without its spaces and filler words
    key: bool = False  # a row with this title is very likely the header
    several: bool = False  # more than one column may hold it
    adds_up: bool = False  # a count, so a cell merged over several rows counts once


class Sample(NamedTuple):
    """A column as it is judged."""

    title: str
    role: str  # what its title alone suggests, or what the user chose
    values: Sequence[str]  # from all over the table, without empty cells, totals and repeated headers
    chosen: bool = False  # by the user, whose word stands


class Meaning(NamedTuple):
    """A column's role, "" or `UNDECIDED`. The remark is the question to ask, or else a note on what was assumed."""

    role: str = ""
    remark: str = ""


class Vocabulary:
    """The roles of one sort of table. It goes by titles alone; a subclass may also judge the values."""

    def __init__(self, roles: Mapping[str, Role], filler_words: Collection[str] = ()) -> None:
        self.roles = roles
        self.filler_words = _FILLER_WORDS.union(filler_words)
        self._role_by_name: dict[str, str] = {}
        for key, role in roles.items():
            for name in role.names.split():
                self._role_by_name.setdefault(name, key)
        self._cached_match = lru_cache(maxsize=4096)(self.match_title)

    def role_of(self, title: str, loosely: bool = False) -> str:
        """The role that a title suggests, or "". `loosely` forgives a typing error."""
        return self._cached_match(title[:80], loosely) if title else ""

    def match_title(self, title: str, loosely: bool) -> str:
        """`role_of` without its cache, for a subclass to extend."""
        parts = words(title)
        name = "".join(word for word in parts if word not in self.filler_words)
        role = self._role_by_name.get("".join(parts)) or self._role_by_name.get(name, "")
        if loosely and not role and len(name) > 5:
            near = difflib.get_close_matches(name, self._role_by_name, n=1, cutoff=0.88)
            if near and abs(len(near[0]) - len(name)) <= 1:  # a typing error, but not another word added
                return self._role_by_name[near[0]]
        return role

    def is_subtitle(self, text: str) -> bool:
        """Whether a cell can be the lower part of a title, as "(kg)" is under "Weight"."""
        return bool(_UNIT.fullmatch(text)) or self.filler_words.issuperset(words(text))

    def reshape(self, sheet: Sheet) -> Sheet:
        """The sheet with one record to a row, where this sort of table also comes in other shapes."""
        return sheet

    def judge(self, columns: Sequence[Sample]) -> list[Meaning]:
        """The meaning of each column, from the titles and values of all of them."""
        return [Meaning(column.role) for column in columns]
