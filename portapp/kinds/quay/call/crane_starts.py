"""How many cranes a ship gets, and where they start."""

from collections.abc import Collection

from portapp.files.notes import Notes
from portapp.kinds.quay.call.options import ImportOptions
from solvers import InputError
from solvers.quay.generate import spread_cranes


def crane_starts(positions: int, obstacles: Collection[int], options: ImportOptions, notes: Notes) -> list[int]:
    """Spread along the ship, and never at an obstacle. Unless `cranes` was set, a small ship gets as many as fit."""
    spacing = options.margin + 1
    free = [position for position in range(1, positions + 1) if position not in obstacles]
    packed = free[:1]
    for position in free:
        if position >= packed[-1] + spacing:
            packed.append(position)
    starts = spread_cranes(positions, _crane_count(len(packed), len(free), options, notes), options.margin)
    if not any(start in obstacles for start in starts):
        return starts
    # Each steps aft until it is clear, and those that then lack room step forward again.
    for k, start in enumerate(starts):
        lowest = max(start, starts[k - 1] + spacing) if k else start
        starts[k] = next((position for position in free if position >= lowest), lowest)
    highest = positions
    for k in reversed(range(len(starts))):
        starts[k] = max(position for position in free if position <= min(starts[k], highest))
        highest = starts[k] - spacing
    return starts


def _crane_count(most: int, bays: int, options: ImportOptions, notes: Notes) -> int:
    if options.cranes <= most:
        return options.cranes
    reason = (
        f"{options.cranes} cranes are too many for this ship: with a safety margin of {options.margin} they need "
        f"{(options.cranes - 1) * (options.margin + 1) + 1} bays, and it has {bays}"
    )
    if "cranes" in options.model_fields_set:
        raise InputError(f"{reason}. Use at most {most}.")
    notes.say(f"{reason}, so it gets {most}")
    return most
