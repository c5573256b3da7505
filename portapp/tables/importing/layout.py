"""Gives each column of a sheet its meaning, by a guess or by the user's word."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from portapp.files.sheets import Sheet
from portapp.tables.importing.header import HEADER_WITHIN, MOST_TITLES, count_header_rows, find_header, title_parts
from portapp.tables.importing.titles import is_total, normalise_title
from portapp.tables.importing.vocabulary import Meaning, Sample, Vocabulary
from solvers import InputError

IGNORE = "ignore"  # --column ignore=TITLE
SHEET = "sheet"  # --column sheet=NAME
_SAMPLE_ROWS = 300


@dataclass(frozen=True)
class Layout:
    """Where a table's header is, and what each column holds."""

    header: int  # the index of the header's first row; −1 if the table has none
    roles: tuple[str, ...]  # for each column a role's key, "" to leave it unread, or UNDECIDED
    titles: tuple[str, ...]  # for each column, joined from the header's rows
    header_rows: int = 1
    remarks: Mapping[int, str] = field(default_factory=dict)  # by column, as in `Meaning`

    @property
    def first_row(self) -> int:
        """The index of the first row under the header."""
        return max(self.header, 0) + self.header_rows

    def name(self, column: int) -> str:
        """A column as a message names it: its title in quotation marks, or else its number."""
        return repr(self.titles[column][:40]) if self.titles[column] else str(column + 1)

    def with_roles(self, roles: Sequence[str]) -> "Layout":
        """With the user's roles for the first columns. What was asked or assumed about a changed one is dropped."""
        changed = (*roles, *self.roles[len(roles) :])
        remarks = {column: text for column, text in self.remarks.items() if changed[column] == self.roles[column]}
        return replace(self, roles=changed, remarks=remarks)


@dataclass(frozen=True)
class Table:
    """A sheet, the meaning of its columns, and whether it is imported."""

    sheet: Sheet
    vocabulary: Vocabulary
    layout: Layout
    used: bool = True


def lay_out(sheets: Sequence[Sheet], vocabulary: Vocabulary, choices: Mapping[str, str]) -> list[Table]:
    """A table for each sheet. Those are marked as used that are visible, or named by the choice `sheet`.

    `choices` names columns for some roles and for `ignore`: by title or by number from 1, several between commas.
    """
    for role in sorted(choices.keys() - vocabulary.roles.keys() - {IGNORE, SHEET}):
        known = ", ".join([*vocabulary.roles, IGNORE])
        raise InputError(f"{role!r} is not something that a column can hold; choose from {known}")
    named = _named_sheets(sheets, choices.get(SHEET, ""))
    columns = {role: titles for role, titles in choices.items() if role != SHEET}
    tables, errors = [], []
    for index, sheet in enumerate(map(vocabulary.reshape, sheets)):
        used = index in named if named else not sheet.hidden
        try:
            layout = _chosen_layout(sheet, vocabulary, columns)
        except InputError as error:
            layout = guess_layout(sheet, vocabulary)
            errors.append(error)
        tables.append(Table(sheet, vocabulary, layout, used))
    if errors and len(errors) == len(tables):
        raise errors[0]
    return tables


def guess_layout(
    sheet: Sheet, vocabulary: Vocabulary, header: int | None = None, chosen: Mapping[int, str] | None = None
) -> Layout:
    """The header's row is searched for unless given. `chosen` has the user's role, or "", for some columns."""
    header = find_header(sheet, vocabulary) if header is None else header
    chosen = chosen or {}
    header_rows = count_header_rows(sheet, header, vocabulary)
    parts = title_parts(sheet, header, header_rows, max(map(len, sheet.rows), default=0))
    titles = tuple(" ".join(" ".join(column).split()) for column in parts)
    rows = _sample_rows(sheet, max(header, 0), header_rows)
    taken = {role for role in chosen.values() if role and not vocabulary.roles[role].several}
    samples = []
    for column, title in enumerate(titles[: max(MOST_TITLES, max(chosen, default=0) + 1)]):
        guesses = (vocabulary.role_of(text, loosely=True) for text in (title, *reversed(parts[column])))
        values = [row[column] for row in rows if column < len(row) and row[column]]
        samples.append(Sample(title, chosen.get(column, next(filter(None, guesses), "")), values, column in chosen))
    meanings = vocabulary.judge(samples) + [Meaning()] * (len(titles) - len(samples))
    for column, meaning in enumerate(meanings):
        if column in chosen or meaning.role in taken:
            meanings[column] = Meaning(chosen.get(column, ""))
    remarks = {column: meaning.remark for column, meaning in enumerate(meanings) if meaning.remark}
    return Layout(header, tuple(meaning.role for meaning in meanings), titles, header_rows, remarks)


def _sample_rows(sheet: Sheet, header: int, header_rows: int) -> list[Sequence[str]]:
    """The first rows and some from all the rest, since a list is often sorted. Headings and footers are left out."""
    titles = sheet.rows[header : header + header_rows]
    below = sheet.rows[header + header_rows :]
    spread = [*below[:_SAMPLE_ROWS], *below[_SAMPLE_ROWS :: max(len(below) // _SAMPLE_ROWS, 1)]]
    rows = [row for row in spread if row not in titles and not any(map(is_total, filter(None, row[:MOST_TITLES])))]
    return [row for row in rows if sum(map(bool, row)) > 1] or rows


def _named_sheets(sheets: Sequence[Sheet], choice: str) -> set[int]:
    names = [sheet.name for sheet in sheets]
    found = _find(choice, names)
    if found is None:
        raise InputError(f"has no sheet {choice!r}" + (f"; it has {', '.join(map(repr, names))}" if any(names) else ""))
    return set(found)


def _find(choice: str, titles: Sequence[str]) -> list[int] | None:
    """The indexes of the titles that a choice names, or None if one is missing."""
    names = [normalise_title(title) or title for title in titles]
    found = []
    for line in filter(None, choice.split("\n")):
        is_one_title = normalise_title(line) in names and not line.replace(",", "").isdecimal()
        for text in [line] if is_one_title else map(str.strip, line.split(",")):
            name = normalise_title(text) or text
            if text.isdecimal() and 1 <= int(text[:9]) <= len(titles):
                found.append(int(text[:9]) - 1)
            elif name and name in names:
                found.append(titles.index(text) if text in titles else names.index(name))
            else:
                return None
    return found


def _chosen_layout(sheet: Sheet, vocabulary: Vocabulary, choices: Mapping[str, str]) -> Layout:
    guessed = guess_layout(sheet, vocabulary)
    if not choices:
        return guessed
    header, titles = guessed.header, guessed.titles
    if any(_find(choice, titles) is None for choice in choices.values()):
        rows = [[*row, *[""] * len(titles)][: len(titles)] for row in sheet.rows[:HEADER_WITHIN]]
        fitting = [i for i, row in enumerate(rows) if all(_find(text, row) is not None for text in choices.values())]
        if not fitting:
            missing = next(choice for choice in choices.values() if _find(choice, titles) is None).replace("\n", ",")
            found = ", ".join(repr(title[:30]) for title in titles[:20] if title) or "no header"
            raise InputError(f"there is no column {missing!r} (found {found})")
        titles = tuple(rows[fitting[0]])
        if not 0 <= header <= fitting[0] < guessed.first_row:
            header = fitting[0]
    chosen: dict[int, str] = {}
    for role, choice in choices.items():
        for column in _find(choice, titles) or []:
            if column in chosen:
                raise InputError(f"column {titles[column] or column + 1!r} is given two meanings")
            chosen[column] = "" if role == IGNORE else role
    layout = guess_layout(sheet, vocabulary, header, chosen)
    # Whoever names a role's columns names all of them.
    return layout.with_roles(
        ["" if role in choices and i not in chosen else role for i, role in enumerate(layout.roles)]
    )


def parse_column_choices(pairs: Sequence[str] | None) -> dict[str, str]:
    """The `--column ROLE=TITLE` options as `lay_out` takes them. A role may be given more than once."""
    choices: dict[str, str] = {}
    for pair in pairs or []:
        role, equals, title = pair.partition("=")
        if not equals:
            raise InputError(f"{pair!r} must have the form ROLE=TITLE", "--column")
        role = role.strip().lower()
        choices[role] = f"{choices[role]}\n{title.strip()}" if role in choices else title.strip()
    return choices
