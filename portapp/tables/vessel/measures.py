"""Reads sizes, weights, temperatures, overhangs and dangerous goods as planners write them."""

import re
from functools import lru_cache
from typing import NamedTuple

from portapp.files.vessel.cargo import Hazard, Overhang
from portapp.tables.importing.titles import words

ISO_SIZE = re.compile(r"[1-4BCLMP][0-9C-FLMNP][GVBSRHUPTKN][0-9A-Z]", re.IGNORECASE)
_SIZE = re.compile(
    r"(10|20|30|40|45|48|53)\W{0,3}([A-Z]{2,3}\d{0,2})?|[A-Z]{2}\W?(20|40|45)'?|[2-49L]\d{3}", re.IGNORECASE
)
_KILOGRAMS = {"kg": 1, "tonnes": 1000, "lb": 0.45359237}
_MASS_UNITS = {
    **dict.fromkeys(["kg", "kgs", "kgm", "kilo", "kilos"], "kg"),
    **dict.fromkeys(["t", "mt", "to", "ton", "tons", "tonne", "tonnes", "tne"], "tonnes"),
    **dict.fromkeys(["lb", "lbs", "lbr", "pounds"], "lb"),
}
_METRES = {"cm": 0.01, "mm": 0.001, "m": 1, "in": 0.0254, "inch": 0.0254, "inches": 0.0254, '"': 0.0254}
_MEASURE = re.compile(r"\+?(\d[\d.,]{0,14}(?:E\+\d\d?)?|[.,]\d{1,3})([a-z\"]*)\.?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:(?!\1)[.,]\d+)?")
_TEMPERATURE = re.compile(r"([+-]?\d{1,3}(?:[.,]\d+)?)(?:°|º|deg|degrees)?(c|cel|celsius|f|fah|fahrenheit)?", re.ASCII)
_CLASS = re.compile(r"(?<![\d.])(1[.,][1-6][A-HJ-LNS]?|[24][.,][1-3]|[56][.,][12]|3\.[1-3]|[1-9])(?:[.,]0)?(?!\.?\d)")
_UN_NUMBER = re.compile(r"(?<![\d.])\d{4}(?!\d)")
_SIDES = {
    "top": "oh|h|height|top",
    "left": "owl|left|port",
    "right": "owr|right|stbd",
    "front": "olf|front|fore",
    "back": "olb|ola|back|aft|rear",
}


class Weight(NamedTuple):
    """A weight, and the unit in which it was read."""

    kilograms: float
    unit: str


def is_size(text: str) -> bool:
    """Whether a text is a container's length or size type, such as 40, 20DV, 45G1 or 2210."""
    return bool(ISO_SIZE.fullmatch(text) or _SIZE.fullmatch(text))


@lru_cache(maxsize=256)
def mass_unit(title: str) -> str:
    """The unit of weight that a title names, or ""."""
    parts = words(re.sub(r"([a-z])([A-Z])", r"\1 \2", title))
    return next((_MASS_UNITS[word] for word in reversed(parts) if word in _MASS_UNITS), "")


@lru_cache(maxsize=256)
def length_unit(title: str) -> str:
    """The unit of length that a title ends with, or ""."""
    return next((word for word in words(title)[-1:] if word in _METRES), "")


def read_weight(text: str, unit: str) -> Weight | None:
    """No container weighs under 100 kg or over 1,000 t, so the value tells the unit, whatever the title says."""
    if 4 <= len(text) <= 5 and text.isascii() and text.isdigit() and text >= "1" and unit != "lb":
        return Weight(float(text), "kg")  # as nearly all are
    if match := _MEASURE.fullmatch(re.sub(r"[\s'’]", "", text)):
        digits = match[1]
        if match[2] and match[2].lower() not in _MASS_UNITS:
            return None
        unit = _MASS_UNITS.get(match[2].lower(), unit)
    else:
        return None
    grouped = _GROUPED.fullmatch(digits)
    if grouped and (unit != "tonnes" or len(digits) > 7):  # 23,780 is the same in tonnes and in kg
        digits = digits.replace(grouped[1], "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        return None
    if 0 < value < 100:
        unit = "tonnes"
    elif value >= 1000 and unit != "lb":
        unit = "kg"
    if value and not unit:
        return None  # 214 could be tonnes, kg or hundreds of kg
    kilograms = round(value * _KILOGRAMS.get(unit, 1), 3)
    return Weight(kilograms, unit) if kilograms <= 1_000_000 else None


@lru_cache(maxsize=1024)
def read_temperature(text: str, in_fahrenheit: bool = False) -> float | None:
    """Degrees Celsius. None also for a setting that no reefer has, such as 999."""
    text = re.sub(r"[\s']", "", text).lower().replace("−", "-").replace("–", "-")
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", text):  # as accounts write it
        text = "-" + (negative[1] or negative[2])
    match = _TEMPERATURE.fullmatch(text)
    if not match:
        return None
    degrees = float(match[1].replace(",", "."))
    if match[2].startswith("f") if match[2] else in_fahrenheit:
        degrees = round((degrees - 32) / 1.8, 1)
    return degrees + 0.0 if -70 <= degrees <= 40 else None


@lru_cache(maxsize=1024)
def read_length(text: str, unit: str) -> float | None:
    """Metres. Without a unit, a number under 5 with decimals is in metres and any other in centimetres."""
    match = _MEASURE.fullmatch(text.replace(" ", ""))
    if not match or (match[2] and match[2].lower() not in _METRES):
        return None
    try:
        value = float(match[1].replace(",", "."))
    except ValueError:
        return None
    unit = match[2].lower() or unit or ("m" if value < 5 and not value.is_integer() else "cm")
    metres = round(value * _METRES[unit], 4)
    return metres if metres < 100 else None


def read_overhang(text: str) -> Overhang | None:
    """The measures of a text that names their sides, such as "OH 30 cm, OWL 12"."""
    sides = {}
    for side, labels in _SIDES.items():
        match = re.search(rf"\b(?:{labels})[ :=+]*(\d+(?:[.,]\d+)? ?(?:cm|mm|m)?)\b", text[:200], re.IGNORECASE)
        if match and (metres := read_length(match[1], "")):
            sides[side] = metres
    return Overhang(**sides) if sides else None


@lru_cache(maxsize=1024)
def read_hazards(text: str) -> tuple[Hazard, ...]:
    """The classes of a text such as "3, 6.1", with their UN numbers if it has them too, as in "3/UN1263"."""
    text = text[:200].upper()
    if re.search(r"\d{5}|\d-\d\d-\d", text):  # a ship's IMO number, or what Excel made a date
        return ()
    classes = [imdg_class.replace(",", ".") for imdg_class in _CLASS.findall(text)]
    numbers = _UN_NUMBER.findall(text)
    count = max(len(classes), len(numbers))
    classes += [classes[0] if len(classes) == 1 else ""] * count
    return tuple(map(Hazard, classes[:count], [*numbers, *[""] * count]))


def read_un_numbers(text: str) -> list[str]:
    """Each with four digits, also where Excel has dropped the zeros of an explosive's."""
    if short := re.fullmatch(r"(\d{1,4})(?:[.,]0+)?", text, re.ASCII):
        return [short[1].zfill(4)]
    return _UN_NUMBER.findall(text[:200])
