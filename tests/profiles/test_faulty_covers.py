"""A profile whose covers are wrong is read on the safe side, with a warning."""

from itertools import product

import pytest

from solvers.quay.ship import Cover
from tests.profiles.hulls import HULL, ovd, read, staf

WIDE = HULL._replace(
    hold_rows=(10, 8, 6, 4, 2, 1, 3, 5, 7, 9),
    deck_rows=(12, 10, 8, 6, 4, 2, 1, 3, 5, 7, 9, 11),
    hold_lids=((10, 6), (4, 3), (5, 9)),
    deck_lids=((12, 6), (4, 3), (5, 11)),
)
TRUE_COVERS = [Cover(hold=hold, deck=deck) for hold, deck in zip(WIDE.hold_lids, WIDE.deck_lids, strict=True)]


def without(lids, index):
    return tuple(lid for k, lid in enumerate(lids) if k != index)


def assert_all_deck_cargo_is_found(ship):
    for true in TRUE_COVERS:
        for row in filter(true.closes, WIDE.hold_rows):
            lifted = [cover for cover in ship.bays[0].covers if cover.closes(row)]
            assert all(any(cover.carries(each) for cover in lifted) for each in filter(true.carries, WIDE.deck_rows))


@pytest.mark.parametrize(("hold", "deck"), [(a, b) for a, b in product((None, 0, 1, 2), repeat=2) if a != b])
def test_a_lid_that_one_level_lacks_is_taken_from_the_other(tmp_path, hold, deck):
    hull = WIDE._replace(hold_lids=without(WIDE.hold_lids, hold), deck_lids=without(WIDE.deck_lids, deck))
    ship, notes = read(tmp_path, staf(hull))
    assert_all_deck_cargo_is_found(ship)
    assert [cover.hold for cover in ship.bays[0].covers] == list(WIDE.hold_lids)
    assert "leave out rows" in notes
    assert ("not as many covers" in notes) == (None in (hold, deck))


@pytest.mark.parametrize(
    ("first_lid", "fault", "place"),
    [
        ((10, 9), "overlap", "bay 01 rows 04 to 03"),
        ((98, 6), "rows that their bay lacks", "bay 01 rows 98 to 06"),
        ((10, 10), "leave out rows", "bay 01 rows 08 to 06"),
    ],
)
def test_a_wrong_edge_is_named(tmp_path, first_lid, fault, place):
    ship, notes = read(tmp_path, staf(WIDE._replace(hold_lids=(first_lid, *WIDE.hold_lids[1:]))))
    assert_all_deck_cargo_is_found(ship)
    assert fault in notes and place in notes
    assert all(row <= 12 for cover in ship.bays[0].covers for row in (*cover.hold, *cover.deck))


@pytest.mark.parametrize("form", [staf, ovd])
def test_a_cover_that_is_missing_altogether_goes_to_its_neighbour(tmp_path, form):
    ship, notes = read(tmp_path, form(WIDE._replace(hold_lids=WIDE.hold_lids[1:], deck_lids=WIDE.deck_lids[1:])))
    assert_all_deck_cargo_is_found(ship)
    assert "bay 01 rows 10 to 06" in notes


def test_pedestals_and_a_stack_on_two_covers_are_no_faults(tmp_path):
    assert read(tmp_path, staf(WIDE._replace(deck_lids=((10, 4), (4, 3), (5, 9)))))[1] == ""
