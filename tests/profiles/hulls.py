"""A small ship, written as STAF and as OVD have it, and calls of that ship."""

import json
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.profiles.reading import read_profile
from tests.vessel.ships import Unit, plan

TDT = "TDT+20+1+++:172:20+++C:103::MØN"


class Hull(NamedTuple):
    """Each 40 ft bay has three hold rows and four deck rows to a side, and two covers."""

    centres: tuple = ((2, 100.0), (6, 85.5), (10, 71.0), (14, 45.0), (18, 30.5))  # metres from the stern
    hold_rows: tuple = (6, 4, 2, 1, 3, 5)
    deck_rows: tuple = (8, 6, 4, 2, 1, 3, 5, 7)
    hold_tiers: tuple = (2, 8)
    deck_tiers: tuple = (82, 88)
    hold_lids: tuple = ((6, 2), (1, 5))
    deck_lids: tuple = ((8, 2), (1, 7))

    def levels(self):
        """The fore bay of each pair holds the 40 ft cells."""
        for even, centre in self.centres:
            for bay, is_fore in ((even - 1, True), (even + 1, False)):
                yield bay, is_fore, centre, "A", self.deck_rows, self.deck_tiers, self.deck_lids
                yield bay, is_fore, centre, "B", self.hold_rows, self.hold_tiers, self.hold_lids


HULL = Hull()


def staf(hull=HULL, units="METRIC", scale=1.0, slots=(), order="BAY-STACK-TIER"):
    bays, stacks, lids = [], [], []
    for bay, is_fore, centre, level, rows, (bottom, top), spans in hull.levels():
        twenty, forty = (f"{metres * scale:.2f}" for metres in (centre + (3.07 if is_fore else -3.07), centre))
        bays.append(f"{bay:02} {level} {twenty} {forty if is_fore else '-'} {'A' if is_fore else 'F'}")
        stacks += [f"{bay:02} {level} {row:02} {top:02} {bottom:02} Y {'Y' if is_fore else 'N'}" for row in rows]
        lids += [f"X {bay:02} {level} {port:02} {starboard:02}" for port, starboard in spans]
    sections = {
        "SHIP": ("CLASS,UNITS,LCG IN USE,POSITION FORMAT", [f"TERN {units} Y {order}"]),
        "SECTION": ("STAF BAY,LEVEL,LCG 20,LCG 40,PAIRED BAY", bays),
        "STACK": ("STAF BAY,LEVEL,ISO STACK,TOP TIER,BOTTOM TIER,ACCEPTS 20,ACCEPTS 40", stacks),
        "SLOT": ("SLOT,ACCEPTS 20,ACCEPTS 40", slots),
        "LID": ("LID ID,STAF BAY,LEVEL,PORT ISO STACK,STBD ISO STACK", lids),
    }
    lines = []
    for name, (header, rows) in sections.items():
        lines += [f"*{name}", "**" + header.replace(",", "\t"), *(row.replace(" ", "\t") for row in rows)]
    return "\n".join([*lines, "*END", ""])


def ovd_data(hull=HULL, parts=(), **ship):
    bays = []
    for bay, is_fore, centre, level, rows, (bottom, top), _ in hull.levels():
        sizes = {"20": 1, "40": 1} if is_fore else {"20": 1}
        lengths = {"20": {"lcg": 1000 * centre + (3070 if is_fore else -3070)}}
        bays.append(
            {
                "isoBay": f"{bay:03}",
                "level": 1 if level == "A" else 2,
                "pairedBay": 2 if is_fore else 1,
                "infoByContLength": lengths | ({"40": {"lcg": 1000 * centre}} if is_fore else {}),
                "perSlotInfo": {f"{r:02}{t:02}": {"sizes": sizes} for r in rows for t in range(bottom, top + 1, 2)},
            }
        )
    lids = [
        {"portIsoRow": f"{a:02}", "starboardIsoRow": f"{b:02}", "startIsoBay": even - 1, "endIsoBay": even + 1}
        for even, _ in hull.centres
        for a, b in hull.deck_lids
    ]
    return {"shipData": {"shipClass": "TERN", **ship}, "baysData": bays, "lidData": lids, "vesselPartsData": parts}


def ovd(hull=HULL, parts=(), **ship):
    return json.dumps(ovd_data(hull, parts, **ship))


def written(folder, content, name="profile.txt"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


def read(folder, content):
    """The ship, and the notes as one text."""
    notes = Notes()
    return read_profile(written(folder, content), notes), "\n".join(notes.lines())


def structures(ship):
    return {bay.followed_by: bay.name for bay in ship.bays if bay.followed_by}


def cargo(cells=("0060182", "0060102", "0140282"), name="GREY TERN", call_sign="ZQ9X1"):
    """An arrival plan whose containers are all discharged."""
    units = [
        Unit(cell, f"PAPU{number:07}", size="22G1" if int(cell[:3]) % 2 else "45G1")
        for number, cell in enumerate(cells, 1)
    ]
    return plan(units).replace(TDT, f"TDT+20+1+++:172:20+++{call_sign}:103::{name}")
