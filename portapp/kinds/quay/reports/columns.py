"""Decides which columns of a table say what was moved, and when."""

import re
from collections.abc import Sequence

from typing_extensions import override

from portapp.tables.dates import SERIALS, read_stamp
from portapp.tables.importing.record_columns import CONTAINER_NUMBER
from portapp.tables.importing.record_signs import is_time, some_values
from portapp.tables.importing.titles import normalise_title, words
from portapp.tables.importing.vocabulary import Meaning, Role, Sample, Vocabulary
from portapp.tables.time_columns import split_unit
from portapp.tables.vessel.positions import is_likely_cell
from portapp.tables.vessel.roles import FILLER_WORDS, ROLES, TITLE_PATTERNS
from portapp.tables.vessel.terms import terms, yes_or_no

_DONE = terms(
    "actual actuals real complete completed completion done finish finished confirmed confirmation performed executed "
    "moved lifted"
)
_WHEN = terms("time timestamp datetime date when zeit uhrzeit zeitpunkt tijd heure hora ora seconds")
_END = terms("end ended ends ende")
_AROUND = terms("at on and move lift event work container cntr crane qc local load loaded discharge discharged disch")
_CELL_TITLE = dict(TITLE_PATTERNS)["cell"]
_ROLES = {
    "container": Role("Container", ROLES["container"].names, key=True),
    "time": Role("Time", key=True),
    "date": Role("Date", "day datum fecha"),
    "offset": Role("Offset from UTC", "endoffset timeoffset offset utcoffset timezone zone tz"),
    "crane": Role("Crane", "crane craneid cranename qc qcid quaycrane sts stscrane gantry gc kran kraan grue grua che"),
    "cell": Role("Cell", ROLES["cell"].names),
    "move": Role("Load or discharge", ROLES["move"].names + " offon onoff event", several=True),
    "tick": Role("Done or not"),
    "status": Role("Status", "status state movestatus type", several=True),
}


class ReportVocabulary(Vocabulary):
    """A time is known by its title alone: a load list may well hold the times at which containers came in."""

    def __init__(self) -> None:
        super().__init__(_ROLES, FILLER_WORDS)

    @override
    def match_title(self, title: str, loosely: bool) -> str:
        if _rank_as_time(title):
            return "time"
        if _CELL_TITLE.fullmatch(normalise_title(title)):
            return "cell"
        return super().match_title(title, False) or super().match_title(_without_brackets(title), loosely)

    @override
    def judge(self, columns: Sequence[Sample]) -> list[Meaning]:
        values = [some_values(column) for column in columns]
        roles = [column.role for column in columns]
        for index, column in enumerate(columns):
            if column.role == "time" and _holds_dates(column, values[index]):
                roles[index] = "date"
            elif column.role == "time" and roles.count("time") > 1 and _holds_marks(column, values[index]):
                roles[index] = "tick" if any(yes_or_no(text) is not None for text in column.values) else ""
        if "time" not in roles and "date" in roles:  # so that the first date is named as lacking its time
            roles[roles.index("date")] = "time"

        def merit(index: int) -> tuple[float, ...]:
            some = values[index]
            if roles[index] == "time":
                return _rank_as_time(columns[index].title), bool(some)
            if roles[index] == "cell":
                return (sum(map(is_likely_cell, some)) / max(len(some), 1),)
            return _share_of_containers(some) if roles[index] == "container" else 0, bool(some)

        meanings = [Meaning(role) for role in roles]
        for role in set(roles) - {""}:
            rivals = [index for index in range(len(roles)) if roles[index] == role]
            best = max(rivals, key=merit)
            for index in rivals:
                if index != best and not self.roles[role].several:
                    remark = f"is not read, since {columns[best].title[:40]!r} is read as {self.roles[role].title!r}"
                    meanings[index] = Meaning("", remark)
        holder = next((index for index, meaning in enumerate(meanings) if meaning.role == "container"), None)
        if holder is None or not _share_of_containers(values[holder]):
            for index, some in enumerate(values):
                if not roles[index] and _share_of_containers(some) >= 0.8:
                    if holder is not None:
                        meanings[holder] = Meaning()
                    meanings[index] = Meaning("container", f"is read as 'Container', since it holds {some[0]!r}")
                    break
        return meanings


def _without_brackets(title: str) -> str:
    return re.sub(r"[(\[].*[)\]]", "", title)


def _rank_as_time(title: str) -> int:
    """A real time outranks an end, which outranks any other. 0 for a start, a planned time or anything else."""
    if re.search(r"(?i)[(\[].*(plan|estim|sched)", title):
        return 0
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _without_brackets(split_unit(title)[0]))
    parts = {part for word in words(spaced) for part in re.split(r"(?<=..)(time)$", word) if part}
    if not parts <= _DONE | _WHEN | _END | _AROUND | {"of"}:
        return 0
    if parts & _DONE:
        return 5 if parts & (_WHEN | _END) else 4
    if parts & _END:
        return 1 if len(parts) == 1 else 3  # a bare `end` is the planned one of a work list, if there is a `time` too
    return 2 if parts & _WHEN else 0


def _holds_dates(column: Sample, values: Sequence[str]) -> bool:
    """Whether they are dates without a time of day, or with the midnight that Excel adds."""
    is_titled = "date" in words(column.title) and "time" not in words(column.title)
    if not values:
        return is_titled
    return all(is_date(text) or (is_titled and text.isdecimal() and int(text[:9]) in SERIALS) for text in values)


def _holds_marks(column: Sample, values: Sequence[str]) -> bool:
    """Under Done or Completed there may be ticks. An empty Actual is still the time, since no move has been made."""
    if not _DONE.issuperset(words(column.title)):
        return False
    if not values:
        return normalise_title(column.title) == "done"
    return all(yes_or_no(text) is not None or not is_time(text) for text in values)


def is_date(text: str) -> bool:
    """Whether a cell names a day, and no time in it."""
    stamp = read_stamp(text)
    return bool(stamp and stamp.day and not stamp.time)


def _share_of_containers(values: Sequence[str]) -> float:
    return sum(bool(CONTAINER_NUMBER.fullmatch(text)) for text in values) / max(len(values), 1)


REPORT_COLUMNS = ReportVocabulary()
