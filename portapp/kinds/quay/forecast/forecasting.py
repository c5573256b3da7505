"""The quay's forecasts, as shared code asks for them."""

from portapp.kinds.forecasting import Forecasting

FORECASTING = Forecasting()
