"""The call that forecasts a plan."""

import time
from collections.abc import Mapping
from concurrent.futures import wait

from solvers.core.result import Result
from solvers.core.running import loader
from solvers.core.stop import Cancel, StopRule
from solvers.quay.forecast.estimate import estimated_spreads, observe, pace_of
from solvers.quay.forecast.outcome import Forecast, sum_up
from solvers.quay.forecast.outlook import Outlook
from solvers.quay.forecast.settings import ForecastSettings
from solvers.quay.model import QuayInstance, QuayPlan

_POLL = 0.01


def forecast(
    instance: QuayInstance,
    result: Result[QuayPlan],
    settings: Mapping[str, object] | None = None,
    stop: StopRule | None = None,
) -> Forecast | None:
    """Simulate a result's plan, which must be valid. None if it was stopped.

    Spreads that `settings` does not give are estimated from the plan's real moves, if there are enough.
    """
    began, rule, given = time.perf_counter(), stop or Cancel(), settings or {}

    def stopped() -> bool:
        return rule(time.perf_counter() - began)

    plan = result.require_plan()
    observed = observe(instance, plan)
    estimates = {name: value for name, value in estimated_spreads(observed).items() if name not in given}
    chosen = ForecastSettings.parse({**estimates, **given})
    paces = [pace_of(crane, chosen) for crane in observed]

    loading = loader.load("solvers.quay.forecast.runs")
    while not wait([loading], _POLL).done:
        if stopped():
            return None
    loading.result()  # raises what the import raised
    from solvers.quay.forecast.runs import Simulation

    outlook = Outlook(instance, plan, result.kept_until)
    split, direction = bool(result.settings.get("split")), str(result.settings.get("direction"))
    runs = Simulation(outlook, chosen, paces, split, direction).run(stopped)
    return None if runs is None else sum_up(outlook, runs, chosen, sorted(estimates), paces)
