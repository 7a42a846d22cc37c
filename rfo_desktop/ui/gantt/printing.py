"""The chart on paper, in a PDF and as a picture."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, Qt
from PySide6.QtGui import QFont, QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from rfo_desktop.model import wording
from rfo_desktop.model.problems import InputError
from rfo_desktop.ui.gantt.chart import Chart
from rfo_desktop.ui.gantt.frame import Frame
from rfo_desktop.ui.gantt.marks import NO_MARKS, Marks
from rfo_desktop.ui.gantt.paint import paint_chart
from rfo_desktop.ui.gantt.paint_grid import LEFT, RIGHT
from rfo_desktop.ui.gantt.rows import Heading, Row
from rfo_desktop.ui.gantt.scene import Scene, colour
from rfo_desktop.ui.theme import LIGHT

# A page is laid out in units of 1/120 inch, and scaled to the device.
_UNITS_AN_INCH = 120
_EM = 17
_TITLE_HEIGHT = 30
_PICTURE_WIDTH = 1800
_TALLEST_PICTURE = 30_000


@dataclass(frozen=True, slots=True)
class Printout:
    """The rows as they are folded and filtered on the screen, over the chart's whole length."""

    chart: Chart
    rows: list[Row]
    folded: frozenset[Heading]
    title: str
    caption: str  # over the labels
    font: QFont
    pages_across: int = 1
    marks: Marks = NO_MARKS

    def rows_a_page(self, layout: QPageLayout) -> int:
        height = layout.paintRect(QPageLayout.Unit.Inch).height() * _UNITS_AN_INCH
        return max(1, int((height - _TITLE_HEIGHT - Frame(_EM).header_height - 2) // Frame(_EM).row_height))

    def page_count(self, layout: QPageLayout) -> int:
        return max(1, ceil(len(self.rows) / self.rows_a_page(layout))) * self.pages_across

    def print_on(self, device: QPagedPaintDevice, pages: range | None = None) -> None:
        layout = device.pageLayout()
        width, each = layout.paintRect(QPageLayout.Unit.Inch).width() * _UNITS_AN_INCH, self.rows_a_page(layout)
        count = self.page_count(layout)
        with QPainter(device) as painter:
            if not painter.isActive():
                raise InputError("The printer did not take the job.")
            painter.scale(device.logicalDpiX() / _UNITS_AN_INCH, device.logicalDpiY() / _UNITS_AN_INCH)
            for done, page in enumerate(page for page in pages or range(count) if page < count):
                if done:
                    device.newPage()
                down, across = divmod(page, self.pages_across)
                rows = self.rows[down * each : (down + 1) * each]
                self._paint(painter, rows, width, across, f"Page {page + 1} of {count}")

    def pdf(self, layout: QPageLayout) -> bytes:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self.title)
        writer.setResolution(600)
        writer.setPageLayout(layout)
        self.print_on(writer)
        return bytes(buffer.data().data())

    def png(self) -> bytes:
        frame = Frame(_EM)
        height = _TITLE_HEIGHT + frame.header_height + len(self.rows) * frame.row_height + 2
        if height > _TALLEST_PICTURE:
            raise InputError(
                f"{len(self.rows):,} rows are too many for one picture. "
                "Collapse the projects, show the chart by resource, or save it as a PDF."
            )
        sharpness = 2 if 4 * height < _TALLEST_PICTURE else 1
        image = QImage(_PICTURE_WIDTH * sharpness, height * sharpness, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            painter.scale(sharpness, sharpness)
            self._paint(painter, self.rows, _PICTURE_WIDTH - 1, 0, "")
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def _paint(self, painter: QPainter, rows: list[Row], width: float, across: int, page: str) -> None:
        font = QFont(self.font)
        font.setPixelSize(_EM * 3 // 4)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        painter.setFont(font)
        self._paint_title(painter, QRectF(2, 0, width - 4, _TITLE_HEIGHT - 4), page)
        frame = Frame(_EM, width, label_width=round(min(17 * _EM, width * 0.3)))
        frame.height = frame.header_height + len(rows) * frame.row_height
        first, last = self.marks.extent(self.chart)
        length = (last - first) / self.pages_across
        frame.fit(first + across * length, first + (across + 1) * length)
        painter.save()
        painter.translate(0, _TITLE_HEIGHT)
        scene = Scene(self.chart, rows, frame, LIGHT, self.folded, exact=True, marks=self.marks)
        paint_chart(painter, scene, self.caption)
        painter.setPen(colour(LIGHT.border))
        painter.drawRect(QRectF(0, 0, frame.width, frame.height))
        painter.restore()

    def _paint_title(self, painter: QPainter, area: QRectF, page: str) -> None:
        accounts, clock, plain = self.chart.verdict.accounts, self.chart.clock, painter.font()
        late = f"{accounts.late_projects} of {wording.count(len(accounts.projects), 'project')} late"
        facts = "    ".join(filter(None, (f"Finish {clock.finish_text(accounts.finish)}", late, page)))
        painter.setPen(colour(LIGHT.muted))
        painter.drawText(area, RIGHT, facts)
        room = int(area.width()) - painter.fontMetrics().horizontalAdvance(facts) - _EM
        bold = QFont(plain)
        bold.setPixelSize(_EM)
        bold.setBold(True)
        painter.setFont(bold)
        painter.setPen(colour(LIGHT.text))
        painter.drawText(area, LEFT, painter.fontMetrics().elidedText(self.title, Qt.TextElideMode.ElideRight, room))
        painter.setFont(plain)


def page_layout(size: QPageSize.PageSizeId, landscape: bool = True) -> QPageLayout:
    orientation = QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(size), orientation, QMarginsF(10, 10, 10, 10), QPageLayout.Unit.Millimeter)
