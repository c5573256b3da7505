"""What a revision changes, in a planner's words and as tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from portapp.files.csv_out import Rows, times_for
from portapp.kinds.quay.revision.difference import KINDS, Change, count, move_word, place_of
from portapp.kinds.quay.revision.disputes import disputes_of
from portapp.kinds.quay.revision.update import Update
from portapp.reporting.wording import in_a_row, moment, plural

_MOST_NAMED = 4
CSV_TITLES = (
    *("bay", "container", "move", "change", "old_cell", "new_cell", "details"),
    *("lifted_by", "lifted_at", "needs_decision"),
)


def by_bay(update: Update) -> dict[str, list[Change]]:
    """From the bow to the stern. A container that changes its bay is under both."""
    names = _bay_names(update)
    found = defaultdict[str, list[Change]](list)
    for change in in_order(update.changes):
        for name in dict.fromkeys(names[move.cell.bay] for move in (change.old, change.new) if move):
            found[name].append(change)
    first_number = {name: number for number, name in sorted(names.items(), reverse=True)}
    return {name: found[name] for name in sorted(found, key=first_number.__getitem__)}


def in_order(changes: Sequence[Change]) -> list[Change]:
    """By bay, and within it the discharge before the load."""
    return sorted(changes, key=lambda change: (change.move.cell.bay, change.move.onto_ship, change.move.cell[:3]))


def counts_text(changes: Sequence[Change]) -> str:
    """Such as "3 added, 1 moved"."""
    return ", ".join(f"{count(changes, kind):,} {kind}" for kind in KINDS if count(changes, kind))


def headline(update: Update) -> str:
    """One sentence on the whole revision."""
    if update.new is update.old and (update.changes or disputes_of(update.old)):
        return "Nothing changes: the file differs from the call only in lifts that have been made."
    if update.new is update.old:
        return "Nothing changes: the call already has these moves and this cargo."
    parts = []
    if update.changes:
        bays = list(by_bay(update))
        where = f"{'bay' if len(bays) == 1 else 'bays'} {in_a_row(bays, 6)}"
        number, _, rest = counts_text(update.changes).partition(" ")
        parts.append(f"{number} {'container' if number == '1' else 'containers'} {rest}, in {where}")
    if update.other_cargo:
        parts.append(f"the cargo that stays on board differs in {plural(update.other_cargo, 'cell')}")
    if settled := _settled(update):
        parts.append(f"nothing is left to decide for {in_a_row(settled, _MOST_NAMED)}")
    how = "under other options" if update.old.ship else "with more cargo data"
    return f"Revision {update.new.revision}: {'; '.join(parts) or f'the same containers, {how}'}."


def _settled(update: Update) -> list[str]:
    """The containers that were for the planner to decide, and are no longer."""
    before, after = (
        dict.fromkeys(each.container or each.cell for each in disputes_of(call) if each.words)
        for call in (update.old, update.new)
    )
    return [name for name in before if name not in after]


def change_text(change: Change) -> str:
    """Such as "load moved from 0020182 to 0060182; weight 20 t to 24 t"."""
    move = change.move
    if change.kind == "moved" and change.old:
        text = f"{move_word(move)} moved from {place_of(change.old.cell)} to {place_of(move.cell)}"
    else:
        text = f"{move_word(move)} {change.kind} in {place_of(move.cell)}"
    return "; ".join((text, *change.details))


def lifted_lines(update: Update) -> list[str]:
    """A line for each lift made that the revision touches. Those that need a decision come first."""
    touched = [change for change in in_order(update.changes) if change.lifted]
    return [lifted_text(update, change) for change in sorted(touched, key=lambda change: not change.needs_decision)]


def lifted_text(update: Update, change: Change) -> str:
    """What was done with the container, what the revision wants, and what follows from that."""
    lift, old, new = change.lifted, change.old, change.new
    assert lift and old
    verb = "loaded into" if old.onto_ship else "lifted off from"
    cell = place_of(change.real_cell or old.cell)
    done = f"{change.name} is already {verb} {cell} ({lift.crane}, {moment(update.old.clock, lift.end)})"
    if change.follows_report:
        return f"{done}, as the revision now has it. The call takes that cell."
    if change.needs_decision and old.onto_ship:
        wanted = f"wants it in {place_of(new.cell)}" if new else "does not load it there"
        remedy = "shifted" if new else "taken off or shifted"
        decision = f"Decide with the ship whether it stays there or is {remedy}; no lift is planned for that"
        return f"{done}, but the revision {wanted}. {decision}."
    if change.needs_decision:
        decision = "Decide with the ship whether it goes back on board; no lift is planned for that"
        return f"{done}, but the revision does not discharge it. {decision}."
    if new is None:
        return f"{done}, but the revision does not restow it. It goes back on board, if it is not there yet."
    moved = [f"it stood in {place_of(new.cell)}"] if change.kind == "moved" else []
    return f"{done}. The revision says: {'; '.join((*moved, *change.details))}. The lift stays as it was made."


def lifted_summary(update: Update) -> str:
    """For a banner: the lifted containers by name; empty if there is none."""
    sentences = []
    touched = [change for change in in_order(update.changes) if change.lifted]
    for needs_decision, words in ((True, "Already lifted, and for you to decide"), (False, "Already lifted")):
        names = dict.fromkeys(change.name for change in touched if change.needs_decision == needs_decision)
        if names:
            sentences.append(f"{words}: {in_a_row(list(names), _MOST_NAMED)}.")
    return " ".join(sentences)


def difference_lines(update: Update, most: int) -> Iterator[str]:
    """Each bay with its counts, and with its containers as long as there are no more than `most` in all."""
    for name, changes in by_bay(update).items():
        yield f"Bay {name}: {counts_text(changes)}"
        for change in changes if len(update.changes) <= most else ():
            number = change.move.box.id or "(no number)"
            yield f"  {number} {change_text(change)}{' (already lifted)' if change.lifted else ''}"


def csv_rows(update: Update) -> Rows:
    """The titles, and a row for each move that differs."""
    yield CSV_TITLES
    names = _bay_names(update)
    for change in in_order(update.changes):
        move, lift = change.move, change.lifted
        cells = (str(each.cell) if each else "" for each in (change.old, change.new))
        lifted = (lift.crane, *times_for(update.old, lift.end)) if lift else ("", "")
        decision = "yes" if change.needs_decision else ""
        what = move.box.id, move_word(move), change.kind
        yield names[move.cell.bay], *what, *cells, "; ".join(change.details), *lifted, decision


def _bay_names(update: Update) -> dict[int, str]:
    """By the number of a 20 or 40 ft bay. One that the ship no longer has stands for itself."""
    moves = (move for change in update.changes for move in (change.old, change.new) if move)
    names = {move.cell.bay: f"{move.cell.bay:02}" for move in moves}
    return names | {number: bay.name for bay in update.work.ship.bays for number in bay.numbers}
