"""The words of gate, rail and vessel lists, and what such a list leaves to be understood."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from portapp.files.notes import Notes
from portapp.tables.column import read_number
from portapp.tables.draft import Draft, ImportedRow
from portapp.tables.importing.titles import normalise_title, words

OPEN_TYPES = "import", "export", "delivery"  # whether these come or go depends on the rest of the list
_TYPES = {
    "inbound": "inbound in i incoming ingate gatein receive received receival receipt receiving recv dropoff drop "
    "discharge disch dsch unload unloading store storage stackin arrival eingang anlieferung rdsc",
    "outbound": "outbound out o outgoing outgate gateout pickup pick collect collection load loading l retrieve "
    "retrieval departure ausgang abholung auslieferung rlod",
    "housekeeping": "housekeeping hk shift restack reshuffle rehandle relocate relocation internal yardmove "
    "marshalling remarshalling",
    "import": "import imp imprt",
    "export": "export exp exprt e",
    "delivery": "delivery deliver dlvr d",
}
_CARRIERS = {
    "vessel": "vessel v ship agv sea seaside water waterside quay barge feeder deepsea shortsea vsl schiff",
    "rail": "rail train railway railcar wagon waggon zug bahn",
    "truck": "truck road lorry hgv gate ingate outgate gatein gateout haulier trucker trk otr lkw camion",
}
_TYPE_OF = {word: name for name, spellings in _TYPES.items() for word in spellings.split()}
_CARRIER_OF = {word: name for name, spellings in _CARRIERS.items() for word in spellings.split()}
_CARRIER_OF_MOVE = {"recv": "truck", "dlvr": "truck", "rdsc": "rail", "rlod": "rail"}  # a terminal system's codes
_ENDS = {"from", "to", "origin", "source", "destination", "von", "nach"}
_OF_A_TRUCK = {"plate", "licence", "license", "driver"}
_OTHER_WORDS = {"by", "via", "to", "from", "external", "full", "empty", "move", "job", "side", "only"}
_PLATE = re.compile(r"(?!agv)(?=.*\d)(?=.*[a-z])[a-z\d -]{6,12}", re.IGNORECASE)
_LENGTH = re.compile(r"[a-z]{0,2}(20|40|45)(?:ft|feet|foot)?(?:[a-z]{2,3}|[a-z]|highcube|reefer|[89]6)?")
_ISO_SIZE = re.compile(r"([24l9])[0-9c-fl-p](?:[a-z][0-9a-z]|\d\d)")


def _meaning(text: str, meanings: dict[str, str], others: dict[str, str]) -> str | None:
    """The one meaning of a phrase such as "Truck in", if all its words are known."""
    name = normalise_title(text)
    if found := meanings.get(name) or meanings.get(name.removesuffix("s")):
        return found
    parts = [word for word in words(text) if word not in _OTHER_WORDS]
    if "".join(parts) in meanings:
        return meanings["".join(parts)]
    rest = [word for word in parts if word in meanings or word not in others]
    named = {meanings.get(word) for word in rest}
    if len(named) > 1:
        named -= set(OPEN_TYPES)  # "Import pickup"
    return meanings.get("".join(rest)) or (named.pop() if len(named) == 1 else None)


@lru_cache(maxsize=1024)
def read_type(text: str) -> str:
    """One of a job's types or of `OPEN_TYPES`, or else the text."""
    return _meaning(text, _TYPE_OF, _CARRIER_OF) or text.lower()


@lru_cache(maxsize=1024)
def read_carrier(text: str) -> str:
    """Vessel, rail or truck, or else the text. A vehicle may have its number, as in "Truck 12"."""
    name = re.sub(r"(?<=[a-zA-Z]{3})[ #-]*\d+$", "", text[:60])
    return _meaning(name, _CARRIER_OF, _TYPE_OF) or {"t": "truck", "r": "rail"}.get(text.lower(), text.lower())


@lru_cache(maxsize=1024)
def _feet(text: str) -> int | None:
    name = normalise_title(re.sub(r"[.,]0+$", "", text))
    iso, length = _ISO_SIZE.fullmatch(name), _LENGTH.fullmatch(name)
    # 45G1 and 45GP are 40 ft long and high, but 45HC and 45FT are 45 ft long.
    if iso and not (length and name[2:] in ("hc", "hq", "ft", "pw", "hw")):
        return {"2": 20, "4": 40}.get(iso[1], 45)
    return int(length[1]) if length else {"1teu": 20, "2teu": 40, "teu": 20, "feu": 40}.get(name)


def read_size(text: str) -> object:
    """20 or 40, also from 20', 40HC or 45G1. A 45 ft container takes the place of a 40 ft one."""
    feet = _feet(text)
    return min(feet, 40) if feet else read_number(text)


def note_long_containers(rows: Sequence[ImportedRow], notes: Notes) -> None:
    """The block knows no 45 ft."""
    for row in rows:
        if _feet(row.texts.get("size", "")) == 45:
            notes.count("45 ft containers are taken as 40 ft", row.record["id"])


def complete_jobs(draft: Draft, rows: Sequence[ImportedRow], notes: Notes) -> None:
    """Gives each job its name, its carrier and its direction, and notes all that is assumed."""
    _name_jobs(rows)
    has_e = any(row.texts["type"].upper() == "E" for row in rows)
    for row in rows:
        if has_e and row.texts["type"].upper() == "I":  # beside O it means in
            row.record["type"] = "import"
        _find_carrier(row, notes)
    _settle_directions(draft, rows, notes)
    note_long_containers(rows, notes)
    for row in rows:
        job = row.record
        if job["type"] == "inbound" and "size" not in job:
            notes.count("Inbound containers without a size are taken as 20 ft", job["id"])
        if job["type"] == "outbound" and job.keys() & {"bay", "row"}:
            notes.count("Bay and row are not read for outbound jobs, which go by the Stacks", job["id"])
            job.pop("bay", None)
            job.pop("row", None)


def _name_jobs(rows: Sequence[ImportedRow]) -> None:
    """A job without a name takes its container's, with a number if that comes again."""
    uses = Counter(row.record["id"] for row in rows if "id" in row.record)
    for row in rows:
        if "id" not in row.record:
            name = row.record.get("container", "job")
            uses[name] += 1
            row.record["id"] = name if uses[name] == 1 else f"{name} ({uses[name]})"


@lru_cache(maxsize=1024)
def _carrier_in_title(title: str) -> str:
    parts = words(title)
    if _OF_A_TRUCK.intersection(parts):
        return "truck"
    return next((_CARRIER_OF[word] for word in parts if len(word) > 1 and word in _CARRIER_OF), "")


def _find_carrier(row: ImportedRow, notes: Notes) -> None:
    job = row.record
    if "carrier" in job or job["type"] == "housekeeping":
        return
    move = row.texts["type"]
    if (carrier := _CARRIER_OF_MOVE.get(move.lower()) or read_carrier(move)) in _CARRIERS:  # "Gate in"
        job["carrier"] = carrier
        return
    ends = {read_carrier(text): title for title, text in row.cells.items() if normalise_title(title) in _ENDS}
    if len(at_ends := ends.keys() & _CARRIERS) == 1:
        job["carrier"] = carrier = at_ends.pop()
        notes.count(f"Jobs whose carrier is read from column {ends[carrier][:40]!r}", job["id"])
        return
    telling = [title for title in row.cells if _carrier_in_title(title) or "vehicle" in title.lower()]
    filled = [title for title in telling if normalise_title(row.cells[title]) not in ("", "n", "no", "na", "false")]
    # A gate list also names the vessel that a container is for, so only the landside counts.
    landside = {_carrier_in_title(title): title for title in filled}
    for title in filled:
        if "vehicle" in title.lower() and _PLATE.fullmatch(row.cells[title]):
            landside.setdefault("truck", title)
    named = [carrier for carrier in ("truck", "rail") if carrier in landside]
    if len(named) == 1:
        job["carrier"] = named[0]
        notes.count(f"Jobs with a value under {landside[named[0]][:40]!r} are taken to be {named[0]} jobs", job["id"])
    else:
        notes.count("Jobs without a carrier are taken to be vessel jobs (--set carrier=truck changes that)", job["id"])


def _box(row: ImportedRow) -> str:
    return str(row.record.get("container") or row.record["id"])


def _settle_directions(draft: Draft, rows: Sequence[ImportedRow], notes: Notes) -> None:
    """An import comes by sea and leaves by land, and an export the reverse; but some lists just mean in and out."""
    stacked = {str(box.get("id")) for box in draft.get("containers", [])}
    trade = [row for row in rows if row.record["type"] in ("import", "export")]
    by_sea = [row.record.get("carrier", "vessel") == "vessel" for row in trade]
    plainly_in = [row.record["type"] == "import" for row in trade]
    by_trade_in = [is_import == sea for is_import, sea in zip(plainly_in, by_sea, strict=True)]
    brought = {_box(row) for row in rows if row.record["type"] == "inbound"}

    def misfits(comes_in: Sequence[bool]) -> int:
        coming = {_box(row) for row, comes in zip(trade, comes_in, strict=True) if comes}
        leaving = {_box(row) for row, comes in zip(trade, comes_in, strict=True) if not comes}
        return len((coming - leaving) & stacked) + len(leaving - stacked - brought - coming)

    is_plain = misfits(by_trade_in) > 0 and misfits(plainly_in) == 0
    for row, comes in zip(trade, plainly_in if is_plain else by_trade_in, strict=True):
        row.record["type"] = "inbound" if comes else "outbound"
    if is_plain:
        notes.say(
            "Imports are read as inbound and exports as outbound, also by land, since only that fits the Stacks. "
            "If trucks or trains fetch these imports, fill in the Stacks first"
        )
    elif not all(by_sea):
        notes.say("Imports are read as coming by vessel and leaving by land, and exports the other way round")
    present = stacked | {_box(row) for row in rows if row.record["type"] == "inbound"}
    for row in rows:
        if row.record["type"] == "delivery":
            row.record["type"] = "outbound" if _box(row) in present else "inbound"
            where = "is" if _box(row) in present else "is not"
            notes.count(f"A delivery whose container {where} in the block is {row.record['type']}", row.record["id"])
