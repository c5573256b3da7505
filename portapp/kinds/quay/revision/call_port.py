"""The port of a call that was stored without one, as those of the first release were."""

from collections import Counter
from collections.abc import Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.call.ports import is_port
from portapp.kinds.quay.call.ship.ship_choice import identity_of
from solvers.quay.cargo import CallSource
from solvers.quay.model import QuayInstance


def ports_of_call(instance: QuayInstance, stowages: Sequence[Stowage], notes: Notes) -> tuple[str, ...]:
    """Its own. Failing that, and if the files need one, that which its name or else its containers point to."""
    if instance.source and instance.source.ports:
        return instance.source.ports
    by_ports = (box.loaded_at or box.bound_for for stowage in stowages for box in stowage.boxes if box.action is None)
    if not any(by_ports):
        return ()
    named, shared = _in_the_name(instance.name), _of_shared_containers(instance, stowages)
    if not (shared or instance.name.startswith(f"{identity_of(stowages).name} at ")):
        return ()  # it may well be another ship's file
    ports, sign = named, "its name"
    if shared and not named:
        ports, sign = (shared,), "the containers that it shares with the file"
    if ports:
        taken = f"it is taken to be at {'/'.join(ports)}, by {sign}"
        notes.say(f"The call does not record its port, so {taken}. Name the port if that is wrong (--port CODE)")
    return ports


def at_ports(instance: QuayInstance, ports: Sequence[str]) -> QuayInstance:
    """The call with these as its own."""
    return instance.model_copy(update={"source": (instance.source or CallSource()).revised(ports=ports)})


def _in_the_name(name: str) -> tuple[str, ...]:
    """An import names a call such as "DEL MONTE GOLD at GTSTC"."""
    _, at, ending = name.rpartition(" at ")
    codes = tuple(ending.split("/"))
    return codes if at and all(code.isupper() and is_port(code) for code in codes) else ()


def _of_shared_containers(instance: QuayInstance, stowages: Sequence[Stowage]) -> str:
    """Where the files say that most of the call's discharges are bound for, and its loads come from."""
    types = {box.id: box.type or task.type for task in instance.tasks for box in task.containers if box.id}
    votes = Counter[str]()
    for box in (box for stowage in stowages for box in stowage.boxes):
        if types.get(box.id) in ("discharge", "load"):
            votes[box.loaded_at if types[box.id] == "load" else box.bound_for] += 1
    return next((code for code, count in votes.items() if is_port(code) and 2 * count > votes.total()), "")
