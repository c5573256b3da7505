"""Which hatch covers a bay's work needs."""

from collections.abc import Collection

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Cell
from solvers.quay.ship import Cover, ShipBay, offset_from_centre, row_at

_ALL_ROWS = range(100)
_BESIDE = (
    "Bays in which deck cargo stays beside a cover that is inferred from the stowage, and may stand on it "
    "(the ship's profile would tell)"
)


def known_covers(bay: ShipBay, hold_rows: Collection[int]) -> list[Cover]:
    """Those of the ship's covers that lie over these rows. A row of −1 is not known, and may be under any."""
    return [cover for cover in bay.covers if -1 in hold_rows or any(map(cover.closes, hold_rows))]


def rows_to_clear(bay: ShipBay, hold_rows: Collection[int]) -> set[int]:
    """The deck rows on which nothing may stand while these rows of the hold are worked."""
    if -1 in hold_rows and not bay.covers:
        return set(_ALL_ROWS)
    covers = known_covers(bay, hold_rows)
    carried = {row_at(offset) for cover in covers for offset in _offsets(cover.deck)}
    return carried.union(_under_no_cover(covers, hold_rows))


def covers_to_open(bay: ShipBay, hold_rows: Collection[int], staying: Collection[Cell], notes: Notes) -> list[Cover]:
    """From port to starboard; none if the whole bay is opened in one move. `staying` are the bay's cells that stay."""
    deck_rows = {cell.row for cell in staying if cell.level == "deck"}
    if not bay.covers and (not deck_rows or -1 in hold_rows):
        return []
    covers = known_covers(bay, hold_rows)
    if -1 in hold_rows:
        notes.count("Bays in which every cover is lifted, since the rows to be worked are not known", bay.name)
    rows = _under_no_cover(covers, hold_rows)
    if rows and bay.covers:
        notes.count(
            "Bays with work in hold rows that none of the ship's covers closes, so that one is inferred", bay.name
        )
    edges = set(map(offset_from_centre, deck_rows)).union(*(_offsets(cover.hold) for cover in bay.covers))
    inferred = _inferred_covers(sorted(map(offset_from_centre, rows)), edges)
    has_centre_row = 0 in deck_rows or 0 in hold_rows or any(cell.row == 0 for cell in staying)
    if any(not deck_rows.isdisjoint(_rows_beside(cover, has_centre_row)) for cover in inferred):
        notes.count(_BESIDE, bay.name)
    return sorted(covers + inferred, key=lambda cover: offset_from_centre(cover.hold[0]))


def _under_no_cover(covers: Collection[Cover], hold_rows: Collection[int]) -> list[int]:
    return [row for row in hold_rows if row >= 0 and not any(cover.closes(row) for cover in covers)]


def _inferred_covers(worked: list[int], edges: Collection[int]) -> list[Cover]:
    """Runs of worked rows, joined across rows that show no edge. Both are given as offsets from the centre."""
    runs: list[list[int]] = []
    for offset in worked:
        if runs and not any(between in edges for between in range(runs[-1][-1] + 1, offset)):
            runs[-1].append(offset)
        else:
            runs.append([offset])
    spans = [(row_at(run[0]), row_at(run[-1])) for run in runs]
    return [Cover(hold=rows, deck=rows, inferred=True) for rows in spans]


def _rows_beside(cover: Cover, has_centre_row: bool) -> list[int]:
    offsets = _offsets(cover.deck)
    port, starboard = offsets.start - 1, offsets.stop
    return [row_at(port or (0 if has_centre_row else -1)), row_at(starboard or (0 if has_centre_row else 1))]


def _offsets(rows: tuple[int, int]) -> range:
    return range(offset_from_centre(rows[0]), offset_from_centre(rows[1]) + 1)
