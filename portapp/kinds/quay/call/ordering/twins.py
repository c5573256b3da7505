"""Which containers are lifted in pairs."""

from collections import defaultdict
from collections.abc import Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.sizes import height_in_inches, length_in_feet
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ordering.lift import Lift, is_out_of_gauge

_SINGLY = "Pairs of 20 ft containers that are lifted singly for want of a weight (--set twin_unweighed=true twins them)"
_NO_CELLS = "Twin lift needs cells, to tell which containers stand end to end. Those without are lifted singly"
_UNWEIGHED = "Twin lifts with a missing weight, which may be over the twin weight limit"


def lifts_of(moves: Sequence[Move], options: ImportOptions, notes: Notes) -> list[Lift]:
    """The lifts for moves in one bay and direction."""
    if not options.twin_lift:
        return [Lift.single(move) for move in moves]
    lifts = [Lift.single(move) for move in moves if move.cell.row < 0]
    if any(move.cell.row < 0 and length_in_feet(move.box.size) in (20, None) for move in moves):
        notes.say(_NO_CELLS)
    end_to_end = defaultdict(list)
    for move in moves:
        if move.cell.row >= 0:
            end_to_end[move.cell.tier, move.cell.row].append(move)
    for place in sorted(end_to_end):
        pair = sorted(end_to_end[place], key=lambda move: move.cell.bay)
        if len(pair) == 2 and _fit_together(pair[0], pair[1], options) and _weigh_right(pair, options, notes):
            lifts.append(Lift(tuple(pair), pair[0].cell._replace(bay=pair[0].cell.bay + 1), "twin"))
        else:
            lifts += map(Lift.single, pair)
    return lifts


def _fit_together(fore: Move, aft: Move, options: ImportOptions) -> bool:
    if not (fore.cell.bay % 2 and aft.cell.bay == fore.cell.bay + 2 and fore.type == aft.type):
        return False
    for box in (fore.box, aft.box):
        if length_in_feet(box.size) not in (20, None) or is_out_of_gauge(box) or box.bundled:
            return False
        if box.hazards and not options.twin_dangerous:
            return False
    return height_in_inches(fore.box.size) == height_in_inches(aft.box.size)


def _weigh_right(pair: Sequence[Move], options: ImportOptions, notes: Notes) -> bool:
    fore, aft = (max(0, round(move.box.kilograms or 0)) for move in pair)
    if fore + aft > round(1000 * options.twin_limit):
        return False
    if fore and aft:
        return abs(fore - aft) <= round(1000 * options.twin_difference)
    notes.count(_UNWEIGHED if options.twin_unweighed else _SINGLY, " and ".join(str(move.cell) for move in pair))
    return options.twin_unweighed
