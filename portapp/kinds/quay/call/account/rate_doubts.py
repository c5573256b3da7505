"""Rates that are allowed, but hardly meant."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.rates import Timing
from portapp.reporting.wording import number
from solvers.quay.crane import Rates

_SLOWEST = 5
_FASTEST = {"single": 60, "twin": 60, "dual": 120}  # moves an hour; a dual cycle is two


def rate_doubts(options: ImportOptions, rates: Mapping[str, Rates | None]) -> list[str]:
    """A line for each doubt, with the cranes that it is about. `rates` are by crane."""
    cranes = defaultdict[str, list[str]](list)
    for crane, crane_rates in rates.items():
        for doubt in _doubts(options, crane_rates or Rates()):
            cranes[doubt].append(crane)
    return [f"{', '.join(names)}: {doubt}" for doubt, names in cranes.items()]


def _doubts(options: ImportOptions, rates: Rates) -> Iterator[str]:
    hourly = Timing(options).hourly(rates)
    in_use = {
        "single": True,
        "twin": bool(rates.twin or options.twin_lift),
        "dual": bool(rates.dual),  # otherwise it follows the single rate
    }
    words = {lift: f"{number(rate)} {lift} moves an hour" for lift, rate in hourly.items()}
    odd = [lift for lift, rate in hourly.items() if in_use[lift] and not _SLOWEST <= rate <= _FASTEST[lift]]
    for lift in odd:
        yield f"{words[lift]} are far from what a quay crane makes ({_SLOWEST} to {_FASTEST[lift]})"
    if not odd and in_use["twin"] and hourly["twin"] > hourly["single"]:
        yield f"twins are lifted faster than singles, at {words['twin']} against {number(hourly['single'])}"
    if not odd and in_use["dual"] and not hourly["single"] <= hourly["dual"] <= 2 * hourly["single"]:
        yield f"{words['dual']} should lie between the single rate, {number(hourly['single'])}, and twice that"
