"""Reads a STAF profile."""

import re
from collections import defaultdict
from collections.abc import Iterator

from portapp.files.notes import Notes
from portapp.files.profiles.outline import FOOT, HIGHEST_TIER, Outline, Span, full_tier, require_level
from portapp.files.profiles.staf_sections import Line, Section, read_sections
from portapp.files.vessel.cargo import Level
from solvers import InputError

_METRES = {"": 1.0, "METRIC": 1.0, "BRITISH": FOOT, "IMPERIAL": FOOT, "ENGLISH": FOOT, "FEET": FOOT}
_SECTIONS = ("SHIP", "SECTION", "STACK", "TIER", "SLOT", "LID", "END")
_USUAL_ORDER = ["BAY", "STACK", "TIER"]


def read_staf(text: str, notes: Notes) -> Outline:
    """Only `*STACK` is needed. What is missing with another section is said in the notes."""
    found = read_sections(text, notes)
    for name in sorted(found.keys() - _SECTIONS):
        notes.count("Skipped sections that STAF does not have", f"*{name}")
    sections = {name: found.get(name, Section(name, 0)) for name in _SECTIONS}
    if not sections["STACK"].lines:
        cause = "has no lines under *STACK" if "END" in found else "is cut off before the lines of *STACK"
        raise InputError(f"is a STAF profile that {cause}, which give the ship's cells")
    ship = next(iter(sections["SHIP"].lines), Line(0, "SHIP", {}))
    metres = _METRES[ship.choice("UNITS", *_METRES)]
    outline = Outline(ship_class=ship.text("CLASS"))
    bays = sections["SECTION"].require("STAF BAY", "LEVEL")
    stacks = sections["STACK"].require("STAF BAY", "LEVEL", "ISO STACK", "TOP TIER", "BOTTOM TIER")
    _read_stacks(stacks, outline, notes)
    _read_slots(sections["SLOT"].require("SLOT"), ship, outline, notes)
    _read_pairs(bays, stacks, outline)
    if ship.choice("LCG IN USE", "Y", "N", "") != "N":
        if not ship.text("UNITS"):
            notes.say("The profile names no units, so its lengths are read as metres")
        _read_centres([*bays, *stacks], metres, outline)
    for line in sections["LID"].require("STAF BAY", "LEVEL", "PORT ISO STACK", "STBD ISO STACK"):
        span = Span.of_rows(line.whole("PORT ISO STACK", 0, 99), line.whole("STBD ISO STACK", 0, 99))
        if line.text("LEVEL") == "T":
            notes.count("Skipped covers of a tween deck", f"line {line.number}")
        else:
            outline.covers[_bay_and_level(line)].add(span)
    if "END" not in found:
        if list(found)[-1] == "STACK" and set(map(_bay_and_level, bays)) - set(map(_bay_and_level, stacks)):
            raise stacks[-1].fault("the file is cut off")
        notes.say("The closing *END is missing, so covers may have been cut off")
    return outline


def _bay_and_level(line: Line) -> tuple[int, Level]:
    """A tween deck (T) is part of the hold."""
    return line.whole("STAF BAY", 1, 997), "deck" if line.choice("LEVEL", "A", "B", "T") == "A" else "hold"


def _lengths(line: Line) -> list[int] | None:
    """The lengths in feet that a stack or cell takes, or None if its line does not say."""
    answers = {
        int(column[8:]): line.choice(column, "Y", "N", "")
        for column in line.fields
        if column.startswith("ACCEPTS ") and column[8:].isdecimal()
    }
    return [feet for feet, answer in answers.items() if answer == "Y"] if any(answers.values()) else None


def _read_stacks(lines: list[Line], outline: Outline, notes: Notes) -> None:
    for line in lines:
        bay, level = _bay_and_level(line)
        row = line.whole("ISO STACK", 0, 99)
        if all(line.fields.get(column) in ("-", "%") for column in ("BOTTOM TIER", "TOP TIER")):
            notes.count("Skipped stacks without tiers", f"line {line.number}")
            continue
        bottom = line.whole("BOTTOM TIER", 0, HIGHEST_TIER)
        top = full_tier(line.whole("TOP TIER", 0, HIGHEST_TIER), level)
        if top < bottom:
            raise line.fault(f"the top tier {top:02} is below the bottom tier {bottom:02}")
        try:
            require_level(bottom, top, level)
        except InputError as error:
            raise line.fault(str(error)) from None
        lengths = _lengths(line)
        if lengths != []:
            for tier in {*range(bottom, top, 2), top}:
                outline.cells[bay, row, tier] = max(lengths or [20]) >= 40


def _read_slots(lines: list[Line], ship: Line, outline: Outline, notes: Notes) -> None:
    """A slot's line gives the lengths for one cell, in place of its stack's."""
    order = re.findall(r"[A-Z]+", ship.text("POSITION FORMAT").replace("ROW", "STACK")) or _USUAL_ORDER
    if lines and sorted(order) != _USUAL_ORDER:
        raise ship.fault(
            f"POSITION FORMAT must be such as BAY-STACK-TIER (found {ship.text('POSITION FORMAT')[:30]!r})"
        )
    in_stacks = set(outline.cells)
    bays = {bay for bay, _, _ in in_stacks}
    for line in lines:
        lengths = _lengths(line)
        for slot in line.text("SLOT").split() or [""]:
            if not re.fullmatch(r"[0-9]{3,8}", slot):
                raise line.fault(f"SLOT must be the digits of {'-'.join(order)} (found {slot[:20]!r})")
            readings = [cell for cell in _readings(slot, order) if cell[0] in bays and cell[2] <= HIGHEST_TIER]
            if not readings:
                notes.count("Skipped slots in a bay without stacks", f"line {line.number}")
            elif lengths is not None:
                bay, row, tier = readings[0]
                cell = next((cell for cell in [*readings, (bay, row, tier + 100)] if cell in in_stacks), readings[0])
                if lengths:
                    outline.cells[cell] = max(lengths) >= 40
                else:
                    outline.cells.pop(cell, None)


def _readings(slot: str, order: list[str]) -> Iterator[tuple[int, int, int]]:
    """A seventh digit may be the bay's or the tier's."""
    digits = slot.zfill(6)
    for bay_width, tier_width in ((2, 2), (3, 2), (2, 3), (3, 3)):
        widths = {"BAY": bay_width, "STACK": 2, "TIER": tier_width}
        if match := re.fullmatch("".join(f"(?P<{part}>.{{{widths[part]}}})" for part in order), digits):
            yield int(match["BAY"]), int(match["STACK"]), int(match["TIER"])


def _read_pairs(bays: list[Line], stacks: list[Line], outline: Outline) -> None:
    """PAIRED BAY goes before a stack's 40 ft number, which goes before a name that the line may have made up."""
    numbers = [(line, line.text("40 NAME")) for line in bays]
    numbers += [(line, line.text("40 ISO STK")[:-2]) for line in stacks]
    for line, number in numbers:
        bay, level = _bay_and_level(line)
        if re.fullmatch(r"[0-9]{1,3}", number) and abs(int(number) - bay) == 1:
            outline.forty_bays[bay, level] = int(number)
    for line in bays:
        bay, level = _bay_and_level(line)
        paired = line.choice("PAIRED BAY", "A", "F", "N", "")
        if paired in ("A", "F"):
            outline.forty_bays[bay, level] = bay + 1 if paired == "A" else bay - 1


def _read_centres(lines: list[Line], metres: float, outline: Outline) -> None:
    centres = defaultdict(set)
    for line in lines:
        for feet in (20, 40):
            centre = line.length(f"LCG {feet}")
            if centre is not None:
                centres[_bay_and_level(line)[0], feet].add(centre)
    for (bay, feet), values in centres.items():
        for centre in values:
            outline.add_centre(bay, feet, centre * metres)
