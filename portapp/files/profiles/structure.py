"""From a profile's outline to a ship: its crane positions, with their stacks and covers."""

from collections import defaultdict

from portapp.files.notes import Notes
from portapp.files.profiles.covers import Rows, covers_of
from portapp.files.profiles.gaps import structures_of
from portapp.files.profiles.lid_faults import note_lid_faults
from portapp.files.profiles.outline import Outline, level_of
from portapp.files.vessel.cargo import Level
from portapp.files.vessel.identity import call_sign_of, imo_of
from solvers import InputError
from solvers.quay.ship import Ship, ShipBay, offset_from_centre

_Tiers = dict[int, dict[tuple[Level, int], list[int]]]  # by 20 ft bay, and then by level and row


def ship_of(outline: Outline, file_name: str, notes: Notes) -> Ship:
    """Raises an `InputError` if the outline has no cells."""
    if not outline.cells:
        raise InputError("is a ship's profile without a cell that takes a container")
    forty_bays = _forty_bays(outline, notes)
    tiers = _tiers(outline, forty_bays)
    bays = [_bay(numbers, tiers, outline, notes) for numbers in _positions(set(tiers), set(forty_bays.values()), notes)]
    known = {number for bay in bays for number in bay.numbers}
    for number in sorted({number for number, _ in outline.covers} - known):
        notes.count("Skipped covers of bays without cells", f"{number:02}")
    uncovered = [bay for bay in bays if not bay.covers and any(level_of(stack[2]) == "hold" for stack in bay.stacks)]
    if uncovered and not any(bay.covers for bay in bays):
        notes.say("The profile has no hatch covers, so they are inferred from the stowage unless they are set")
    else:
        for bay in uncovered:
            notes.count("Holds for which the profile has no hatch covers", bay.name)
    for index, structure in structures_of(outline, bays, notes).items():
        bays[index] = bays[index].model_copy(update={"followed_by": structure})
    return Ship.parse(
        {
            "name": outline.name,
            "call_sign": call_sign_of(outline.call_sign),
            "imo": imo_of(outline.imo),
            "ship_class": outline.ship_class[:200],
            "profile": file_name[:200],
            "bays": bays,
        }
    )


def _forty_bays(outline: Outline, notes: Notes) -> dict[tuple[int, Level], int]:
    """For each odd bay and level with cells, the 40 ft bay of which it is a half."""
    levels = sorted({(bay, level_of(tier)) for bay, _, tier in outline.cells})
    long = {(bay, level_of(tier)) for (bay, _, tier), takes_forty in outline.cells.items() if takes_forty}
    stated = {key: outline.forty_bays[key] for key in levels if key[0] % 2 and outline.forty_bays.get(key, 0) > 0}
    stated |= {(bay, level): bay for bay, level in levels if bay % 2 == 0}
    evens = set(stated.values())
    for bay, level in levels:
        if (bay, level) in stated:
            continue
        usual = bay + 1 if bay % 4 == 1 else bay - 1
        if beside := evens & {bay - 1, bay + 1}:
            stated[bay, level] = min(beside)
        elif (bay, level) in long or not outline.forty_bays:
            free = [even for even in (usual, 2 * bay - usual) if even and not evens & {even - 2, even + 2}]
            stated[bay, level] = free[0] if free else usual
            evens.add(stated[bay, level])
            notes.count("40 ft bays that the profile does not pair, and that are assumed", f"{stated[bay, level]:02}")
    return stated


def _tiers(outline: Outline, forty_bays: dict[tuple[int, Level], int]) -> _Tiers:
    """A profile lists a 40 ft cell in only one of the two 20 ft bays that it fills."""
    tiers: _Tiers = defaultdict(lambda: defaultdict(list))
    for (bay, row, tier), takes_forty in outline.cells.items():
        level = level_of(tier)
        halves = [bay]
        if takes_forty or bay % 2 == 0:
            halves = [forty_bays[bay, level] - 1, forty_bays[bay, level] + 1]
        for half in halves:
            tiers[half][level, row].append(tier)
    return dict(tiers)


def _positions(odds: set[int], evens: set[int], notes: Notes) -> list[list[int]]:
    positions: list[list[int]] = []
    for even in sorted(evens):
        if positions and positions[-1][-1] == even - 1:
            # As where deck and hold pair differently. A crane's margin cannot tell the two apart.
            if len(positions[-1]) == 3:
                positions[-1] += [even, even + 1]
                notes.count("40 ft bays that overlap, taken as one crane position", _name(positions[-1]))
            else:
                positions.append([even, even + 1])
        else:
            positions.append([even - 1, even, even + 1])
    paired = {number for numbers in positions for number in numbers}
    return sorted(positions + [[odd] for odd in odds - paired])


def _name(numbers: list[int]) -> str:
    return "/".join(f"{number:02}" for number in numbers if number % 2 == 0 or len(numbers) == 1)


def _rows(numbers: list[int], tiers: _Tiers) -> Rows:
    stacks = [stack for number in numbers for stack in tiers.get(number, {})]
    return Rows(*({offset_from_centre(row) for level, row in stacks if level == its} for its in ("hold", "deck")))


def _bay(numbers: list[int], tiers: _Tiers, outline: Outline, notes: Notes) -> ShipBay:
    stacks = [
        (number, row, min(used), max(used)) for number in numbers for (_, row), used in tiers.get(number, {}).items()
    ]
    stacks.sort(key=lambda stack: (stack[0], offset_from_centre(stack[1]), stack[2]))
    rows = _rows(numbers, tiers)
    for number in numbers:
        note_lid_faults(number, outline, _rows([number] if number % 2 else numbers, tiers), rows.width, notes)
    spans = [(outline.covers.get((n, "hold"), ()), outline.covers.get((n, "deck"), ())) for n in numbers]
    try:
        return ShipBay.parse(
            {"name": _name(numbers), "numbers": numbers, "stacks": stacks, "covers": covers_of(spans, rows)}
        )
    except InputError as error:
        raise InputError(f"bay {_name(numbers)}: {error}") from None
