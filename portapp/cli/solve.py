"""`portapp solve`."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer
from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

import solvers
from portapp.cli import report
from portapp.cli.options import (
    SeedOption,
    SetOption,
    cancel_on_interrupt,
    parse_prices,
    parse_settings,
    parse_time,
    parse_time_limit,
    require_writable,
)
from portapp.cli.window import needing_qt
from portapp.files import json_files
from portapp.files.csv_out import SEPARATORS, write_csv
from portapp.files.excel_out import require_workbook_name, write_workbook
from portapp.files.text import errors_from
from portapp.kinds.registry import APP_KINDS, kind_of
from portapp.kinds.tracking import Resumption
from portapp.reporting import trade_offs, wording
from portapp.reporting.front_reading import FrontReading
from portapp.reporting.trade_offs import Valuation
from portapp.tables.time_columns import durations_in_seconds
from solvers import InputError, Keep, Progress, Result, TimeLimit
from solvers.core.schema import Instance
from solvers.core.stop import DEFAULT_TIME_LIMIT, StopRule

_REPLAN_LIMIT = 3.0  # seconds; the cranes are waiting
_REPORT_LIMIT = 1.0  # which leaves time within those 3 s for starting up, reading the reports and writing the lists
_HOW_TO_GET_SHIFTS = (
    "Put it on the terminal's roster (portapp roster --call FILE --out FILE, or portapp import --roster), "
    'or list when they begin, as "shifts": [0, 28800]'
)


def solve(
    instance: Annotated[Path, typer.Argument(help="The instance file.")],
    method: Annotated[str, typer.Option(help="`portapp methods` lists them.")] = "auto",
    typed_limit: Annotated[
        str | None,
        typer.Option("--time-limit", metavar="SECONDS", help="Default: 10; 3 with --keep; 1 with --actual."),
    ] = None,
    seed: SeedOption = 0,
    pairs: SetOption = None,
    out: Annotated[Path | None, typer.Option(help="Write the result as JSON.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write the cranes' work list.")] = None,
    by: Annotated[
        str | None,
        typer.Option(help="Rows of the work list: task, container, machine, job, leg or crane, by kind."),
    ] = None,
    separator: Annotated[Literal["comma", "semicolon", "tab"], typer.Option(help="Of the work list.")] = "comma",
    what_if: Annotated[bool, typer.Option("--what-if", help="Also try one crane more and less.")] = False,
    front_csv: Annotated[Path | None, typer.Option(help="With objective=pareto or gangs: write the front.")] = None,
    point: Annotated[
        str | None,
        typer.Option(
            help="The front's plan for the exports: fastest, leanest, knee (energy), cheapest (gangs) or its number. "
            "Default: the cheapest on time of a gang front, and else the fastest."
        ),
    ] = None,
    prefer: Annotated[
        Literal["time", "energy"] | None, typer.Option(help="Prune the front by what matters more.")
    ] = None,
    typed_price: Annotated[
        str, typer.Option("--price", metavar="PRICE", help="Of a kWh; with objective=gangs, of a gang shift.")
    ] = "",
    co2: Annotated[float, typer.Option(min=0, max=100, help="Kilograms for a kWh.")] = 0,
    typed_gang_price: Annotated[
        str, typer.Option("--gang-price", metavar="PRICE", help="Of any gang shift, in place of the roster's prices.")
    ] = "",
    gang_csv: Annotated[Path | None, typer.Option(help="Write the gangs to order for each shift.")] = None,
    picture: Annotated[
        Path | None,
        typer.Option(help="Draw the plan as .png, .svg or .pdf. A quay plan's PDF has the foremen's sheets too."),
    ] = None,
    excel: Annotated[Path | None, typer.Option(help="Write a quay plan as .xlsx, with a sheet for each crane.")] = None,
    keep: Annotated[
        Path | None, typer.Option(metavar="RESULT", help="Replan: keep this result's work before --until.")
    ] = None,
    until: Annotated[
        str | None, typer.Option(metavar="T", help="A clock time, a date and time, or the time since the start.")
    ] = None,
    done: Annotated[
        list[str] | None, typer.Option(metavar="CRANE=MOVES", help="What a quay crane has really done by then.")
    ] = None,
    actual: Annotated[
        list[Path] | None,
        typer.Option(metavar="MOVES", help="With --keep: a COARRI, or a table of container and time; may be repeated."),
    ] = None,
    left_out: Annotated[
        Path | None, typer.Option(metavar="CSV", help="With --actual: write the reports that were not taken in.")
    ] = None,
) -> None:
    """Plan an instance. Ctrl-C stops, and keeps the best plan so far."""
    problem = json_files.load_instance(instance)
    kind = kind_of(problem)
    time_limit = _REPLAN_LIMIT if keep else DEFAULT_TIME_LIMIT
    if actual:
        time_limit = _REPORT_LIMIT
    if typed_limit is not None:
        time_limit = parse_time_limit(typed_limit)
    limit = TimeLimit(time_limit)
    row = kind.solver.method(method)
    settings = durations_in_seconds(row.settings, parse_settings(pairs))
    with errors_from("--set"):
        rules = row.settings.parse(settings).to_dict()
    front_type = kind.fronts.get(str(rules.get("objective")))
    _check_front_options(front_type, bool(front_csv), None if keep and not front_type else point, bool(prefer))
    price, gang_price = parse_prices(typed_price, typed_gang_price, bool(kind.gangs and kind.gangs.are_the_aim(rules)))
    if kind.gangs is None and (gang_csv or gang_price):
        able = " and ".join(name for name, known in APP_KINDS.items() if known.gangs)
        raise InputError(f"--gang-csv and --gang-price are for {able} instances")
    if kind.gangs and not kind.gangs.apply_to(problem) and (gang_csv or gang_price or kind.gangs.are_the_aim(rules)):
        raise InputError(f"{kind.gangs.lacking}. {_HOW_TO_GET_SHIFTS}", str(instance))
    valuation = Valuation(prefer, price, co2, gang_price)
    layouts = kind.work_lists
    by = by or next(iter(layouts))
    if by not in layouts:
        raise InputError(f"must be {' or '.join(layouts)} for a {problem.kind} instance", "--by")
    if what_if and not kind.what_if:
        able = " and ".join(name for name, known in APP_KINDS.items() if known.what_if)
        raise InputError(f"is for {able} instances", "--what-if")
    if excel and not kind.workbook:
        able = " and ".join(name for name, known in APP_KINDS.items() if known.workbook)
        raise InputError(f"is for {able} instances; --csv writes a work list that Excel opens", "--excel")
    _check_report_options(problem, bool(actual), bool(keep), bool(done), bool(left_out))
    if bool(keep) != (until is not None or bool(actual)) or (done and not keep) or (what_if and keep):
        raise InputError("--keep and --until go together; --done needs them, and --what-if cannot be used with them")
    old = json_files.load_plan(keep, problem.kind) if keep else None
    if old and keep:
        old = report.stored_point(problem, old, keep, None if front_type else point)
    if old and kind.replanning:
        names = (name for name in kind.replanning.kept_settings if name in row.settings.model_fields)
        settings = {name: old.settings[name] for name in names if name in old.settings} | settings
    require_writable([out, csv, front_csv, gang_csv, picture, excel, left_out], [instance, *(actual or [])])
    if excel:
        require_workbook_name(excel)
    if picture:
        with needing_qt():
            from portapp.ui.page import picture as pictures
        pictures.require_known_type(picture)
    kept = None
    if old:
        resumption = _resumption(problem, old, until, done or [], actual or [])
        kept = resumption.keep
        # What the new plan is compared with: on the new clock, and with the real moves as they were made.
        figures = {
            name: value - resumption.delay if name == "makespan" else value for name, value in old.figures.items()
        }
        old = replace(old, figures=figures, plan=kept.plan if actual else old.plan)
        for line in resumption.lines:
            typer.echo(line)
        if left_out:
            write_csv(left_out, resumption.left_out, SEPARATORS[separator])

    with cancel_on_interrupt() as cancel:
        with _progress_bar(time_limit) as (watcher, show), errors_from(instance):
            stop = watcher | cancel | limit
            result = solvers.solve(
                problem, method, settings=settings, stop=stop, on_progress=show, seed=seed, keep=kept
            )
        report.print_summary(problem, result)
        if out:
            json_files.save(out, result)
    if result.plan is None:
        raise typer.Exit(1)
    if front := kind.read_front(problem, result.settings, result.front, valuation):
        if front_csv:
            write_csv(front_csv, front.rows(), SEPARATORS[separator])
        chosen = front.choice(point)
        report.print_front(front, chosen)
        result = trade_offs.at_point(result, chosen)
    if gang_csv and kind.gangs:
        write_csv(gang_csv, kind.gangs.rows(problem, result.require_plan(), gang_price), SEPARATORS[separator])
    if csv:
        write_csv(csv, kind.work_list(by, problem, result), SEPARATORS[separator])
    if excel and kind.workbook:
        write_workbook(excel, kind.workbook(problem, trade_offs.with_gang_price(result, gang_price)))
    if picture:
        pictures.save_picture(picture, problem, trade_offs.with_gang_price(result, gang_price))
    report.print_machines(problem, result)
    report.print_gangs(problem, result, gang_price)
    if old and kind.replanning and "makespan" in old.figures:
        typer.echo(kind.replanning.changes(old, result).text)
    if what_if and kind.what_if:
        for line in kind.what_if(problem, result, cancel):
            typer.echo(line)


def _check_front_options(front_type: type[FrontReading] | None, listed: bool, point: str | None, ranked: bool) -> None:
    """Before the solve, so that none is lost to a slip."""
    if front_type is None:
        if listed or ranked or point not in (None, "fastest"):
            raise InputError("--front-csv, --point and --prefer need --set objective=pareto or objective=gangs")
    elif ranked and not front_type.is_weighed:
        raise InputError(f"is for time against energy, and this front is of {front_type.aims}", "--prefer")
    elif point and not point.isdecimal() and point not in front_type.point_names:
        raise InputError(f"{point!r} is not {', '.join(front_type.point_names)} or a number", "--point")


def _check_report_options(instance: Instance, actual: bool, keep: bool, done: bool, left_out: bool) -> None:
    if left_out and not actual:
        raise InputError("needs --actual", "--left-out")
    if actual and not kind_of(instance).tracking:
        able = " and ".join(name for name, known in APP_KINDS.items() if known.tracking)
        raise InputError(f"is for {able} instances", "--actual")
    if actual and not keep:
        raise InputError("needs --keep, with the result that the cranes have been working to", "--actual")
    if actual and done:
        raise InputError("--actual and --done each say what is done; give one of them")


def _resumption(instance: Instance, old: Result, until: str | None, done: list[str], actual: list[Path]) -> Resumption:
    tracking = kind_of(instance).tracking
    now = None if until is None else parse_time(until, instance, old.figures.get("makespan", 0))
    if tracking and actual:
        return tracking.after_reports(instance, old, actual, now)
    keep = Keep(old.require_plan(), now or 0, _moves_done(done))
    return tracking.as_planned(instance, old, keep) if tracking else Resumption(keep)


def _moves_done(pairs: list[str]) -> dict[str, int]:
    for pair in pairs:
        if not re.fullmatch(r".+=\s*[0-9]{1,9}\s*", pair):
            raise InputError(f"{pair!r} must have the form CRANE=MOVES", "--done")
    return {crane.strip(): int(moves) for crane, _, moves in (pair.rpartition("=") for pair in pairs)}


class _ClockWatcher(StopRule):
    """Never stops; as a stop rule it is told the solver's clock many times a second."""

    def __init__(self, tell: Callable[[float], None]) -> None:
        self._tell = tell

    def __call__(self, seconds: float) -> bool:
        self._tell(seconds)
        return False


@contextmanager
def _progress_bar(limit: float) -> Iterator[tuple[StopRule, Callable[[Progress], None] | None]]:
    console = Console(stderr=True)
    columns = BarColumn(), TextColumn("{task.completed:.1f} s  {task.description}")
    with Bar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=limit)

        def show(progress: Progress) -> None:
            parts = [progress.note] if progress.note else []
            if progress.value is not None:
                parts.insert(
                    0, f"{wording.duration(progress.value)}, {wording.quality(progress.value, progress.bound)}"
                )
            bar.update(task, description=". ".join(parts))

        yield _ClockWatcher(lambda seconds: bar.update(task, completed=seconds)), show if console.is_terminal else None
