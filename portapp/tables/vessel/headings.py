"""What a sheet's name, a title or a group's heading says about the rows below it."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from portapp.files.vessel.cargo import Action, Level
from portapp.tables.importing.titles import words
from portapp.tables.vessel.positions import read_bay
from portapp.tables.vessel.terms import CANCELLED, LEVELS, STAYING, VERBS, is_locode

_CODE = r"\b\W{0,6}(?:(?:[^\W\d]+ ){1,3}\((?=\w{5}\)))?(?P<code>[a-z]{2} ?[a-z2-9]{3}\b)?"  # POD: Rotterdam (NLRTM)
_LOADED_AT = re.compile(rf"\b(?:pol|port of load(?:ing)?|load(?:ing)? ?port){_CODE}", re.IGNORECASE)
_BOUND_FOR = re.compile(
    rf"\b(?:pod|port of (?:disch(?:arge)?|unloading)|disch(?:arge|\.)? ?port){_CODE}", re.IGNORECASE
)
_BAY = re.compile(r"\bbay[\s.:#]*(?:no\.? ?)?(\d{1,3}(?:[/+-]\d{1,3}){0,2})\b", re.IGNORECASE)
_LEVEL = re.compile(r"\b(?:(?:on|under|below|above)[ -]?deck|deck|hold(?! ?(?:no\W*)?\d)|[uo]/d)\b", re.IGNORECASE)
_PLAN = "(?:stowage|stow ?plan|bay ?plan|plan|baplie|condition)"
_ARRIVAL, _DEPARTURE = (
    re.compile(rf"^(?:on )?{side}$|\b{side} {_PLAN}\b|\b{_PLAN} (?:on|at) {side}\b|\b{_PLAN} {side}$")
    for side in ("(?:arrival|inbound|incoming)", "(?:departure|outbound|outgoing|sailing)")
)
_SHORT_VERBS = {"dis", "loa", "imp", "exp", "ld", "lod", "dsc", "disc"}  # count only where they stand alone
_OTHER_SENSES = {"shift", "laden", "loaded"}  # "Night shift", "Laden containers"
_LISTS = {
    "loadlist": "load",
    "loadinglist": "load",
    "ladeliste": "load",
    "dischargelist": "disch",
    "loschliste": "disch",
}


class Heading(NamedTuple):
    """Each part is empty where the text does not say it."""

    action: Action | None = None
    left_out: str = ""  # why the rows below are no moves: "staying" or "cancelled"
    bay: int = 0
    level: Level | None = None
    loaded_at: str = ""
    bound_for: str = ""

    def then(self, later: "Heading") -> "Heading":
        """What holds after a further heading. A new sort of move begins without the ports of the last."""
        kept = Heading(bay=self.bay, level=self.level) if later.action or later.left_out else self
        return Heading(
            later.action or kept.action,
            later.left_out or kept.left_out,
            later.bay or kept.bay,
            later.level or kept.level,
            later.loaded_at or kept.loaded_at,
            later.bound_for or kept.bound_for,
        )


def read_heading(text: str) -> Heading:
    """A text that names two moves, bays or levels says nothing of them."""
    text = text[:2000]
    loaded_at, bound_for = _port(_LOADED_AT, text), _port(_BOUND_FOR, text)
    text = _BOUND_FOR.sub(" ", _LOADED_AT.sub(" ", text))
    parts = [_LISTS.get(word, word) for word in words(re.sub(r"(?i)\bre-stow", "restow", text))]
    letters = [word for word in parts if not word.isdigit() and word not in ("cargo", "containers", "units", "list")]
    name = "".join(letters)
    verbs = {word for word in parts if word in VERBS} - _OTHER_SENSES
    if name in ("shift", "loaded") and len(parts) == 1:
        verbs = {name}
    if len(letters) > 1:
        verbs -= _SHORT_VERBS
    actions = {VERBS[verb] for verb in verbs}
    bays = {cell.bay for cell in map(read_bay, _BAY.findall(text)) if cell}
    levels = {LEVELS["".join(words(level))] for level in _LEVEL.findall(text)}
    return Heading(
        actions.pop() if len(actions) == 1 else None,
        "staying" if name in STAYING else "cancelled" if CANCELLED.intersection([name, *letters]) else "",
        bays.pop() if len(bays) == 1 else 0,
        levels.pop() if len(levels) == 1 else None,
        loaded_at,
        bound_for,
    )


def read_titles(texts: Sequence[str]) -> Heading:
    """What the sheet's name and the rows above the header say. The nearest to the header counts."""
    said = Heading()
    for text in texts:
        heading = read_heading(text)
        said = said.then(heading._replace(action=None, left_out=""))._replace(action=heading.action or said.action)
    # A short name says it more surely than a line of the title does.
    return said._replace(action=read_heading(texts[0]).action or said.action) if texts else said


def side_named(texts: Sequence[str]) -> Literal["", "arrival", "departure"]:
    """Whether the sheet's name or a title calls the table the ship's arrival or departure plan."""
    titles = [" ".join(words(text[:200])) for text in texts]
    is_arrival, is_departure = (any(map(side.search, titles)) for side in (_ARRIVAL, _DEPARTURE))
    if is_arrival == is_departure:
        return ""
    return "arrival" if is_arrival else "departure"


def _port(label: re.Pattern[str], text: str) -> str:
    codes = {match["code"] for match in label.finditer(text) if is_locode(match["code"] or "")}
    return codes.pop().replace(" ", "").upper() if len(codes) == 1 else ""
