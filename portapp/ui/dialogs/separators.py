"""The order in which a save dialog offers CSV's separators."""

from PySide6.QtCore import QLocale

from portapp.files.csv_out import SEPARATORS
from portapp.workspace import preferences


def separators() -> list[str]:
    """The one used last comes first, or else the one that Excel expects in this locale."""
    usual = preferences.recall("separator", "semicolon" if QLocale().decimalPoint() == "," else "comma")
    return sorted(SEPARATORS, key=lambda mark: mark != usual)
