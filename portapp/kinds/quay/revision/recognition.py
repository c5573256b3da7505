"""Whether files are a revision of a call: by ship and voyage, and where those are unknown by their containers."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Stowage
from portapp.files.vessel.identity import is_same_ship, voyage_key
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.call.ports import is_port, leaves_known_port
from portapp.kinds.quay.call.sources import Source
from portapp.kinds.quay.call.voyage import Voyage, voyage_of
from portapp.kinds.quay.revision.call_port import ports_of_call
from portapp.kinds.quay.revision.chosen_options import chosen_options
from portapp.reporting.wording import plural
from solvers.quay.model import QuayInstance

Verdict = Literal["repeat", "revision", "assumed", "doubtful", "other"]
BY_LIKELIHOOD: tuple[Verdict, ...] = ("repeat", "revision", "assumed", "doubtful", "other")


class Recognition(NamedTuple):
    """`assumed` lacks the ship or the voyage but shares containers with the call, and `doubtful` shares none."""

    verdict: Verdict
    text: str
    shared: int = 0  # containers that the files and the call both have


def recognise(instance: QuayInstance, sources: Sequence[Source], stowages: Sequence[Stowage]) -> Recognition:
    """`stowages` are those of the sources."""
    if repeat := _repeat(instance, sources):
        return Recognition("repeat", repeat)
    call = Voyage.of_call(instance)
    place = CallPlace(ports_of_call(instance, stowages, Notes()))
    stated = chosen_options(instance, {}, stowages, has_begun=False).reading.plan
    voyages = [voyage_of([stowage], place, stated) for stowage in stowages]
    for voyage in voyages:
        if is_same_ship(call.ship, voyage.ship) is False or _is_same_voyage(call, voyage) is False:
            return Recognition("other", f"The file is for {voyage}, and the call is that of {call}")
    elsewhere = next((plan for plan in stowages if _is_for_another_port(plan, place)), None)
    if elsewhere and stated == "auto":
        route = f"leaves {elsewhere.port} for {elsewhere.next_port}"
        return Recognition("other", f"The file {route} with no cargo for {place}, where the call of {call} is")
    known = {container.id for task in instance.tasks for container in task.containers}
    known.update(container.id for container in instance.staying)
    shared = len(known.intersection(box.id for stowage in stowages for box in stowage.boxes) - {""})
    doubts = list(dict.fromkeys(filter(None, (_doubt(call, voyage) for voyage in voyages))))
    if not doubts:
        return Recognition("revision", f"A revision of {call}", shared)
    common = f"It has {plural(shared, 'container')} in common" if shared else "It has no container number in common"
    text = f"Assumed to be a revision of {instance.name or call}: {'; '.join(doubts)}. {common} with the call"
    return Recognition("assumed" if shared else "doubtful", text, shared)


def _repeat(instance: QuayInstance, sources: Sequence[Source]) -> str:
    """Says when the files were taken in, if all of them were."""
    source = instance.source
    if source is None:
        return ""
    taken_at = dict.fromkeys((file.sha256 for file in source.files), 0)
    for number, revision in enumerate(source.revisions, source.revision - len(source.revisions) + 1):
        taken_at |= dict.fromkeys((file.sha256 for file in revision.files), number)
    files = [each.file for each in sources if not each.profile]
    if any(file.sha256 not in taken_at for file in files):
        return ""
    last = max((taken_at[file.sha256] for file in files), default=0)
    what = f"{', '.join(file.name for file in files)} {'is the very file' if len(files) == 1 else 'are the very files'}"
    text = f"{what} that the call took in {f'as revision {last}' if last else 'at its import'}"
    return f"{text}, and the call is now at revision {source.revision}" if last < source.revision else text


def _is_for_another_port(plan: Stowage, place: CallPlace) -> bool:
    """One voyage has many calls. A plan from a later one must not pass for an arrival without any discharge."""
    if plan.message != "BAPLIE" or plan.function not in ("original", "replacement") or not place.ports:
        return False
    names_others = all(is_port(port) and not place.is_named_by(port, "") for port in (plan.port, plan.next_port))
    return names_others and leaves_known_port(plan) and not any(map(place.is_target_of, plan.boxes))


def _is_same_voyage(call: Voyage, file: Voyage) -> bool | None:
    """None where it cannot be told. The number under which a ship came does not tell that under which it leaves."""
    if not set(map(voyage_key, call.numbers)).isdisjoint(map(voyage_key, file.numbers)):
        return True
    return False if (call.inbound and file.inbound) or (call.outbound and file.outbound) else None


def _doubt(call: Voyage, file: Voyage) -> str:
    if not (any(file.ship) or file.numbers):
        return "the file names neither ship nor voyage"
    if is_same_ship(call.ship, file.ship) is None:
        return f"the file is for {file}, and the call does not tell whether that is its ship"
    if _is_same_voyage(call, file):
        return ""
    if not file.numbers:
        return "the ship is the same, but the file names no voyage"
    numbers = "/".join(file.numbers)
    if not call.numbers:
        return f"the ship is the same, but the call has no voyage to compare with the file's {numbers}"
    inbound, outbound = ("/".join(call.numbers), numbers) if call.inbound else (numbers, "/".join(call.numbers))
    return f"the ship is the same, and is taken to come as voyage {inbound} and to leave as {outbound}"
