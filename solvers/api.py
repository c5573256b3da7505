"""The calls that serve the window, the command line and scripts alike."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, cast

from solvers.agv.methods.table import AGV
from solvers.core.conclusion import conclude, prefer_old_plan
from solvers.core.errors import Fault, InputError, PlanError, UnsupportedError
from solvers.core.replan import Keep, Replan
from solvers.core.result import Figures, FrontPoint, Progress, Result
from solvers.core.rules import Rules
from solvers.core.running.run import Run
from solvers.core.schema import Instance, Plan, PlanT, PlanT_co
from solvers.core.stop import DEFAULT_TIME_LIMIT, StopRule, TimeLimit
from solvers.core.table import Kind
from solvers.loading.methods.table import LOADING
from solvers.quay.methods.table import QUAY
from solvers.yard.methods.table import YARD

KINDS: dict[str, Kind[Any, Any]] = {kind.name: kind for kind in (QUAY, LOADING, AGV, YARD)}


class Plannable(Protocol[PlanT_co]):
    """An instance whose plans are of a known class."""

    @property
    def plan_type(self) -> type[PlanT_co]:
        """The class of its plans."""


def kind_named(name: object) -> Kind:
    """The kind of that name, or an `InputError` that lists the kinds."""
    if not isinstance(name, str) or name not in KINDS:
        found = "is missing" if name is None else f"{name!r} is not known"
        raise InputError([Fault(("kind",), f"{found}; this version plans {', '.join(KINDS)}")])
    return KINDS[name]


def require_known_format(data: object) -> None:
    """Refuse what is no object, or comes from a later version."""
    if not isinstance(data, Mapping):
        raise InputError("the content must be an object with named fields")
    version = data.get("format")
    if isinstance(version, int) and version > 1:
        raise InputError([Fault(("format",), f"version {version} comes from a newer PortApp; this one reads 1")])


def parse_instance(data: Mapping[str, object]) -> Instance:
    """Validate the content of an instance file."""
    require_known_format(data)
    return kind_named(data.get("kind")).instance.parse(data)


def generate(kind: str, settings: Mapping[str, object] | None = None, *, seed: int = 0) -> Instance:
    """Make a random instance. The same settings and seed give the same one."""
    row = kind_named(kind)
    return row.generate(row.generator_settings.parse(settings or {}), seed)


def check(instance: Instance, plan: object, settings: Mapping[str, object] | None = None) -> Figures:
    """Return a plan's figures, or raise `PlanError` at the first broken rule."""
    kind = kind_named(instance.kind)
    return kind.check(instance, kind.plan.parse(plan), Rules.from_settings(settings or {}))


def solve(
    instance: Plannable[PlanT],
    method: str = "auto",
    *,
    settings: Mapping[str, object] | None = None,
    stop: StopRule | None = None,
    on_progress: Callable[[Progress[PlanT]], None] | None = None,
    seed: int = 0,
    keep: Keep[object] | None = None,
) -> Result[PlanT]:
    """Plan an instance. `on_progress` is called in the calling thread."""
    data = cast(Instance, instance)
    kind = cast(Kind[Instance, PlanT], kind_named(data.kind))
    row = kind.method(method)
    chosen = row.settings.parse(settings or {})
    solver = row.load()
    run = Run(stop or TimeLimit(DEFAULT_TIME_LIMIT), on_progress, seed, chosen.workers)
    values = chosen.to_dict()
    if keep:
        _require_replanning(kind, row.name)
        run.keep = Keep(kind.plan.parse(keep.plan), keep.until, keep.done)
        values |= Replan(keep.until).to_settings()
    rules = Rules(values, Replan(keep.until) if keep else None)
    old = _old_plan(kind, data, rules, run.keep)
    run.check = checked = _remembering(lambda plan: kind.check(data, plan, rules), old)
    try:
        if why := kind.why_infeasible(data):
            run.findings.prove_infeasible(why)
        else:
            solver(data, chosen, run)
        if old:
            prefer_old_plan(old, run.findings)
        result = conclude(run, checked, method, values)
    except PlanError as error:
        if not keep:
            raise
        raise InputError(
            f"the work that is kept does not fit the instance as it is now: {error}. "
            "Leave what is done as it was, and put new work after it."
        ) from error
    run.reporter.report()
    return result


def _remembering(check_plan: Callable[[PlanT], Figures], old: FrontPoint[PlanT] | None) -> Callable[[PlanT], Figures]:
    """A large plan takes long to check, so none is checked twice."""
    known: dict[int, tuple[Plan, Figures]] = {id(old.plan): (old.plan, old.figures)} if old else {}

    def checked(plan: PlanT) -> Figures:
        if id(plan) not in known:
            known[id(plan)] = plan, check_plan(plan)
        return known[id(plan)][1]

    return checked


def _require_replanning(kind: Kind[Instance, PlanT], name: str) -> None:
    able = [method.name for method in kind.methods if method.replans]
    if name not in able:
        advice = f"Use {' or '.join(able)}" if able else kind.instead_of_replanning
        raise UnsupportedError(f"{name} cannot keep earlier work. {advice}.")


def _old_plan(
    kind: Kind[Instance, PlanT], instance: Instance, rules: Rules, keep: Keep[PlanT] | None
) -> FrontPoint[PlanT] | None:
    """The plan before a replan with its figures, if it still holds."""
    if keep is None or keep.done:
        return None
    try:
        return FrontPoint((kind.recheck or kind.check)(instance, keep.plan, rules), keep.plan)
    except PlanError:
        return None
