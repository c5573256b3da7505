"""Decides which of a table's fields each column of a file holds, by its title and its values together."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from typing_extensions import override

from portapp.tables.column import Column, read_number, show_value
from portapp.tables.dates import SERIALS, read_stamp
from portapp.tables.draft import Draft
from portapp.tables.importing.record_signs import (
    TIME_WORDS,
    is_time,
    may_be_seconds,
    name_among,
    names_a_time,
    some_values,
    time_stems,
)
from portapp.tables.importing.titles import normalise_title, words
from portapp.tables.importing.vocabulary import UNDECIDED, Meaning, Role, Sample, Vocabulary
from portapp.tables.table import Table
from portapp.tables.time_columns import split_unit

DATE, SEQUENCE = "date", "sequence"  # roles that help to read the others, and are no field
_DATE = Column(DATE, "Date", "", optional=True, aliases="day datum arrivaldate visitdate appointmentdate etadate")
_SEQUENCE = Column(
    SEQUENCE, "Sequence", "", read_number, optional=True, aliases="seq craneseq cranesequence worksequence reihenfolge"
)
_YES, _NO = frozenset({"y", "yes", "true", "x", "j", "ja"}), frozenset({"n", "no", "false", "nein"})
CONTAINER_NUMBER = re.compile(r"[A-Z]{3}[UJZ] ?\d{6}[ -]?\d", re.IGNORECASE)
_ANOTHER_LEG = frozenset({"onward", "next", "previous", "prev", "pre", "carriage", "final", "last", "origin"})

# How strong a column's claim to a role is.
_TITLE_AND_VALUES, _HINT_AND_TELLING_VALUES, _HINT_AND_VALUES, _VALUES_ALONE, _TITLE_ALONE = 5, 4, 3, 2, 1


class _Claim(NamedTuple):
    strength: float
    column: int
    role: str


class RecordVocabulary(Vocabulary):
    """The roles are the fields of one of a draft's tables."""

    def __init__(self, table: Table, draft: Draft) -> None:
        self.table = table
        helpers = [_DATE] if any(spec.time == "moment" for spec in table.columns) else []
        if table.ordered:
            helpers.append(_SEQUENCE)
        self.specs = {spec.key: spec for spec in (*table.columns, *helpers)}
        self._names = {
            spec.key: [str(record.get("id")) for record in draft.get(spec.refers_to.field, [])]
            for spec in table.columns
            if spec.refers_to
        }
        self._known: dict[tuple[str, str], str | None] = {}
        self._fitting: dict[tuple[str, str], bool] = {}
        self._hints = {key: {*spec.hints.split(), *time_stems(spec)} for key, spec in self.specs.items()}
        roles = {
            key: Role(
                split_unit(spec.title)[0] + (" time" if spec.time == "duration" else ""),
                f"{normalise_title(spec.title)} {normalise_title(key)} {spec.aliases}",
                key=key in ("id", "container"),
            )
            for key, spec in self.specs.items()
        }
        super().__init__(roles, filler_words={"code", "name"})

    @override
    def match_title(self, title: str, loosely: bool) -> str:
        """ASC is a crane, but ASC (min) and ASC time are its time."""
        stem, unit = split_unit(title)
        name = normalise_title(stem)
        for key, spec in self.specs.items():
            stems = time_stems(spec)
            if (unit and name in stems) or any(name.removesuffix(word) in stems - {name} for word in TIME_WORDS):
                return key
        without_brackets = re.sub(r"[(\[].*[)\]]", "", stem)
        if any(name in time_stems(spec) for spec in self.specs.values()):
            loosely = False  # Operator is no slip for Operator (s)
        role = super().match_title(title, False) or super().match_title(without_brackets, loosely)
        return "" if unit and role and not self.specs[role].time else role

    @override
    def is_subtitle(self, text: str) -> bool:
        return super().is_subtitle(text) or split_unit(f"time {text}")[0] == "time"

    def known_name(self, role: str, text: str) -> str | None:
        """The crane or block that a text names: qc1, QC 01 and a bare 1 are QC1. None if there is none, or several."""
        if (role, text) not in self._known:
            names, reference = self._names.get(role, []), self.specs[role].refers_to
            self._known[role, text] = name_among(text, names, by_number=bool(reference and not reference.may_add))
        return self._known[role, text]

    def names_for(self, role: str) -> list[str]:
        """The cranes or blocks that a role's cells may name."""
        return self._names[role]

    def fits(self, role: str, text: str) -> bool:
        """Whether a cell can hold that role."""
        if (role, text) not in self._fitting:
            self._fitting[role, text] = self._fits(role, text)
        return self._fitting[role, text]

    def _fits(self, role: str, text: str) -> bool:
        spec = self.specs[role]
        if role == DATE:
            stamp = read_stamp(text)
            return not stamp.time if stamp else len(text) == 5 and text.isdecimal() and int(text) in SERIALS
        if spec.choices:
            return show_value(spec.read(text)) in (*spec.choices, *spec.open_choices)
        if spec.time:
            return is_time(text)
        if spec.refers_to:
            return self.known_name(role, text) is not None
        return spec.read is not read_number or not isinstance(read_number(text), str)

    def tells(self, role: str, text: str) -> bool:
        """Whether a cell that fits would hardly stand in any other column."""
        spec = self.specs[role]
        if spec.choices or spec.refers_to:
            return len(text) > 1 and not text.replace(".", "").isdecimal()
        if spec.time == "moment" or role == DATE:
            return read_stamp(text) is not None or ":" in text
        return spec.title == "Container" and bool(CONTAINER_NUMBER.fullmatch(text))

    def role_headed_by(self, text: str) -> str:
        """The role for which a heading or a sheet's name, such as QC2, Trucks or a date, gives the value; or ""."""
        for role, spec in self.specs.items():
            if (role == DATE or spec.choices or spec.refers_to) and self.fits(role, text) and self.tells(role, text):
                return role
        return ""

    @override
    def judge(self, columns: Sequence[Sample]) -> list[Meaning]:
        values = [some_values(column) for column in columns]
        claims = [
            _Claim(strength, index, role)
            for index, column in enumerate(columns)
            for role in self.specs
            if not column.chosen and (strength := self._strength(column, values[index], role))
        ]
        meanings = {index: Meaning(column.role) for index, column in enumerate(columns) if column.chosen}
        holders = {column.role: _Claim(9, index, column.role) for index, column in enumerate(columns) if column.chosen}
        rivals = defaultdict(list)
        for claim in sorted(claims, key=lambda claim: -claim.strength):
            if claim.column not in meanings and claim.role not in holders:
                holders[claim.role] = claim
                meanings[claim.column] = self._meaning(claim, columns[claim.column], values[claim.column])
            elif claim.column not in meanings:
                rivals[claim.column].append(claim)
        for index, column in enumerate(columns):
            if index not in meanings:
                meanings[index] = self._unread(columns, column, rivals[index], holders)
        return [meanings[index] for index in range(len(columns))]

    def _strength(self, column: Sample, some: Sequence[str], role: str) -> float:
        spec = self.specs[role]
        is_hinted, is_needed = (
            self._is_hinted(column, role),
            spec.required or spec.expected or spec.title == "Container",
        )
        if not (column.role == role or is_hinted or is_needed):
            return 0
        fitting = [text for text in some if self.fits(role, text)]
        fits = 2 * len(fitting) >= len(some)
        tells = bool(some) and sum(self.tells(role, text) for text in fitting) >= 0.8 * len(some)
        # Of two columns for one role, the one that says more is taken: not an empty one, nor dates without times.
        weakness = 0.4 * (1 - len(fitting) / max(len(some), 1))
        if spec.time == "moment" and some and all(self.fits(DATE, text) and read_stamp(text) for text in some):
            weakness = 2.5
        if spec.open_choices and fitting and all(spec.read(text) in spec.open_choices for text in fitting):
            weakness = 1.5
        if column.role == role:
            if spec.refers_to and not fits:  # the terminal may not be filled in yet
                return _VALUES_ALONE + 0.5
            return _TITLE_AND_VALUES - weakness if fits else _TITLE_ALONE
        if _ANOTHER_LEG.intersection(words(column.title)) or not some or not fits:
            return 0
        if is_hinted:
            is_optional_length = spec.time == "duration" and not spec.required
            if is_optional_length and all(map(str.isdecimal, some)) and not names_a_time(column.title):
                return 0  # an operator's number
            if spec.time == "moment" and not tells and not may_be_seconds(column.title, some):
                return 0 if self.filler_words.intersection(words(column.title)) else _VALUES_ALONE
            return (_HINT_AND_TELLING_VALUES if tells else _HINT_AND_VALUES) - weakness
        if tells:
            return max(_VALUES_ALONE - weakness, 0) if spec.time else _VALUES_ALONE - weakness / 10
        return 0

    def _is_hinted(self, column: Sample, role: str) -> bool:
        """By a vague title, or by a longer one that has the field's name in it, such as Box size."""
        spec, stem = self.specs[role], split_unit(column.title)[0]
        parts = [word for word in words(stem) if word not in self.filler_words]
        if "".join(parts) in self._hints[role]:
            return True
        if spec.time == "duration":
            return names_a_time(column.title) and not column.role and bool(time_stems(spec).intersection(parts))
        return spec.expected and not column.role and role in parts

    def _meaning(self, claim: _Claim, column: Sample, values: Sequence[str]) -> Meaning:
        spec, title = self.specs[claim.role], self.roles[claim.role].title
        example = repr(values[0][:30]) if values else ""
        answer = f"(--column {claim.role}=TITLE)"
        if column.role == claim.role:
            if claim.strength != _TITLE_ALONE:
                return Meaning(claim.role)
            if claim.role in (DATE, SEQUENCE):
                return Meaning()
            if spec.choices and not spec.required:
                wrong = next(text for text in values if not self.fits(claim.role, text))
                return Meaning(UNDECIDED, f"holds {wrong[:30]!r}, which is not {' or '.join(spec.choices)}")
            return Meaning(claim.role)  # so that the cell is named
        if spec.time and claim.strength == _VALUES_ALONE:
            return Meaning(UNDECIDED, f"holds values such as {example}, and may be the {title.lower()} {answer}")
        return Meaning(claim.role, f"is read as {title!r}, since it holds values such as {example}")

    def _unread(
        self, columns: Sequence[Sample], column: Sample, lost: Sequence[_Claim], holders: dict[str, _Claim]
    ) -> Meaning:
        for claim in lost:
            holder, title = holders[claim.role], self.roles[claim.role].title
            other = columns[holder.column]
            is_guess = claim.role != column.role and self.specs[claim.role].choices
            if is_guess and claim.strength == holder.strength and column.values != other.values:
                return Meaning(
                    UNDECIDED, f"could be {title!r} as well as {other.title!r} (--column {claim.role}=TITLE)"
                )
            if claim.role == column.role and not other.chosen:
                return Meaning("", f"is not read, since {other.title[:40]!r} is read as {title!r}")
        flags = {text.lower() for text in column.values}
        if flags & _YES and flags <= _YES | _NO:
            return Meaning("", f"is not read: it marks rows with yes or no, and {self.table.title} has no such field")
        return Meaning()
