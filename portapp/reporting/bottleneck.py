"""What the kinds share in naming the bottleneck of a plan."""

from collections.abc import Mapping

NEARLY_ALL = 0.9  # of the time; a machine that works this much is the bottleneck
CLOSE = 0.98  # of the makespan
CROWDED = 0.1  # of the machines' time, lost to one another


def limited_by_cranes(work: Mapping[str, float], ends: Mapping[str, float]) -> str:
    """For a plan in which some quay crane works nearly all the time. Only the one that ends last sets the finish."""
    last = max(ends, key=lambda crane: (round(ends[crane], 3), work[crane]))
    busiest = max(work, key=work.__getitem__)
    shares = {crane: min(1, work[crane] / ends[last]) for crane in work}
    gain = "so more AGVs would gain little"
    if shares[last] >= NEARLY_ALL:
        return f"Quay crane {last} limits the plan: it ends last and works {shares[last]:.0%} of the time, {gain}."
    return f"Quay crane {last} ends last, but {busiest} works {shares[busiest]:.0%} of the time, {gain}."
