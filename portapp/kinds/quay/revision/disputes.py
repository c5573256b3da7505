"""The lifts that were made otherwise than the revised files now say. The call keeps them until a file agrees."""

from collections.abc import Iterable, Sequence

from portapp.files.vessel.cargo import Box, Cell
from portapp.kinds.quay.call.assembly import CallWork
from portapp.kinds.quay.call.containers import box_of, container_data
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.revision.difference import Change, change_of, place_of
from portapp.kinds.quay.revision.matching import matched
from portapp.kinds.quay.revision.on_board import without_the_moved
from solvers.quay.cargo import Container, Dispute
from solvers.quay.model import QuayInstance

_Key = tuple[str, str, bool]


def disputes_of(instance: QuayInstance) -> tuple[Dispute, ...]:
    """With those that leave nothing to decide."""
    return instance.source.disputes if instance.source else ()


def as_filed(work: CallWork, disputes: Sequence[Dispute]) -> CallWork:
    """The work as the files have it. A further file revises that, so that its silence is not taken for consent."""
    known = _by_key(disputes)
    disputed = [(move, known[_key(move)]) for move in work.moves if _key(move) in known]
    called_off = {id(move.box) for move, dispute in disputed if dispute.called_off and not move.onto_ship}
    moves = []
    for move in work.moves:
        dispute = known.get(_key(move))
        if id(move.box) not in called_off and not (dispute and dispute.called_off):
            moves.append(move._replace(cell=Cell.parse(dispute.wanted) or move.cell) if dispute else move)
    stays = (dispute.stays for _, dispute in disputed if dispute.stays)
    on_board = [box_of(container, cell) for container in stays if (cell := Cell.parse(container.cell))]
    return work._replace(moves=moves, staying=[*work.staying, *on_board])


def disputes_among(changes: Iterable[Change], staying: Sequence[Box]) -> list[Dispute]:
    """`staying` is the cargo that the files leave on board."""
    found = (_dispute(change, staying) for change in changes if change.lifted)
    return [dispute for dispute in found if dispute]


def held(old: CallWork, filed: CallWork, known: Sequence[Dispute]) -> tuple[CallWork, list[Dispute]]:
    """For an update that is not told what is done: the disputed lifts stay, since they are known to have been made."""
    by_key = _by_key(known)
    boxes = {id(move.box) for move in old.moves if _key(move) in by_key}
    pairs = matched(old.moves, filed.moves) if boxes else {}
    wanted = {id(old.moves[index].box) for index in pairs}
    kept, replaced, disputes = [], set(), []
    for index, move in enumerate(old.moves):
        revised = filed.moves[pairs[index]] if index in pairs else None
        change = change_of(move, revised) if _key(move) in by_key else None
        if change and (dispute := _dispute(change, filed.staying)):
            kept.append(move)
            replaced.add(pairs.get(index))
            disputes.append(dispute)
        elif id(move.box) in boxes - wanted:  # the other half of a restow that is called off
            kept.append(move)
    moves = [*(move for index, move in enumerate(filed.moves) if index not in replaced), *kept]
    return filed._replace(moves=moves, staying=without_the_moved(filed.staying, kept)), disputes


def news_among(changes: Iterable[Change], known: Sequence[Dispute]) -> list[Change]:
    """Without what an earlier revision has said already."""
    by_key = _by_key(known)
    news = []
    for change in changes:
        before = by_key.get(_key(change.old)) if change.old and change.lifted else None
        now = _dispute(change, ()) if before else None
        if not (before and now and (before.called_off, before.wanted) == (now.called_off, now.wanted)):
            news.append(change)
        elif change.old and change.new and change.details:
            news.append(change._replace(kind="changed", new=change.new._replace(cell=change.old.cell)))
    return news


def _dispute(change: Change, staying: Sequence[Box]) -> Dispute | None:
    """None where the two agree, and for a move that is only counted."""
    old, new = change.old, change.new
    if old is None or change.kind == "changed" or change.follows_report or not (old.box.id or str(old.cell)):
        return None
    stays = None
    if new:
        words = f"the revision wants it in {place_of(new.cell)}"
    elif old.onto_ship:
        words = "the revision does not load it there"
    else:
        words = "the revision does not discharge it"
        same = (box for box in staying if box.id == old.box.id and (box.id or box.cell == old.cell))
        stays = next((Container.parse(container_data(box, box.cell, twin=False)) for box in same), None)
    return Dispute(
        container=old.box.id,
        cell=str(old.cell),
        onto_ship=old.onto_ship,
        called_off=new is None,
        wanted=str(new.cell) if new else "",
        stays=stays,
        words=words if change.is_too_late_if_lifted else "",
    )


def _by_key(disputes: Iterable[Dispute]) -> dict[_Key, Dispute]:
    return {(dispute.container, dispute.cell, dispute.onto_ship): dispute for dispute in disputes}


def _key(move: Move) -> _Key:
    return move.box.id, str(move.cell), move.onto_ship
