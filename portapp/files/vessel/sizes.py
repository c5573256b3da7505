"""What a size type says of a container's length, and which bay that needs."""

import re
from functools import lru_cache

_ISO_CODE = re.compile(r"[1-49A-P][0-9C-FL-P][0-9A-Z]{2}")
_TRADE_NAME = re.compile(r"(20|40|45)[A-Z]{2}|[A-Z]{2}(20|40|45)")
_FEET = re.compile(r"(?<!\d)(10|20|30|40|45|48|53)(?!\d)")
_ISO_LENGTHS = {"1": 10, "2": 20, "3": 30, "4": 40, "9": 45, "L": 45, "M": 48, "N": 49, "P": 53}
_ISO_HEIGHTS = {"01": 96, "23CL": 102, "4DM": 108, "5EN": 114, "6FP": 120, "78": 51, "9": 48}  # by second character
_HIGH_CUBE = re.compile(r"H[CQR]|RH|HIGH|9\W{1,2}6")
_HALF_HEIGHT = re.compile(r"HH|HALF|4\W{1,2}3")


@lru_cache(maxsize=1024)
def length_in_feet(size: str) -> int | None:
    """From an ISO 6346 code such as `22G1` or `4310`, or a trade name such as `40HC`. None if it does not tell."""
    size = size.upper()
    is_trade_name = _TRADE_NAME.fullmatch(size)
    if _ISO_CODE.fullmatch(size) and not is_trade_name:
        return _ISO_LENGTHS.get(size[0])
    match = _FEET.search(size)
    return int(match[1]) if match else None


@lru_cache(maxsize=1024)
def height_in_inches(size: str) -> int:
    """From an ISO 6346 code or a trade name. A size that does not tell is taken for the usual 8 ft 6 in."""
    size = size.upper()
    if _ISO_CODE.fullmatch(size) and not _TRADE_NAME.fullmatch(size):
        return next((inches for codes, inches in _ISO_HEIGHTS.items() if size[1] in codes), 102)
    if _HALF_HEIGHT.search(size):
        return 51
    return 114 if _HIGH_CUBE.search(size) else 102


def fits_bay(size: str, bay: int) -> bool:
    """Odd bays take 20 ft, and even bays 40 ft and more. A size that tells neither fits both."""
    feet = length_in_feet(size)
    if feet is None or 20 < feet < 40:
        return True
    return (feet <= 20) == (bay % 2 == 1)
