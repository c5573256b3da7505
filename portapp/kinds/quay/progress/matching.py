"""Finds the move that each report is about."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Cell, normalise_id
from portapp.kinds.quay.progress.made import SAME_TIME, CallMoves, Key, Made
from portapp.kinds.quay.progress.report import Cause, LeftOut, Report
from portapp.reporting.wording import moment


class _NotTakenError(Exception):
    def __init__(self, cause: Cause, words: str) -> None:
        self.cause: Cause = cause
        self.words = words


class Matcher:
    """Adds reports to `made`. Of two that differ about one move, the later in the list holds."""

    def __init__(self, call: CallMoves, made: dict[Key, Made], now: float, notes: Notes) -> None:
        self.left_out: list[LeftOut] = []
        self.counts = Counter[str]()  # new, repeated, corrected and withdrawn
        self.changed: dict[Key, float] = {}  # with the time of the report; 0 for a withdrawal
        self._call, self._made, self._now, self._notes = call, made, now, notes
        self._by_number = defaultdict[str, list[Key]](list)
        self._unnumbered = defaultdict[str, list[Key]](list)  # by cell
        for task in call.instance.tasks:
            for key in call.keys(task) if task.containers else ():
                box = call.container(key)
                assert box
                for number in filter(None, map(_plain, (box.id, *box.bundled))):
                    self._by_number[number].append(key)
                if not _plain(box.id):
                    self._unnumbered[box.cell].append(key)
        self._staying = {_plain(box.id) for box in call.instance.staying}

    def take(self, reports: Iterable[Report]) -> None:
        """What cannot be taken goes to `left_out`."""
        for report in reports:
            try:
                keys = self._keys(report)
                if not report.withdrawn:
                    self._require_past(report)
                for key in keys:
                    self._withdraw(key) if report.withdrawn else self._add(key, report)
            except _NotTakenError as error:
                self.left_out.append(LeftOut(report, error.cause, error.words))

    def _require_past(self, report: Report) -> None:
        clock = self._call.instance.clock
        if not report.time <= self._now:
            raise _NotTakenError("future", f"has a time in the future; now is {moment(clock, self._now)}")
        if report.time <= 0:
            raise _NotTakenError("early", "was moved before the start of work; if that time is right, move the start")

    def _keys(self, report: Report) -> list[Key]:
        if report.move:
            task, move = report.move
            if not 0 <= move < len(self._call.loads.get(task, ())):
                raise _NotTakenError("unknown", "is no longer a move of this call")
            parts = self._call.parts(task, move)
            return [key for key in parts if report.cell and self._cell(key) == report.cell] or parts
        keys = self._candidates(report)
        if len(keys) > 1:
            keys = [key for key in keys if self._cell(key) == report.cell] or keys
        if len(keys) == 1:
            return keys
        off, on = ([key for key in keys if self._call.onto_ship(key) == way] for way in (False, True))
        if len(off) != 1 or len(on) != 1:
            raise _NotTakenError("unclear", f"stands for {len(keys)} moves of this call; give its cell")
        return [self._half_of_restow(report, off[0], on[0])]

    def _candidates(self, report: Report) -> list[Key]:
        number = _plain(report.container)
        keys = self._by_number.get(number) if number else self._unnumbered.get(report.cell or "none")
        if not keys:
            if not number:
                raise _NotTakenError("unknown", "has no container number")
            stays = number in self._staying
            raise _NotTakenError("unknown", "should stay on board" if stays else "is not in this call")
        keys = [key for key in keys if report.onto_ship in (None, self._call.onto_ship(key))]
        if not keys:
            said, planned = ("loaded", "discharged") if report.onto_ship else ("discharged", "loaded")
            raise _NotTakenError("unknown", f"is reported as {said}, but is to be {planned}")
        return keys

    def _half_of_restow(self, report: Report, off: Key, on: Key) -> Key:
        """Without a direction, the earlier of a container's two times is when it came off."""
        known = {key: abs(self._made[key].end - report.time) for key in (on, off) if key in self._made}
        nearest = min(known, key=known.__getitem__, default=off)
        if report.withdrawn:
            return nearest if known.get(nearest, 0) < SAME_TIME else next(iter(known))
        if not known or known[nearest] < SAME_TIME:
            return nearest
        reported = [key for key in known if not self._made[key].assumed]
        if len(reported) == 2:
            raise _NotTakenError(
                "unclear", "is a restow that has two other times already; say whether it went off or on"
            )
        if not reported:
            return off
        if reported == [on]:
            return off if report.time < self._made[on].end else on
        if 0 < report.time < self._made[off].end:
            self._made[on] = Made(self._made.pop(off).end)
            self.changed[on] = self._made[on].end
            return off
        return on

    def _withdraw(self, key: Key) -> None:
        if self._made.pop(key, None):
            self.counts["withdrawn"] += 1
            self.changed[key] = 0

    def _add(self, key: Key, report: Report) -> None:
        crane = self._crane(report.crane)
        known = self._made.get(key)
        if known and known.assumed:
            known = None
        cell = known.cell if known else ""
        if (named := Cell.parse(report.cell)) and not report.move:
            cell = self._call.other_cell(key, str(named))
        if known and abs(known.end - report.time) < SAME_TIME and crane in ("", known.crane) and cell == known.cell:
            self.counts["repeated"] += 1
            return
        self.counts["corrected" if known else "new"] += 1
        self._made[key] = Made(report.time, crane or (known.crane if known else ""), cell=cell)
        self.changed[key] = report.time
        if report.cell and self._cell(key) not in ("", report.cell):
            case = f"{report.container} in {report.cell}, not {self._cell(key)}"
            self._notes.count("Containers reported in another cell than planned", case)

    def _crane(self, name: str) -> str:
        """`qc 3`, `STS03` and `3` are all QC3, if no other crane has that number."""
        cranes = self._call.crane_numbers
        if not name or name in cranes:
            return name
        found = [crane for crane in cranes if _plain(crane) == _plain(name)]
        found = found or [crane for crane in cranes if _numbers(crane) == _numbers(name) != []]
        if len(found) == 1:
            return found[0]
        self._notes.say(f"The call has no crane {name[:40]}, so the crane of its moves is inferred")
        return ""

    def _cell(self, key: Key) -> str:
        box = self._call.container(key)
        return box.cell if box else ""


def _plain(name: str) -> str:
    return normalise_id(name.strip()).replace(" ", "").upper()


def _numbers(name: str) -> list[str]:
    return [digits.lstrip("0") for digits in re.findall("[0-9]+", name)]
