"""Where the deckhouse and the funnel stand: as a profile says, or else in the long gaps between its bays."""

from collections.abc import Sequence
from itertools import pairwise

from portapp.files.notes import Notes
from portapp.files.profiles.outline import Outline
from solvers.quay.ship import ShipBay, Structure

# Metres between containers. A lashing bridge takes about 2 and a ship's crane 5; a funnel takes 10 or more.
LONG_GAP = 8
_LONGEST_POSITION = 30  # two 40 ft bays that share a 20 ft bay take about 20
_FORE_TO_AFT: tuple[Structure, ...] = ("deckhouse", "funnel")
_SET_THEM = "so set the deckhouse and the funnel if they stand between bays"


def structures_of(outline: Outline, bays: Sequence[ShipBay], notes: Notes) -> dict[int, Structure]:
    """By the index of the bay that each follows. One beyond the first or last bay is in no crane's way."""
    places: dict[int, Structure] = {}
    for structure, number, is_aft in sorted(outline.structures, reverse=True):  # so a deckhouse outranks its funnel
        last_before = sum(bay.numbers[0] <= number if is_aft else bay.numbers[-1] < number for bay in bays) - 1
        if 0 <= last_before < len(bays) - 1:
            places[last_before] = structure
    named = {structure for structure, _, _ in outline.structures}
    unnamed = [structure for structure in _FORE_TO_AFT if structure not in named]
    if unnamed:
        gaps = _long_gaps(outline, bays, Notes() if named else notes)
        longest = sorted(gaps.keys() - places.keys(), key=lambda index: (-gaps[index], index))
        places |= zip(sorted(longest[: len(unnamed)]), unnamed, strict=False)
        for index in sorted(longest[len(unnamed) :]):
            notes.count("Further long gaps, which are not taken for obstacles", f"after bay {bays[index].name}")
    return places


def _long_gaps(outline: Outline, bays: Sequence[ShipBay], notes: Notes) -> dict[int, float]:
    """Only distances count, so it does not matter from where the lengths are measured, or in which direction."""
    extents = {}
    for index, bay in enumerate(bays):
        if ends := [end for number in bay.numbers for end in outline.ends.get(number, ())]:
            extents[index] = min(ends), max(ends)
    if len(bays) < 2:
        return {}
    if len(set(extents.values())) < 2:
        notes.say(f"The profile gives no lengthwise positions (LCG), {_SET_THEM}")
        return {}
    sign = 1 if extents[max(extents)] > extents[min(extents)] else -1
    faulty = [index for index, (low, high) in extents.items() if high - low > _LONGEST_POSITION]
    faulty += [b for a, b in pairwise(extents) if sign * (sum(extents[b]) - sum(extents[a])) <= 0]
    if faulty:
        notes.say(f"The lengthwise positions (LCG) are out of order at bay {bays[faulty[0]].name}, {_SET_THEM}")
        return {}
    for index in sorted(set(range(len(bays))) - extents.keys()):
        notes.count("Bays without a lengthwise position (LCG), beside which no gap is seen", bays[index].name)
    gaps = {
        a: max(extents[a][0] - extents[b][1], extents[b][0] - extents[a][1]) for a, b in pairwise(extents) if b == a + 1
    }
    long_gaps = {index: metres for index, metres in gaps.items() if metres >= LONG_GAP}
    if len(long_gaps) > max(len(_FORE_TO_AFT), len(gaps) / 2) or max(gaps.values(), default=0) < -LONG_GAP / 2:
        notes.say(f"The lengthwise positions (LCG) do not suit the profile's units, {_SET_THEM}")
        return {}
    return long_gaps
