"""Reads a file into sheets, or says what it is instead."""

from functools import partial

from portapp.files import sheets
from portapp.files.formats import refuse_other_formats, refuse_other_text
from portapp.files.notes import Notes
from portapp.files.sheets import Sheet
from portapp.files.text import decode
from portapp.tables.importing.header import header_score
from portapp.tables.importing.vocabulary import Vocabulary
from solvers import InputError


def read_sheets(content: bytes, vocabulary: Vocabulary, notes: Notes, encoding: str = "") -> list[Sheet]:
    """The sheets of a workbook that are not empty, or the one sheet of a CSV file."""
    refuse_other_formats(content)
    if not sheets.is_workbook(content):
        return [read_text_sheet(decode(content, encoding, notes.say), vocabulary)]
    found = [sheet for sheet in sheets.read_workbook(content) if any(map(any, sheet.rows))]
    if not found:
        raise InputError("has only empty sheets")
    return found


def read_text_sheet(text: str, vocabulary: Vocabulary) -> Sheet:
    """A CSV file's text as a sheet, with the separator under which the most titles are known."""
    refuse_other_text(text)
    return sheets.read_csv(text, partial(header_score, vocabulary=vocabulary))
