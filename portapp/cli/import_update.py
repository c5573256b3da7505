"""`portapp import --update`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import typer

from portapp.cli import report
from portapp.cli.options import cancel_on_interrupt, parse_time, require_writable
from portapp.files import json_files
from portapp.files.csv_out import write_csv
from portapp.files.notes import Notes
from portapp.files.roster_file import is_roster
from portapp.files.text import errors_from
from portapp.kinds.quay.call.reworking.rework import work_of
from portapp.kinds.quay.call.sources import stowages_as_sent
from portapp.kinds.quay.progress.carried_past import done_lifts
from portapp.kinds.quay.progress.made import other_cells
from portapp.kinds.quay.revision import replans, words
from portapp.kinds.quay.revision.call_port import at_ports
from portapp.kinds.quay.revision.coverage import Scope
from portapp.kinds.quay.revision.reading import read_revised
from portapp.kinds.quay.revision.recognition import recognise
from portapp.kinds.quay.revision.update import Update, update_call
from portapp.reporting.trade_offs import at_point
from portapp.reporting.wording import moment, plural
from solvers import InputError, Keep, Result, TimeLimit
from solvers.quay.model import QuayInstance, QuayPlan

_MOST_LISTED = 200  # containers


@dataclass(frozen=True)
class UpdateRequest:
    """The options of `import` that only an update has."""

    instance: Path
    force: bool
    scope: Scope
    keep: Path | None
    until: str | None
    result_out: Path | None
    changes_csv: Path | None


def import_update(
    files: Sequence[Path],
    out: Path,
    request: UpdateRequest,
    ports: Sequence[str],
    choices: Mapping[str, str],
    values: Mapping[str, object],
) -> None:
    """Nothing is written unless the files can be taken in."""
    instance = _load_call(request.instance, ports)
    if not request.keep and (request.until is not None or request.result_out):
        raise InputError("--until and --result-out need --keep, which names the plan that is being worked")
    require_writable([out], [*files, *filter(None, [request.keep])])
    require_writable([request.result_out], [*files, out, request.instance])
    others = filter(None, [request.keep, request.result_out])
    require_writable([request.changes_csv], [*files, out, request.instance, *others])
    then, result, keep = _plan_so_far(instance, request)
    update = _update(instance, then, files, request, keep, choices, values)
    json_files.save(out, update.new)
    if request.changes_csv:
        write_csv(request.changes_csv, words.csv_rows(update))
    _print_difference(update, keep)
    if not request.keep and update.new is not update.old:
        typer.echo("No work is taken as done. If some is, run this again with --keep RESULT --until T.")
    if result and update.new is not update.old:
        result = _carried(update, result, keep)
    if result and request.result_out:
        json_files.save(request.result_out, result)


def _load_call(path: Path, ports: Sequence[str]) -> QuayInstance:
    instance = json_files.load_instance(path)
    if not isinstance(instance, QuayInstance):
        raise InputError(f"is a {instance.kind} instance, and only a vessel's call can be updated", str(path))
    own = instance.source.ports if instance.source else ()
    if ports and not own:
        instance = at_ports(instance, ports)
    elif ports and set(ports) != set(own):
        raise InputError(f"the call is at {'/'.join(own)}, and an update keeps that", "--port")
    with errors_from(path):
        work_of(instance)
    return instance


def _plan_so_far(
    instance: QuayInstance, request: UpdateRequest
) -> tuple[QuayInstance, Result[QuayPlan] | None, Keep[QuayPlan] | None]:
    """With the call that it is for, which may be an earlier revision."""
    if not request.keep:
        return instance, None, None
    stored = json_files.load_plan(request.keep, instance.kind)
    result = cast(Result[QuayPlan], at_point(stored, 0) if stored.front else stored)
    until = earliest = replans.earliest_present(result)
    if request.until is not None:
        until = parse_time(request.until, instance, result.figures.get("makespan", 0))
    if until < earliest:
        raise InputError(f"{request.keep} already has the work until {moment(instance.clock, earliest)}", "--until")
    with errors_from(request.keep):
        then, result = replans.call_and_plan(instance, result, until)
    return then, result, Keep(result.require_plan(), until) if until else None


def _update(
    instance: QuayInstance,
    then: QuayInstance,
    files: Sequence[Path],
    request: UpdateRequest,
    keep: Keep[QuayPlan] | None,
    choices: Mapping[str, str],
    values: Mapping[str, object],
) -> Update:
    for path in filter(is_roster, files):
        raise InputError("is a roster, and an update keeps the call's own; portapp roster changes it", str(path))
    sources = read_revised(files, instance, choices, str(values.get("encoding", "")))
    notes = Notes()
    stowages = stowages_as_sent(sources, notes)
    found = recognise(instance, sources, stowages)
    if found.verdict == "repeat" and not request.force:
        text = f"{found.text} (--force takes it in again)"
        if then is instance:
            return Update(instance, instance, work_of(instance), conclusions=[text])
        found, sources, stowages = found._replace(verdict="revision", text=text), [], []
    with errors_from(", ".join(map(str, files))):
        if found.verdict == "other" and not request.force:
            raise InputError(f"is no revision of {request.instance}. {found.text}. --force takes it in all the same.")
        if found.verdict == "revision":
            typer.echo(found.text)
        else:
            notes.say(found.text)
        for source in (source for source in sources if source.profile):
            notes.say(f"The profile {source.path.name} is not used, since an update keeps the call's ship")
        if then is not instance:
            typer.echo(
                f"The kept plan is of revision {then.revision}: its lifts stay as made, and changes count from it"
            )
        done, cells = (done_lifts(then, keep), other_cells(keep.plan)) if keep else ((), {})
        return update_call(instance, sources, stowages, notes, done, request.scope, values, real_cells=cells, then=then)


def _print_difference(update: Update, keep: Keep[QuayPlan] | None) -> None:
    lines = list(update.conclusions)
    if keep and update.done:
        lifts = plural(sum(lift.task.type != "hatch" for lift in update.done), "lift")
        lines.append(f"Done until {moment(update.old.clock, keep.until)}: {lifts}")
    lines += [words.headline(update), *words.difference_lines(update, _MOST_LISTED)]
    if len(update.changes) > _MOST_LISTED:
        lines.append("--changes-csv lists the containers")
    typer.echo("\n".join(lines))
    for warning in (*words.lifted_lines(update), *update.warnings):
        typer.echo(f"warning: {warning}", err=True)


def _carried(update: Update, result: Result[QuayPlan], keep: Keep[QuayPlan] | None) -> Result[QuayPlan]:
    """The kept plan, or the best new one if the old cannot be kept."""
    kept = replans.kept_plan(update, result, keep)
    with cancel_on_interrupt() as cancel:
        best = replans.best_plan(update, result, keep, kept, cancel | TimeLimit(replans.SEARCH_SECONDS))
    edit = kept.edit or best.edit
    typer.echo(replans.comparison(update.new, kept, best), err=edit is None)
    if edit is None:
        raise typer.Exit(1)
    report.print_impossible_lifts(update.new, edit.result.require_plan())
    return edit.result
