"""Whatever is revised, and whenever, the call has the revised moves and those that were made, and no others."""

from collections import Counter

import pytest

from portapp.kinds.quay.lifts.replay import replay
from portapp.kinds.quay.progress.carried_past import done_lifts
from portapp.kinds.quay.revision.history import as_of
from solvers import Keep
from solvers.quay.lifts import lifts
from solvers.quay.model import QuayInstance
from tests.revisions.calls import RandomShip, call_of, moves_of, tasks_in, updated
from tests.vessel.stowages import one_after_another


def _options(ship):
    flags = {name: ship.rng.random() < 0.5 for name in ("restow_overstows", "dual_cycling")}
    return flags | {"covers": ship.rng.choice([0, 2]), "task_size": ship.rng.choice([3, 40])}


def _cargo(call):
    """A weight that a revision corrects stays corrected."""
    return [[box.revised(weight=bool(box.weight) * 1.0) for box in task.containers] for task in call.tasks]


def _touched(update):
    return {f"{move.cell.bay:02}" for change in update.changes for move in (change.old, change.new) if move}


@pytest.mark.parametrize("seed", range(6))
def test_a_revised_call_is_the_one_that_the_revised_files_make(tmp_path, seed):
    ship = RandomShip(seed)
    options = _options(ship)
    calls = [call_of(tmp_path, *ship.files(), **options)]
    for _ in range(2):
        update = updated(tmp_path, calls[-1], ship.revise(ship.rng.randrange(2)))
        fresh = call_of(tmp_path, *ship.files(), **options)
        assert (update.new.tasks, set(update.new.staying)) == (fresh.tasks, set(fresh.staying))
        for bay in set(fresh.bay_names) - _touched(update):
            assert tasks_in(update.new, bay) == tasks_in(calls[-1], bay)
        calls.append(QuayInstance.parse(update.new.to_dict()))
    for call in calls:
        earlier = as_of(calls[-1], call.revision)
        assert [(task.id, task.moves) for task in earlier.tasks] == [(task.id, task.moves) for task in call.tasks]
        assert _cargo(earlier) == _cargo(call)
        assert set(earlier.staying) == set(call.staying)


@pytest.mark.parametrize("seed", range(6))
def test_lifts_are_put_back_as_if_the_updates_had_known_of_them(tmp_path, seed):
    ship = RandomShip(200 + seed)
    first = call = call_of(tmp_path, *ship.files(), **_options(ship))
    worked, side = one_after_another(first), ship.rng.randrange(2)
    keep = Keep(worked, ship.rng.uniform(0, worked.work[-1].end))
    for _ in range(2):
        content = ship.revise(side)
        call = QuayInstance.parse(updated(tmp_path, call, content).new.to_dict())
    files = [ship.revise(side)] if seed % 2 else []
    then = as_of(call, 0)
    late = updated(tmp_path, call, *files, done=done_lifts(then, keep), then=then).new
    at_once = updated(tmp_path, first, *files or [content], done=done_lifts(first, keep)).new
    assert (late.tasks, set(late.staying)) == (at_once.tasks, set(at_once.staying))
    assert set(late.source.disputes) == set(at_once.source.disputes)


@pytest.mark.parametrize("seed", range(10))
def test_lifts_that_are_made_stay_and_none_is_made_twice(tmp_path, seed):
    ship = RandomShip(100 + seed)
    options = _options(ship)
    call = call_of(tmp_path, *ship.files(), **options)
    for _ in range(2):
        worked = one_after_another(call)
        done = done_lifts(call, Keep(worked, ship.rng.uniform(0, worked.work[-1].end)))
        update = updated(tmp_path, call, ship.revise(ship.rng.randrange(2)), done=done)
        made = {(lift.onto_ship, box.id): box.cell for lift in done for box in lift.containers if not box.in_the_way}
        wanted = {move[:2]: move[2] for move in moves_of(call_of(tmp_path, *ship.files(), **options))} | made
        assert moves_of(update.new) == Counter((*move, cell) for move, cell in wanted.items())
        in_the_way = moves_of(update.new, in_the_way=True).elements()
        balance = Counter()
        for onto_ship, number, _ in in_the_way:
            balance[number] += 1 if onto_ship else -1
        assert not any(balance.values()), "what is lifted out of the way goes back"
        for bay in set(call.bay_names) - _touched(update):
            assert tasks_in(update.new, bay) == tasks_in(call, bay)
        assert _covers_left_off(update.new) == set()
        if options["restow_overstows"] and not _contradicts_the_past(update):
            assert [each for each in replay(update.new, one_after_another(update.new)) if any(each.warnings)] == []
        if _contradicts_the_past(update):
            break
        call = update.new


def _contradicts_the_past(update):
    """A container that was lifted is elsewhere, or a new one would have stood in the way of a lift that was made."""
    begun = {update.old.bay_name(lift.task.bay) for lift in update.done}
    return any(
        (change.lifted and change.kind != "changed") or (not change.move.onto_ship and _touched(update) & begun)
        for change in update.changes
    )


def _covers_left_off(call):
    off = set()
    for lift in lifts(call, one_after_another(call)):
        if lift.task.type == "hatch":
            assert ((lift.task.bay, lift.cover) in off) == ("close" in lift.task.id)
            off ^= {(lift.task.bay, lift.cover)}
    return off
