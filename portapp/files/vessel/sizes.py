"""What a size type says of a container's length, and which bay that needs."""

import re
from functools import lru_cache

_ISO_CODE = re.compile(r"[1-49A-P][0-9C-FL-P][0-9A-Z]{2}")
_TRADE_NAME = re.compile(r"(20|40|45)[A-Z]{2}|[A-Z]{2}(20|40|45)")
_FEET = re.compile(r"(?<!\d)(10|20|30|40|45|48|53)(?!\d)")
_ISO_LENGTHS = {"1": 10, "2": 20, "3": 30, "4": 40, "9": 45, "L": 45, "M": 48, "N": 49, "P": 53}


@lru_cache(maxsize=1024)
def length_in_feet(size: str) -> int | None:
    """From an ISO 6346 code such as `22G1` or `4310`, or a trade name such as `40HC`. None if it does not tell."""
    size = size.upper()
    is_trade_name = _TRADE_NAME.fullmatch(size)
    if _ISO_CODE.fullmatch(size) and not is_trade_name:
        return _ISO_LENGTHS.get(size[0])
    match = _FEET.search(size)
    return int(match[1]) if match else None


def fits_bay(size: str, bay: int) -> bool:
    """Odd bays take 20 ft, and even bays 40 ft and more. A size that tells neither fits both."""
    feet = length_in_feet(size)
    if feet is None or 20 < feet < 40:
        return True
    return (feet <= 20) == (bay % 2 == 1)
