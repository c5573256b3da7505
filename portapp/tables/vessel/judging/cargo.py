"""Which columns describe the cargo."""

from collections.abc import Sequence

from portapp.tables.vessel.judging.column import Column, with_role
from portapp.tables.vessel.measures import ISO_SIZE, read_hazards, read_temperature
from portapp.tables.vessel.terms import EMPTY, FULL, is_locode, terms, yes_or_no

_OTHER_PORTS = terms("final fpod fdest fnd por receipt delivery del origin ts transship transshipment via opt optional")
_CARGO = ("full", "operator", "reefer", "temperature", "temperature_unit", "weight_unit", "transshipped_at")


def judge_cargo(columns: Sequence[Column], needs_ports: bool) -> None:
    """`needs_ports` says that nothing else in the table tells what is moved."""
    for column in with_role(columns, "weight"):
        if column.values and not any(character.isdigit() for value in column.values for character in value):
            column.become("")  # such as VGM: yes
    for column in with_role(columns, "full"):
        if column.values and not (column.mostly_in(FULL | EMPTY) or column.mostly(_is_flag)):
            column.become("")  # such as State: active
    for role in ("loaded_at", "bound_for"):  # a port's name beside its code
        if any(column.mostly(is_locode) for column in with_role(columns, role)):
            for column in with_role(columns, role):
                if not column.mostly(is_locode):
                    column.become("")
    for column in with_role(columns, "reefer"):
        has_settings = column.mostly(lambda value: read_temperature(value) is not None) and any(
            yes_or_no(value) is None for value in column.values
        )
        if has_settings and not with_role(columns, "temperature"):
            column.become("temperature")
    for column in with_role(columns, "dangerous"):
        _dangerous(column, columns)
    for column in with_role(columns, "oversize"):
        if column.name == "ol" and any(other.name == "or" for other in columns):
            column.become("over_left")  # alone it is the overlength
    _by_values(columns, needs_ports)
    for role in _CARGO:  # no move depends on these, so the first will do
        for column in sorted(with_role(columns, role), key=lambda other: _rank(other, role))[1:]:
            column.become("")


def _is_flag(text: str) -> bool:
    return yes_or_no(text) is not None


def _rank(column: Column, role: str) -> tuple[bool, bool, bool]:
    return not column.chosen, not column.values, role == "operator" and column.name in ("owner", "carrier")


def _dangerous(column: Column, columns: Sequence[Column]) -> None:
    if column.mostly(lambda value: value.isdigit() and len(value) == 7):
        column.become("")  # the ship's IMO number
    elif column.name == "class":  # also of weight, or of service
        has_division = any("." in hazard.imdg_class for value in column.values for hazard in read_hazards(value))
        beside_others = len(with_role(columns, "dangerous", "un_number")) > 1
        if not (column.mostly(read_hazards) and (has_division or beside_others)):
            column.become("")


def _says_full_and_empty(column: Column) -> bool:
    return bool(column.names & EMPTY and column.names & FULL) and column.names <= (FULL | EMPTY) - terms("4 5 l m")


def _by_values(columns: Sequence[Column], needs_ports: bool) -> None:
    unknown = [column for column in columns if column.is_unknown]
    for column in unknown:
        if column.nearly_all(ISO_SIZE.fullmatch):
            if not any(other.mostly(ISO_SIZE.fullmatch) for other in with_role(columns, "size")):
                column.recognise("size")
        elif "oog" in column.names and not with_role(columns, "special", "oversize"):
            column.recognise("special")
        elif _says_full_and_empty(column) and not with_role(columns, "full"):
            column.recognise("full")
    ports = [column for column in unknown if column.nearly_all(is_locode) and not column.words & _OTHER_PORTS]
    if with_role(columns, "loaded_at", "bound_for"):
        return
    if len(ports) == 2:  # every list has them in this order
        ports[0].recognise("loaded_at")
        ports[1].recognise("bound_for")
    elif ports and needs_ports:
        ports[0].ask("holds ports, which could tell what is moved", "bound_for", "loaded_at")
