"""What the columns of move lists and bay summaries can hold, and their titles."""

import re

from portapp.files.vessel.cargo import Action, Level
from portapp.tables.importing.vocabulary import Role

FILLER_WORDS = ("code", "cd", "iso6346", "bbbrrtt", "bbrrtt")


def _count(title: str, names: str = "") -> Role:
    return Role(title, names, several=True, adds_up=True)


ROLES = {
    "container": Role(
        "Container",
        "container containerid cntr cntrid ctr cont contr ctnr cnt unit unitid equipment equipmentid eq eqp eqid box "
        "boxid id containernumber containerno containernr containernummer cntrno contno unitnbr contenedor conteneur",
    ),
    "cell": Role(
        "Cell", "cell stowage stowageposition position location bayrowtier brt stellplatz stauplatz zelle", key=True
    ),
    "bay": Role(
        "Bay", "bay bays bayno baynr baynumber bayid shipbay vesselbay stowbay stowagebay bahia baie", key=True
    ),
    "row": Role("Row", "row stack reihe fila vesselrow stowagerow"),
    "tier": Role("Tier", "tier lage vesseltier stowagetier"),
    "row_tier": Role("Row and tier", "rowtier rrtt"),
    "level": Role(
        "Deck or hold",
        "level deckhold deckorhold holddeck dh hd du ondeckunderdeck odud udod abovebelow ab onunderdeck deckunderdeck",
    ),
    "from_position": Role("From position", "from origin source von"),
    "to_position": Role("To position", "to destination dest target nach restowto shiftto moveto"),
    "to_bay": Role("To bay", "tobay newbay"),
    "to_row": Role("To row", "torow newrow"),
    "to_tier": Role("To tier", "totier newtier"),
    "move": Role(
        "Load or discharge",
        "move movetype movekind movement operation op ops action activity direction category loaddischarge "
        "dischargeload loadordischarge dischargeorload loaddisch dischload importexport impexp inout ie ei ix "
        "job jobtype dl bewegung operationtype handling mode kind",
    ),
    "cancelled": Role("Cancelled or not"),
    "staying": Role("Remains on board or not"),
    "size": Role(
        "Size type",
        "size sizetype iso isotype isosize isosizetype containertype equipmenttype sztp tpsz szty sz type typ typeiso "
        "typesize length len lengthft sizeft containersize cntrsize cntrtype eqtype unittype typelength",
        several=True,
    ),
    "weight": Role("Weight", "weight grossweight gewicht", several=True),
    "weight_unit": Role("Unit of weight", "weightunit wtunit weightuom vgmunit"),
    "full": Role(
        "Full or empty",
        "fe ef fm le el fullempty emptyfull fullorempty fullmt ladenempty freightkind frghtkind status sts st "
        "stat state loadstatus cargostatus containerstatus festatus isempty isfull",
    ),
    "loaded_at": Role("Port of loading", "pol portloading portload loadport loadingport ldport lport ladehafen"),
    "bound_for": Role(
        "Port of discharge",
        "pod pod1 spod portdischarge portdisch dischargeport dischport disport dport dischargingport unloadingport "
        "loschhafen",
    ),
    "transshipped_at": Role("Port of transshipment", "tsport transshipmentport transhipmentport porttransshipment pot"),
    "operator": Role(
        "Operator", "operator opr oper line lineop lineoperator carrier shippingline containeroperator owner reeder"
    ),
    "reefer": Role("Reefer", "reefer rf rfr reef isreefer livereefer activereefer reqspower requirespower"),
    "temperature": Role("Temperature", "temperature"),
    "temperature_unit": Role("Unit of temperature", "tempunit temperatureunit tempuom cf"),
    "dangerous": Role("Dangerous class", "class dangerous hazardous gefahrgut", several=True),
    "un_number": Role(
        "UN number", "un unno unnr undg undgno unnumber unnumbers unnbrs imoun dgun imdgun", several=True
    ),
    "oversize": Role("Out of gauge", "oog outofgauge outgauge oversize isoog oogflag ol ow awkward", several=True),
    "special": Role("Special cargo (OOG, RF, DG)"),
    "over_top": Role("Overhang, top", "oh ovh"),
    "over_left": Role("Overhang, left", "owl owp ovp"),
    "over_right": Role("Overhang, right", "owr ows ovs or"),
    "over_front": Role("Overhang, front", "olf ovf"),
    "over_back": Role("Overhang, back", "olb ola olr ova"),
    "discharge": _count("Discharges", "discharge discharges inbound"),
    "load": _count("Loads", "loading outbound"),
    "restow": _count("Restows", "restows"),
    "discharge_deck": _count("Discharges, deck", "dischargedeck"),
    "discharge_hold": _count("Discharges, hold", "dischargehold"),
    "load_deck": _count("Loads, deck", "loaddeck"),
    "load_hold": _count("Loads, hold", "loadhold"),
    "restow_deck": _count("Restows, deck"),
    "restow_hold": _count("Restows, hold"),
    "moves": _count("Moves", "moves totalmoves total containers boxes units lifts count qty quantity workload anzahl"),
    "moves_deck": _count("Moves, deck"),
    "moves_hold": _count("Moves, hold"),
}
_ACTIONS: tuple[Action | None, ...] = ("discharge", "load", "restow", None)
_LEVELS: tuple[Level | None, ...] = (None, "deck", "hold")


def count_role(action: Action | None, level: Level | None) -> str:
    """The role of a column that counts these moves."""
    return (action or "moves") + (f"_{level}" if level else "")


COUNTS = {count_role(action, level): (action, level) for action in _ACTIONS for level in _LEVELS}
PLACES = ("cell", "bay", "from_position", "to_position")

_PLACE = "(stowage|stow|cell|slot|position|posn|pos|location|loc)"
_SHIP = "(vessel|vsl|ship|onboard|bay|container|cntr)"
_POSITION = f"{_SHIP}?{_PLACE}{{1,3}}(id|{_SHIP})?"
_OLD = "(from|old|orig|original|origin|source|current|previous|arrival|inbound|ib|discharge|disch)"
_NEW = "(to|new|target|dest|destination|departure|outbound|ob|load|loading|reload|restow|shift)"
_MASS = "(kgs?|kilos?|t|mt|tons?|tonnes?|lbs?|pounds)"
_LENGTH = "(in)?(cm|mm|m|in|inch|inches)?"
_OVER = "(oog|over|ov|overhang|overdim|outgauge|oogover)"
# Families of titles, each as one word without its filler words. The first that fits counts.
TITLE_PATTERNS = [
    (role, re.compile(pattern))
    for role, pattern in (
        ("cell", f"(planned|plan|actual|final)?{_POSITION}(bayrowtier)?"),
        ("from_position", f"{_OLD}{_POSITION}|{_POSITION}{_OLD}"),
        ("to_position", f"{_NEW}{_POSITION}|{_POSITION}{_NEW}"),
        ("bay", "(from|old)bay"),
        ("row", "(from|old)row"),
        ("tier", "(from|old)tier"),
        (
            "weight",
            "(container|cntr|verified|declared|total)?"
            f"(vgm|gross|grs|gr|gw|gwt|weight|wgt|wt|mass|brutto|gewicht|peso|bruto|poids|brut){{1,3}}(in)?{_MASS}?"
            f"|{_MASS}",
        ),
        (
            "temperature",
            "(reefer|rf|set|setting|required|carriage)?(temperature|temperatur|temp|tmp|setpoint)"
            "(set|setting|setpoint|reqd|required)?(deg)?(c|f|celsius|fahrenheit)?",
        ),
        (
            "dangerous",
            "(is)?(dg|dgs|imo|imdg|imco|haz|hazard|hazards|hazmat|dangerous|dangerousgoods){1,2}"
            "(class|classes|cls)?(un|unno)?|classun",
        ),
        ("over_top", f"({_OVER}(height|high|top|h)|oh|oogoh){_LENGTH}"),
        ("over_left", f"{_OVER}(width|wide)?(left|port){_LENGTH}"),
        ("over_right", f"{_OVER}(width|wide)?(right|starboard|stbd){_LENGTH}"),
        ("over_front", f"{_OVER}(length|long)?(front|fore|fwd|forward){_LENGTH}"),
        ("over_back", f"{_OVER}(length|long)?(back|aft|rear){_LENGTH}"),
        ("oversize", f"({_OVER}(width|wide|length|long|w|l|dims?|dimensions?|details)|oog|overhang|ow|ol){_LENGTH}"),
    )
]
