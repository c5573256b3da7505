"""Takes revised files into an open call."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Stowage
from portapp.files.vessel.identity import Identity, is_same_ship
from portapp.kinds.quay.call.assembly import CallWork, positions_of
from portapp.kinds.quay.call.containers import container_data
from portapp.kinds.quay.call.moves.move import spots
from portapp.kinds.quay.call.moves.staying import TAKEN
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.place import CallPlace, find_place, terminals_of
from portapp.kinds.quay.call.reworking.positions import Positions
from portapp.kinds.quay.call.reworking.rework import options_of, reworked, work_of
from portapp.kinds.quay.call.sources import Source
from portapp.kinds.quay.call.voyage import Voyage, voyage_of
from portapp.kinds.quay.progress.made import Key
from portapp.kinds.quay.revision.call_port import ports_of_call
from portapp.kinds.quay.revision.chosen_options import ChosenOptions, chosen_options
from portapp.kinds.quay.revision.coverage import Scope
from portapp.kinds.quay.revision.difference import Change
from portapp.kinds.quay.revision.disputes import as_filed, disputes_among, disputes_of, held, news_among
from portapp.kinds.quay.revision.history import record_of_revision
from portapp.kinds.quay.revision.lifted import Reconciled, reconcile
from portapp.kinds.quay.revision.on_board import whole_plans_of
from portapp.kinds.quay.revision.revised_tasks import RevisedTasks
from portapp.kinds.quay.revision.revised_work import RevisedWork
from solvers import InputError
from solvers.quay.cargo import CallSource, Dispute
from solvers.quay.lifts import Lift
from solvers.quay.model import QuayInstance, Task
from solvers.quay.rostering import laid_out
from solvers.quay.ship import Ship

_A_FEW = 10
_FILLED = "Loads into cells that have been loaded already, which cannot be made until those are cleared"
_EMPTIED = "Discharges from cells that have been emptied already; check which container was lifted"


@dataclass(frozen=True)
class Update:
    """A call before and after revised files. If they change nothing, `new` is `old`."""

    old: QuayInstance
    new: QuayInstance
    work: CallWork  # of the new call
    changes: Sequence[Change] = ()
    other_cargo: int = 0  # cells whose staying cargo differs
    conclusions: Sequence[str] = ()  # what each file was taken to be
    warnings: Sequence[str] = ()
    done: Sequence[Lift] = field(default=(), repr=False)

    @property
    def changed_tasks(self) -> tuple[str, ...]:
        """The tasks of the new call whose lifts or cargo the old one does not have."""
        old = {task.id: (task.containers, task.covers) for task in self.old.tasks}
        return tuple(task.id for task in self.new.tasks if old.get(task.id) != (task.containers, task.covers))


def update_call(
    instance: QuayInstance,
    sources: Sequence[Source],
    stowages: Sequence[Stowage],
    notes: Notes,
    done: Sequence[Lift] = (),
    scope: Scope = "auto",
    values: Mapping[str, object] | None = None,
    *,
    real_cells: Mapping[Key, str] | None = None,
    then: QuayInstance | None = None,
) -> Update:
    """`stowages` are the sources' as they were sent, `done` the lifts made so far, and `values` further options.

    If the lifts are those of an earlier revision, `then` is the call at that one, and the update begins from it.
    """
    then, latest, known = then or instance, work_of(instance), disputes_of(instance)
    old = latest if then is instance else work_of(then)
    options = chosen_options(instance, values or {}, stowages, has_begun=bool(done))
    place = _place_of(instance, stowages, options.reading, notes)
    revised = RevisedWork(as_filed(latest, known), whole_plans_of(instance), place, options.reading, notes)
    revised.take(stowages, scope)
    wanted, disputes = (revised.work, []) if done else held(old, revised.work, known)
    work = reconcile(then, old, wanted, done, real_cells or {})
    disputes += disputes_among(work.changes, wanted.staying)
    is_changed = bool(work.changes) or set(disputes) != set(known) or then is not instance
    work = work._replace(changes=news_among(work.changes, known))
    moves = [*(each.move for each in work.made), *work.left]
    if not moves:
        raise InputError(f"leaves the call without any move. {'. '.join(revised.conclusions)}.")
    _note_doubts(old, work, notes)
    _note_old_disputes(disputes, known, notes)
    other_cargo = _differing_cells(old.staying, work.staying, work.changes)
    if not (is_changed or other_cargo or options.last != options_of(instance)):
        return Update(instance, instance, old, conclusions=revised.conclusions, warnings=notes.lines(), done=done)
    ship = revised.work.ship
    builder = RevisedTasks(then, old, work, ship, options.ordering, done)
    tasks, apart = builder.tasks_and_pairs(instance, latest)
    source = _source_after(instance, revised, voyage_of(stowages, place, options.reading.plan), options)
    source = source.revised(ports=place.ports, disputes=disputes)
    fields = _positions(instance, latest.ship, ship, options.ordering)
    staying = _staying(work.staying, tasks)
    new = laid_out(instance.revised(**fields, tasks=tasks, apart=apart, ship=ship, staying=staying, source=source))
    warnings = [*builder.losses.lines(), *notes.lines(), *builder.notes.lines()]
    if options.last != options.ordering:
        again = reworked(new, options=options.last)
        new, warnings = again.instance, list(dict.fromkeys([*warnings, *again.warnings]))
    is_same = _content(new) == _content(instance) and options.last == options_of(instance)
    new = instance if is_same else _as_next_revision(instance, new, sources)
    all_work = CallWork(moves, work.staying, ship)
    changes = work.changes if instance.source and instance.ship else _without_first_facts(work.changes)
    return Update(then, new, all_work, changes, other_cargo, revised.conclusions, warnings, done)


def _content(call: QuayInstance) -> tuple[object, ...]:
    return call.tasks, set(call.staying), set(disputes_of(call))


def _without_first_facts(changes: Sequence[Change]) -> list[Change]:
    """The first release kept no weights or ports. That a file gives them must not bury what it really changes."""
    news = (change._replace(details=tuple(d for d in change.details if " none to " not in d)) for change in changes)
    return [change for change in news if change.kind != "changed" or change.details]


def _note_old_disputes(disputes: Sequence[Dispute], known: Sequence[Dispute], notes: Notes) -> None:
    for dispute in disputes:
        if dispute.words and any(dispute.revised(stays=before.stays) == before for before in known):
            notes.count("Already lifted, and still for you to decide", dispute.container or dispute.cell)


def _as_next_revision(old: QuayInstance, new: QuayInstance, sources: Sequence[Source]) -> QuayInstance:
    assert new.source
    record = record_of_revision(old, new, [source.file for source in sources if not source.profile])
    files = list(dict.fromkeys((*new.source.files, *record.files)))
    source = new.source.revised(files=files, revision=old.revision + 1, revisions=(*new.source.revisions, record))
    return new.model_copy(update={"source": source})


def _place_of(instance: QuayInstance, stowages: Sequence[Stowage], options: ImportOptions, notes: Notes) -> CallPlace:
    """A revision need not have cargo for the call's terminal, as an import must."""
    ports = ports_of_call(instance, stowages, notes)
    if not ports and any(stowage.message == "BAPLIE" for stowage in stowages):
        raise InputError(
            "is a stowage plan, and the call neither records its port nor shares cargo with it. "
            "Name the port (--port CODE), or import the file as a new call."
        )
    if options.terminal:
        return CallPlace(ports, tuple(filter(None, (name.strip().upper() for name in options.terminal.split(",")))))
    return find_place(stowages, ports, "", notes) if terminals_of(stowages, ports) else CallPlace(ports)


def _note_doubts(old: CallWork, work: Reconciled, notes: Notes) -> None:
    made, left, staying, changes = work
    worked = {(spot, move.onto_ship) for move, _ in made if not move.in_the_way for spot in spots(move.cell)}
    for change in (change for change in changes if change.kind in ("added", "moved") and not change.lifted):
        move = change.move
        if any((spot, move.onto_ship) in worked for spot in spots(move.cell)):
            notes.count(_FILLED if move.onto_ship else _EMPTIED, f"{move.box.id} in {move.cell}".strip())
    for action in ("discharge", "load"):
        before = sum(move.type == action for move in old.moves)
        removed = sum(change.kind == "removed" and change.move.type == action for change in changes)
        if removed >= _A_FEW and 2 * removed > before:
            notes.say(f"{removed:,} of the call's {before:,} {action}s are removed; check that this is the right file")
    if not any(TAKEN in line for line in notes.lines()):
        loaded = {spot for move in left if move.onto_ship and not move.in_the_way for spot in spots(move.cell)}
        for box in (box for box in staying if not loaded.isdisjoint(spots(box.cell))):
            notes.count(TAKEN, str(box.cell))


def _differing_cells(old: Sequence[Box], new: Sequence[Box], changes: Sequence[Change]) -> int:
    """Apart from those of containers that begin or cease to be lifted, which are listed."""
    before, after = ({(box.cell, repr(container_data(box, box.cell, False))) for box in boxes} for boxes in (old, new))
    listed = {change.move.cell for change in changes if change.kind in ("added", "removed")}
    return len({cell for cell, _ in before ^ after} - listed)


def _staying(boxes: Sequence[Box], tasks: Sequence[Task]) -> list[dict[str, object]]:
    off = (task for task in tasks if not task.onto_ship)
    restowed = {box.cell for task in off for box in task.containers if box.in_the_way and not box.back_on}
    kept = sorted((box for box in boxes if str(box.cell) not in restowed), key=lambda box: box.cell[:3])
    return [container_data(box, box.cell, twin=False) for box in kept]


def _positions(instance: QuayInstance, old: Ship, ship: Ship, options: ImportOptions) -> dict[str, object]:
    """The instance's fields that change where a ship without a profile shows further bays."""
    names, obstacles = positions_of(ship, options.boom_time)
    if names == positions_of(old, 0)[0]:
        return {}
    positions = Positions(instance, ship)
    starts = positions.crane_starts(instance.margin)
    cranes = list(map(positions.placed, instance.cranes, starts))
    return {"bays": len(names), "bay_names": names, "obstacles": obstacles, "rail": positions.rail, "cranes": cranes}


def _source_after(instance: QuayInstance, revised: RevisedWork, file: Voyage, options: ChosenOptions) -> CallSource:
    """The files' ship and voyage go before the call's, since the planner has accepted them."""
    source, call = instance.source or CallSource(), Voyage.of_call(instance)
    ship = file.ship
    if is_same_ship(call.ship, ship) is not False:
        ship = Identity(*(new or known for new, known in zip(ship, call.ship, strict=True)))
    voyage = Voyage(ship, file.inbound or call.inbound, file.outbound or call.outbound)
    return source.revised(
        **voyage.as_source(),
        options=source.options | options.to_store,
        all_loads=source.all_loads or revised.shown.all_loads,
        all_cargo=source.all_cargo or revised.shown.all_cargo,
        whole_plans=sorted(revised.whole_plans),
    )
