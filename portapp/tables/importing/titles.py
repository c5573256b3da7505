"""Compares titles and codes whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_TOTAL = re.compile(
    r"(.*\W|sub|grand|zwischen)?(totals?|totaal|totale|totalt|sum|summe|gesamt|suma|somme|ttl)(\W.*)?", re.IGNORECASE
)
_CODE = re.compile(r"[A-Za-z]{0,4}[\d\s.,-]*\d[\d\s.,-]*|[A-Za-z]{1,3}")  # a record's first cell, with the rest lost
_LABELLED = re.compile(r"[^\W\d][^:=]*[:=].*")  # POD: NLRTM
_PRINTED = re.compile(r"page \d|printed\b|(prepared|checked|approved|signed) by\b|signature\b", re.IGNORECASE)
_PART_OF_TOTAL = re.compile("tot|sum|gesamt|somme|ttl")  # much quicker to rule out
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
    return bool(_PART_OF_TOTAL.search(text.lower()) and _TOTAL.fullmatch(text[:100]))


def is_value(text: str) -> bool:
    """Whether a cell is a number, a time or a long code, such as stands under a header rather than in it."""
    return bool(_VALUE.fullmatch(text[:40]))


def is_heading(filled: Sequence[str]) -> bool:
    """Whether a row's filled cells are one piece of text, labels with their values, or a page's footer."""
    if _PRINTED.match(filled[0]):
        return True
    if len(set(filled)) == 1:
        return not _CODE.fullmatch(filled[0][:60])
    return bool(_LABELLED.fullmatch(filled[0][:100])) and all(
        _LABELLED.fullmatch(text[:100]) or filled[index - 1].endswith((":", "=")) for index, text in enumerate(filled)
    )
