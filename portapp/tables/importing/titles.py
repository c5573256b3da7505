"""Compares titles and codes whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache

_TOTAL = re.compile(
    r"(.*\W|sub|grand|zwischen)?(totals?|totaal|totale|totalt|sum|summe|gesamt|suma|somme|ttl)(\W.*)?", re.IGNORECASE
)
_VALUE = re.compile(r"[\d\s.,:/'+-]*\d[\d\s.,:/'+-]*|.*\d{5}.*|.*\d:\d\d.*")


def words(text: str) -> list[str]:
    """The words of a text, in lower case and without accents."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", text.casefold())


@lru_cache(maxsize=4096)
def normalise_title(text: str) -> str:
    """A text as its lower-case letters and digits alone, for comparing titles and codes."""
    return "".join(words(text))


def is_total(text: str) -> bool:
    """Whether a cell labels a row as a total or subtotal, in any of several languages."""
    return bool(_TOTAL.fullmatch(text[:100]))


def is_value(text: str) -> bool:
    """Whether a cell is a number, a time or a long code, such as stands under a header rather than in it."""
    return bool(_VALUE.fullmatch(text[:40]))
