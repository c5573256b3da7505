"""When a tow keeps each crane out of each bay, for the search over shares."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.core.running.compiled import Floats
from solvers.quay.problem import Problem


def closed_times(problem: Problem, view: Problem, positions: Sequence[int]) -> tuple[Floats, Floats]:
    """[bay, crane] of the view, in ticks: from when and until when. Several tows count as one long time."""
    closes = np.full((len(positions), len(view.start)), math.inf)
    opens = np.zeros_like(closes)
    for tow in problem.clearances:
        for row, position in enumerate(positions):
            for column in view.cranes:
                k = view.cranes[-1] - column if view.mirrored else column
                bay = abs(position)
                place = problem.place(k, bay)
                distance = abs(place - tow.place)
                # No crane crosses an obstacle before a tow if it would have to come back for it.
                booms = abs(problem.obstacles.below(bay) - problem.obstacles.below(bay + tow.place - place))
                if tow.push(k, place) and (booms or k != tow.crane):  # the towed crane has its break
                    back = tow.repaired + booms + distance * problem.in_seconds.slowest[k][tow.crane]
                    closes[row, column] = min(closes[row, column], 0 if booms else tow.deadline(k, place))
                    opens[row, column] = max(opens[row, column], back)
    return closes / float(view.tick), opens / float(view.tick)
