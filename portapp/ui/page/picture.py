"""A plan on one page, as PNG, SVG or PDF: title, figures, the view and a row for each machine.

In a PDF, the further pages of its kind follow.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from portapp.files.atomic import write_bytes
from portapp.kinds.registry import kind_of
from portapp.reporting import wording
from portapp.reporting.figures import MachineTable
from portapp.reporting.trade_offs import Valuation, gang_price_of
from portapp.ui.kinds.registry import views_of
from portapp.ui.paper.sheet import BLACK, BODY, MARGIN, PAGE, WHITE, Booklet, Type, paint_page, write
from portapp.ui.theme import LIGHT, machine_colour
from solvers import InputError, Result
from solvers.core.schema import Instance

_TYPES = (".png", ".svg", ".pdf")
_ROW, _HEAD, _ALERT = 16, 30, 26
_MOST_ROWS = 5  # then the table goes on beside itself


def require_known_type(path: Path) -> None:
    """Refuse a file name whose suffix is no picture format."""
    if path.suffix.lower() not in _TYPES:
        raise InputError(f"a picture's name must end in {', '.join(_TYPES)}", str(path))


def save_picture(path: Path, instance: Instance, result: Result, overview_only: bool = False) -> None:
    """Draw a plan into a file. It needs no screen."""
    require_known_type(path)
    if not QApplication.instance():
        os.environ["QT_QPA_PLATFORM"] = "offscreen" if os.name == "posix" else ""
        QApplication([])
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    device = _device(path.suffix.lower(), buffer)
    make_booklet = views_of(instance).booklet
    painter = QPainter(device)
    try:
        if isinstance(device, QPdfWriter) and make_booklet and not overview_only:
            _paint_booklet(painter, device, instance, result, make_booklet(instance, result))
        else:
            _paint_overview(painter, instance, result)
    finally:
        painter.end()
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    write_bytes(path, bytes(buffer.data().data()))


def _device(suffix: str, buffer: QBuffer) -> QImage | QSvgGenerator | QPdfWriter:
    if suffix == ".pdf":
        pdf = QPdfWriter(buffer)
        pdf.setPageLayout(
            QPageLayout(QPageSize(QPageSize.PageSizeId.A4), QPageLayout.Orientation.Landscape, QMarginsF())
        )
        pdf.setResolution(96)
        return pdf
    if suffix == ".svg":  # pyqtgraph's own SVG exporter fails on the simplest plot
        svg = QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setResolution(96)
        svg.setSize(PAGE)
        svg.setViewBox(QRect(0, 0, PAGE.width(), PAGE.height()))
        return svg
    image = QImage(PAGE * 2, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    return image


def _paint_booklet(painter: QPainter, pdf: QPdfWriter, instance: Instance, result: Result, booklet: Booklet) -> None:
    """The sheets get parted, so each says which plan it is from."""
    plan = _title(instance)
    if result.replan:
        plan += f" · replanned at {wording.moment(instance.clock, result.kept_until)}"
    footer = QRectF(BODY.left(), BODY.bottom() + 4, BODY.width(), 14)
    painter.save()
    _paint_overview(painter, instance, result, booklet)
    painter.restore()
    for number, page in enumerate([None, *booklet.pages], 1):
        if page:
            pdf.newPage()
            paint_page(painter, page)
        write(painter, footer.adjusted(0, 0, -130, 0), plan, Type(10))
        write(painter, footer, f"Page {number} of {len(booklet.pages) + 1}", Type(10), "right")


def _paint_overview(painter: QPainter, instance: Instance, result: Result, booklet: Booklet | None = None) -> None:
    kind = kind_of(instance)
    impossible = kind.impossible_lifts(instance, result.require_plan())
    width = PAGE.width() - 2 * MARGIN
    machines = kind.machine_table(instance, result.require_plan(), result.settings)
    machines = replace(machines, rows=machines.rows[: machines.printed])
    rows = len(machines.rows) if len(machines.rows) <= _MOST_ROWS else (len(machines.rows) + 1) // 2
    table_top = PAGE.height() - MARGIN - _ROW * (rows + 1)
    painter.fillRect(QRect(0, 0, PAGE.width(), PAGE.height()), QColor(LIGHT.paper))
    painter.setPen(QColor(LIGHT.ink))
    _write(painter, QRectF(MARGIN, MARGIN - 8, width, 28), _title(instance), size=18, bold=True)
    figures = [f"{item.title}: {item.value}" for item in kind.headline(instance, result.plan, result.figures)]
    verdict = wording.sentence(kind.verdict(result, instance)) if kind.bounded else ""
    if front := kind.read_front(instance, result.settings, result.front, Valuation(gang_price=gang_price_of(result))):
        index = front.find((result.figures["makespan"], result.figures[front.figure]))
        verdict += f": {front.title(index)}"
    rules = [*kind.page_facts(instance), verdict, kind.describe_settings(result.settings)]
    lines = [*_in_lines(painter, figures, width), *_in_lines(painter, rules, width)]
    lines += [booklet.contents] if booklet else []
    for number, line in enumerate(lines):
        _write(painter, QRectF(MARGIN, MARGIN + 20 + number * _ROW, width, _ROW), line)
    top = MARGIN + _HEAD + len(lines) * _ROW
    if impossible:
        bar = QRectF(MARGIN, top - 4, width, _ALERT)
        where = booklet.impossible_pages if booklet else "the warnings in the work list"
        alert = f"{wording.cannot_be_made(len(impossible))}: see {where}"
        painter.fillRect(bar, QColor(BLACK))
        write(painter, bar.adjusted(8, 0, -8, 0), alert, Type(15, bold=True), colour=WHITE)
        top += _ALERT
    _paint_machines(
        painter,
        machines,
        QRectF(MARGIN, table_top, width / 2 - 10 if rows < len(machines.rows) else 0.8 * width, _ROW),
        rows,
    )
    _paint_view(painter, instance, result, QRect(MARGIN, top, width, table_top - top - 6))


def _title(instance: Instance) -> str:
    return " · ".join([wording.plan_title(instance.name, instance.clock), *kind_of(instance).edition(instance)])


def _in_lines(painter: QPainter, parts: Sequence[str], width: int) -> list[str]:
    """As many parts on each line as fit, so that no figure is cut."""
    metrics = QFontMetrics(_font(), painter.device())
    lines: list[str] = []
    for part in filter(None, parts):
        if lines and metrics.horizontalAdvance(f"{lines[-1]}  ·  {part}") < width:
            lines[-1] += f"  ·  {part}"
        else:
            lines.append(part)
    return lines


def _paint_view(painter: QPainter, instance: Instance, result: Result, area: QRect) -> None:
    view = views_of(instance).view()
    view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    view.set_theme(LIGHT)
    view.resize(area.size())
    view.switched_on = set(view.printed_switches)
    view.show_plan(instance, result.plan)
    view.grey_out(result.kept_until)
    view.show()
    view.grab()  # lays the plots out
    view.fit()
    view.render(painter, QRectF(area), view.viewport().rect())
    view.hide()
    view.deleteLater()


def _paint_machines(painter: QPainter, table: MachineTable, first_row: QRectF, rows: int) -> None:
    filled = [column for column in range(len(table.titles)) if any(row[column] for row in table.rows)]
    cell = first_row.width() / len(table.titles)
    for index, texts in enumerate(table.rows):
        top = first_row.translated((first_row.width() + 20) * (index // rows), 0)
        lines = [(top.translated(0, _ROW * (index % rows + 1)), texts)]
        if index % rows == 0:
            lines.append((top, table.titles))
        if table.coloured:
            painter.fillRect(QRectF(top.left(), lines[0][0].top() + 3, 10, 10), machine_colour(index))
        for line, words in lines:
            for column, text in enumerate(words[kept] for kept in filled):
                box = QRectF(line.left() + 16 + column * cell, line.top(), cell - 2, _ROW)
                _write(painter, box, text, size=10, bold=words is table.titles)


def _font(size: int = 12, bold: bool = False) -> QFont:
    font = QFont(QApplication.font())
    font.setPixelSize(size)
    font.setBold(bold)
    return font


def _write(painter: QPainter, box: QRectF, text: str, size: int = 12, bold: bool = False) -> None:
    painter.save()
    painter.setFont(_font(size, bold))
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(box.width()))
    painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, text)
    painter.restore()
