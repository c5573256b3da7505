"""Which columns count moves. In a bay summary, a column of numbers that is not understood is a question."""

import re
from collections import defaultdict
from collections.abc import Sequence

from portapp.files.vessel.cargo import Action
from portapp.tables.importing.titles import is_total, words
from portapp.tables.vessel.count_titles import CountTitle, read_count_title
from portapp.tables.vessel.judging.column import Column, is_number, with_role
from portapp.tables.vessel.measures import is_size, read_weight
from portapp.tables.vessel.roles import COUNTS, count_role
from portapp.tables.vessel.terms import CANCELLED, EMPTY, FULL, STAYING, VERBS, terms, yes_or_no

_CRANES = terms("crane cranes qc sts gc gang gangs gantry kran")
_LIDS = terms("hatches cover covers lid lids pontoon pontoons")
_MEASURES = terms(
    "teu teus weight weights wt vgm kg kgs lbs t ton tons tonnes time hours hour hrs h min mins minutes duration "
    "start end finish eta etd etc date rate gmph mph productivity percent seq sequence"
)
_NO_COUNTS = (
    _CRANES
    | _LIDS
    | terms(
        "order priority prio step sn sno serial item index hatch day night week voyage voy berth capacity rows tiers "
        "rob remain remaining remains through thru schicht"
    )
)
_NUMBERINGS = terms("workshift shiftno shiftnr holdno holdnr cargohold hatchno craneno qcno moveno seqno")
_QUANTITIES = terms("qty quantity count anzahl")
_GERMAN = terms("loschen loeschen entladen lossen umstau umstauer")
_CARGO = ("oversize", "reefer", "dangerous", "temperature", "un_number", "full")
_LINE_OR_PORT = re.compile("[A-Z]{3,5}")
_NO_LINES = _MEASURES | _NO_COUNTS | terms("imo imdg haz dgs oog rfr reef live nor awk vgm soc coc flat tank all twin")
_MOST_WORK_SHIFTS = 4


def lists_containers(columns: Sequence[Column]) -> bool:
    """Whether a row is one container, rather than a bay's numbers of them."""
    if with_role(columns, "cell", "from_position", "to_position", "row_tier"):
        return True
    has_counts = any(
        column.name != "shift" and max(column.numbers, default=0) > 1 for column in with_role(columns, *COUNTS)
    )
    if with_role(columns, "tier") and (with_role(columns, "row") or not has_counts):
        return True
    return any(column.chosen or not _holds_counts(column) for column in with_role(columns, "container"))


def judge_list_counts(columns: Sequence[Column]) -> None:
    """In a list, a column such as Load may tick its rows. With other values it means something else."""
    has_ids = bool(with_role(columns, "container"))
    for column in columns:
        name = column.name.removesuffix("yn")
        if column.is_unknown and all(yes_or_no(value) is not None or value.lower() == name for value in column.values):
            for role, names in (("staying", STAYING), ("cancelled", CANCELLED)):
                if name in names and not with_role(columns, role):
                    column.become(role)
    for column in with_role(columns, *COUNTS):
        action, _ = COUNTS[column.role]
        is_ticked = all(yes_or_no(value) is not None for value in column.values)
        beside_ticks = any(other is not column and COUNTS[other.role][0] for other in with_role(columns, *COUNTS))
        if column.name in FULL | EMPTY and not (column.name in VERBS and beside_ticks):
            column.become("full" if is_ticked and not with_role(columns, "full") else "")
        elif column.name == "shift" and not (is_ticked and (beside_ticks or not column.mostly(is_number))):
            column.become("", "is taken as the work shift, and is not read")
        elif not action or read_count_title(column.title) is None:
            # A row without a container's number may stand for several.
            is_quantity = column.name in _QUANTITIES and max(column.numbers, default=0) > 1
            if (
                (has_ids and not is_quantity)
                or column.role != "moves"
                or not _holds_counts(column)
                or (column.is_sequence and len(column.values) > 1)
            ):
                column.become("")
        elif is_ticked or (not has_ids and _holds_counts(column) and not with_role(columns, "move")):
            continue
        elif column.name == "load" and column.mostly(lambda value: read_weight(value, "")) and not column.is_sequence:
            column.ask("holds numbers, though a row is one container", "weight")
        elif with_role(columns, "move") or not column.mostly(lambda value: yes_or_no(value) is not None):
            column.become("")


def judge_summary_counts(columns: Sequence[Column]) -> None:
    """Every count is read once: parts are added up, and their totals are left out."""
    for column in with_role(columns, "container"):
        column.become("")
    counted = with_role(columns, *COUNTS)
    for column in with_role(columns, "weight") if counted else ():
        column.become("")  # of the whole bay
    for column in counted:
        _check_title(column, columns)
    _find_shares(columns)
    _leave_out_totals(columns)
    for column in columns:
        is_cargo = column.role in _CARGO or column.role.startswith("over_")
        is_no_size = column.role == "size" and not column.mostly(is_size)
        if (column.is_unknown or is_cargo or is_no_size) and _may_count_moves(column, columns):
            said = sorted(_moves_named(column))
            others = ["moves"] if with_role(columns, "move") else ["discharge", "load"]
            column.ask("seems to count moves" if said else "holds numbers that may count moves", *said or others)


def _find_shares(columns: Sequence[Column]) -> None:
    """Columns such as Discharge MSC and Discharge ONE, or Load GBFXT and Load USNYC, are parts that add up."""
    shares = defaultdict(list)
    for column in columns:
        rest, _, code = column.title.rpartition(" ")
        title = read_count_title(rest)
        is_code = _LINE_OR_PORT.fullmatch(code) and code.lower() not in _NO_LINES and not column.role
        if column.is_unknown and is_code and title and title.action and title.size is None and title.full is None:
            shares[title.action].append((column, title.level, code))
    classed = [_counted(column) for column in with_role(columns, *COUNTS)]
    for action, found in shares.items():
        if len(found) > 1 and not any(one.action == action and (one.size or one.full is not None) for one in classed):
            for column, level, code in found:
                column.become(count_role(action, level))
                column.share = code


def _holds_counts(column: Column) -> bool:
    return column.mostly(lambda value: is_number(value) and len(value) < 6)


def _may_count_moves(column: Column, columns: Sequence[Column]) -> bool:
    numbers = [value for value in column.values if is_number(value) and value.strip("0.,")]
    named = _moves_named(column)
    if not numbers or not (named or 2 * sum(map(is_number, column.values)) >= len(column.values)):
        return False
    if column.name in _NUMBERINGS:
        return False
    # The t and the h are units only where they stand alone or in brackets, unlike in "T/S".
    units = column.words if len(column.words) == 1 or "(" in column.title else column.words - {"t", "h"}
    is_measure = bool(units & _MEASURES) or "%" in column.title
    if named:  # "Load TEU" needs no question beside "Load", but does in place of it
        return not (is_measure and named <= {COUNTS[other.role][0] for other in with_role(columns, *COUNTS)})
    if column.words & _CRANES and any(word.isdigit() or word == "moves" for word in column.words) and not is_measure:
        return True  # "QC 1" stands over a crane's moves, and "QC" over its number
    if is_measure or column.words & _NO_COUNTS:
        return False
    is_before_bay = all(column.index < bay.index for bay in with_role(columns, "bay"))
    return not (column.is_sequence and (is_before_bay or column.name in ("no", "nr", "pos", "position", "id")))


def _moves_named(column: Column) -> set[Action]:
    return {VERBS[word] for word in column.words if word in VERBS and word != "shift"}


def _check_title(column: Column, columns: Sequence[Column]) -> None:
    """The titles that mean two things."""
    title = read_count_title(column.title)
    names = {other.name for other in columns}
    others = {COUNTS[other.role] for other in with_role(columns, *COUNTS) if other is not column}
    if column.name in _NUMBERINGS or (title is None and len(words(column.title)) > 1):
        column.become("")
    elif column.name == "shift":
        _shift(column, columns)
    elif column.name in ("laden", "loaded") and names & EMPTY:
        column.become("moves")
    elif column.name == "laden" and not names & _GERMAN:
        column.ask("may count loads, or laden containers", "load", "moves")
    elif column.name == "d" and names & {"h", "u"} and "l" not in names:
        column.become("moves_deck")
    elif column.name == "l" and "e" in names and "d" not in names:
        column.become("moves")
    elif column.name in ("d", "l", "r") and not {action for action, _ in others} - {None}:
        column.ask("is a letter with several meanings", column.role)
    elif column.role == "moves_hold" and not any(level == "deck" for _, level in others) and "d" not in names:
        is_before_bay = all(column.index < bay.index for bay in with_role(columns, "bay"))
        if column.name == "hold" and is_before_bay:
            column.become("")
            column.words |= {"hatch"}
    elif not column.role.startswith(("discharge", "load", "restow")) and column.values and not column.numbers:
        column.become("")


def _shift(column: Column, columns: Sequence[Column]) -> None:
    """A gang's shift stands before the counts or beside its crane, and is never 0."""
    counts = [other.index for other in with_role(columns, *COUNTS) if other is not column]
    bays = with_role(columns, "bay")
    numbers = column.numbers
    could_be_work = all(0 < number <= _MOST_WORK_SHIFTS for number in numbers)
    has_cranes = any(other.words & (_CRANES | {"date", "day"}) for other in columns)
    # Gaps speak for restows, unless they follow 1, 2, 3 as under merged cells.
    is_merged = column.is_sequence and len(numbers) > 1
    has_gaps = not is_merged and len(column.values) < max((len(bay.values) for bay in bays), default=0)
    if not numbers and not column.values:
        return
    if not numbers or (counts and could_be_work and (column.index < min(counts) or (has_cranes and not has_gaps))):
        column.become("", "is taken as the work shift, and is not read")
    elif _is_in_total(column, columns):
        return
    elif (counts and any(column.index < bay.index for bay in bays)) or (could_be_work and counts and not has_gaps):
        column.ask("may be the work shift, or count restows", "restow")


def _is_in_total(column: Column, columns: Sequence[Column]) -> bool:
    """Whether a total column adds up only with this one."""
    counted = [other for other in with_role(columns, *COUNTS) if other is not column]
    parts = sum(sum(other.numbers) for other in counted if COUNTS[other.role][0])
    restows = sum(column.numbers)
    totals = (sum(other.numbers) for other in counted if other.role == "moves")
    return restows > 0 and any(total - parts in (restows, 2 * restows) for total in totals)


def _counted(column: Column) -> CountTitle:
    """What a column counts: its role's move and level, and its title's class of cargo."""
    title = read_count_title(column.title) or CountTitle()
    action, level = COUNTS[column.role]
    full = True if column.role == "moves" and column.name in FULL else title.full
    return CountTitle(action, level, column.share or title.size, full)


def _leave_out_totals(columns: Sequence[Column]) -> None:
    counted = {column: _counted(column) for column in with_role(columns, *COUNTS)}
    if not any(title.action in ("discharge", "load") for title in counted.values()):
        # Moves beside restows alone are the other moves.
        counted = {column: title._replace(action=title.action or "load") for column, title in counted.items()}

    def precedence(column: Column) -> tuple[bool, ...]:
        title = counted[column]
        is_sum = is_total(column.title)
        return (
            not column.chosen,
            not column.values,
            not title.action,
            not title.level,
            not title.size,
            title.full is None,
            is_sum,
        )

    parts: list[Column] = []
    rest: list[Column] = []
    for column in sorted(counted, key=precedence):
        overlaps = any(counted[column].overlaps(counted[part]) for part in parts if not _is_added(part, column))
        (rest if overlaps and not column.chosen else parts).append(column)
    for column in rest:
        title = counted[column]
        covered = [part for part in parts if title.overlaps(counted[part])]
        # Full and empty beside 20 and 40 ft are the same containers again.
        alike = [
            other
            for other in rest
            if [part is None for part in counted[other]] == [part is None for part in title]
            and counted[other].action == title.action
        ]
        of_action = [part for part in parts if title.action in (None, counted[part].action)]
        if not any(column.numbers) or _adds_up([column], covered, columns) or _adds_up(alike, of_action, columns):
            column.become("", "repeats the moves of other columns, and is not counted again")
        else:
            named = ", ".join(repr(part.title[:30]) for part in covered[:4])
            role = count_role(*COUNTS[column.role])
            roles = [role] if COUNTS[role][0] else ["discharge", "load"]
            if title.action and not title.level and all(counted[part].level for part in covered):
                roles = [count_role(title.action, "deck"), count_role(title.action, "hold")]
            column.ask(f"is not the sum of {named}, so it may count further moves", *roles)


def _is_added(part: Column, column: Column) -> bool:
    """Whether the user named `part` as further moves of a sort that `column` counts under another title."""
    title = read_count_title(part.title)
    is_other_title = title is None or COUNTS[part.role] != (title.action, title.level)
    return part.chosen and is_other_title and bool(_counted(column).size or _counted(column).full is not None)


def _adds_up(totals: Sequence[Column], parts: Sequence[Column], columns: Sequence[Column]) -> bool:
    """A total may count restows and hatch covers once, twice or not at all."""
    total = sum(sum(column.numbers) for column in totals)
    restows = sum(sum(part.numbers) for part in parts if part.role.startswith("restow"))
    others = sum(sum(part.numbers) for part in parts) - restows
    covers = sum(sum(column.numbers) for column in columns if column.words & _LIDS)
    return any(total == others + i * restows + k * covers for i in range(3) for k in range(3))
