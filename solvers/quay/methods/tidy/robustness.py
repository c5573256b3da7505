"""Of the plans that tie, the one that suffers least from a breakdown."""

from collections import Counter
from collections.abc import Iterator

from solvers.core.running.run import Run
from solvers.quay.methods.balance import offer_equal_shares, offer_tied_shares
from solvers.quay.methods.incumbent import QuayIncumbent, flipped
from solvers.quay.methods.old_plan import offer_pieces
from solvers.quay.methods.sweep_order import is_upward
from solvers.quay.methods.tidy.assignments import is_small
from solvers.quay.methods.tidy.breakdowns import Breakdowns
from solvers.quay.methods.tidy.choice import Candidate, TidyChoice
from solvers.quay.model import QuayPlan
from solvers.quay.problem import Problem

_MOST_RATED = 3  # plans in each direction
_WORTH_A_DETOUR = 60  # seconds of mean delay; a smaller gain is no reason for more travel or more visits


def most_robust(choice: TidyChoice, run: Run[QuayPlan]) -> Candidate:
    """Plans are rated only while there is time left."""
    problem = choice.best.problem
    plans = list(_different(problem, choice.tied))
    if choice.old_pieces:  # a replan does not turn round for this
        plans = [plan for plan in plans if is_upward(problem, plan.order) == is_upward(problem, plans[0].order)]
    elif not choice.weights.short_visit and not is_small(problem):
        # Where no time may go to tidiness, a ship's other direction is weighed even if it has more visits.
        directions = {is_upward(problem, plan.order) for plan in plans}
        plans += [plan for plan in choice.equally_short if is_upward(problem, plan.order) not in directions][:1]
    if len(plans) == 1:
        return plans[0]
    tidiest = choice.rank(plans[0])
    chosen, least = plans[0], float("inf")
    for plan in plans:
        if not run.clock.seconds_left:
            break
        rank = choice.rank(plan)
        detour = (rank.cost, rank.travel, rank.faults) != (tidiest.cost, tidiest.travel, tidiest.faults)
        delay = round(Breakdowns(problem, plan.order).mean_delay(), 6) + (_WORTH_A_DETOUR if detour else 0)
        if delay < least:
            chosen, least = plan, delay
    return chosen


def _different(problem: Problem, plans: list[Candidate]) -> Iterator[Candidate]:
    """The first few in each direction that share the work out differently."""
    seen = set()
    counts = Counter[bool]()
    for plan in plans:
        upward = is_upward(problem, plan.order)
        shares = upward, frozenset(plan.order)
        if shares not in seen and counts[upward] < _MOST_RATED:
            seen.add(shares)
            counts[upward] += 1
            yield plan


def directions_to_try(choice: TidyChoice) -> list[Problem]:
    """Those that may hold a plan as short as the chosen one, and have given none that ties with it."""
    best = choice.best
    if len(best.sweeps) == 1 or not best.problem.bay or not best.proven or choice.gives_up_time:
        return []
    views = [view for view in best.sweeps if best.sweep_bound(view) <= best.finish + choice.tolerance]
    tied = choice.tied
    return [view for view in views if not any(is_upward(view, flipped(view, plan.order)) for plan in tied)]


def rival_of(best: QuayIncumbent, view: Problem, run: Run[QuayPlan]) -> QuayIncumbent:
    """A search in one direction that counts as proven once it has drawn level with the best plan."""
    rival = QuayIncumbent(best.problem, "down" if view.mirrored else "up", run)
    rival.raise_sweep_bound(view, best.finish)
    offer_pieces(rival, best.solution or [])
    if not rival.proven:
        offer_equal_shares(rival)
        offer_tied_shares(rival)
    return rival
