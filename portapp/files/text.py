"""The one place where files are read and decoded."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solvers import InputError

MOST_BYTES = 50_000_000


@contextmanager
def naming(source: Path | str) -> Iterator[None]:
    """Put the file's name on any `InputError` that has none."""
    try:
        yield
    except InputError as error:
        raise type(error)(error.faults, error.source or str(source)) from None


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", str(path)) from None
    if len(content) > MOST_BYTES:
        raise InputError(f"is larger than the limit of {MOST_BYTES // 10**6} MB", str(path))
    if not content.strip():
        raise InputError("is empty", str(path))
    return content


def decode(content: bytes) -> str:
    try:
        return content.removeprefix(codecs.BOM_UTF8).decode("utf-8")
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start} is not UTF-8 text") from None
