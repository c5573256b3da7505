"""Finds a table's header, which may stand under titles and take up to three rows."""

from collections import Counter
from collections.abc import Sequence

from portapp.files.sheets import Sheet
from portapp.tables.importing.titles import is_total, is_value, normalise_title
from portapp.tables.importing.vocabulary import Vocabulary

HEADER_WITHIN = 50  # rows
MOST_TITLES = 200  # columns further right are read only if the user names them
_MOST_HEADER_ROWS = 3
Rows = Sequence[Sequence[str]]


def header_score(rows: Rows, vocabulary: Vocabulary) -> int:
    """How much the best of the first rows looks like a header; 0 if no title is known."""
    return max((_score(row, vocabulary) for row in rows[:HEADER_WITHIN]), default=0)


def find_header(sheet: Sheet, vocabulary: Vocabulary) -> int:
    """The index of the header's first row, or −1 if the table has none."""
    top = [row[:MOST_TITLES] for row in sheet.rows[:HEADER_WITHIN]]
    filled = [sum(map(bool, row)) for row in top]
    scores = [_score(row, vocabulary) for row in top]
    # A title such as "Load list" or "Bay 14" may match a name, but does not fill a row.
    least = max(max(filled, default=0) / 2, min(2, max(filled, default=0)), 1)
    candidates = [index for index in range(len(top)) if filled[index] >= least or scores[index] > 3]
    data = [index for index in candidates if _is_data(top[index], vocabulary)]
    best = max((index for index in candidates if index not in data), key=scores.__getitem__, default=-1)
    if best < 0:
        return -1
    if not scores[best]:
        return max((index for index in candidates if index < min(data, default=candidates[0] + 1)), default=-1)
    first = best
    while first > max(best - _MOST_HEADER_ROWS + 1, 0) and _groups_titles(top[first - 1], top[first], vocabulary):
        first -= 1
    return first


def count_header_rows(sheet: Sheet, header: int, vocabulary: Vocabulary) -> int:
    """How many rows the header takes that begins at this index."""
    if header < 0:
        return 0
    rows = [row[:MOST_TITLES] for row in sheet.rows[header : header + _MOST_HEADER_ROWS]]
    for count in range(1, len(rows)):
        upper, lower = rows[count - 1], rows[count]
        if not (_groups_titles(upper, lower, vocabulary) or _continues_header(rows[:count], lower, vocabulary)):
            return count
    return len(rows)


def title_parts(sheet: Sheet, header: int, count: int, width: int) -> list[list[str]]:
    """Each column's title from the top down, such as Discharge, Deck, 20. A group's title spreads to the right."""
    rows = [[*row, *[""] * width][:width] for row in sheet.rows[header : header + count]]
    parts: list[list[str]] = [[] for _ in range(width)]
    for depth, row in enumerate(rows):
        merged_to = {merge.left: merge.right for merge in sheet.merges if merge.top == header + depth}
        group, group_end = "", 0
        for column, text in enumerate(row):
            if text:
                group, group_end = text, merged_to.get(column, width)
            elif column > group_end or any(above[column] for above in rows[:depth]):
                group = ""
            is_titled_below = any(below[column] for below in rows[depth + 1 :])
            if group and (text or is_titled_below) and group not in parts[column]:
                parts[column].append(group)
    return parts


def _score(row: Sequence[str], vocabulary: Vocabulary) -> int:
    roles = set(map(vocabulary.role_of, row[:MOST_TITLES])) - {""}
    return len(roles) + (2 if any(vocabulary.roles[role].key for role in roles) else 0)


def _has_key(text: str, vocabulary: Vocabulary) -> bool:
    role = vocabulary.role_of(text)
    return bool(role) and vocabulary.roles[role].key


def _is_data(row: Sequence[str], vocabulary: Vocabulary) -> bool:
    return any(map(is_value, row)) and not any(_has_key(text, vocabulary) for text in row)


def _groups_titles(upper: Sequence[str], lower: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether `upper` is a row of group titles over `lower`, the row that names the key column."""
    groups = {column: text for column, text in enumerate(upper[: len(lower)]) if text}
    if not any(_has_key(text, vocabulary) for text in lower) or any(_has_key(text, vocabulary) for text in upper[:1]):
        return False
    if any(text.endswith(":") or (is_value(text) and not vocabulary.is_subtitle(text)) for text in groups.values()):
        return False
    if len(groups) < 2 and not any(column and vocabulary.role_of(text) for column, text in groups.items()):
        return False
    uses = Counter(map(normalise_title, lower))
    return any(
        lower[column] and (uses[normalise_title(lower[column])] > 1 or vocabulary.is_subtitle(lower[column]))
        for column in groups
    )


def _continues_header(above: Rows, row: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether a row holds the lower parts of titles, rather than the first record."""
    cells = {column: text for column, text in enumerate(row) if text}
    known = [
        text for text in cells.values() if vocabulary.is_subtitle(text) or vocabulary.role_of(text) or is_total(text)
    ]
    values = [text for text in cells.values() if is_value(text)]
    if not cells or not set(values) <= set(known):
        return False
    upper = [*above[-1], *[""] * len(row)]
    splits_a_title = any(column and upper[column] in ("", upper[column - 1]) for column in cells)
    if values or len(known) < len(cells):  # such as 20 and 40, which could be counts
        keys = [(column, text) for titles in above for column, text in enumerate(titles) if _has_key(text, vocabulary)]
        has_no_key = any(cells.get(column, text) == text for column, text in keys)
        # Names such as MSC and ONE cannot be known, but show by standing under each group.
        repeats = not values and bool(keys) and len(set(cells.values())) < len(cells)
        return splits_a_title and has_no_key and (2 * len(known) >= len(cells) > 1 or repeats)
    if len(cells) == 1:  # a unit, but not a heading such as "Discharge"
        return Vocabulary.is_subtitle(vocabulary, known[0])
    return True
