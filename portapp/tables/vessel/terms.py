"""The words that stand in the cells of vessel tables, as `normalise_title` gives them."""

import re
from functools import lru_cache

from portapp.files.vessel.cargo import Action, Level
from portapp.tables.importing.titles import normalise_title


def terms(text: str) -> frozenset[str]:
    """The words between the spaces of a text."""
    return frozenset(text.split())


# Words that say the same in a title, a heading and a cell.
VERBS: dict[str, Action] = {
    **dict.fromkeys(
        terms(
            "discharge discharges discharged discharging disch dischg disc dis dsch dsc import imports imp imprt "
            "unload unloading unloads unloaded loschen loeschen entladen lossen descarga dechargement sbarco"
        ),
        "discharge",
    ),
    **dict.fromkeys(
        terms("load loads loaded loading loa ld lod export exports exp exprt laden carga chargement imbarco"), "load"
    ),
    **dict.fromkeys(
        terms(
            "restow restows restowed restowage rstw shift shifts shifting shiftings shifter shifters umstau umstauer"
        ),
        "restow",
    ),
}
BACK_ON = terms("restowload restowon restowbackon loadrestow reload")  # the second half of a restow
ACTIONS: dict[str, Action] = {
    **VERBS,
    **dict.fromkeys(terms("d i u off ds inbound vesseldischarge vd importdischarge"), "discharge"),
    **dict.fromkeys(terms("l e on outbound vesselload vl exportload"), "load"),
    **dict.fromkeys(terms("r rs res rst shi shob shiftob shiftonboard celltocell cellshift baytobay"), "restow"),
    **dict.fromkeys(terms("restowdischarge restowdisch restowoff dischargerestow dischrestow") | BACK_ON, "restow"),
}
STAYING = terms("rob remain remains remainonboard remainingonboard through thru thrgh transit intransit stay")
CANCELLED = terms("cancelled canceled shutout shortshipped rolled rollover deleted")
ASHORE = terms(
    "yard yardmove yardshift shft rehandle housekeeping recv receival receive dlvr delivery deliver gatein gateout "
    "rlod rdsc railload raildisch raildischarge"
)
TRANSSHIPPED = terms("transship tranship transshipment transhipment trshp ts t")
UNDIRECTED = TRANSSHIPPED | terms("storage strge empty mt mty")
LEVELS: dict[str, Level] = {
    **dict.fromkeys(terms("deck d dk on o ondeck od odk odeck ad above a abovedeck andeck cubierta"), "deck"),
    **dict.fromkeys(
        terms("hold h inhold underdeck under ud udk udeck u below b bd belowdeck unterdeck raum bodega"), "hold"
    ),
}
FULL = terms("f full fcl lcl l laden ldn loaded voll lleno plein 5")
EMPTY = terms("e empty empties m mt mty emp leer vacio vide 4")
YES = terms("y yes x true 1 j ja si oui wahr")
NO = terms("n no false 0 nein non falsch")
_TICKS = frozenset("✓✔☑√*+")
_BLANKS = terms("na nil none null nan tba tbd tbn tbc unknown")
_COUNTRIES = terms(  # those with a seaport
    "AE AG AL AO AR AU AW BB BD BE BG BH BJ BM BN BR BS BZ CA CD CG CI CL CM CN CO CR CU CV CW CY DE DJ DK DO DZ EC EE "
    "EG ER ES FI FJ FO FR GA GB GD GE GF GH GI GL GM GN GP GQ GR GT GU GW GY HK HN HR HT ID IE IL IN IQ IR IS IT JM JO "
    "JP KE KH KM KR KW KY LB LC LK LR LT LV LY MA ME MG MM MO MQ MR MT MU MV MX MY MZ NA NC NG NI NL NO NZ OM PA PE PF "
    "PG PH PK PL PR PT PY QA RE RO RU SA SB SC SD SE SG SI SL SN SO SR SV SX SY TG TH TL TN TO TR TT TW TZ UA US UY VC "
    "VE VI VN VU WS YE YT ZA"
)
_LOCODE = re.compile(r"([A-Z]{2}) ?[A-Z]{2}[A-Z2-9]")
_WHOLE_NUMBER = re.compile(r"\+?(\d{1,9})([.,]0{1,2})?", re.ASCII)
_SCIENTIFIC = re.compile(r"\d[.,]\d+E\+0?\d", re.ASCII)  # as Excel writes it


def is_blank(text: str) -> bool:
    """Whether a cell is empty or says that it is, as "-" and "N/A" do."""
    if text[-1:].isdigit() or text[-2:-1].isdigit():  # as most are, which need no closer look
        return False
    name = normalise_title(text)
    return name in _BLANKS or not (name or text in _TICKS)


@lru_cache(maxsize=4096)
def yes_or_no(text: str) -> bool | None:
    """What a flag says. None if the cell is blank or no flag."""
    count = whole_number(text)
    name = normalise_title(text) if count is None else str(count)
    if text in _TICKS or (name in YES and not text.startswith(("-", "−"))):
        return True
    return False if name in NO else None


def whole_number(text: str) -> int | None:
    """A count of 0 or more. "1.200" is none, since it could be 1.2."""
    if whole := _WHOLE_NUMBER.fullmatch(text):
        return int(whole[1])
    if _SCIENTIFIC.fullmatch(text):
        value = float(text.replace(",", "."))
        return int(value) if value.is_integer() else None
    return None


def is_locode(text: str) -> bool:
    """Whether a text has the form of a UN/LOCODE, and begins with a country."""
    match = _LOCODE.fullmatch(text.upper())
    return bool(match and match[1] in _COUNTRIES)
