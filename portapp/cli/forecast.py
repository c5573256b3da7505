"""`portapp forecast`."""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

import solvers
from portapp.cli.derive import PointOption, ResultArgument
from portapp.cli.options import parse_settings, require_writable
from portapp.cli.report import stored_point
from portapp.files import json_files
from portapp.files.atomic import write_bytes
from portapp.files.text import errors_from
from portapp.kinds.registry import kind_of
from portapp.reporting.wording import number
from portapp.tables.time_columns import durations_in_seconds
from solvers import InputError, PlanError
from solvers.quay.forecast.settings import ForecastSettings

_DEFAULTS = ", ".join(f"{name}={number(field.default)}" for name, field in ForecastSettings.model_fields.items())
_SETTINGS = (
    f"An assumption; may be repeated. The defaults are {_DEFAULTS}, and `portapp methods` explains them. "
    "Spreads that are not set are estimated from the plan's real moves, if it has enough."
)


def forecast(
    instance: Annotated[Path, typer.Argument(help="The quay instance.")],
    result: ResultArgument,
    pairs: Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help=_SETTINGS)] = None,
    out: Annotated[Path | None, typer.Option(help="The forecast file to write.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same as --set seed=N.")] = None,
    point: PointOption = None,
) -> None:
    """Simulate a quay plan with varying cranes and lifts and with breakdowns, and say when it will end."""
    require_writable([out], [instance, result])
    call = json_files.load_instance(instance)
    forecasting = kind_of(call).forecasting
    if forecasting is None:
        raise InputError(f"is of the kind {call.kind}, but only a quay plan can be forecast", str(instance))
    settings = durations_in_seconds(forecasting.settings, parse_settings(pairs))
    with errors_from("--set"):
        forecasting.settings.parse(settings)
    if seed is not None:
        with errors_from("--seed"):
            forecasting.settings.parse({"seed": seed})
        settings["seed"] = seed
    stored = json_files.load_result(result, call.kind)
    try:
        if stored.plan is None:
            raise PlanError("the result has no plan")
        chosen = stored_point(call, stored, result, point)
        with errors_from(result):
            solvers.check(call, chosen.plan, chosen.settings)
    except PlanError as error:
        typer.echo(f"invalid: {result}: {error}", err=True)
        raise typer.Exit(1) from None
    with Console(stderr=True).status("Simulating. The first time on a computer, this takes about half a minute"):
        reading = forecasting.make(call, chosen, settings, None)
    assert reading
    if out:
        write_bytes(out, json_files.to_json(reading.content).encode())
    typer.echo("\n".join([f"finish: {reading.summary}", *reading.findings, reading.assumed]))
