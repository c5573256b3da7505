"""What the bay plans hold."""

from dataclasses import replace

import solvers
from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay import work_list
from portapp.kinds.quay.paperwork.bay_plans import bay_plans
from portapp.kinds.quay.paperwork.numbered import NumberedPlan
from tests.paperwork.calls import box, full_bay, one_bay, small_call, task
from tests.quay.calls import example


def boxes(plan, state="lifted"):
    return {(box.row, box.tier, box.part): box for box in plan.boxes if box.state == state}


def labels(plan, state="lifted"):
    return {place: box.label for place, box in boxes(plan, state).items()}


def discharge(*containers, **changes):
    return list(bay_plans(one_bay(task("a", 1, "discharge", list(containers)), **changes)))


def test_discharge_and_load_and_the_cranes_of_a_bay_are_apart():
    assert [plan.title for plan in bay_plans(small_call())] == [
        "Bay 02: discharge by QC1",
        "Bay 02: load by QC1",
        "Bay 06: discharge by QC2",
        "Bay 06: discharge by QC1",
    ]


def test_cells_have_their_sequence_numbers_and_signs():
    off, on, *_ = bay_plans(small_call())
    assert {place: (box.label, box.signs, box.twin) for place, box in boxes(off).items()} == {
        (4, 84, "whole"): ("1", ("reefer",), False),
        (4, 82, "fore"): ("2", (), True),
        (4, 82, "aft"): ("2", ("dangerous",), True),
        (2, 82, "whole"): ("3", ("restow",), False),
        (4, 2, "whole"): ("5", ("out of gauge",), False),
        (2, 2, "whole"): ("6", (), False),
    }
    assert boxes(off)[4, 82, "aft"].classes == ("3", "8")
    assert labels(on) == {(4, 2, "whole"): "7", (2, 2, "whole"): "8", (2, 82, "whole"): "10"}
    assert [line.cells["Remarks"] for line in off.special.lines] == [
        "Reefer at -18 °C",
        "Dangerous: class 3 UN1263; class 8 UN1760",
        "Restow, goes back as no. 10",
        "Out of gauge: top 0.5 m",
    ]
    assert [line.cells["Remarks"] for line in on.special.lines] == ["Restow, came off as no. 3"]


def test_the_ship_gives_empty_cells_covers_and_the_side():
    plan = next(bay_plans(small_call()))
    assert (plan.rows, plan.tiers, plan.halves, plan.side) == ([4, 2, 1, 3], [84, 82, 4, 2], ("01", "03"), "starboard")
    assert len(boxes(plan, "empty")) == 16
    assert list(boxes(plan, "staying")) == [(1, 82, "whole")]
    assert [(drawn.cover.name, drawn.lifts) for drawn in plan.covers] == [("04 to 02", "off 4, on 9"), ("01 to 03", "")]


def test_a_shared_bay_shows_the_other_cranes_cells_and_what_cannot_be_made():
    *_, first, second = bay_plans(small_call())
    assert labels(first, "other crane") == {(1, 82, "whole"): "QC1", (3, 82, "whole"): "QC1"}
    assert labels(second, "other crane") == {(2, 82, "whole"): "QC2"}
    assert [box.label for box in second.boxes if box.impossible] == ["12"]
    assert ["0060384" in line.alert for line in second.special.lines] == [True]


def test_lifts_before_a_replan_are_history():
    plan = next(bay_plans(replace(small_call(), replanned_at=840)))
    assert {box.label for box in plan.boxes if box.history} == {"1", "2"}


def test_every_container_of_the_work_list_is_drawn_once_under_its_number():
    instance = example("deep-sea-call")
    plan = solvers.solve(instance, "balance", settings={"split": True}).plan
    titles, *rows = work_list.by_container(instance, plan)
    rows = [dict(zip(titles, row, strict=True)) for row in rows]
    listed = [(row["crane"], str(row["sequence"]), *Cell.parse(row["cell"])[:3]) for row in rows if row["cell"]]
    drawn = [
        (page.crane, box.label, int(page.title[4:6]) + {"fore": -1, "whole": 0, "aft": 1}[box.part], box.row, box.tier)
        for page in bay_plans(NumberedPlan(instance, plan))
        for box in page.boxes
        if box.state == "lifted"
    ]
    assert len(listed) >= 3000
    assert sorted(drawn) == sorted(listed)


def test_the_largest_ships_bay_fits_one_page_and_a_larger_one_loses_nothing():
    (plan,) = discharge(*full_bay(24, 22))
    assert (len(plan.rows), len(plan.tiers)) == (24, 22)
    plans = discharge(*full_bay(30, 28))
    assert len({plan.title for plan in plans}) == 4
    assert sorted(int(label) for plan in plans for label in labels(plan).values()) == list(range(1, 2 * 30 * 28 + 1))


def test_a_cell_that_is_worked_twice_gets_a_second_page():
    first, second = discharge(box("0020182"), box("0010182"), box("0020382"))
    assert (first.title, second.title) == (
        "Bay 02: discharge by QC1, part 1 of 2",
        "Bay 02: discharge by QC1, part 2 of 2",
    )
    assert (list(labels(first).values()), labels(second)) == (["1", "3"], {(1, 82, "fore"): "2"})


def test_overlapping_and_lone_bays_each_have_a_plan():
    assert [plan.title[:6] for plan in discharge(box("0020182"), box("0040382"))] == ["Bay 02", "Bay 04"]
    (lone,) = discharge(box("0010182"), ship={"bays": [{"name": "01", "numbers": [1]}]})
    assert (lone.title[:6], lone.length, labels(lone)) == ("Bay 01", "20 ft", {(1, 82, "whole"): "1"})


def test_a_container_without_a_cell_is_listed():
    unplaced = {"id": "PAPU0000009", "cell": ""}
    assert discharge(unplaced) == []
    (plan,) = discharge(box("0020182"), unplaced)
    assert [(line.cells["No."], line.cells["Cell"]) for line in plan.special.lines] == [("2", "not given")]
