"""Finds a table's header, and what each column means."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import zip_longest

from portapp.files.sheets import Sheet
from portapp.files.vessel.cargo import Action, Level
from solvers import InputError

HEADER_WITHIN = 50  # rows
_FILLER_WORDS = {
    "no",
    "nr",
    "num",
    "number",
    "of",
    "the",
    "code",
    "kg",
    "kgs",
    "t",
    "tons",
    "iso6346",
    "bbbrrtt",
    "bbrrtt",
}
_CARGO_CLASS = re.compile(r"(20|40|45)(ft|hc)?|ft|hc|full|laden|empty|empties|mt|mty")  # a count may be split by these
_DISCHARGE = (
    "discharge discharges discharged discharging disch dischg disc dis dsch import imports imp unload unloading unloads"
)
_LOAD = "load loads loaded loading loa ld lod export exports exp"


@dataclass(frozen=True)
class Role:
    """Something that a column can hold, and the titles by which such a column is recognised."""

    title: str
    names: str  # lower case, with the spaces taken out of each


def _count_titles(verbs: str, level: str = "") -> str:
    places = {"": [""], "deck": ["deck", "ondeck"], "hold": ["hold", "inhold", "underdeck", "belowdeck"]}[level]
    stems = [stem for verb in verbs.split() for place in places for stem in (verb + place, place + verb)]
    return " ".join(
        name for stem in stems for name in (stem, stem + "moves", stem + "count", "to" + stem, stem + "qty")
    )


ROLES = {
    "container": Role(
        "Container",
        "container containerid cntr cntrid ctr cont contr unit unitid equipment equipmentid box boxid id "
        "containernumber containerno containernr containernummer contenedor conteneur",
    ),
    "cell": Role(
        "Cell",
        "cell cellposition stowage stowagecell stowageposition stowagelocation stow stowposition stowcell stowloc "
        "slot position pos location bayrowtier vesselposition vesselslot stellplatz zelle",
    ),
    "bay": Role("Bay", "bay bays bayno baynr baynumber shipbay vesselbay bahia baie"),
    "row": Role("Row", "row stack reihe"),
    "tier": Role("Tier", "tier lage"),
    "level": Role("Deck or hold", "level deckhold deckorhold holddeck dh ondeckunderdeck"),
    "move": Role(
        "Load or discharge",
        "move movetype movekind movement operation op ops action activity direction category loaddischarge "
        "dischargeload loadordischarge dischargeorload loaddisch dischload importexport impexp inout "
        "job jobtype dl bewegung",
    ),
    "size": Role("Size type", "size sizetype iso isotype isosize isosizetype containertype equipmenttype sztp"),
    "weight": Role("Weight", "weight grossweight gross vgm wt mass gewicht"),
    "oversize": Role("Out of gauge", "oog outofgauge oversize"),
    "loaded_at": Role("Port of loading", "pol portloading portload loadport loadingport"),
    "bound_for": Role("Port of discharge", "pod portdischarge dischargeport dischport"),
    "discharge": Role("Discharges", _count_titles(_DISCHARGE) + " loschen descarga"),
    "load": Role("Loads", _count_titles(_LOAD) + " laden carga"),
    "restow": Role("Restows", _count_titles("restow restows shift shifts shifting")),
    "discharge_deck": Role("Discharges, deck", _count_titles(_DISCHARGE, "deck")),
    "discharge_hold": Role("Discharges, hold", _count_titles(_DISCHARGE, "hold")),
    "load_deck": Role("Loads, deck", _count_titles(_LOAD, "deck")),
    "load_hold": Role("Loads, hold", _count_titles(_LOAD, "hold")),
    "moves": Role("Moves", "moves totalmoves total containers boxes units lifts count qty quantity workload anzahl"),
}
ACTIONS: dict[str, Action] = {
    **dict.fromkeys(f"{_DISCHARGE} d i u off loschen descarga".split(), "discharge"),
    **dict.fromkeys(f"{_LOAD} l e laden carga".split(), "load"),
    **dict.fromkeys(["restow", "restows", "res", "rst", "r", "shift", "shi", "shifting"], "restow"),
}
LEVELS: dict[str, Level] = {
    **dict.fromkeys(["deck", "d", "ondeck", "od", "above", "a", "abovedeck"], "deck"),
    **dict.fromkeys(["hold", "h", "inhold", "underdeck", "ud", "u", "below", "b", "belowdeck"], "hold"),
}
_ROLE_OF = {name: key for key, role in ROLES.items() for name in role.names.split()}


@dataclass(frozen=True)
class Layout:
    """Where a table's header is, and what each column holds."""

    header: int  # the index of the header's row; −1 if the table has none
    roles: tuple[str, ...]  # a key of ROLES for each column, or "" to leave it unread


def words(text: str) -> list[str]:
    """The words of a text, in lower case and without accents."""
    return re.findall(
        r"[^\W_]+", "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).casefold()
    )


@lru_cache(maxsize=4096)
def normalise_title(text: str) -> str:
    """A text as its lower-case letters and digits alone, for comparing titles and codes."""
    return "".join(words(text))


@lru_cache(maxsize=4096)
def _role(title: str, loosely: bool = False) -> str:
    parts = words(title[:60])
    name = "".join(word for word in parts if word not in _FILLER_WORDS)
    without_class = "".join(word for word in parts if word not in _FILLER_WORDS and not _CARGO_CLASS.fullmatch(word))
    if (
        _ROLE_OF.get(without_class, "").startswith(("discharge", "load", "restow"))
        and _ROLE_OF[without_class] != "loaded_at"
    ):
        return _ROLE_OF[without_class]
    if parts == ["l", "d"]:
        return "move"
    if loosely and name not in _ROLE_OF and len(name) > 5:  # a typing error, but not another word added
        near = difflib.get_close_matches(name, _ROLE_OF, n=1, cutoff=0.88)
        name = near[0] if near and abs(len(near[0]) - len(name)) <= 1 else name
    return _ROLE_OF.get(name, "")


def _names_cargo_class(title: str) -> bool:
    """Beside such columns, the column that names no class is their total."""
    parts = words(title)
    return len(parts) > 1 and any(map(_CARGO_CLASS.fullmatch, parts))


def merge_header_rows(sheet: Sheet) -> Sheet:
    """Joins a header of two rows, such as Discharge and Load over Deck and Hold."""
    header = _find_header(sheet)
    if header < 0 or header + 1 >= len(sheet.rows):
        return sheet
    upper, lower = sheet.rows[header], sheet.rows[header + 1]
    parts = [normalise_title(cell) for cell in lower if cell]
    bays = [column for column, title in enumerate(upper[: len(lower)]) if _role(title) == "bay"]
    if (
        not bays
        or lower[bays[0]]
        or len(parts) < 2
        or not all(part in LEVELS or _CARGO_CLASS.fullmatch(part) for part in parts)
    ):
        return sheet
    titles = []
    group = ""  # a merged cell has its text in its first column only
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or group
        titles.append(f"{group} {bottom}" if bottom else top)
    return replace(sheet, rows=[*sheet.rows[:header], [], titles, *sheet.rows[header + 2 :]])


def _score(row: Sequence[str]) -> int:
    roles = {_role(title) for title in row[:200]} - {""}
    return len(roles) + (2 if roles & {"cell", "bay"} else 0)


def header_score(rows: Sequence[Sequence[str]]) -> int:
    """How much the best of the first rows looks like a header; 0 if no title is known."""
    return max(map(_score, rows[:HEADER_WITHIN]), default=0)


def _find_header(sheet: Sheet) -> int:
    top = sheet.rows[:HEADER_WITHIN]
    widest = max((sum(map(bool, row)) for row in top), default=0)
    # A title such as "Load list" or "Bay 14" may match a name, but does not fill a row.
    candidates = [index for index, row in enumerate(top) if 2 * sum(map(bool, row)) >= widest and any(row)]
    data = [i for i in candidates if any(map(str.isdigit, top[i])) and not {"cell", "bay"} & set(map(_role, top[i]))]
    best = max((index for index in candidates if index not in data), key=lambda index: _score(top[index]), default=-1)
    if best >= 0 and _score(top[best]):
        return best
    return max((index for index in candidates if index < min(data, default=candidates[0] + 1)), default=-1)


def guess_layout(sheet: Sheet, header: int | None = None) -> Layout:
    """Each column's role, from its title and first values. The header's row is searched for unless given."""
    header = _find_header(sheet) if header is None else header
    width = max(map(len, sheet.rows), default=0)
    titles = [*(sheet.rows[header] if header >= 0 else []), *[""] * width][:width]
    below = [row for row in sheet.rows[header + 1 : header + 40] if any(row)]
    roles = [_role(title, loosely=True) if column < 200 else "" for column, title in enumerate(titles)]
    for column, title in enumerate(titles):
        values = [row[column] for row in below if column < len(row) and row[column]]
        holds_actions = sum(normalise_title(value) in ACTIONS for value in values) > len(values) / 2
        is_vague = normalise_title(title) in ("type", "typ", "kind", "status")
        if holds_actions and (is_vague or roles[column] in ("moves", "load")):
            roles[column] = "" if "move" in roles else "move"
        elif is_vague:
            roles[column] = "" if "size" in roles else "size"
    split_roles = {role for role, title in zip(roles, titles, strict=True) if _names_cargo_class(title)}
    roles = [
        "" if role in split_roles and not _names_cargo_class(title) else role
        for role, title in zip(roles, titles, strict=True)
    ]
    if "container" in roles:  # a row is then one container, whatever it counts
        roles = ["" if role == "moves" else role for role in roles]
    return Layout(header, tuple(roles))


def apply_column_choices(sheet: Sheet, layout: Layout, choices: Mapping[str, str]) -> Layout:
    """`choices` names a column, by title or by number from 1, for each of some roles."""
    for role in choices.keys() - ROLES.keys():
        raise InputError(f"{role!r} is not something that a column can hold; choose from {', '.join(ROLES)}")
    header = layout.header
    named = {normalise_title(title) for title in choices.values() if not title.isdigit()}
    if named:
        found = [i for i, row in enumerate(sheet.rows[:HEADER_WITHIN]) if named <= set(map(normalise_title, row))]
        if not found:
            raise InputError(f"no header has the columns {', '.join(map(repr, choices.values()))}")
        header = found[0]
    roles = ["" if role in choices else role for role in guess_layout(sheet, header).roles]
    for role, title in choices.items():
        column = (
            int(title[:6]) - 1
            if title.isdigit()
            else list(map(normalise_title, sheet.rows[header])).index(normalise_title(title))
        )
        if not 0 <= column < len(roles):
            raise InputError(f"there is no column {title}")
        roles[column] = role
    return Layout(header, tuple(roles))
