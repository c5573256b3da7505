"""Puts an open call in order again, without its files: with other options, other work or another ship."""

from collections.abc import Mapping
from functools import partial

from portapp.files.notes import Notes
from portapp.kinds.quay.begun import rewritten_tasks
from portapp.kinds.quay.call.account.summary import work_lines
from portapp.kinds.quay.call.assembly import CallWork, assemble, positions_of
from portapp.kinds.quay.call.build import Imported
from portapp.kinds.quay.call.options import ImportOptions, stored_options
from portapp.kinds.quay.call.rates import RATE_OPTIONS, Timing, listed_rates, rates_text
from portapp.kinds.quay.call.reworking import kept_bays
from portapp.kinds.quay.call.reworking.hand_edits import note_lost_edits, with_hand_edits
from portapp.kinds.quay.call.reworking.positions import Positions
from portapp.kinds.quay.call.reworking.recovery import is_by_hand, work_of
from portapp.kinds.quay.call.ship.ship_edits import with_options
from solvers.quay.cargo import CallSource
from solvers.quay.crane import Crane, Rates
from solvers.quay.model import QuayInstance, Task
from solvers.quay.rostering import laid_out
from solvers.quay.ship import Ship

__all__ = ["options_of", "reworked", "work_of"]

_NOT_REWORKED = "cranes", "move_type", "bay_numbers", "plan", "terminal", "start", "due", "time_zone", "encoding"
_ABOUT_THE_SHIP = "covers", "deckhouse", "funnel", "obstacles"


def options_of(instance: QuayInstance) -> ImportOptions:
    """The options with which the call was last put in order, or the defaults, with the rates of its cranes."""
    values: dict[str, object] = dict(instance.source.options) if instance.source else {}
    for field, name in RATE_OPTIONS.items():
        values[name] = rates_text([getattr(crane.rates, field, None) for crane in instance.cranes])
    return stored_options(values | ({"side": instance.side} if instance.side else {}))


def reworked(
    instance: QuayInstance,
    *,
    work: CallWork | None = None,
    options: ImportOptions | None = None,
    begun: Mapping[str, int] | None = None,
    only_new_work: bool = False,
) -> Imported:
    """The call with new positions, obstacles and tasks. The warnings name the edits by hand that are lost.

    The cranes, the margin and the rail are kept, but for options about them that differ from the call's own. A bay
    stays as it is if a new order would change its `begun` moves, and with `only_new_work` if it has the same moves.
    """
    notes, losses = Notes(), Notes()
    before = options_of(instance)
    options = options or before
    old_work = work_of(instance)
    work = work or old_work
    old_rates = [crane.rates for crane in instance.cranes]
    as_built = None
    if instance.ship:
        as_built = _tasks_in(assemble(old_work, before, Notes(), old_rates))
        if list(instance.obstacles) != positions_of(instance.ship, before.boom_time)[1]:
            losses.say("Obstacles that were set by hand are replaced by the ship's deckhouse and funnel")
    else:
        notes.say(
            "This call does not list all the cargo that stays on board; import it again to find what is in the way"
        )
    for name in _NOT_REWORKED:
        if name in options.model_fields_set and getattr(options, name) != getattr(before, name):
            notes.say(f"The option {name} is not changed, since it applies only to an import")
    options = options.revised(**{name: getattr(before, name) for name in _NOT_REWORKED})
    work = work._replace(ship=_with_changed_options(work.ship, before, options))
    positions = Positions(instance, work.ship)
    margin = instance.margin if options.margin == before.margin else options.margin
    rail, starts = positions.rail, positions.crane_starts(margin)
    cranes = list(map(positions.placed, _cranes(instance, before, options), starts))
    fields = assemble(work, options, notes, [crane.rates for crane in cranes])
    tasks, old_timing = _tasks_in(fields), Timing(before, old_rates)
    same = kept_bays.bays_with_same_work(instance, old_work, work)
    in_progress = {task.bay for task in rewritten_tasks(instance.tasks, tasks, begun or {}) if not is_by_hand(task)}
    kept = kept_bays.with_tied_bays(same if only_new_work else in_progress, same, as_built or instance.tasks)
    if kept:
        retimed = partial(kept_bays.at_new_rates, old_timing, Timing(options, [crane.rates for crane in cranes]))
        tasks = kept_bays.with_kept_tasks(instance, tasks, {old: positions.nearest(old) for old in kept}, retimed)
    note_lost_edits(instance, as_built, old_timing, before.move_energy, kept, losses)
    fields["tasks"], apart = with_hand_edits(instance, as_built, tasks, positions.same, losses)
    if instance.bay_names and list(instance.bay_names) != positions_of(old_work.ship, 0)[0]:
        losses.say("Bay numbers that were changed by hand are the ship's own again")
    source = instance.source
    if options != before:
        values = {name: value for name, value in options.to_dict().items() if value != ""}
        source = (source or CallSource()).revised(options=values)
    new = laid_out(instance.revised(**fields, cranes=cranes, margin=margin, rail=rail, apart=apart, source=source))
    if kept:
        new = new.revised(staying=kept_bays.with_kept_cargo(instance.staying, new.staying, [same[old] for old in kept]))
    names = ", ".join(same[position].name for position in sorted(kept))
    left = f"Bays in which work is begun keep their lifts and their order: {names}" if kept and in_progress else ""
    return Imported(new, work_lines(new), [*losses.lines(), *notes.lines()], losses=losses.lines(), kept=left)


def _with_changed_options(ship: Ship, before: ImportOptions, options: ImportOptions) -> Ship:
    """Options about the ship that were applied before must not undo what was set on it since."""
    changed = {
        name: getattr(options, name) for name in _ABOUT_THE_SHIP if getattr(options, name) != getattr(before, name)
    }
    return with_options(ship, ImportOptions.parse(changed))


def _tasks_in(fields: dict[str, object]) -> list[Task]:
    tasks = fields["tasks"]
    assert isinstance(tasks, list)
    return [Task.parse(task) for task in tasks]


def _cranes(instance: QuayInstance, before: ImportOptions, options: ImportOptions) -> list[Crane]:
    """The cranes with what the changed options say of them."""
    cranes = list(instance.cranes)
    if options.travel != before.travel:
        cranes = [crane.revised(travel=options.travel) for crane in cranes]
    if options.idle_kw != before.idle_kw:
        cranes = [crane.revised(idle_power=round(options.idle_kw / 3600, 9)) for crane in cranes]
    for field, name in RATE_OPTIONS.items():
        if getattr(options, name) != getattr(before, name):
            for k, rate in enumerate(listed_rates(options, name, len(cranes))):
                rates = (cranes[k].rates or Rates()).revised(**{field: rate})
                cranes[k] = cranes[k].revised(rates=None if rates == Rates() else rates)
    return cranes
