"""Which ship and voyage a file is about."""

import re
import unicodedata
from typing import NamedTuple, Protocol

_PREFIX = re.compile(r"\s*M[./]?[VS]\b\.?\s+(?=\w)")
_NO_CALL_SIGN = re.compile(r"TB[ANC]|NIL|NONE|NULL|UNKNOWN|DUMMY|(.)\1*")
_NO_VOYAGE = re.compile(r"TB[ANC]|NA|NIL|NONE|NULL|UNKNOWN|DUMMY|X+")


class Named(Protocol):
    """A ship, or what a message says of one."""

    @property
    def name(self) -> str:
        """Empty if it is not known, like the other two."""

    @property
    def call_sign(self) -> str:
        """It changes with the flag."""

    @property
    def imo(self) -> str:
        """It stays with the hull."""


class Identity(NamedTuple):
    """Each part is empty where it is not known."""

    name: str = ""
    call_sign: str = ""
    imo: str = ""

    @classmethod
    def of(cls, ship: Named) -> "Identity":
        """In one spelling, for comparing: `M/V Grey Heron` is `GREYHERON`."""
        name = unicodedata.normalize("NFKD", ship.name).upper()
        if prefix := _PREFIX.match(name):
            name = name[prefix.end() :]
        return cls("".join(filter(str.isalnum, name))[:50], call_sign_of(ship.call_sign), imo_of(ship.imo))


def call_sign_of(text: str) -> str:
    """In capitals. Empty for a placeholder, which many ships may share."""
    sign = re.sub(r"[\s.-]", "", text.upper())
    is_real = re.fullmatch(r"[A-Z0-9]{3,8}", sign) and not sign.isdigit() and not _NO_CALL_SIGN.fullmatch(sign)
    return sign if is_real else ""


def imo_of(text: str) -> str:
    """The seven digits, or nothing if it is no IMO number."""
    match = re.fullmatch(r"(?:IMO)?\s*([0-9]{7})", text.strip().upper())
    return match[1] if match and len(set(match[1])) > 1 else ""


def voyage_key(text: str) -> str:
    """In one spelling, for comparing: `042-w` is `42W`. Empty for a placeholder."""
    key = "".join(filter(str.isalnum, text.upper())).lstrip("0")
    return "" if _NO_VOYAGE.fullmatch(key) else key


def is_same_ship(first: Named, second: Named) -> bool | None:
    """By the surest thing that both give: IMO number, call sign or name. None if they have none in common."""
    for one, other in zip(reversed(Identity.of(first)), reversed(Identity.of(second)), strict=True):
        if one and other:
            return one == other
    return None


def title_of(ship: Named) -> str:
    """Such as "GREY HERON (ZQ9X1)"."""
    number = ship.call_sign or (f"IMO {ship.imo}" if ship.imo else "")
    return f"{ship.name} ({number})" if ship.name and number else ship.name or number
