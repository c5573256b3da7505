"""Small tables for tests."""

import io

import openpyxl

from portapp.files.notes import Notes
from portapp.kinds.quay.call.sources import read_source, stowages_of
from tests.vessel.ships import imported

A, B, C = "PAPU0000011", "PAPU0000022", "PAPU0000033"


def table(text):
    return text.replace("; ", "\n") + "\n"


def workbook(sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in table(text).splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
        for cells in merged:
            sheet.merge_cells(cells)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def read(folder, content, notes=None, **columns):
    path = folder / "table"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [box for stowage in stowages_of([read_source(path, columns)], notes or Notes()) for box in stowage.boxes]


def moves(folder, content, **columns):
    tasks = imported(folder, content, ports=["NLRTM"], columns=columns).instance.tasks
    return sorted(f"{task.type} {container.cell}" for task in tasks for container in task.containers)
