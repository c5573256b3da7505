"""Which ship and voyage a call is, as its files say and as its instance remembers."""

from collections.abc import Sequence
from typing import NamedTuple

from portapp.files.vessel.cargo import Stowage
from portapp.files.vessel.identity import Identity, title_of
from portapp.kinds.quay.call.moves.plans import StatedSide, side_by_header
from portapp.kinds.quay.call.place import CallPlace
from portapp.kinds.quay.call.ship.ship_choice import identity_of
from solvers.quay.model import QuayInstance


class Voyage(NamedTuple):
    """A ship, and the numbers under which it comes and leaves. Each part is empty where it is not known."""

    ship: Identity
    inbound: tuple[str, ...] = ()
    outbound: tuple[str, ...] = ()

    @classmethod
    def of_call(cls, instance: QuayInstance) -> "Voyage":
        """A call that was stored without its voyage still names its ship."""
        source, ship = instance.source, instance.ship
        named = Identity(source.vessel, source.call_sign, source.imo) if source else Identity()
        if ship and not any(named):
            named = Identity(ship.name, ship.call_sign, ship.imo)
        return cls(named, source.voyages_in, source.voyages_out) if source else cls(named)

    @property
    def numbers(self) -> tuple[str, ...]:
        """Those of both sides, each once."""
        return tuple(dict.fromkeys((*self.inbound, *self.outbound)))

    def __str__(self) -> str:
        ship = title_of(self.ship) or "an unnamed ship"
        return f"{ship}, voyage {'/'.join(self.numbers)}" if self.numbers else ship

    def as_source(self) -> dict[str, object]:
        """As the fields of a `CallSource`."""
        name, call_sign, imo = self.ship
        voyages = {"voyages_in": self.inbound, "voyages_out": self.outbound}
        return {"vessel": name, "call_sign": call_sign, "imo": imo, **voyages}


def voyage_of(stowages: Sequence[Stowage], place: CallPlace, stated: StatedSide = "auto") -> Voyage:
    """A message's numbers count for each side of the call that it is about."""
    inbound: list[str] = []
    outbound: list[str] = []
    for stowage in stowages:
        if stowage.message == "BAPLIE":
            side = side_by_header(stowage, place) if stated == "auto" else stated
            comes, leaves = side != "departure", side != "arrival"
        else:
            actions = {stowage.order, *(box.action for box in stowage.boxes)}
            comes = "discharge" in actions or "load" not in actions
            leaves = "load" in actions or "discharge" not in actions
        if comes:
            inbound += stowage.voyages
        if leaves:
            outbound += stowage.voyages
    return Voyage(identity_of(stowages), tuple(dict.fromkeys(inbound)), tuple(dict.fromkeys(outbound)))
