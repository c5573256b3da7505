"""A column while it is judged."""

import re
from collections.abc import Callable, Collection, Sequence

from portapp.tables.importing.titles import normalise_title, words
from portapp.tables.importing.vocabulary import UNDECIDED, Meaning, Sample
from portapp.tables.vessel.roles import ROLES
from portapp.tables.vessel.terms import is_blank, whole_number

_CONTAINER_NUMBER = re.compile(r"[A-Z]{3}[UJZ][ -]?\d{6}[ /-]?\d", re.IGNORECASE)


class Column:
    """Its role begins as its title's. Nothing changes a role that the user chose."""

    def __init__(self, index: int, sample: Sample) -> None:
        self.index = index
        self.title = sample.title
        self.name = normalise_title(sample.title)
        self.words = frozenset(words(sample.title))
        self.values = [value for value in sample.values if not is_blank(value)]
        self.names = frozenset(map(normalise_title, self.values))
        self.chosen = sample.chosen
        self.meaning = Meaning(sample.role)
        self.share = ""  # the line or port whose moves it counts

    @property
    def role(self) -> str:
        """As it now stands."""
        return self.meaning.role

    @property
    def is_unknown(self) -> bool:
        """Whether nothing has been said of it yet."""
        return not (self.chosen or self.role or self.meaning.remark)

    @property
    def numbers(self) -> list[int]:
        """The values that are whole numbers."""
        return [number for number in map(whole_number, self.values) if number is not None]

    @property
    def is_sequence(self) -> bool:
        """Whether it begins 1, 2, 3, as a column that numbers the rows does."""
        return len(self.numbers) == len(self.values) > 0 and self.numbers[:20] == list(range(1, 21))[: len(self.values)]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether over half of the values pass, which is enough to bear out a title."""
        return 2 * sum(map(bool, map(test, self.values))) > len(self.values)

    def nearly_all(self, test: Callable[[str], object]) -> bool:
        """Whether nine of ten values pass, which is enough without a title."""
        return 10 * sum(map(bool, map(test, self.values))) >= 9 * len(self.values) > 0

    def mostly_in(self, names: Collection[str]) -> bool:
        """Whether over half of the values are among these words."""
        return self.mostly(lambda value: normalise_title(value) in names)

    def become(self, role: str, note: str = "") -> None:
        """Take a role, or "" to stay unread."""
        if not self.chosen:
            self.meaning = Meaning(role, note)

    def recognise(self, role: str) -> None:
        """Take a role that the title does not suggest, with a note."""
        if role != self.role:
            self.become(role, f"is read as {ROLES[role].title!r}, going by its values")

    def ask(self, doubt: str, *roles: str) -> None:
        """Leave it to the user. `roles` are the likely answers."""
        answers = " or --column ".join(f"{role}=TITLE" for role in roles)
        self.become(UNDECIDED, f"{doubt} (--column {answers})")


def with_role(columns: Sequence[Column], *roles: str) -> list[Column]:
    """The columns that now have one of the roles."""
    return [column for column in columns if column.role in roles]


def is_container_number(text: str) -> bool:
    """Whether a text has the form of ISO 6346."""
    return bool(_CONTAINER_NUMBER.fullmatch(text))


def is_number(text: str) -> bool:
    """Whether a text is a number in any notation."""
    return bool(re.fullmatch(r"[+-]?\d[\d.,' ]*(E\+\d+)?", text))
