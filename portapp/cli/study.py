"""`portapp study`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from portapp.cli.options import SetOption, cancel_on_interrupt, parse_settings, require_writable
from portapp.files import json_files
from portapp.kinds.registry import kind_of
from portapp.reporting import wording
from portapp.studies.presets import PRESETS
from portapp.studies.study import FAILED, Study, parse_values
from portapp.studies.table import Outcomes, estimates
from solvers import InputError


def study(
    out: Annotated[Path, typer.Option(help="The table of runs. If it is there already, the study goes on.")],
    instance: Annotated[Path | None, typer.Argument(help="The instance file.")] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="Such as agvs=3..12 or system=twin,drmg; once or twice."),
    ] = None,
    preset: Annotated[str | None, typer.Option(help=f"In place of an instance: {', '.join(PRESETS)}.")] = None,
    seeds: Annotated[int | None, typer.Option(help="Runs of each case. Default: 1, and 5 for a preset.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For each run. Default: 10.")] = None,
    method: Annotated[str | None, typer.Option(help="Default: auto.")] = None,
    pairs: SetOption = None,
    cluster: Annotated[str, typer.Option(metavar="ADDRESS", help="A Dask scheduler, on a trusted network.")] = "",
) -> None:
    """Solve many times with one or two things varied. Ctrl-C stops, and the same command goes on."""
    from portapp.studies.running import run_study  # in here, since other commands need no processes

    if bool(instance) == bool(preset) or (preset and preset not in PRESETS):
        raise InputError(f"name an instance, or else --preset {'|'.join(PRESETS)}")
    varied = {key: parse_values(key, text) for key, text in parse_settings(vary, "--vary").items()}
    given = {
        "varied": varied or None,
        "method": method,
        "seeds": seeds,
        "time_limit": time_limit,
        "settings": parse_settings(pairs),
    }
    chosen: dict = {name: value for name, value in given.items() if value is not None}
    if instance:
        planned = Study(json_files.load_instance(instance), chosen.pop("varied", {}), **chosen)
    else:
        planned = replace(PRESETS[str(preset)].study(), **chosen)
    require_writable([out], filter(None, [instance]))
    console, trials = Console(stderr=True), set(planned.trials())
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with (
        cancel_on_interrupt() as cancel,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("Runs", total=planned.count)
        outcomes = run_study(
            planned, out, cluster, cancel, lambda done: bar.update(task, completed=len(done.keys() & trials))
        )
    _summarise(planned, outcomes := {trial: own for trial, own in outcomes.items() if trial in trials})
    typer.echo(
        f"{out}: {len(outcomes):,} of {planned.count:,} runs"
        + ". The same command goes on." * (len(outcomes) < planned.count)
    )
    if not any("makespan" in outcome.figures for outcome in outcomes.values()):
        raise typer.Exit(1)


def _summarise(planned: Study, outcomes: Outcomes) -> None:
    def case(values: tuple[str, ...]) -> str:
        return " ".join(f"{key}={value}" for key, value in zip(planned.varied, values, strict=True))

    figure = kind_of(planned.instance).leading_figure(planned.instance)
    for values, (mean, margin, runs) in estimates(planned, outcomes, figure).items():
        spread = f" ± {wording.number(round(margin, 2))} ({runs} runs)" * (runs > 1)
        typer.echo(f"{case(values)}: {figure} {wording.number(round(mean, 2))}{spread}")
    for values, message in {
        trial.values: own.message for trial, own in outcomes.items() if own.status == FAILED
    }.items():
        typer.echo(f"warning: {case(values)} failed: {message}", err=True)
