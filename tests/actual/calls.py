"""Small calls whose containers are named after their cells."""

from portapp.files.vessel.cargo import Cell
from solvers.quay.lifts import lifts
from tests.vessel.stowages import box, built, ship, work


def numbered(cells, letter):
    return [box(cell, id=f"{letter}{cell}") for cell in cells]


def small_call(off=(), on=(), stay=(), **options):
    cargo = work(numbered(off, "D"), numbered(on, "L"), numbered(stay, "S"), ship((2, 6, 10, 14, 18)))
    return built(cargo, **options).revised(start="2027-03-01 06:00")


def deck(bay, tiers=(82,)):
    return [str(Cell.at(bay, row, tier)) for tier in tiers for row in (8, 6, 4, 2, 1, 3, 5, 7)]


def done(plan):
    return {move.container or move.task: (move.crane, move.end) for move in plan.actual.moves}


def to_do(call, plan):
    upcoming = (lift for lift in lifts(call, plan) if not lift.actual)
    return [tuple(each.id for each in lift.containers) or lift.task.id for lift in upcoming]
