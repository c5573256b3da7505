"""Reads an Open Vessel Definition (OVD), which is JSON with lengths in millimetres."""

import re
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from portapp.files.json_files import parse_json
from portapp.files.notes import Notes
from portapp.files.profiles.outline import HIGHEST_TIER, Outline, Span, full_tier, require_level
from portapp.files.vessel.cargo import Level
from solvers import InputError
from solvers.core.errors import Fault
from solvers.core.schema import Number, Record, Text, Whole
from solvers.quay.ship import Row, Structure

_Bay = Annotated[Whole, Field(ge=1, le=997)]
_ABOVE = 1  # a bay's level; 2 is the hold and 3 a tween deck
_FORWARD, _AFT = 1, 2
_STRUCTURES: dict[str, Structure] = {"BRG": "deckhouse", "SMK": "funnel"}


class _ShipData(Record, extra="ignore"):
    name: Text | None = Field(None, alias="shipName")
    call_sign: Text | None = Field(None, alias="callSign")
    imo: Text | None = Field(None, alias="imoCode")
    ship_class: Text | None = Field(None, alias="shipClass")


class _Slot(Record, extra="ignore"):
    sizes: dict[int, int | dict[str, object] | None] | None = None  # by feet: 0, 1, or the terms on which it fits
    restricted: bool | None = None


class _Length(Record, extra="ignore"):
    lcg: Number | None = None


class _BayLevel(Record, extra="ignore"):
    bay: _Bay = Field(alias="isoBay")
    level: Whole = Field(ge=1, le=3)
    paired: Whole | None = Field(None, ge=0, le=2, alias="pairedBay")
    label: Text | None = Field(None, alias="label40")
    lengths: dict[int, _Length] | None = Field(None, alias="infoByContLength")
    slots: dict[str, _Slot] | None = Field(None, alias="perSlotInfo")


class _Lid(Record, extra="ignore"):
    port: Row = Field(alias="portIsoRow")
    starboard: Row = Field(alias="starboardIsoRow")
    first_bay: _Bay = Field(alias="startIsoBay")
    last_bay: _Bay = Field(alias="endIsoBay")


class _Part(Record, extra="ignore"):
    """It stands forward or aft of a bay, such as `bay-021`, or of another part."""

    id: Text = ""
    type: Text = ""
    beside: Text = Field("", alias="slotRefId")
    side: Whole = Field(_AFT, alias="posRef")


class _Definition(Record, extra="ignore"):
    ship: _ShipData | None = Field(None, alias="shipData")
    bays: tuple[_BayLevel, ...] = Field(alias="baysData")
    lids: tuple[_Lid, ...] | None = Field(None, alias="lidData")
    parts: tuple[_Part, ...] | None = Field(None, alias="vesselPartsData")


def looks_like_ovd(text: str) -> bool:
    """By the name of its schema, or by its list of bays, wherever the order of the fields puts that."""
    return text.lstrip().startswith("{") and bool(re.search(r'"baysData"\s*:|"IOpenVesselDefinition', text))


def read_ovd(text: str, notes: Notes) -> Outline:
    """Errors name the path to the field, such as `baysData[3].isoBay`."""
    definition = _Definition.parse(parse_json(text))
    outline = Outline()
    if ship := definition.ship:
        outline = Outline(ship.name or "", ship.call_sign or "", ship.imo or "", ship.ship_class or "")
    for index, bay in enumerate(definition.bays):
        try:
            _read_bay(bay, outline)
        except InputError as error:
            raise InputError([Fault(("baysData", index, "perSlotInfo"), str(error))]) from None
    for lid in definition.lids or ():
        first, last = sorted((lid.first_bay, lid.last_bay))
        for number in range(first, last + 1, 2):
            outline.covers[number, "deck"].add(Span.of_rows(lid.port, lid.starboard))
    _read_parts(definition.parts or (), outline, notes)
    return outline


def _read_bay(bay: _BayLevel, outline: Outline) -> None:
    level: Level = "deck" if bay.level == _ABOVE else "hold"
    tiers = []
    for position, slot in (bay.slots or {}).items():
        if not re.fullmatch(r"[0-9]{4,5}", position) or int(position[2:]) > HIGHEST_TIER:
            raise InputError(f"a cell must be named by its row and tier, such as 0282 (found {position[:20]!r})")
        tiers.append(int(position[2:]))
        lengths = [feet for feet, accepted in (slot.sizes or {}).items() if accepted not in (0, None)]
        if lengths and not slot.restricted:
            outline.cells[bay.bay, int(position[:2]), full_tier(tiers[-1], level)] = max(lengths) >= 40
    if tiers:
        require_level(max(tiers), max(tiers), level)
    if bay.paired:
        outline.forty_bays[bay.bay, level] = bay.bay - 1 if bay.paired == _FORWARD else bay.bay + 1
    elif bay.label and bay.label.isdecimal() and abs(int(bay.label) - bay.bay) == 1:
        outline.forty_bays[bay.bay, level] = int(bay.label)
    for feet, length in (bay.lengths or {}).items():
        if feet in (20, 40) and length.lcg is not None:
            outline.add_centre(bay.bay, feet, length.lcg / 1000)


def _read_parts(parts: Sequence[_Part], outline: Outline, notes: Notes) -> None:
    by_id = {part.id: part for part in parts if part.id}
    for part in parts:
        if part.type == "CRN":
            notes.count("The ship's own cranes are not planned as obstacles", part.id)
        if part.type not in _STRUCTURES:
            continue
        anchor = part
        for _ in parts:  # and no further, in case they refer to one another in a circle
            anchor = by_id.get(anchor.beside, anchor)
        if match := re.fullmatch(r"bay-([0-9]{1,3})", anchor.beside, re.IGNORECASE):
            outline.structures.append((_STRUCTURES[part.type], int(match[1]), anchor.side != _FORWARD))
        else:
            notes.say(f"The profile's {_STRUCTURES[part.type]} stands beside no bay ({anchor.beside[:40]!r})")
