"""The vocabulary of move lists and bay summaries."""

from collections.abc import Sequence

from typing_extensions import override

from portapp.files.sheets import Sheet
from portapp.tables.importing.titles import normalise_title, words
from portapp.tables.importing.vocabulary import Meaning, Sample, Vocabulary
from portapp.tables.vessel.across import turn_bays_down
from portapp.tables.vessel.count_titles import read_count_title
from portapp.tables.vessel.headings import read_titles
from portapp.tables.vessel.judging.cargo import judge_cargo
from portapp.tables.vessel.judging.column import Column, with_role
from portapp.tables.vessel.judging.counts import judge_list_counts, judge_summary_counts, lists_containers
from portapp.tables.vessel.judging.letters import judge_letters
from portapp.tables.vessel.judging.places import judge_containers, judge_places
from portapp.tables.vessel.roles import COUNTS, FILLER_WORDS, ROLES, TITLE_PATTERNS, count_role
from portapp.tables.vessel.terms import terms

_SUBTITLES = terms("height width length left right front back aft fore top port stbd gross net tare vgm class un")


class _VesselVocabulary(Vocabulary):
    @override
    def match_title(self, title: str, loosely: bool) -> str:
        parts = words(title)
        if parts == ["l", "d"]:  # unlike "Ld"
            return "move"
        if parts[-2:] in (["y", "n"], ["yes", "no"]):
            return self.role_of(" ".join(parts[:-2]))
        if role := super().match_title(title, loosely=False):
            return role
        if count := read_count_title(title):
            return count_role(count.action, count.level)
        name = "".join(word for word in parts if word not in self.filler_words)
        if role := next((role for role, pattern in TITLE_PATTERNS if pattern.fullmatch(name)), ""):
            return role
        if bracket := title.find("(") + 1:  # such as "Cell (on arrival)"
            role = self.role_of(title[: bracket - 1])
            return "" if role in (*COUNTS, "weight") else role  # but not "Load (TEU)" or "Weight (tare)"
        return super().match_title(title, loosely)

    @override
    def is_subtitle(self, text: str) -> bool:
        count = read_count_title(text)
        is_class = bool(count and any(part is not None for part in count[1:]) and not count.action)
        return is_class or normalise_title(text) in _SUBTITLES or super().is_subtitle(text)

    @override
    def reshape(self, sheet: Sheet) -> Sheet:
        return turn_bays_down(sheet)

    @override
    def judge(self, columns: Sequence[Sample]) -> list[Meaning]:
        judged = [Column(index, sample) for index, sample in enumerate(columns)]
        titled = read_titles(columns[0].above).action if columns else None
        judge_containers(judged)
        judge_places(judged)
        judge_letters(judged, titled)
        if lists_containers(judged):
            judge_list_counts(judged)
        elif with_role(judged, "bay"):
            judge_summary_counts(judged)
        judge_cargo(judged, needs_ports=not (titled or with_role(judged, "move", "to_position", *COUNTS)))
        return [column.meaning for column in judged]


VESSEL = _VesselVocabulary(ROLES, FILLER_WORDS)
