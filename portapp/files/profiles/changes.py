"""A profile that was changed by hand: how it is named, and the way back to its file's version."""

from solvers.quay.ship import Ship, ShipBay

_USUAL_COVERS = 4  # the most that lie side by side on a real hold


def profile_title(ship: Ship) -> str:
    """The name of its file, which must not vouch for what a planner has set."""
    return f"{ship.profile} (changed by hand)" if ship.as_in_profile else ship.profile


def file_version(ship: Ship) -> Ship:
    """The ship with the covers, deckhouse and funnel that its profile gave it."""
    if not ship.as_in_profile:
        return ship
    given = {bay.name: bay for bay in ship.as_in_profile}
    bays = [given[bay.name].revised(stacks=bay.stacks) if bay.name in given else bay for bay in ship.bays]
    return ship.revised(bays=bays, as_in_profile=())


def with_changes_noted(before: Ship, after: Ship) -> Ship:
    """`after` is `before` with other covers or structures. It gets the file's version of each bay that differs."""
    if not after.profile or after.bays == before.bays:
        return after
    pairs = zip(file_version(before).bays, after.bays, strict=True)
    return after.revised(as_in_profile=[given.revised(stacks=()) for given, bay in pairs if given != bay])


def doubt_about_covers(ship: Ship) -> str:
    """A warning of covers that were set by hand and are hardly a real ship's; empty if there are none."""
    changed = {bay.name: len(bay.covers) for bay in ship.as_in_profile}

    def is_doubtful(bay: ShipBay) -> bool:
        is_by_hand = not ship.profile or changed.get(bay.name, len(bay.covers)) != len(bay.covers)
        return is_by_hand and len(bay.covers) > _USUAL_COVERS

    bays = [f"bay {bay.name} has {len(bay.covers)}" for bay in ship.bays if is_doubtful(bay)]
    if not bays:
        return ""
    listed = ", ".join(bays[:3]) + (", …" if len(bays) > 3 else "")
    return f"A hold seldom has more than {_USUAL_COVERS} covers side by side, but {listed}"
