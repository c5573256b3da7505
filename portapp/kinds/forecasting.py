"""A kind's part in the forecast of a plan's finish."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Forecasting:
    """What the window and the command line ask of a kind that has forecasts."""
