"""The quay's forecasts, as shared code asks for them."""

from collections.abc import Mapping
from typing import cast

from portapp.kinds.forecasting import Assumption, Forecasting, ForecastReading
from portapp.kinds.quay.forecast import words
from portapp.reporting.figures import Figure
from portapp.reporting.spread import Spread
from solvers import Result
from solvers.core.schema import Instance
from solvers.core.stop import StopRule
from solvers.quay.forecast.plan_forecast import forecast
from solvers.quay.forecast.settings import ForecastSettings
from solvers.quay.model import QuayInstance, QuayPlan


def _make(
    instance: Instance, result: Result, settings: Mapping[str, object], stop: StopRule | None
) -> ForecastReading | None:
    assert isinstance(instance, QuayInstance)
    made = forecast(instance, cast(Result[QuayPlan], result), settings, stop)
    if made is None:
        return None
    spread = Spread(
        clock=instance.clock,
        edges=made.edges,
        kept=made.kept.counts,
        replanned=made.replanned.counts if made.replans else (),
        planned=made.planned,
        p50=made.kept.p50,
        p90=made.kept.p90,
        due=instance.due,
    )
    return ForecastReading(
        figure=words.figure(instance, made),
        summary=words.summary(instance, made),
        findings=words.findings(instance, made),
        assumed=words.assumed(made),
        spread=spread,
        settings=made.settings.to_dict(),
        estimated=made.estimated,
        content=made.to_dict(),
    )


FORECASTING = Forecasting(
    settings=ForecastSettings,
    assumptions=(
        Assumption("crane_spread", "%", 100),
        Assumption("lift_spread", "%", 100),
        Assumption("breakdowns", "in 100 h", 1),
        Assumption("repair", "min", 1 / 60),
    ),
    pending=Figure(words.NINE_IN_TEN, "…", "", "The forecast is being made."),
    make=_make,
)
