"""A table of text that is to go on paper."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Line(NamedTuple):
    """A row of a listing, as texts by the title of their column."""

    cells: dict[str, str]
    alert: str = ""  # stands out, above the remarks
    shaded: bool = False
    opens_group: bool = False


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A table that may go on over pages. The column `remarks` takes the width that the others leave."""

    title: str
    notes: Sequence[str] = ()
    columns: Sequence[str]
    counts: Collection[str] = ()  # the columns that hold numbers
    bold: Collection[str] = ()  # the columns by which a reader finds a row
    remarks: str
    lines: Sequence[Line]

    @property
    def filled_columns(self) -> list[str]:
        """A column with nothing in it is not printed."""
        filled = {title for line in self.lines for title, text in line.cells.items() if text}
        return [title for title in self.columns if title in filled or title == self.remarks]
