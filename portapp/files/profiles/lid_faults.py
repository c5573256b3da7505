"""What is amiss with the covers that a profile gives for one 20 ft bay."""

from collections.abc import Collection, Iterable
from itertools import combinations

from portapp.files.notes import Notes
from portapp.files.profiles.covers import Rows
from portapp.files.profiles.outline import Outline, Span
from solvers.quay.ship import row_at

_CHECK = "check these bays' covers against the ship's own plan"
_NUMBER = f"The profile has not as many covers on deck as over the hold, so {_CHECK}"
_OVERLAP = f"The profile's covers overlap, so that a row under two has both lifted; {_CHECK}"
_UNCOVERED = f"The profile's covers leave out rows, which get the nearest cover or the other level's; {_CHECK}"
_OUTSIDE = f"The profile's covers reach rows that their bay lacks, and are cut off at its side; {_CHECK}"


def note_lid_faults(bay: int, outline: Outline, rows: Rows, width: Span, notes: Notes) -> None:
    """`rows` are the 20 ft bay's own, and `width` is that of its crane position."""
    hold, deck = (sorted(outline.covers.get((bay, level), ())) for level in ("hold", "deck"))
    if not (rows.hold and (hold or deck)):
        return

    def note(text: str, span: Span, more: str = "") -> None:
        notes.count(text, f"bay {bay:02} rows {row_at(span.port):02} to {row_at(span.starboard):02}{more}")

    # Many profiles list every cover on one level only.
    if len(hold) != len(deck) and len({level for _, level in outline.covers}) > 1:
        more, fewer = sorted((hold, deck), key=len, reverse=True)
        odd = [span for span in more if not any(map(span.overlaps, fewer))] or more
        note(_NUMBER, Span(odd[0].port, odd[-1].starboard), f", {len(deck)} and {len(hold)}")
    for span in (*hold, *deck):
        if span.joined(width) != width:
            note(_OUTSIDE, span)
    for spans, may_share in ((hold, 0), (deck, 1)):  # a deck stack may stand on two covers
        for first, second in combinations(spans if hold and deck else _each_once(spans), 2):
            shared = Span(second.port, min(first.starboard, second.starboard))
            if shared.starboard - shared.port >= may_share:
                note(_OVERLAP, shared)
    # Deck rows outside the hold may stand on pedestals.
    over_hold = [row for row in rows.deck if row in rows.hold]
    for span in sorted({*_left_out(rows.hold, hold or deck), *_left_out(over_hold, deck or hold)}):
        note(_UNCOVERED, span)


def _each_once(spans: Collection[Span]) -> list[Span]:
    """In a single list, the only span inside another is the same cover's hold rows."""
    inside = [[span for span in spans if span != outer and span.joined(outer) == outer] for outer in spans]
    return [span for span in spans if [span] not in inside]


def _left_out(rows: Iterable[int], spans: Collection[Span]) -> list[Span]:
    """The runs of rows that lie in none of the spans."""
    runs: list[Span] = []
    in_run = False
    for row in (Span(row, row) for row in sorted(rows)):
        was_in_run, in_run = in_run, not any(map(row.overlaps, spans))
        if in_run:
            runs.append(runs.pop().joined(row) if was_in_run else row)
    return runs
