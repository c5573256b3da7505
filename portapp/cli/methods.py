"""`portapp methods`."""

from typing import get_args

import typer
from pydantic.fields import FieldInfo

from portapp.kinds.quay.call.options import ImportOptions
from portapp.terminal.settings import Terminal
from solvers.api import KINDS
from solvers.quay.forecast.settings import ForecastSettings


def methods() -> None:
    """List the methods, and the keys for --set."""
    for kind in KINDS.values():
        typer.echo(f"Methods for {kind.name}:")
        for method in kind.methods:
            typer.echo(f"  {method.name:<14}{method.summary}")
        fields = {name: field for method in kind.methods for name, field in method.settings.model_fields.items()}
        _list_settings(f"solving {kind.name}", fields)
        _list_settings(f"generating {kind.name}", kind.generator_settings.model_fields)
    _list_settings("forecasting", ForecastSettings.model_fields)
    _list_settings("importing", ImportOptions.model_fields)
    _list_settings("deriving", {name: field for name, field in Terminal.model_fields.items() if field.title})


def _list_settings(purpose: str, fields: dict[str, FieldInfo]) -> None:
    typer.echo(f"\nSettings for {purpose}:")
    for name, field in fields.items():
        choices = "|".join(choice for choice in get_args(field.annotation) if isinstance(choice, str))
        default = str(field.default).lower() if isinstance(field.default, bool) else field.default
        typer.echo(
            f"  {name}={choices or '...'} (default {default if default != '' else 'none'})\n      {field.description}"
        )
