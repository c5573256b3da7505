"""What each column of a move list or a bay summary means."""

import re
from collections.abc import Sequence

from portapp.files.vessel.cargo import Action, Level
from portapp.tables.importing.titles import normalise_title, words
from portapp.tables.importing.vocabulary import Meaning, Role, Sample, Vocabulary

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
        key=True,
    ),
    "bay": Role("Bay", "bay bays bayno baynr baynumber shipbay vesselbay bahia baie", key=True),
    "row": Role("Row", "row stack reihe"),
    "tier": Role("Tier", "tier lage"),
    "level": Role("Deck or hold", "level deckhold deckorhold holddeck dh ondeckunderdeck"),
    "move": Role(
        "Load or discharge",
        "move movetype movekind movement operation op ops action activity direction category loaddischarge "
        "dischargeload loadordischarge dischargeorload loaddisch dischload importexport impexp inout "
        "job jobtype dl bewegung",
    ),
    "size": Role(
        "Size type", "size sizetype iso isotype isosize isosizetype containertype equipmenttype sztp", several=True
    ),
    "weight": Role("Weight", "weight grossweight gross vgm wt mass gewicht", several=True),
    "oversize": Role("Out of gauge", "oog outofgauge oversize"),
    "loaded_at": Role("Port of loading", "pol portloading portload loadport loadingport"),
    "bound_for": Role("Port of discharge", "pod portdischarge dischargeport dischport"),
    "discharge": Role("Discharges", _count_titles(_DISCHARGE) + " loschen descarga", several=True, adds_up=True),
    "load": Role("Loads", _count_titles(_LOAD) + " laden carga", several=True, adds_up=True),
    "restow": Role("Restows", _count_titles("restow restows shift shifts shifting"), several=True, adds_up=True),
    "discharge_deck": Role("Discharges, deck", _count_titles(_DISCHARGE, "deck"), several=True, adds_up=True),
    "discharge_hold": Role("Discharges, hold", _count_titles(_DISCHARGE, "hold"), several=True, adds_up=True),
    "load_deck": Role("Loads, deck", _count_titles(_LOAD, "deck"), several=True, adds_up=True),
    "load_hold": Role("Loads, hold", _count_titles(_LOAD, "hold"), several=True, adds_up=True),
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


class _VesselVocabulary(Vocabulary):
    def match_title(self, title: str, loosely: bool) -> str:
        parts = words(title)
        role = super().match_title(" ".join(word for word in parts if not _CARGO_CLASS.fullmatch(word)), False)
        if role and ROLES[role].adds_up:
            return role
        return "move" if parts == ["l", "d"] else super().match_title(title, loosely)

    def is_subtitle(self, text: str) -> bool:
        name = normalise_title(text)
        return name in LEVELS or bool(_CARGO_CLASS.fullmatch(name)) or super().is_subtitle(text)

    def judge(self, columns: Sequence[Sample]) -> list[Meaning]:
        roles = [column.role for column in columns]
        for index, column in enumerate(columns):
            holds_actions = sum(normalise_title(value) in ACTIONS for value in column.values) > len(column.values) / 2
            is_vague = normalise_title(column.title) in ("type", "typ", "kind", "status")
            if holds_actions and (is_vague or column.role in ("moves", "load")):
                roles[index] = "" if "move" in roles else "move"
            elif is_vague:
                roles[index] = "" if "size" in roles else "size"
        classed = [len(words(c.title)) > 1 and any(map(_CARGO_CLASS.fullmatch, words(c.title))) for c in columns]
        split = {role for role, has_class in zip(roles, classed, strict=True) if has_class}
        roles = [
            "" if role in split and not has_class else role for role, has_class in zip(roles, classed, strict=True)
        ]
        return [Meaning("" if role == "moves" and "container" in roles else role) for role in roles]


VESSEL = _VesselVocabulary(ROLES, _FILLER_WORDS)
