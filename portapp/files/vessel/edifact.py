"""Cuts EDIFACT text into segments, as real files write it and not only as the standard does."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from portapp.files.text import Unfinished

_SEPARATOR = r"[^\w\s]|[\x1c-\x1f]"
_INTERCHANGE = re.compile(
    # The separators of a UNA differ from one another, unlike those after a name such as FORTUNA.
    rf"UNA(?P<separators>({_SEPARATOR})(?!\2)({_SEPARATOR})(?!\3)(?:{_SEPARATOR})(?:{_SEPARATOR}| ){{2}}"
    rf"(?!\2|\3)(?:{_SEPARATOR}))"
    rf"|UNB(?P<element>{_SEPARATOR})[A-Z]{{4}}(?P<component>{_SEPARATOR})\d"
)
_START_WITHOUT_ENVELOPE = re.compile(r"UN[BH]\+|BGM\+|DTM\+137|TDT\+20|HAN\+|LOC\+\d")
_IGNORED = dict.fromkeys(map(ord, "\r\n\x00\x1a\ufeff"))
_PRIVATE_USE = 0xF0000  # an escaped separator is shifted by this until its value is read
_UNA_LENGTH = 9
_TAGS = "BGM|CNT|DGS|DIM|DTM|EQA|EQD|FTX|GDS|GID|HAN|LOC|MEA|NAD|RFF|RNG|SEL|TDT|TMD|TMP|UNS|UNT"


class Separators(NamedTuple):
    """The service characters of an interchange; by default the standard's."""

    component: str = ":"
    element: str = "+"
    release: str = "?"
    terminator: str = "'"


Elements = list[list[str]]
Segment = tuple[str, str, Separators]  # tag, and the text after it; a plain tuple, since there are a million


@lru_cache(maxsize=512)  # most segments of a plan, such as its ports, occur thousands of times
def elements(body: str, separators: Separators) -> Elements:
    """The stripped components of each element of a segment. The lists are shared: do not change them."""
    rows = [element.split(separators.component) for element in body.split(separators.element)]
    if body.isascii() and body.isprintable() and " " not in body:
        return rows
    originals = {_PRIVATE_USE + ord(character): character for character in separators if character}
    return [[part.translate(originals).strip() for part in parts] for parts in rows]


def value(elements: Elements, element: int, component: int = 0) -> str:
    """One component of a segment, or an empty text where the segment ends before it."""
    try:
        return elements[element][component]
    except IndexError:
        return ""


def looks_like_edifact(text: str) -> bool:
    """Whether the start of the text has an envelope, a message header or a stowage cell."""
    head = text[:20_000].translate(_IGNORED)
    return bool(_INTERCHANGE.search(head) or re.search(r"UNH\+[^+]*\+[A-Z]{6}|LOC\+147\+|EQD\+CN\+", head))


def segments(text: str) -> Iterator[Segment]:
    """Line breaks mean nothing, since files are wrapped in the middle of values. Raises if the text is cut off."""
    lines = text
    text = lines.translate(_IGNORED)
    if not any(character in text for character in ("'", "UNA", "\x1c")):
        text = re.sub(r"\r?\n", "'", lines).translate(_IGNORED)  # one segment a line, and no other terminator
    starts: list[tuple[int, Separators]] = []
    una_end = None  # a UNB straight after a UNA is the same interchange
    for match in _INTERCHANGE.finditer(text):
        if stated := match["separators"]:
            starts.append((match.start(), Separators(stated[0], stated[1], stated[3].strip(), stated[5])))
            una_end = match.end()
        elif una_end is None or text[una_end : match.start()].strip():
            una_end = None
            terminator = "\x1c" if match["element"] == "\x1d" else "'"
            starts.append((match.start(), Separators(match["component"], match["element"], terminator=terminator)))
    first = _START_WITHOUT_ENVELOPE.search(text, 0, starts[0][0] if starts else len(text))
    if first and (not starts or "EQD+" in text[: starts[0][0]]):
        starts.insert(0, (first.start(), Separators()))
    for (begin, separators), (stop, _) in zip(starts, [*starts[1:], (len(text), None)], strict=False):
        first_segment = begin + _UNA_LENGTH if text.startswith("UNA", begin) else begin
        yield from _split(text[first_segment:stop], separators)


def _split(text: str, separators: Separators) -> Iterator[Segment]:
    release, element, end = map(re.escape, (separators.release, separators.element, separators.terminator))
    if separators.release and separators.release in text:
        # A question mark that ends a remark must not swallow the segment after it.
        pattern = rf"{release}(?!{end} *(?:{_TAGS}){element})([{re.escape(''.join(separators))}])"
        text = re.sub(pattern, lambda match: chr(_PRIVATE_USE + ord(match[1])), text)
    # A terminator counts only before a tag, so that a bare apostrophe, as in 40' FLAT, stays in its value.
    *complete, last = re.split(rf"{end}[\s{end}]*(?=[A-Z]{{3}}{element}|(?:{_TAGS}){end})", text.lstrip())
    body, ended, rest = last.rpartition(separators.terminator)
    if last.startswith(("UNT", "UNZ")):
        complete.append(last.partition(separators.terminator)[0])
    elif ended and not rest.strip():
        complete.append(body)
    elif last.strip():
        raise Unfinished(f"is cut off in the middle of a segment, at {last.strip()[:40]!r}")
    return ((segment[:3], segment[4:], separators) for segment in complete)
