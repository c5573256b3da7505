"""The one place where files are read and decoded."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from solvers import InputError

MOST_BYTES = 50_000_000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950", "cp1252"]


class Unfinished(InputError):
    """A file is empty or cut off, as one is while it is being written."""


@contextmanager
def errors_from(source: Path | str) -> Iterator[None]:
    """Put the file's name on any `InputError` that has none."""
    try:
        yield
    except InputError as error:
        raise type(error)(error.faults, error.source or str(source)) from None


def read_bytes(path: Path, most: int = 0) -> bytes:
    """A file's content. An unreadable or empty file, or one of over `most` bytes, is an `InputError`."""
    most = most or MOST_BYTES
    try:
        with path.open("rb") as file:
            content = file.read(min(most, path.stat().st_size or most) + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", str(path)) from None
    if len(content) > most:
        raise InputError(f"is larger than the limit of {most // 10**6} MB", str(path))
    if not content.strip():
        raise Unfinished("is empty", str(path))
    return content


def decode(content: bytes, encoding: str = "", warn: Callable[[str], None] | None = None) -> str:
    """Unicode is recognised by its byte-order mark. A code page is guessed, unless `encoding` names it.

    Without `warn`, the only guess that is accepted is Western text.
    """
    try:
        if unicode := _unicode_encoding(content):
            return content.decode(unicode).lstrip("\ufeff")
        if b"\x00" in content.rstrip(b"\x00\x1a"):
            raise InputError("is not a text file or an Excel workbook")
        if encoding:
            return content.decode(encoding)
    except UnicodeError as error:
        raise Unfinished(f"is damaged or cut off: {error}") from None
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is not known") from None
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError as error:
        guess = _guess_code_page(content)
        if warn:
            warn(f"The text is not all Unicode, and was read as {guess}; check names with accents")
        elif guess != "cp1252" or re.search(rb"[\x80-\xff]{3}", content):
            raise InputError(
                f"byte {error.start} is not UTF-8, and the code page cannot be told; save it as UTF-8"
            ) from None
        return content.decode(guess, errors="replace")


def _unicode_encoding(content: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return name
    head = content[:200]
    for zeros, name in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros and zeros.count(0) > 0.6 * len(zeros) and head.count(0) <= len(zeros) + 2:
            return name
    return None


def _guess_code_page(content: bytes) -> str:
    """Western text has its accents one or two at a time, which is too little for a detector to go by."""
    as_utf8 = content[:2_000_000].decode("utf-8", errors="replace")
    if len(re.findall(r"[\x80-\u024f]", as_utf8)) > as_utf8.count("\ufffd"):  # a stray byte, no more
        return "utf-8"
    samples = re.findall(rb"[\x80-\xff][\x80-\xff ]{2,}[\x80-\xff]", content[:2_000_000])
    if samples:
        from charset_normalizer import from_bytes

        if match := from_bytes(b" ".join(samples)[:50_000], cp_isolation=_WINDOWS_CODE_PAGES).best():
            return match.encoding
    return "cp1252"
