"""Reads a move list or a bay summary from a table. A value that could be misread is an error."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from portapp.files.notes import Notes
from portapp.files.sheets import Sheet
from portapp.files.vessel.cargo import Action, Box, Cell, Level, Stowage, normalise_id, require_container_limit
from portapp.tables.importing.layout import Layout
from portapp.tables.importing.titles import is_total, normalise_title, words
from portapp.tables.vessel.columns import ACTIONS, LEVELS, ROLES
from solvers import InputError

_COUNTS: dict[str, tuple[Action, Level | None]] = {
    "discharge": ("discharge", None),
    "load": ("load", None),
    "restow": ("restow", None),
    "discharge_deck": ("discharge", "deck"),
    "discharge_hold": ("discharge", "hold"),
    "load_deck": ("load", "deck"),
    "load_hold": ("load", "hold"),
}
_WHOLE_NUMBER = re.compile(r"\+?(\d{1,9})([.,]0{1,2})?", re.ASCII)
_BAY = re.compile(r"(?:bay|b)?\s*(\d{1,3})(?:[.,]0{1,2})?\s*(d|h|deck|hold)?", re.IGNORECASE | re.ASCII)
_BAY_GROUP = re.compile(r"(\d{1,3}) ?[/+-] ?(?:\(?\d{1,3}\)? ?/ ?)?(\d{1,3})", re.ASCII)  # 01/03, or 01/02/03
_STAYING = {"rob", "remain", "remainonboard", "through", "thru", "transit", "stay"}
_BLANKS = {"", "-", "–", "—"}
Fields = dict[str, str]


def read_list(sheet: Sheet, layout: Layout, notes: Notes) -> Stowage:
    """The containers that a table lists or counts. An error names the sheet, the row and the column."""
    try:
        return _ListReader(sheet, layout, notes).read()
    except InputError as error:
        raise InputError(f"sheet {sheet.name!r}, {error}" if sheet.name else str(error)) from None


def _action_in(texts: Sequence[str]) -> Action | None:
    """What a title such as "Discharge list" says, if it says one thing."""
    said = {ACTIONS[word] for text in texts for word in words(text) if word in ACTIONS and len(word) > 3}
    return said.pop() if len(said) == 1 else None


class _ListReader:
    def __init__(self, sheet: Sheet, layout: Layout, notes: Notes) -> None:
        self._sheet = sheet
        self._header = layout.first_row - 1
        self._notes = notes
        self._titles = layout.titles[: len(sheet.rows[self._header])] if layout.header >= 0 else ()
        self._extra_count_columns: list[tuple[str, int]] = []  # further columns of a role, such as 40 ft beside 20 ft
        self._columns = self._find_columns(layout)
        parts = {role.split("_")[0] for role in self._columns if "_" in role}
        # A column of totals beside its parts is not counted again.
        self._count_roles = [role for role in _COUNTS if role in self._columns and role not in parts]
        if "moves" in self._columns and not set(self._count_roles) - {"restow"}:
            self._count_roles.append("moves")
        self._sums = Counter[str]()
        self._row_number = 0
        above = [cell for row in sheet.rows[: max(layout.header, 0)] for cell in row]
        self._title_action = _action_in([sheet.name]) or _action_in(above)

    def read(self) -> Stowage:
        stowage = Stowage("bay summary" if self._count_roles and "container" not in self._columns else "move list")
        rows = self._sheet.rows
        header = [normalise_title(title) for title in self._titles if title]
        last_full = max((index for index, row in enumerate(rows) if sum(map(bool, row)) > 1), default=0)
        for number, row in enumerate(rows[self._header + 1 :], self._header + 2):
            self._row_number = number
            filled = [text for text in row if text]
            fields = {role: row[column] if column < len(row) else "" for role, column in self._columns.items()}
            if not filled:
                continue
            labels = (
                fields.get("container", ""),
                fields.get("move", ""),
                "" if 0 in self._columns.values() else row[0],
            )
            cell = None if any(map(is_total, labels)) else self._cell(fields)
            if cell:
                if len(row) > len(self._titles) > 0 and any(row[len(self._titles) :]):
                    raise InputError(
                        f"row {self._row_number} has more columns than the header; is a separator in a value?"
                    )
                stowage.listed_bays.add(cell.bay)
                if normalise_title(fields.get("move", "")) in _STAYING:
                    self._notes.count("Skipped rows that remain on board", f"row {number}")
                    continue
                for role, column in self._extra_count_columns:
                    extra = self._count(role, {role: row[column] if column < len(row) else ""}, column)
                    fields[role] = str(self._count(role, fields) + extra)
                stowage.boxes += self._boxes(cell, fields)
                require_container_limit(len(stowage.boxes))
            elif [normalise_title(text) for text in filled] != header:
                self._skip_row(filled, fields, at_the_end=self._row_number > last_full + 1)
        if "cell" in self._columns and any(box.cell.row >= 0 for box in stowage.boxes):
            for box in (box for box in stowage.boxes if box.cell.row < 0):
                self._notes.count("Containers with a bay but no cell", f"{box.id} in bay {box.cell.bay}".strip())
        return stowage

    def _find_columns(self, layout: Layout) -> dict[str, int]:
        columns: dict[str, int] = {}
        for column, role in enumerate(layout.roles):
            if role in columns and role in _COUNTS:
                self._extra_count_columns.append((role, column))
                self._notes.count(f"Further columns added to {ROLES[role].title!r}", self._title(column))
            elif role in columns and role not in ("size", "weight"):
                both = f"{self._title(columns[role])} and {self._title(column)}"
                raise InputError(
                    f"columns {both} could each be {ROLES[role].title!r}; choose one (--column {role}=TITLE)"
                )
            if role:
                columns.setdefault(role, column)
        if not columns.keys() & {"cell", "bay"}:
            found = ", ".join(repr(title[:30]) for title in self._titles[:12] if title) or "no header"
            raise InputError(f"no column holds the cell or the bay (found {found}); choose one (--column cell=TITLE)")
        unread = [title for title, role in zip(self._titles, layout.roles, strict=False) if title and not role]
        for title in unread:
            self._notes.count("Columns not read", title)
            action = None if columns.keys() & {"cell", "container"} else _action_in([title])
            if action and not any(_COUNTS.get(role, ("",))[0] == action for role in columns):
                raise InputError(f"column {title!r} seems to count moves; say what it holds (--column {action}=TITLE)")
        if not columns.keys() & {"cell", "container", "tier", "move", "moves", *_COUNTS}:
            raise InputError("no column holds containers or numbers of moves; choose one (--column moves=TITLE)")
        return columns

    def _title(self, column: int) -> str:
        return repr(self._titles[column]) if column < len(self._titles) and self._titles[column] else str(column + 1)

    def _fault(self, role: str, fields: Fields, cause: str, column: int | None = None) -> InputError:
        found = repr(fields[role][:40]) if fields[role] else "an empty cell"
        return InputError(
            f"row {self._row_number}, column {self._title(column or self._columns[role])}: {found} {cause}"
        )

    def _cell(self, fields: Fields) -> Cell | None:
        text = (fields.get("cell") or fields.get("bay", "")).lstrip("'")
        whole = _WHOLE_NUMBER.fullmatch(text)
        group = _BAY_GROUP.fullmatch(text)
        if group and int(group[1]) % 2 and int(group[2]) == int(group[1]) + 2 and not fields.get("cell"):
            text = str(int(group[1]) + 1)
        if cell := Cell.parse(whole[1] if whole else text):
            return cell
        bay = _BAY.fullmatch(text)
        if not bay or not int(bay[1]):
            return None
        if fields.get("row") and fields.get("tier"):
            row, tier = self._count("row", fields), self._count("tier", fields)
            if max(row, tier) > 99:
                raise self._fault("row" if row > 99 else "tier", fields, "has more than two digits")
            return Cell.at(int(bay[1]), row, tier)
        level = normalise_title(fields.get("level") or bay[2] or "")
        if level and level not in LEVELS:
            raise self._fault("level", fields, "is neither deck nor hold")
        if fields.get("tier"):
            return Cell(int(bay[1]), level=Cell.at(0, 0, self._count("tier", fields)).level)
        return Cell(int(bay[1]), level=LEVELS.get(level))

    def _count(self, role: str, fields: Fields, column: int | None = None) -> int:
        if fields[role] in _BLANKS:
            return 0
        if whole := _WHOLE_NUMBER.fullmatch(fields[role]):
            return int(whole[1])
        if re.fullmatch(r"\d[.,]\d+E\+0?\d", fields[role]):  # Excel's scientific notation
            value = float(fields[role].replace(",", "."))
            if value.is_integer():
                return int(value)
        if (
            role in _COUNTS
            and "container" in self._columns
            and normalise_title(fields[role]) in ("x", "y", "yes", "true")
        ):
            return 1
        raise self._fault(role, fields, "is not a whole number of 0 or more; write it without separators", column)

    def _boxes(self, cell: Cell, fields: Fields) -> Iterator[Box]:
        for role in self._count_roles or [""]:
            action, level = _COUNTS[role] if role in _COUNTS else (self._action(fields), None)
            count = self._count(role, fields) if role else 1
            self._sums[role] += count
            require_container_limit(count)
            for _ in range(count):
                yield Box(
                    cell._replace(level=level) if level else cell,
                    normalise_id(fields.get("container", ""))[:40],
                    fields.get("size", "").upper()[:10],
                    _kilograms(fields.get("weight", "")),
                    normalise_title(fields.get("loaded_at", "")).upper(),
                    normalise_title(fields.get("bound_for", "")).upper(),
                    normalise_title(fields.get("oversize", "")) not in ("", "n", "no", "0", "false"),
                    action,
                )

    def _action(self, fields: Fields) -> Action | None:
        if "move" in fields:
            if action := ACTIONS.get(normalise_title(fields["move"])):
                return action
            raise self._fault("move", fields, "is not load, discharge or restow")
        if self._title_action:
            self._notes.say(f"Rows under a title that says {self._title_action} are taken as that")
        return self._title_action

    def _skip_row(self, filled: list[str], fields: Fields, at_the_end: bool) -> None:
        """A row without a place is a total, a heading or a footer. Anything else is an error."""
        stated = {
            role: re.sub(r"[.,]0{1,2}$|[\s.,']", "", fields[role])
            for role in self._count_roles
            if fields[role] and not self._extra_count_columns
        }
        adds_up = all(text == str(self._sums[role]) for role, text in stated.items())
        place = "cell" if fields.get("cell") or "bay" not in fields else "bay"
        if any(map(is_total, filled)) or (stated and adds_up and not fields[place]):
            if not adds_up and "sub" not in " ".join(filled).lower():
                self._notes.count("Totals that differ from the sum of the rows above", f"row {self._row_number}")
            self._notes.count("Skipped total rows", f"row {self._row_number}")
        elif len(filled) == 1 and len(words(filled[0])) < 4 and (action := _action_in(filled)):
            self._title_action = action
        elif self._row_number == self._header + 2 and all(
            re.fullmatch(r"[(\[].*[)\]]|[^\W\d]{1,3}", cell) for cell in filled
        ):
            self._notes.count("Skipped a row of units under the header", filled[0])
        elif len(filled) == 1 and at_the_end and not re.fullmatch(r"[A-Za-z]{0,4}[\d\s.,-]*", filled[0]):
            self._notes.count("Skipped text under the table", filled[0])
        else:
            hint = "; Excel seems to have made it a date" if re.match(r"\d{4}-\d\d-\d\d", fields[place]) else ""
            raise self._fault(place, fields, f"is no bay number or cell (BBBRRTT){hint}")


def _kilograms(text: str) -> float | None:
    """Only twin lift needs it. No container weighs under 100 kg, so `23,780` is the same in tonnes and in kg."""
    match = re.match(r"\d+([.,]\d+)?", text.replace(" ", ""), re.ASCII)
    value = float(match[0].replace(",", ".")) if match else None
    return value * 1000 if value is not None and value < 100 else value
