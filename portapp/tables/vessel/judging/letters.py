"""Which column says what is done. E is export or empty, L load or laden, D discharge or dry, and R restow or reefer."""

from collections.abc import Sequence

from portapp.files.vessel.cargo import Action
from portapp.tables.vessel.judging.column import Column, is_number, with_role
from portapp.tables.vessel.measures import is_size
from portapp.tables.vessel.terms import (
    ACTIONS,
    ASHORE,
    CANCELLED,
    EMPTY,
    FULL,
    STAYING,
    UNDIRECTED,
    VERBS,
    terms,
    yes_or_no,
)

_VAGUE = terms("type typ kind status sts st stat state mode containerstatus cargostatus loadstatus")
_WEAK = terms("category direction job op ops activity action inout") | _VAGUE  # yield to a column such as Move kind
_COUNT_OR_LETTER = ("moves", "load", "discharge")
_TWO_SENSES = terms("e l d r i u on off loaded laden")
_MOVES = {*ACTIONS, *STAYING, *ASHORE, *CANCELLED, *UNDIRECTED} - EMPTY | {"e"}
_FULLNESS = (FULL | EMPTY) - {"4", "5"}


def judge_letters(columns: Sequence[Column], titled: Action | None) -> None:
    """`titled` is the move that the sheet's name or title says."""
    for column in with_role(columns, "move"):
        if column.name not in _VAGUE and column.values:
            _titled_as_move(column, columns, titled)
    for column in with_role(columns, *_COUNT_OR_LETTER):
        if column.mostly_in(_FULLNESS) and column.names & EMPTY:
            column.recognise("full")
        elif column.mostly_in(ACTIONS):
            column.become("move")
    # The plainest first, since one column of moves tells what the letters of the next mean.
    vague = [column for column in columns if column.name in _VAGUE and not column.chosen]
    for column in sorted(vague, key=lambda column: not _says_moves(column)):
        column.become("")
        _vague(column, columns, titled)
    for column in columns:
        is_plain = column.nearly_all(lambda value: value.lower() in VERBS) or column.names == {"d", "l"}
        if column.is_unknown and is_plain and _says_moves(column) and not with_role(columns, "move"):
            column.recognise("move")
    moves = with_role(columns, "move")
    if len(moves) > 1:
        best = [column for column in moves if column.name not in _WEAK and column.values] or moves[:1]
        for column in moves:
            if column not in best:
                column.become("")


def _says_moves(column: Column) -> bool:
    """Whether the values can only be moves."""
    if not column.mostly_in(_MOVES) or column.names & (_FULLNESS - ACTIONS.keys() - UNDIRECTED):
        return False
    said = column.names & ACTIONS.keys()
    return bool(said - _TWO_SENSES) or (
        {"discharge", "load"} <= {ACTIONS[name] for name in said} and said != {"d", "e"}
    )


def _titled_as_move(column: Column, columns: Sequence[Column], titled: Action | None) -> None:
    if column.mostly(is_number):
        # A number of moves, or the move's number.
        counts = column.name in ("move", "movement") and not with_role(columns, "container", "cell", "tier")
        column.become("moves" if counts else "")
    elif (column.names <= _FULLNESS and column.names - ACTIONS.keys() - UNDIRECTED) or (
        column.names == {"l", "e"} and column.name not in ("move", "movetype", "movekind")
    ):
        column.recognise("full")
    elif titled == "discharge" and (column.names == {"e"} or (column.names == {"l"} and column.name in _WEAK)):
        column.ask("says load or export in every row, but the title says discharge", "move", "full")
    elif not column.names & _MOVES and (column.name in _WEAK or len(with_role(columns, "move")) > 1):
        is_operator = column.name == "op" and not with_role(columns, "operator")
        column.become("operator" if is_operator else "")


def _vague(column: Column, columns: Sequence[Column], titled: Action | None) -> None:
    is_status = column.name not in ("type", "typ", "kind", "mode")
    has_ports = bool(with_role(columns, "loaded_at") and with_role(columns, "bound_for"))
    has_moves = bool(with_role(columns, "move", "discharge", "load", "to_position"))
    if column.mostly(is_size):
        column.become("size")
    elif _says_moves(column):
        column.become("" if with_role(columns, "move") else "move")
    elif column.mostly_in(_FULLNESS) and (column.names & _FULLNESS - _TWO_SENSES or {"l", "e"} <= column.names):
        column.become("full")
    elif column.values and column.names <= _TWO_SENSES:
        said = {ACTIONS[name] for name in column.names}
        if (is_status and column.names == {"e"} and (has_moves or has_ports or titled)) or (
            is_status and column.names <= FULL and (has_moves or titled == "discharge")
        ):
            column.become("full")
        elif not (has_moves or has_ports or said == {titled}):
            letters = ", ".join(sorted(column.names)).upper()
            roles = ("move", "full") if column.names <= _FULLNESS else ("move", "size")
            other_sense = "full or empty" if "full" in roles else "the container's type"
            column.ask(f"holds only {letters}, which may say what is done, or {other_sense}", *roles)
    elif column.names & CANCELLED:
        column.recognise("cancelled")
    elif is_status and column.values and column.names <= {"4", "5"}:
        column.become("full")
    elif column.name in ("type", "typ") and not with_role(columns, "size") and not column.mostly(yes_or_no):
        column.become("size")
