"""Tells a ship's profile by its content, and reads it."""

from pathlib import Path

from portapp.files.notes import Notes
from portapp.files.profiles.ovd import looks_like_ovd, read_ovd
from portapp.files.profiles.staf import read_staf
from portapp.files.profiles.staf_sections import looks_like_staf
from portapp.files.profiles.structure import ship_of
from portapp.files.text import decode, errors_from, read_bytes
from solvers import InputError
from solvers.quay.ship import Ship


def is_profile(path: Path) -> bool:
    """Whether it is a STAF or OVD file, whole or damaged. One that cannot be opened is not."""
    try:
        return path.is_file() and looks_like_profile(read_bytes(path))
    except (InputError, OSError):
        return False


def looks_like_profile(content: bytes) -> bool:
    """In any encoding, since all that tells a profile is ASCII."""
    text = content.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return looks_like_staf(text) or looks_like_ovd(text)


def read_profile(path: Path, notes: Notes) -> Ship:
    """The ship of a STAF or OVD file, or an `InputError` that names the file, the place and the cause."""
    with errors_from(path):
        return parse_profile(read_bytes(path), path.name, notes)


def parse_profile(content: bytes, file_name: str, notes: Notes, encoding: str = "") -> Ship:
    """Like `read_profile`, from a file's content."""
    if not looks_like_profile(content):
        raise InputError("is not a ship's profile: neither STAF, which begins with *SHIP, nor OVD, which has baysData")
    text = decode(content, encoding, notes.say)
    read = read_ovd if looks_like_ovd(text) else read_staf
    return ship_of(read(text, notes), file_name.encode(errors="replace").decode(), notes)
