"""From the spans that a profile gives for each 20 ft bay and level to the covers of a crane position."""

from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from portapp.files.profiles.outline import Span
from solvers.quay.ship import Cover, row_at


class Rows(NamedTuple):
    """The rows that a crane position has, by their offsets from the centre line."""

    hold: Collection[int]
    deck: Collection[int]

    @property
    def width(self) -> Span:
        """From the outermost row on one side to that on the other."""
        rows = [*self.hold, *self.deck]
        return Span(min(rows, default=0), max(rows, default=0))


class _Panel(NamedTuple):
    hold: Span
    deck: Span

    def joined(self, other: "_Panel") -> "_Panel":
        return _Panel(self.hold.joined(other.hold), self.deck.joined(other.deck))


def covers_of(bays: Iterable[tuple[Collection[Span], Collection[Span]]], rows: Rows) -> tuple[Cover, ...]:
    """`bays` has the hold's and the deck's spans for each 20 ft bay. Every row of the hold gets a cover.

    Where the two bays differ about a cover it has the rows of both, so that nothing in its way is missed.
    """
    bays = [(_within(hold, rows.width), _within(deck, rows.width)) for hold, deck in bays]
    halves = [panels for hold, deck in bays if (panels := _panels(hold, deck, rows))]
    if not (halves and rows.hold):
        return ()
    if len(set(map(len, halves))) == 1 and all(_are_one_cover(panels) for panels in zip(*halves, strict=True)):
        merged = [reduce(_Panel.joined, panels) for panels in zip(*halves, strict=True)]
    else:
        merged = _without_overlaps(panel for panels in halves for panel in panels)
    holds = reaching([panel.hold for panel in merged], rows.hold)
    lids = [span for _, deck in bays for span in deck]
    widest = reaching(holds, rows.deck)
    decks = [_carried(*each, lids) for each in zip(merged, holds, widest, strict=True)]
    return tuple(map(cover_over, holds, decks))


def cover_over(hold: Span, deck: Span) -> Cover:
    """The cover with these rows under it and on it."""
    return Cover(hold=(row_at(hold.port), row_at(hold.starboard)), deck=(row_at(deck.port), row_at(deck.starboard)))


def reaching(spans: Sequence[Span], rows: Iterable[int]) -> list[Span]:
    """The spans, widened so that each row lies in the nearest. A row midway between two lies in both."""
    widened = list(spans)
    for row in rows:
        distances = [max(span.port - row, row - span.starboard, 0) for span in spans]
        for index, distance in enumerate(distances):
            if distance == min(distances):
                widened[index] = widened[index].joined(Span(row, row))
    return widened


def _within(spans: Iterable[Span], width: Span) -> set[Span]:
    return {
        Span(max(span.port, width.port), min(span.starboard, width.starboard)) for span in spans if span.overlaps(width)
    }


def _carried(panel: _Panel, hold: Span, widest: Span, lids: Collection[Span]) -> Span:
    """The deck rows over all its hold rows. For a row that it took over, that row's lid too, or else its `widest`."""
    deck = panel.deck.joined(hold)
    for row in (Span(offset, offset) for offset in range(hold.port, hold.starboard + 1)):
        if not panel.hold.overlaps(row):
            deck = reduce(Span.joined, [*filter(row.overlaps, lids)] or [widest], deck)
    return deck


def _panels(hold: Collection[Span], deck: Collection[Span], rows: Rows) -> list[_Panel]:
    """Deck and hold are matched by their order across the ship, since ids and joins are unreliable."""
    if hold and len(hold) == len(deck) and all(map(Span.overlaps, sorted(hold), sorted(deck))):
        return list(map(_Panel, sorted(hold), sorted(deck)))
    if hold and deck:
        return _matched_by_rows(_widest(hold), deck, rows)
    if hold:
        return list(map(_Panel, _widest(hold), reaching(_widest(hold), rows.deck)))
    panels = []
    for span in _widest(deck):
        if under := [row for row in rows.hold if span.port <= row <= span.starboard]:
            panels.append(_Panel(Span(min(under), max(under)), span))
    return panels


def _matched_by_rows(hold: Sequence[Span], deck: Collection[Span], rows: Rows) -> list[_Panel]:
    """Where a level lacks a lid, the other level's stands in for it."""
    alone = [lid for lid in deck if not any(map(lid.overlaps, hold))]
    spans = sorted([*hold, *(panel.hold for panel in _panels((), alone, rows))])
    beside_hold = [row for lid in alone if not any(map(lid.overlaps, spans)) for row in lid]
    panels = []
    for span, least, most in zip(spans, reaching(spans, beside_hold), reaching(spans, rows.deck), strict=True):
        panels.append(_Panel(span, reduce(Span.joined, [*filter(span.overlaps, deck)] or [most], least)))
    return panels


def _widest(spans: Collection[Span]) -> list[Span]:
    """A span inside another is the same cover, listed once for the hold and once for the deck."""
    return sorted(span for span in spans if not any(other != span and other.joined(span) == other for other in spans))


def _are_one_cover(panels: Sequence[_Panel]) -> bool:
    return all(panel.hold.overlaps(panels[0].hold) for panel in panels)


def _without_overlaps(panels: Iterable[_Panel]) -> list[_Panel]:
    merged: list[_Panel] = []
    for panel in sorted(panels):
        if merged and merged[-1].hold.overlaps(panel.hold):
            merged[-1] = merged[-1].joined(panel)
        else:
            merged.append(panel)
    return merged
