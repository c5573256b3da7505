"""Turns a summary whose bays run across the sheet."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from portapp.files.sheets import Merge, Sheet
from portapp.tables.importing.header import HEADER_WITHIN, MOST_TITLES
from portapp.tables.importing.titles import is_total, normalise_title, words
from portapp.tables.vessel.count_titles import read_count_title
from portapp.tables.vessel.positions import read_bay
from portapp.tables.vessel.terms import is_blank, whole_number

_MOST_LABEL_COLUMNS = 3
_DOWN = {"bay", "bayno", "cell", "container"}


def turn_bays_down(sheet: Sheet) -> Sheet:
    """The sheet with a row for each bay. One that has that already is returned as it is."""
    if len(sheet.rows) > MOST_TITLES and sum(map(any, sheet.rows)) > MOST_TITLES:
        return sheet
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        first = _first_bay(row)
        if first and _has_counts(sheet.rows[index + 1 :], first):
            return _turned(sheet, index, first)
        if not first and sum(map(bool, row)) > 1 and not _DOWN.isdisjoint(map(normalise_title, row)):
            break  # the header of an ordinary table
    return sheet


def _first_bay(row: Sequence[str]) -> int:
    """The column of the first bay, if the row is one of bays behind a label; else 0."""
    bays = {column: text for column, text in enumerate(row) if read_bay(text)}
    first = min(bays, default=0)
    labels = [text for text in row[:first] if text]
    others = [text for text in row[first:] if text and not read_bay(text) and not is_total(text)]
    if not first or len(labels) > _MOST_LABEL_COLUMNS or len(others) > 1:
        return 0
    if any(word in ("bay", "bays") for text in (*labels, bays[first]) for word in words(text)):
        return first
    # Without the word, they could be counts or lengths.
    numbers = [cell.bay for cell in map(read_bay, bays.values()) if cell]
    in_order = sorted(set(numbers)) in (numbers, numbers[::-1])
    is_counted = any(read_count_title(label) for label in labels if label.lower() not in ("move", "moves"))
    return (
        first if in_order and not others and len(numbers) > 1 and not is_counted and set(numbers) - {20, 40, 45} else 0
    )


def _has_counts(rows: Sequence[Sequence[str]], first: int) -> bool:
    """Whether some row below is labelled as moves and holds numbers, and none is labelled with a bay."""
    if any(read_bay(next(filter(None, row[:first]), "")) and row[0] for row in rows):
        return False
    for row in rows:
        counts = [text for text in row[first:] if not is_blank(text)]
        is_labelled = any(read_count_title(text) and not is_total(text) and not text.isdigit() for text in row[:first])
        if is_labelled and 2 * sum(whole_number(text) is not None for text in counts) > len(counts):
            return True
    return False


def _turned(sheet: Sheet, index: int, first: int) -> Sheet:
    """The titles above the bays go into a row of their own, before the file's first column."""
    rows = [list(row) for row in sheet.rows[index:] if any(row)]
    label = min(next(column for column, text in enumerate(row) if text) for row in rows)
    rows[0][:first] = ["Bay" if column == label else "" for column in range(first)]
    title = " ".join(text for row in sheet.rows[:index] for text in row if text)
    merges = [
        Merge(merge.left + 1, 0, merge.right + 1, 0)
        for merge in sheet.merges
        if merge.top == index and merge.left >= first
    ]
    return replace(sheet, rows=[[title], *zip_longest(*rows, fillvalue="")], merges=merges, turned=True)
