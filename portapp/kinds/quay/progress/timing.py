"""Gives made moves their starts, and sums them up as pieces of work. Reports only say when a move ended."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

from portapp.kinds.quay.progress.made import SAME_TIME, CallMoves, Key, Made
from solvers.quay.actual import ActualMove
from solvers.quay.model import Work

_PAUSE = 300.0  # seconds between two moves that end a piece

_Lift = list[Key]  # the containers that were on the spreader together


def timed(call: CallMoves, made: Mapping[Key, Made], now: float) -> tuple[list[ActualMove], list[Work]]:
    """A move takes its planned time, or less if the crane's last move ended too late for that."""
    by_crane = _lifts_by_crane(call, made)
    for crane, lifts in by_crane.items():
        _set_starts(call, made, crane, lifts, now)
    work = [piece for crane, lifts in by_crane.items() for piece in _pieces(call, made, crane, lifts)]
    moves = [
        ActualMove.model_construct(
            task=key.task,
            move=key.move,
            part=key.part,
            container=box.id if (box := call.container(key)) else "",
            cell=move.cell,
            crane=move.crane,
            start=move.start,
            end=move.end,
            assumed=move.assumed,
        )
        for key, move in sorted(made.items(), key=lambda item: (item[1].end, item[1].start))
    ]
    return moves, work


def _lifts_by_crane(call: CallMoves, made: Mapping[Key, Made]) -> dict[str, list[_Lift]]:
    lifts: list[_Lift] = []
    for key in sorted(made):
        first = lifts[-1][0] if lifts else None
        if first and first[:2] == key[:2] and _went_together(made[first], made[key]):
            lifts[-1].append(key)
            made[first].end = made[key].end = max(made[first].end, made[key].end)
        else:
            lifts.append([key])
    by_crane = defaultdict(list)
    for lift in sorted(
        lifts, key=lambda lift: (made[lift[0]].end, made[lift[0]].side, call.turn[lift[0].task], lift[0])
    ):
        by_crane[made[lift[0]].crane].append(lift)
    return by_crane


def _went_together(first: Made, second: Made) -> bool:
    return (first.crane, first.assumed) == (second.crane, second.assumed) and abs(first.end - second.end) < SAME_TIME


def _set_starts(call: CallMoves, made: Mapping[Key, Made], crane: str, lifts: Sequence[_Lift], now: float) -> None:
    def lay_out(part: Sequence[_Lift], start: float, times: Sequence[float]) -> float:
        for lift, time in zip(part, times, strict=True):
            for key in lift:
                made[key].start = round(start, 6)
                if made[key].side:
                    made[key].end = min(round(start + time, 6), now)
            start += time
        return start

    def fitted(part: Sequence[_Lift], room: float) -> list[float]:
        times = [call.planned_time(lift[0], crane) for lift in part]
        return [time * min(1, room / sum(times)) for time in times]

    groups = [(end, list(group)) for end, group in groupby(lifts, key=lambda lift: made[lift[0]].end)]
    travel = call.instance.cranes[call.crane_numbers[crane]].travel
    free, bay = 0.0, call.bay(lifts[0][0])
    for (end, group), (next_end, following) in pairwise([*groups, (now, [])]):
        before = [lift for lift in group if made[lift[0]].side <= 0]
        after = group[len(before) :]
        way = min(travel * abs(call.bay(group[0][0]) - bay), (end - free) / 2)
        times = fitted(before, end - free - way)
        lay_out(before, end - sum(times), times)
        free = lay_out(after, end, fitted([*after, *following[:1]], next_end - end)[: len(after)]) if after else end
        bay = call.bay(group[-1][0])


def _pieces(call: CallMoves, made: Mapping[Key, Made], crane: str, lifts: Sequence[_Lift]) -> list[Work]:
    """Twins that went one by one count with the second."""
    runs: list[tuple[str, list[Made]]] = []
    for lift in lifts:
        parts = call.parts(lift[0].task, lift[0].move)
        if all(key in made for key in parts) and max(parts, key=lambda key: (made[key].start, key.part)) in lift:
            task, move = lift[0].task, made[lift[0]]
            if runs and runs[-1][0] == task and move.start - runs[-1][1][-1].end <= _PAUSE:
                runs[-1][1].append(move)
            else:
                runs.append((task, [move]))
    limits = [moves[0].start for _, moves in runs[1:]] + [moves[-1].end for _, moves in runs[-1:]]
    return [
        Work(crane=crane, task=task, moves=len(moves), start=moves[0].start, end=min(moves[-1].end, limit))
        for (task, moves), limit in zip(runs, limits, strict=True)
    ]
