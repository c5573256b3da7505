"""Names the formats that are not read, so that none is taken for a damaged table."""

import io
import re
import zipfile

from solvers import InputError

_SAVE = "Save the table as XLSX or CSV."
_UNPACK = "Unpack it first."
_ASK = "Ask for the list as XLSX or CSV, or for a ship's BAPLIE or MOVINS."
_SIGNATURES = [
    (re.compile(signature, re.DOTALL), name, advice)
    for signature, name, advice in (
        (rb"\s{0,20}%PDF-", "a PDF document", _ASK),
        (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM.{4}\x00{4}|RIFF.{4}WEBP", "an image", _ASK),
        (rb".{4}ftyp(heic|heix|mif1|avif)", "an image", _ASK),
        (rb"\x1f\x8b", "a gzip archive", _UNPACK),
        (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
        (rb"Rar!\x1a", "a RAR archive", _UNPACK),
        (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]|PK\x05\x06", "an archive", _UNPACK),
        (rb"\{\\rtf", "an RTF document", _SAVE),
        (rb"SQLite format 3|.{4}Standard (Jet|ACE) DB", "a database", _SAVE),
        (rb"PAR1\x15", "a Parquet file", _SAVE),
    )
]
_ZIP_MEMBERS = (
    ("word/", "a Word document"),
    ("ppt/", "a PowerPoint presentation"),
    ("Index/Document.iwa", "an Apple Numbers or Pages document"),
    ("xl/workbook.bin", "a binary Excel workbook (XLSB)"),
)
_OPEN_DOCUMENTS = ((b"spreadsheet", "an OpenDocument spreadsheet (ODS)"), (b"opendocument", "an OpenDocument file"))
_OFFICE_STREAMS = (
    ("EncryptedPackage", "an Office file locked with a password", "Save it without the password."),
    ("__substg1.0_", "an Outlook message", "Save its attachment, and import that."),
    ("Workbook", "", ""),
    ("WordDocument", "a Word document", _SAVE),
    ("PowerPoint Document", "a PowerPoint presentation", _SAVE),
)
_TEXTS = [
    (re.compile(start, re.DOTALL), name, advice)
    for start, name, advice in (
        (r"\$60\d[^,;\t\n]*/", "a CASP .ASC stowage plan", _ASK),
        (r"\*(SHIP|SECTION|STACK|TIER|SLOT)\s+\*\*", "a STAF ship profile, with the ship's cells but no cargo", _ASK),
        (r"ISA[^\w\s]\d\d[^\w\s]|GS\*[A-Z]{2}\*|ST\*\d{3}\*", "an ANSI X12 message", _ASK),
        (r"(UNA.{6}\s*)?UN[BH]\+", "an EDIFACT message", _SAVE),
        (r"<.*urn:schemas-microsoft-com:office:spreadsheet", "an Excel 2003 XML spreadsheet", _SAVE),
        (r"(?i)(?=<).*<(!doctype html|html|table)\b", "a web page (HTML)", f"Open it in Excel. {_SAVE}"),
        (r"<[?!]|<[\w:]+[^<>]*>\s*<|<([\w:]+)[^<>]*>.*</\1>|<[\w:]+[^<>]*/>", "an XML document", _ASK),
        (r"%PDF", "a PDF document", _ASK),
        (r"(?im)(?=[\w-]+: |From ).*^mime-version:", "an e-mail", "Save its attachment."),
        (r"ID;P[A-Z]", "a SYLK spreadsheet", _SAVE),
        (r"TABLE\s+0,1\s", "a DIF spreadsheet", _SAVE),
        (r"\{\s*\"|\[\s*[\[{]", "JSON", _SAVE),
    )
]


def refuse_other_formats(content: bytes) -> None:
    """Raise an `InputError` that names the format, if the content is neither text nor an Excel workbook."""
    for signature, name, advice in _SIGNATURES:
        if signature.match(content):
            raise _refusal(name, advice)
    if content.startswith(b"PK\x03\x04"):
        _refuse_other_zip(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        for stream, name, advice in _OFFICE_STREAMS:
            if stream.encode("utf-16-le") in content:
                if name:
                    raise _refusal(name, advice)
                return
    if b"OpenVesselDefinition" in content[:2000]:
        raise _refusal("an OVD ship profile, with the ship's cells but no cargo", _ASK)


def refuse_other_text(text: str) -> None:
    """Raise an `InputError` that names the format, if the text is known to be no CSV table."""
    head = text[:4000].lstrip()
    for start, name, advice in _TEXTS:
        if start.match(head):
            raise _refusal(name, advice)


def _refuse_other_zip(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        return  # the workbook's reader says that it is damaged
    if "xl/workbook.xml" in members:
        return
    for start, name in _ZIP_MEMBERS:
        if any(member.startswith(start) for member in members):
            raise _refusal(name, _SAVE)
    for mark, name in _OPEN_DOCUMENTS:
        if "mimetype" in members and mark in content[:200]:
            raise _refusal(name, _SAVE)
    raise InputError("is a ZIP archive, but no XLSX workbook. Unpack it, or save the table as XLSX or CSV.")


def _refusal(name: str, advice: str) -> InputError:
    return InputError(f"is {name}, a format that is not read here. {advice}")
