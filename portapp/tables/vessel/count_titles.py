"""Reads a title such as "Disch U/D 40' MT" as what it counts."""

import re
from functools import lru_cache
from typing import NamedTuple

from portapp.files.vessel.cargo import Action, Level
from portapp.tables.importing.titles import words
from portapp.tables.vessel.terms import ACTIONS, EMPTY, FULL, LEVELS, VERBS, terms

_SIZES = terms("20 40 45 hc hq dv dc gp")
_TYPES = terms("rf rh ot fr tk")  # a class of their own only beside a length
_PLAIN = terms(
    "moves move count qty quantity total totals sum containers cntrs boxes units lifts planned plan to be no nr "
    "number of the ft"
)
_TOKENS = {*VERBS, *LEVELS, *FULL, *EMPTY, *_SIZES, *_TYPES, *_PLAIN}
_TOKEN = re.compile("|".join(sorted((token for token in _TOKENS if len(token) > 1), key=len, reverse=True)))
_TWO_WORDS = re.compile(r"\b(?:([uoba]) (d|dk|deck)|(on|under|below|above|unter|an) (deck)|(in) (hold))\b")


class CountTitle(NamedTuple):
    """Each part is None where the title leaves it open."""

    action: Action | None = None
    level: Level | None = None
    size: str | None = None
    full: bool | None = None

    def overlaps(self, other: "CountTitle") -> bool:
        """Whether one container could be counted under both titles."""
        return all(a is None or b is None or a == b for a, b in zip(self, other, strict=True))


@lru_cache(maxsize=4096)
def read_count_title(title: str) -> CountTitle | None:
    """None unless every word of the title is understood."""
    tokens = _tokens(title)
    if not tokens or not set(tokens) - terms("no nr number of the to be ft plan planned"):
        return None
    verbs = [token for token in tokens if token in VERBS]
    if len(verbs) > 1:
        verbs = [verb for verb in verbs if verb not in FULL] or verbs  # "Discharge laden"
    letters = [token for token in tokens if token in ("d", "l", "r")]
    if not verbs and letters and (tokens[0] in letters or tokens[0] in LEVELS):  # "D 20", "Deck L"
        verbs = letters[:1]
    rest = [token for token in tokens if token not in verbs and token not in _PLAIN]
    actions = {ACTIONS[verb] for verb in verbs}
    levels = {LEVELS[token] for token in rest if token in LEVELS}
    sizes = [token for token in rest if token in _SIZES | _TYPES]
    fullness = {token in FULL for token in rest if token in FULL | EMPTY}
    if max(len(actions), len(levels), len(fullness)) > 1 or (sizes and _TYPES.issuperset(sizes)):
        return None
    if any(token not in _TOKENS or token in ("4", "5") for token in rest):
        return None
    return CountTitle(
        min(actions, default=None), min(levels, default=None), "".join(sizes) or None, min(fullness, default=None)
    )


def _tokens(title: str) -> list[str]:
    """The words of a title, with those that are run together, as in "DischDeck" and "L40", taken apart."""
    text = _TWO_WORDS.sub(lambda match: "".join(match[0].split()), " ".join(words(title[:80])))
    tokens = []
    for word in re.findall(r"\d+|[^\d ]+", text):
        parts = _TOKEN.findall(word)
        tokens += parts if "".join(parts) == word else [word]
    return tokens
