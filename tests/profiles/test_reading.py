"""STAF and OVD profiles, as they come and as they go wrong."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portapp.files.notes import Notes
from portapp.files.profiles.reading import is_profile, parse_profile
from solvers import InputError
from solvers.quay.ship import Cover
from tests.profiles.hulls import HULL, Hull, cargo, ovd, ovd_data, read, staf, structures, written

STAF = staf()
TWO_GAPS = Hull(centres=((2, 120), (6, 94), (10, 79.5), (14, 45), (18, 30.5)))


def without(text, section):
    return re.sub(rf"\*{section}\n\*\*[^*]*", "", text)


def with_columns_reversed(text):
    def reverse(line):
        if line.startswith("**"):
            return "**" + reverse(line[2:])
        return "\t".join(reversed(line.split("\t")))

    return "\n".join(map(reverse, text.split("\n")))


def spans(bay):
    return [(cover.hold, cover.deck) for cover in bay.covers]


def test_a_staf_gives_positions_stacks_covers_and_the_deckhouse(tmp_path):
    ship, notes = read(tmp_path, STAF)
    assert [(bay.name, bay.numbers) for bay in ship.bays][:2] == [("02", (1, 2, 3)), ("06", (5, 6, 7))]
    assert (len(ship.bays), ship.ship_class, ship.profile, notes) == (5, "TERN", "profile.txt", "")
    assert ship.bays[0].covers == (Cover(hold=(6, 2), deck=(8, 2)), Cover(hold=(1, 5), deck=(1, 7)))
    assert len(ship.bays[0].stacks) == 2 * (6 + 8)
    assert {(1, 6, 2, 8), (3, 7, 82, 88)} <= set(ship.bays[0].stacks)
    assert structures(ship) == {"deckhouse": "10"}


FORMS = {
    "OVD": ovd(),
    "OVD in UTF-16": ovd().encode("utf-16"),
    "OVD with its bays last": json.dumps({"note": "x" * 9000} | ovd_data()),
    "OVD with numbers as text": re.sub(r": ([\d.]+)", r': "\1"', ovd()),
    "OVD with each cover twice": ovd(HULL._replace(deck_lids=HULL.deck_lids + HULL.hold_lids)),
    "CRLF and a BOM": "\ufeff" + STAF.replace("\n", "\r\n"),
    "CR": STAF.replace("\n", "\r"),
    "UTF-16": STAF.encode("utf-16"),
    "small letters": STAF.lower(),
    "semicolons and decimal commas": STAF.replace("\t", ";").replace(".", ","),
    "padded lines": STAF.replace("\n", "\t\t\n\n"),
    "columns in another order": with_columns_reversed(STAF),
    "feet": staf(units="BRITISH", scale=1 / 0.3048),
    "lengths that grow aft": staf(scale=-1),
    "covers from starboard to port": staf(Hull(hold_lids=((5, 1), (2, 6)))),
    "covers only on deck": staf(Hull(hold_lids=())),
    "covers only in the hold": staf(Hull(deck_lids=())),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_ship(tmp_path, form):
    assert read(tmp_path, FORMS[form]) == read(tmp_path, STAF)


def test_a_profile_is_told_by_its_content(tmp_path):
    contents = [STAF, ovd(), ovd()[:500], cargo(), '{"kind": "quay"}', "bay,load\n2,5\n", " "]
    assert [is_profile(written(tmp_path, content)) for content in contents] == [True] * 3 + [False] * 4
    assert not is_profile(tmp_path / "missing")
    assert not is_profile(tmp_path)


def test_tiers_go_on_past_98(tmp_path):
    hull = Hull(deck_tiers=(82, 102))
    ship, _ = read(tmp_path, staf(hull))
    assert (1, 1, 82, 102) in ship.bays[0].stacks
    assert read(tmp_path, staf(hull).replace("\t102\t", "\t02\t"))[0] == read(tmp_path, ovd(hull))[0] == ship


@pytest.mark.parametrize(
    ("order", "slot"), [("BAY-STACK-TIER", "0301102"), ("TIER-BAY-STACK", "1020301"), ("BAY-TIER-STACK", "0310201")]
)
def test_a_slot_that_takes_nothing_shortens_its_stack(tmp_path, order, slot):
    text = staf(Hull(deck_tiers=(82, 102)), slots=[f"{slot} N N"], order=order).replace("\tY\tY\n", "\tY\tN\n")
    stacks = read(tmp_path, text)[0].bays[0].stacks
    assert {(3, 1, 82, 100), (1, 1, 82, 102), (3, 2, 82, 102)} <= set(stacks)


def test_a_40_ft_cell_fills_both_its_bays(tmp_path):
    text = re.sub(r"(?m)^19\t.*\n", "", STAF)
    assert read(tmp_path, text)[0].bays[-1].stacks == read(tmp_path, STAF)[0].bays[-1].stacks


def test_a_lone_20_ft_bay_is_a_position(tmp_path):
    text = staf(Hull(centres=((4, 100), (8, 85.5)))).replace("*SLOT", "01\tA\t01\t84\t82\tY\tN\n*SLOT")
    ship, _ = read(tmp_path, text)
    assert [(bay.name, bay.numbers) for bay in ship.bays] == [("01", (1,)), ("04", (3, 4, 5)), ("08", (7, 8, 9))]


def test_a_cover_has_the_rows_that_either_of_its_bays_gives(tmp_path):
    ship, _ = read(tmp_path, STAF.replace("X\t01\tA\t08\t02", "X\t01\tA\t08\t01"))
    assert spans(ship.bays[0]) == [((6, 2), (8, 1)), ((1, 5), (1, 7))]


def test_bays_that_differ_in_their_number_of_covers_get_the_wider_ones(tmp_path):
    text = re.sub(r"X\t03\t.*\n", "", STAF).replace("*END", "X\t03\tB\t06\t05\nX\t03\tA\t08\t07\n*END")
    assert spans(read(tmp_path, text)[0].bays[0]) == [((6, 5), (8, 7))]


def test_deck_rows_beside_the_covers_stand_on_none_but_every_hold_row_has_one(tmp_path):
    ship, _ = read(tmp_path, staf(Hull(hold_lids=((4, 2), (1, 3)), deck_lids=((6, 2), (1, 5)))))
    assert spans(ship.bays[0]) == [((6, 2), (6, 2)), ((1, 5), (1, 5))]


def test_a_bay_without_a_hold_has_no_covers(tmp_path):
    ship, notes = read(tmp_path, re.sub(r"(?m)^(17|19)\tB\t.*\n", "", STAF))
    assert ([len(bay.covers) for bay in ship.bays], notes) == ([2, 2, 2, 2, 0], "")


def test_the_foremost_of_two_gaps_is_the_deckhouse(tmp_path):
    assert structures(read(tmp_path, staf(TWO_GAPS))[0]) == {"deckhouse": "02", "funnel": "10"}


def test_of_three_gaps_the_shortest_is_only_named(tmp_path):
    centres = ((2, 200), (6, 170), (10, 155.5), (14, 133), (18, 118.5), (22, 104), (26, 75), (30, 60.5))
    ship, notes = read(tmp_path, staf(Hull(centres=centres)))
    assert structures(ship) == {"deckhouse": "02", "funnel": "22"}
    assert "after bay 10" in notes


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([("a", "SMK", "bay-003", 2), ("b", "BRG", "bay-013", 1)], {"funnel": "02", "deckhouse": "10"}),
        ([("a", "SPC", "bay-011", 2), ("b", "BRG", "a", 2)], {"deckhouse": "10", "funnel": "02"}),
        ([("a", "BRG", "bay-007", 2), ("b", "SMK", "a", 2)], {"deckhouse": "06"}),
        ([("a", "BRG", "bay-001", 1), ("b", "SMK", "bay-019", 2)], {}),
        ([("a", "BRG", "b", 1), ("b", "SMK", "a", 2)], {"deckhouse": "02", "funnel": "10"}),
    ],
)
def test_the_parts_that_an_ovd_names_go_before_its_gaps(tmp_path, parts, expected):
    listed = [dict(zip(("id", "type", "slotRefId", "posRef"), part, strict=True)) for part in parts]
    assert structures(read(tmp_path, ovd(TWO_GAPS, listed))[0]) == expected


def test_an_ovd_names_its_ship(tmp_path):
    ship, _ = read(tmp_path, ovd(shipName="Grey Tern", callSign="zq9x1", imoCode=9123456))
    assert (ship.name, ship.call_sign, ship.imo) == ("Grey Tern", "ZQ9X1", "9123456")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (without(STAF, "SECTION"), "40 ft bays that the profile does not pair, and that are assumed: 5"),
        (STAF.replace("METRIC\tY", "METRIC\tN"), "no lengthwise positions"),
        (staf(scale=1 / 0.3048), "do not suit the profile's units"),
        (staf(units="BRITISH"), "do not suit the profile's units"),
        (STAF.replace("\t85.50", "\t855.0"), "out of order at bay 06"),
    ],
)
def test_without_sound_lengths_no_gap_is_guessed(tmp_path, text, note):
    ship, notes = read(tmp_path, text)
    assert ([bay.name for bay in ship.bays], structures(ship)) == (["02", "06", "10", "14", "18"], {})
    assert note in notes


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (without(STAF, "LID"), "has no hatch covers"),
        (re.sub(r"X\t0[57]\t.*\n", "", STAF), "Holds for which the profile has no hatch covers: 1 (06)"),
        (without(STAF, "SHIP"), "names no units"),
        (STAF.replace("*END", ""), "*END is missing"),
        (STAF.replace("*END", "X\t41\tA\t02\t01\n*END"), "Skipped covers of bays without cells: 1 (41)"),
        (STAF.replace("*LID", "*LIDS"), "Skipped sections that STAF does not have: 1 (*LIDS)"),
        (f"Sent by the line\n{STAF}", "Skipped lines before the first section: 1 (line 1)"),
    ],
)
def test_what_is_missing_or_skipped_is_said(tmp_path, text, note):
    assert note in read(tmp_path, text)[1]


STACK = "01\tA\t08\t88\t82\tY\tY"  # line 28
DAMAGED = [
    (STAF.replace(STACK, "01\tA\t0B\t88\t82\tY\tY"), "line 28 (*STACK): ISO STACK must be a whole number"),
    (STAF.replace(STACK, "01\tC\t08\t88\t82\tY\tY"), "line 28 (*STACK): LEVEL must be A or B or T (found 'C')"),
    (STAF.replace(STACK, "01\tA\t08\t82\t88\tY\tY"), "line 28 (*STACK): the top tier 82 is below the bottom tier 88"),
    (STAF.replace(STACK, "01\tB\t08\t88\t82\tY\tY"), "line 28 (*STACK): tier 82 is in the hold"),
    (STAF.replace(STACK, "01\tA\t08"), "line 28 (*STACK): BOTTOM TIER must be a whole number"),
    (STAF.replace(STACK, f"{STACK}\tY"), "line 28 (*STACK): it has 8 fields, and the header 7"),
    (STAF.replace("ISO STACK\tTOP", "ROW\tTOP"), "line 27: the header of *STACK has no column ISO STACK"),
    (STAF.replace("103.07", "nan"), "line 6 (*SECTION): LCG 20 must be a number (found 'nan')"),
    (STAF.replace("METRIC", "CUBITS"), "line 3 (*SHIP): UNITS must be METRIC or"),
    (staf(slots=["010182 Y Y"], order="BAY-TIER"), "line 3 (*SHIP): POSITION FORMAT must be such as"),
    (re.sub(r"\*\*CLASS.*\n", "", STAF), "line 2: *SHIP has no header"),
    (STAF[: STAF.index(STACK) + 6], "line 28: the file is cut off"),
    (STAF[: STAF.index(STACK) + len(STACK)], "line 28 (*STACK): the file is cut off"),
    (STAF[: STAF.index("*STACK")], "is cut off before the lines of *STACK"),
    (without(STAF, "STACK"), "has no lines under *STACK"),
    (STAF + STAF, "a second profile begins here"),
    (ovd()[:3000], "the file is cut off"),
    (ovd().replace('"isoBay": "003"', '"isoBay": "x"'), "baysData[2].isoBay: must be a whole number (found 'x')"),
    (ovd().replace('"0882"', '"882"'), "baysData[0].perSlotInfo: a cell must be named by its row and tier"),
    (ovd().replace('"portIsoRow"', '"port"'), "lidData[0].portIsoRow: is missing"),
    ('{"$schemaId": "IOpenVesselDefinitionV1"}', "baysData: is missing"),
    ('{"baysData": []}', "without a cell that takes a container"),
    (cargo(), "is not a ship's profile"),
]


@pytest.mark.parametrize(("text", "message"), DAMAGED, ids=[message for _, message in DAMAGED])
def test_damage_is_named_with_its_file_and_place(tmp_path, text, message):
    with pytest.raises(InputError, match=f"profile.txt: .*{re.escape(message)}"):
        read(tmp_path, text)


SMALL = Hull(centres=((2, 60), (6, 30)), hold_tiers=(2, 2), deck_tiers=(82, 82))


@settings(max_examples=300)
@given(st.sampled_from([staf(SMALL, slots=["010182 Y N"]), ovd(SMALL)]), st.data())
def test_any_changed_field_gives_a_ship_or_a_plain_error(text, data):
    fields = re.split(r"([\t\n,:{}]+)", text)
    for _ in range(3):
        place = 2 * data.draw(st.integers(0, len(fields) // 2))
        fields[place] = data.draw(st.sampled_from(["", "-", "0", "02", "997", "99", "1e308", "F", "null", '"', "[]"]))
    try:
        assert parse_profile("".join(fields).encode(), "profile", Notes()).bays
    except InputError as error:
        assert str(error)
