"""The calls that serve the window, the command line and scripts alike."""

import importlib
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from solvers.agv.methods import AGV
from solvers.core.errors import Fault, InputError, PlanError, UnsupportedError
from solvers.core.keep import Keep
from solvers.core.result import Figures, FrontPoint, Progress, Result, Status
from solvers.core.run import Run
from solvers.core.schema import Instance
from solvers.core.stop import DEFAULT_TIME_LIMIT, StopRule, TimeLimit
from solvers.core.table import Kind, Method
from solvers.loading.methods import LOADING
from solvers.quay.methods import QUAY
from solvers.yard.methods import YARD

KINDS = {kind.name: kind for kind in (QUAY, LOADING, AGV, YARD)}
Checker = Callable[[object], Figures]
_NO_GAP = 1e-5
# The tests turn the warning into an error. A planner is better served by the checked plan than by a traceback.
_FALSE_BOUND = "The plan is valid, but PortApp's bound was wrong and is left out. Please report this, with the file."


def kind_named(name: object) -> Kind:
    if not isinstance(name, str) or name not in KINDS:
        found = "is missing" if name is None else f"{name!r} is not known"
        raise InputError([Fault(("kind",), f"{found}; this version plans {', '.join(KINDS)}")])
    return KINDS[name]


def require_known_format(data: Any) -> None:
    if not isinstance(data, Mapping):
        raise InputError("the content must be an object with named fields")
    version = data.get("format")
    if isinstance(version, int) and version > 1:
        raise InputError([Fault(("format",), f"version {version} comes from a newer PortApp; this one reads 1")])


def parse_instance(data: Mapping[str, Any]) -> Instance:
    """Validate the content of an instance file."""
    require_known_format(data)
    return kind_named(data.get("kind")).instance.parse(data)


def generate(kind: str, settings: Mapping[str, Any] | None = None, *, seed: int = 0) -> Instance:
    """Make a random instance. The same settings and seed give the same one."""
    row = kind_named(kind)
    return row.generate(row.generator_settings.parse(settings or {}), seed)


def check(instance: Instance, plan: Any, settings: Mapping[str, Any] | None = None) -> Figures:
    """Return a plan's figures, or raise `PlanError` at the first broken rule."""
    kind = kind_named(instance.kind)
    return kind.check(instance, kind.plan.parse(plan), settings or {})


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    settings: Mapping[str, Any] | None = None,
    stop: StopRule | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    seed: int = 0,
    keep: Keep | None = None,
) -> Result:
    """Plan an instance. `on_progress` is called in the calling thread."""
    kind = kind_named(instance.kind)
    row = kind.method(method)
    chosen = row.settings.parse(settings or {})
    module, _, name = row.module.partition(":")
    plan_with = getattr(importlib.import_module(module), name or "solve")
    run = Run(stop or TimeLimit(DEFAULT_TIME_LIMIT), on_progress, seed, chosen.workers)
    rules = chosen.to_dict()
    if keep:
        _require_replanning(kind, row)
        run.keep, rules["until"] = replace(keep, plan=kind.plan.parse(keep.plan)), keep.until
    old = _old_plan(kind, instance, rules, run.keep)
    run.check = checked = _remembering(lambda plan: kind.check(instance, plan, rules), old)
    try:
        if why := kind.why_infeasible(instance):
            run.prove_infeasible(why)
        else:
            plan_with(instance, chosen, run)
        if old:
            _prefer_the_old_plan(old, run)
        result = _conclude(checked, method, rules, run)
    except PlanError as error:
        if not keep:
            raise
        raise InputError(
            f"the work that is kept does not fit the instance as it is now: {error}. "
            "Leave what is done as it was, and put new work after it."
        ) from error
    run.report()
    return result


def _remembering(check_plan: Checker, old: FrontPoint | None) -> Checker:
    """A large plan takes long to check, so none is checked twice."""
    known: dict[int, tuple[object, Figures]] = {id(old.plan): (old.plan, old.figures)} if old else {}

    def checked(plan: object) -> Figures:
        if id(plan) not in known:
            known[id(plan)] = plan, check_plan(plan)
        return known[id(plan)][1]

    return checked


def _require_replanning(kind: Kind, row: Method) -> None:
    if not row.replans:
        able = [method.name for method in kind.methods if method.replans]
        advice = (
            f"Use {' or '.join(able)}"
            if able
            else "A yard run replans at every decision; change its jobs and run it again"
        )
        raise UnsupportedError(f"{row.name} cannot keep earlier work. {advice}.")


def _old_plan(kind: Kind, instance: Instance, rules: Mapping[str, Any], keep: Keep | None) -> FrontPoint | None:
    """The plan before a replan with its figures, if it still holds."""
    if keep is None or keep.done:
        return None
    try:
        return FrontPoint((kind.recheck or kind.check)(instance, keep.plan, rules), keep.plan)
    except PlanError:
        return None


def _prefer_the_old_plan(old: FrontPoint, run: Run) -> None:
    """If nothing beats it, nothing changes. The bound must hold for it too."""
    if run.value is None or old.figures["makespan"] <= run.value + _NO_GAP:
        run.value = None
        run.offer(old.figures["makespan"], lambda: old.plan)


def _conclude(checked: Checker, method: str, settings: dict[str, Any], run: Run) -> Result:
    plan = run.plan()
    if plan is None:
        if run.infeasible:
            return Result(Status.INFEASIBLE, method, settings, seconds=run.seconds, message=run.message)
        message = run.message or "No plan was found before the search stopped. Allow it more time."
        return Result(Status.UNKNOWN, method, settings, bound=run.bound, seconds=run.seconds, message=message)
    figures = checked(plan)
    makespan, bound = figures["makespan"], run.bound
    message = run.caveat
    if run.infeasible or (bound is not None and bound > makespan + _NO_GAP):
        claim = "the proof that no plan exists" if run.infeasible else f"the bound {bound}"
        warnings.warn(f"{claim} is false: a valid plan ends at {makespan}", RuntimeWarning, stacklevel=3)
        bound, message = None, _FALSE_BOUND
    proven = bound is not None and makespan - bound <= _NO_GAP
    front = _checked_front(checked, [build() for build in run.front])
    return Result(
        status=Status.OPTIMAL if proven and (run.front_proven or not front) else Status.FEASIBLE,
        method=method,
        settings=settings,
        figures=front[0].figures if front else {**figures, **run.figures},
        bound=makespan if proven else bound,
        seconds=round(run.seconds, 6),
        progress=tuple(run.rows),
        plan=front[0].plan if front else plan,
        message=message,
        front=front,
    )


def _checked_front(checked: Checker, plans: list[Any]) -> tuple[FrontPoint, ...]:
    """Where times or energies had to be rounded, the checker's figures may show a point to be beaten after all."""
    points = [FrontPoint(checked(plan), plan) for plan in plans]
    front: list[FrontPoint] = []
    for point in sorted(points, key=lambda point: (point.figures["makespan"], point.figures["energy"])):
        if not front or point.figures["energy"] < front[-1].figures["energy"]:
            front.append(point)
    return tuple(front)
