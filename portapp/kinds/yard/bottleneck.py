"""One plain line on what holds a yard block back."""

from portapp.reporting.bottleneck import CROWDED, NEARLY_ALL
from portapp.reporting.wording import duration
from solvers.core.result import Figures
from solvers.yard.figures import busy_seconds
from solvers.yard.model import YardInstance, YardPlan

_LATE = 60  # seconds


def bottleneck(instance: YardInstance, plan: YardPlan, figures: Figures) -> str:
    """How the cranes spend their time, and whether the decisions had time enough."""
    text = _cranes(instance, plan, figures)
    cut_short = 1 - figures.get("proven_decisions", 1)
    if cut_short > 0:
        text += f" A time limit or Stop cut {max(cut_short, 0.01):.0%} of the decisions short."
    return text


def _cranes(instance: YardInstance, plan: YardPlan, figures: Figures) -> str:
    busy = {crane.id: busy_seconds(plan, crane.id) for crane in instance.cranes}
    held = {name: sum(sum(move.hindered) for move in plan.jobs if move.crane == name) for name in busy}
    if max(busy[name] + held[name] for name in busy) < NEARLY_ALL * figures["makespan"]:
        worst = max(move.set - move.due for move in plan.jobs)
        if worst >= _LATE:
            late = duration(round(worst))
            return f"The cranes are idle at times, but fall behind when jobs bunch: moves are up to {late} late."
        return "The cranes have time to spare: they wait for jobs and vehicles."
    reshuffles = f"{figures['reshuffles'] / len(plan.jobs):.0%} of the moves are reshuffles"
    share = sum(held.values()) / (sum(held.values()) + sum(busy.values()))
    if share >= CROWDED:
        return f"The cranes hold one another up for {share:.0%} of their time, and {reshuffles}."
    crane = max(busy, key=busy.__getitem__)
    return f"Crane {crane} is busy {busy[crane] / figures['makespan']:.0%} of the time, and {reshuffles}."
