"""A yard run as rows."""

from portapp.files.csv_out import Rows, times_for
from solvers.yard.figures import name_of, sort_of, steps
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.replay import lifts


def by_job(instance: YardInstance, plan: YardPlan) -> Rows:
    """A row for each move, reshuffles included, by the time of its pick."""
    yield (
        "job",
        "type",
        "carrier",
        "container",
        "size",
        "crane",
        "from",
        "to",
        "pick",
        "set",
        "due",
        "seconds_late",
        "after",
    )
    for lift in sorted(lifts(instance, plan), key=lambda lift: lift.move.pick):
        move = lift.move
        within_block = lift.origin.tier and lift.target.tier
        carrier = lift.job.carrier if lift.job and not within_block else ""
        places = name_of(lift.origin, lift), name_of(lift.target, lift)
        times = times_for(instance, move.pick, move.set, move.due)
        yield (
            move.job,
            sort_of(lift),
            carrier,
            lift.box,
            lift.size,
            move.crane,
            *places,
            *times,
            max(0, move.set - move.due),
            " ".join(move.after),
        )


def by_crane(instance: YardInstance, plan: YardPlan) -> Rows:
    """A row for each step of each crane."""
    yield "crane", "sequence", "job", "activity", "start", "end", "note"
    for (_, name), crane_steps in steps(instance, plan).items():
        for sequence, step in enumerate(crane_steps, 1):
            yield name, sequence, step.job, step.activity, *times_for(instance, step.start, step.end), step.note
