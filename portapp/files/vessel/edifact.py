"""Cuts EDIFACT text into segments, as real files write it and not only as the standard does."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from solvers import InputError

_MARK = r"[^\w\s]|[\x1c-\x1f]"
_INTERCHANGE = re.compile(
    rf"UNA(?P<marks>(?:{_MARK}){{3}}(?:{_MARK}| ){{2}}(?:{_MARK}))|UNB(?P<element>{_MARK})[A-Z]{{4}}(?P<part>{_MARK})\d"
)
_HEADLESS = re.compile(r"UN[BH]\+|BGM\+|DTM\+137|TDT\+20|HAN\+|LOC\+\d")
_NOISE = dict.fromkeys(map(ord, "\r\n\x00\x1a\ufeff"))
_STAND_INS = 0xF0000  # released separators hide among the private-use characters until a value is read
_READ_TAGS = "LOC|EQD|MEA|DIM|HAN|CNT|RFF|NAD|FTX|UNT"


class Marks(NamedTuple):
    part: str = ":"
    element: str = "+"
    release: str = "?"
    end: str = "'"


Segment = tuple[str, str, Marks]  # tag, and the text after it; a plain tuple, since there are a million


@lru_cache(maxsize=512)  # most segments of a plan, such as its ports, stand thousands of times
def elements(body: str, marks: Marks) -> list[list[str]]:
    """The parts of each element of a segment. The lists are shared: do not change them."""
    rows = [element.split(marks.part) for element in body.split(marks.element)]
    if body.isascii():
        return rows
    shown = {_STAND_INS + ord(mark): mark for mark in marks if mark}
    return [[part.translate(shown) for part in parts] for parts in rows]


def looks_like_edifact(text: str) -> bool:
    head = text[:20_000].translate(_NOISE)
    return bool(_INTERCHANGE.search(head) or re.search(r"UNH\+[^+]*\+[A-Z]{6}|LOC\+147\+", head))


def segments(text: str) -> Iterator[Segment]:
    """Line breaks mean nothing, since files are wrapped in the middle of values. Raises if the text is cut off."""
    lines, text = text, text.translate(_NOISE)
    if not any(mark in text for mark in ("'", "UNA", "\x1c")):
        text = re.sub(r"\r?\n", "'", lines).translate(_NOISE)  # one segment a line, and no other end mark
    starts: list[tuple[int, Marks]] = []
    advice_end = None  # a UNB straight after a UNA is the same interchange
    for match in _INTERCHANGE.finditer(text):
        if marks := match["marks"]:
            starts.append((match.start(), Marks(marks[0], marks[1], marks[3].strip(), marks[5])))
            advice_end = match.end()
        elif advice_end is None or text[advice_end : match.start()].strip():
            advice_end = None
            end = "\x1c" if match["element"] == "\x1d" else "'"
            starts.append((match.start(), Marks(match["part"], match["element"], end=end)))
    first = _HEADLESS.search(text, 0, starts[0][0] if starts else len(text))
    if first and (not starts or "EQD+" in text[: starts[0][0]]):
        starts.insert(0, (first.start(), Marks()))
    for (begin, marks), (stop, _) in zip(starts, [*starts[1:], (len(text), None)], strict=False):
        yield from _split(text[begin + 9 * text.startswith("UNA", begin) : stop], marks)


def _split(text: str, marks: Marks) -> Iterator[Segment]:
    release, element, end = map(re.escape, (marks.release, marks.element, marks.end))
    if marks.release and marks.release in text:
        # A question mark that ends a remark must not swallow the segment after it.
        pattern = rf"{release}(?!{end} *(?:{_READ_TAGS}){element})([{re.escape(''.join(marks))}])"
        text = re.sub(pattern, lambda match: chr(_STAND_INS + ord(match[1])), text)
    # An end mark counts only before a tag, so that a bare apostrophe, as in 40' FLAT, stays in its value.
    *whole, last = re.split(rf"{end}[\s{end}]*(?=[A-Z]{{3}}{element})", text.lstrip())
    body, ended, rest = last.rpartition(marks.end)
    if last.startswith(("UNT", "UNZ")):
        whole.append(last.partition(marks.end)[0])
    elif ended and not rest.strip():
        whole.append(body)
    elif last.strip():
        raise InputError(f"is cut off in the middle of a segment, at {last.strip()[:40]!r}")
    return ((segment[:3], segment[4:], marks) for segment in whole)
