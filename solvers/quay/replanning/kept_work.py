"""The work of one crane that a replan keeps."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

from solvers.core.errors import InputError
from solvers.core.replan import Keep
from solvers.quay.model import QuayInstance, QuayPlan, Task, Work
from solvers.quay.timing import breaks
from solvers.quay.timing.breaks import GRACE, SLACK
from solvers.quay.timing.paths import INSTANT
from solvers.quay.timing.polyline import bay_at

_BORROWED = 1.25 * INSTANT  # the most that either end of a piece may be off


def moves_begun(plan: QuayPlan, crane: str, now: float) -> int:
    """How many moves the plan has the crane begin before `now`, the one under way included."""
    pieces = (piece for piece in plan.work if piece.crane == crane and piece.start < now)
    return sum(_begun(piece, (piece.start, piece.end), now) for piece in pieces)


def _begun(piece: Work, span: tuple[float, float], now: float) -> int:
    share = (now - span[0] - SLACK) / max(span[1] - span[0], SLACK)
    return min(int(piece.moves), max(1, math.ceil(share * piece.moves)))


class KeptWork:
    """A move under way finishes, unless it runs into a break. So does a task that may not be shared."""

    def __init__(
        self, instance: QuayInstance, keep: Keep[QuayPlan], k: int, planned: list[Work], tasks: Mapping[str, Task]
    ) -> None:
        """`planned` is the crane's work in the old plan, in order."""
        self._instance = instance
        self._keep = keep
        self._k = k
        self._planned = planned
        self._tasks = tasks
        self._crane = instance.cranes[k]
        self._breaks = breaks.joined([*self._crane.breaks, *((tow.start, tow.end) for tow in self._crane.tows)])
        self.pieces: list[Work] = []
        self._ahead = False
        self._keep_moves_begun()
        self._drop_moves_in_breaks()

    def span(self, piece: Work) -> tuple[float, float]:
        """Its times, with what a crane without travel time has borrowed given back."""
        if self._crane.travel or piece.task not in self._tasks:
            return piece.start, piece.end
        needed = self._move_time(piece) * piece.moves
        start = self._nominal_start(piece)
        if abs(piece.end - piece.start - needed) <= SLACK:
            return piece.start, piece.end
        if not SLACK < needed - (piece.end - start) <= 2 * _BORROWED:
            return start, piece.end
        pauses = (pause for crane in self._instance.cranes if not crane.travel for pause in crane.breaks)
        end = next((begins for begins, _ in pauses if 0 < begins - piece.end <= _BORROWED), piece.end)
        return end - needed, end

    def finish_last_task(self, moves: int, kept_apart: bool) -> None:
        """The crane stays, and works whenever a move fits.

        Where there is a reason to wait or to leave, it goes on only up to the break; the rest is planned anew.
        """
        if moves <= 0:
            return
        last = self.pieces[-1]
        now = self._keep.until
        task = self._tasks[last.task]
        (begun, ended) = self.span(last)
        each = self._move_time(last)
        later = breaks.ending_after(self._breaks, ended)
        parts = breaks.around_breaks(self._breaks, ended if now - ended <= _BORROWED else now, moves, each)
        goes_on = not later or parts[0][0] < later[0][0]
        if later and self._turns_from(task):
            as_planned = self._moves_until_pause() - int(last.moves)
            parts = [(parts[0][0], min(parts[0][1], as_planned))] if goes_on and as_planned else []
        elif later and (kept_apart or any(tow.end > ended for tow in self._crane.tows)):
            parts = parts[:1] if goes_on else []
        for start, count in parts:
            piece = last.model_copy(
                update={"moves": count, "start": round(start, 9), "end": round(start + count * each, 9)}
            )
            if goes_on and abs(start - begun - last.moves * each) <= SLACK:
                self.pieces[-1] = last.model_copy(update={"moves": last.moves + count, "end": piece.end})
            else:  # also after a change of pace, since a later replan takes the moves of a piece to be equally long
                self.pieces.append(piece)
            goes_on = False

    def resumption(self, task: str) -> tuple[str, float]:
        """This crane, and when it can go on with a whole task that it has left: after its next break, if it has one."""
        ended = max(self.span(piece)[1] for piece in self.pieces if piece.task == task)
        later = breaks.ending_after(self._breaks, ended)
        return self._crane.id, later[0][1] if later else 0

    def gain_at(self, time: float) -> float:
        """By how much the crane was ahead of the old plan when it went to its first kept piece after that time."""
        pairs = zip(self._planned, self.pieces, strict=False)
        following = next(((old, kept) for old, kept in pairs if old.start >= time), None)
        return max(0, following[0].start - following[1].start) if following and self._ahead else 0

    def _nominal_start(self, piece: Work) -> float:
        """It began an instant late if the crane had just jumped, or if the time less that instant is a round one."""
        on_time = piece.start - INSTANT
        path = self._keep.plan.paths.get(self._crane.id) or [(0, 0)]
        jumped = abs(bay_at(path, on_time) - bay_at(path, piece.start)) > 0.01
        is_round = abs(Fraction(on_time).limit_denominator(1000) - on_time) < 1e-9
        return max(0, on_time) if jumped or is_round else piece.start

    def _move_time(self, piece: Work) -> float:
        task = self._tasks[piece.task]
        return task.time_on(self._k) / task.moves

    def _first_moves(self, piece: Work, moves: int) -> Work:
        if moves >= piece.moves:
            return piece
        start, end = self.span(piece)
        return piece.model_copy(update={"moves": moves, "end": round(start + (end - start) * moves / piece.moves, 9)})

    def _keep_moves_begun(self) -> None:
        now = self._keep.until
        name = self._crane.id
        planned = sum(_begun(piece, self.span(piece), now) for piece in self._planned if piece.start < now)
        left = count = self._keep.done.get(name, planned)
        self._planned = [piece for piece in self._planned if piece.task in self._tasks]
        for piece in self._planned:
            if left <= 0:
                break
            self.pieces.append(self._first_moves(piece, left))
            left -= int(piece.moves)
        if left > 0:
            raise InputError(f"done: the plan has only {count - left} moves for {name}")
        self._ahead = count > planned
        if self._ahead:
            self._shorten_last_moves()

    def _shorten_last_moves(self) -> None:
        """The crane is ahead, so its last moves were shorter. Earlier ones stay, as other work may hang on them."""
        now = self._keep.until
        kept = self.pieces
        rested = max((end for _, end in self._breaks if end <= now), default=0)
        gain = max(0, kept[-1].end - now)
        since = math.inf
        working = 0.0
        for piece in reversed(kept):
            if piece.start >= rested and working <= 2 * gain:
                since = piece.start
                working = working + piece.end - piece.start
        if gain >= 0.8 * working:
            raise InputError(f"done: {self._crane.id} cannot have made so many moves by then")
        self.pieces = []
        gained = 0.0
        for piece in kept:
            start = piece.start - gained
            if piece.start >= since:
                gained += gain * (piece.end - piece.start) / working
            self.pieces.append(piece.model_copy(update={"start": round(start, 9), "end": round(piece.end - gained, 9)}))

    def _drop_moves_in_breaks(self) -> None:
        stops = next((start for start, _ in breaks.ending_after(self._breaks, self._keep.until)), math.inf)
        if self.pieces and self.pieces[-1].end > stops + 2 * _BORROWED - GRACE:
            last = self.pieces.pop()
            start, end = self.span(last)
            moves = breaks.moves_that_fit(stops - start, (end - start) / last.moves, int(last.moves))
            if moves:
                self.pieces.append(self._first_moves(last, moves))

    def _moves_until_pause(self) -> int:
        """In the old plan, from the start of the last kept piece."""
        pieces = self._planned[len(self.pieces) - 1 :]
        moves = pieces[0].moves
        for first, second in pairwise(pieces):
            if first.task != second.task or second.start > first.end + SLACK:
                break
            moves += second.moves
        return int(moves)

    def _turns_from(self, task: Task) -> bool:
        """Whether the old plan goes on to pause the task for more than a break, or turns from it meanwhile."""
        path = self._keep.plan.paths.get(self._crane.id) or [(0, task.bay)]
        ahead = self._planned[len(self.pieces) - 1 :]
        pieces = [piece for piece in ahead if piece.task == task.id]
        if pieces != ahead[: len(pieces)]:
            return True
        for first, second in pairwise(pieces):
            (start, end) = self.span(first)
            (resumed, _) = self.span(second)
            if not any(pause[1] <= resumed + SLACK for pause in breaks.ending_after(self._breaks, end)[:1]):
                continue  # that break is gone, or has grown
            soonest, _ = breaks.around_breaks(self._breaks, end, 1, (end - start) / first.moves)[0]
            bays = [bay_at(path, end), *(bay for time, bay in path if end < time < resumed), bay_at(path, resumed)]
            if soonest < resumed - _BORROWED or any(abs(bay - task.bay) > 1e-4 for bay in bays):
                return True
        return False
