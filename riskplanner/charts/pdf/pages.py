"""Laying out PDF pages: headings, text, tables and charts, from top to bottom."""

from collections.abc import Collection, Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageLayout, QPageSize, QPainter, QPdfWriter

from riskplanner.charts import theme
from riskplanner.reports.report_options import Paper, TextSize
from riskplanner.reports.table import Table

_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
# A table's text, of 10 pixels, then has 7.1, 8.4 or 10.1 points.
_SCALES = {"small": 0.95, "normal": 1.12, "large": 1.35}
_FOOTER, _HEADING = 24, 40


class Pages:
    """Landscape, in pixels, so that charts draw as they do on the screen. Every page's footer has the `flag`."""

    def __init__(self, title: str, paper: Paper, text_size: TextSize, flag: str) -> None:
        self._title, self._flag = title, flag
        self._buffer = QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self._writer = QPdfWriter(self._buffer)
        self._writer.setResolution(96)
        self._writer.setTitle(title)
        self._writer.setCreator("riskplanner")
        size, landscape = QPageSize(_SIZES[paper]), QPageLayout.Orientation.Landscape
        self._writer.setPageLayout(QPageLayout(size, landscape, QMarginsF(14, 12, 14, 9), QPageLayout.Unit.Millimeter))
        self.painter = QPainter(self._writer)
        self.painter.scale(scale := _SCALES[text_size], scale)
        self.width, self.bottom = self._writer.width() // scale, self._writer.height() // scale - _FOOTER
        self.y, self._number = 0.0, 0

    @property
    def room(self) -> float:
        return self.bottom - self.y

    def new_page(self, heading: str, pixels: int = 16) -> None:
        if self._number:
            self._writer.newPage()
        self._number += 1
        self.y = 0
        footer = QRectF(0, self.bottom + 8, self.width, _FOOTER - 8)
        theme.write(self.painter, footer.adjusted(0, 0, -240, 0), self._title, pixels=9, colour=theme.MUTED)
        flag = footer.adjusted(0, 0, -70, 0)
        theme.write(self.painter, flag, self._flag, pixels=9, bold=True, colour=theme.ALARM, align=theme.RIGHT)
        theme.write(self.painter, footer, f"Page {self._number}", pixels=9, colour=theme.MUTED, align=theme.RIGHT)
        theme.write(self.painter, self.take(1.9 * pixels), heading, pixels=pixels, bold=True)

    def section(self, heading: str, height: float) -> None:
        """On this page, if there is room for so much under it."""
        if self.room < _HEADING + height:
            self.new_page(heading)
        else:
            theme.write(self.painter, self.take(_HEADING).adjusted(0, 12, 0, 0), heading, pixels=16, bold=True)

    def take(self, height: float) -> QRectF:
        """The next strip of the page."""
        self.y += height
        return QRectF(0, self.y - height, self.width, height)

    def paragraph(self, text: str, pixels: int = 11, colour: QColor = theme.INK, *, bold: bool = False) -> None:
        for line in theme.wrapped(text, self.width - 2, pixels, bold=bold):
            theme.write(self.painter, self.take(1.45 * pixels), line, pixels=pixels, colour=colour, bold=bold)

    def height_of(self, text: str, pixels: int) -> float:
        return 1.45 * pixels * len(theme.wrapped(text, self.width - 2, pixels))

    def notice(self, text: str) -> None:
        """What no reader may miss."""
        self.take(6)
        lines = theme.wrapped(text, self.width - 20, 12, bold=True)
        box = self.take(18 * len(lines) + 10)
        self.painter.fillRect(box, theme.WARNING_PALE)
        for number, line in enumerate(lines):
            strip = QRectF(10, box.top() + 5 + 18 * number, self.width - 18, 18)
            theme.write(self.painter, strip, line, pixels=12, bold=True)

    def plot(self, plot: Any, box: QRectF) -> None:
        """Draw a pyqtgraph plot as vectors, and dispose of it."""
        view = pg.GraphicsView(background=None)
        view.setCentralItem(plot)
        view.resize(int(box.width()), int(box.height()))
        view.grab()  # lays the plot out, although it is never shown
        self.painter.save()
        view.scene().render(self.painter, box, QRectF(0, 0, view.width(), view.height()))
        self.painter.restore()
        view.close()

    def table(self, table: Table, keep: float = 0) -> None:
        """If it has rows. The header is repeated on each page, and text wraps.

        It begins on this page if its first rows fit, with room to `keep` after them.
        """
        if not table.columns:
            return
        self.section(table.title, 50 + 18 * min(len(table.columns[0].texts), 8) + keep)
        if table.hint:
            self.paragraph(table.hint, 10, theme.MUTED)
            self.take(4)
        header, rows = table.header, table.rows
        widths = self._column_widths([header, *rows])
        right = [number for number, column in enumerate(table.columns) if column.values]
        if any(header):
            self._row([[text] for text in header], widths, right, is_header=True)
        for row in rows:
            cells = [
                [text] if theme.text_width(text, 10) <= width - 12 else theme.wrapped(text, width - 13, 10)[:40]
                for text, width in zip(row, widths, strict=True)
            ]
            if self.room < 13 * max(map(len, cells)) + 5:
                self.new_page(f"{table.title}, continued")
                self._row([[text] for text in header], widths, right, is_header=True)
            self._row(cells, widths, right)

    def _column_widths(self, rows: Sequence[Sequence[str]]) -> list[float]:
        """What each needs, with the widest cut back or all stretched to fill the page."""
        needs = [
            max(
                theme.text_width(column[0], 10, bold=True),
                *(theme.text_width(text, 10) for text in sorted(column, key=len)[-40:]),
            )
            + 14
            for column in zip(*rows, strict=True)
        ]
        most = max(needs)
        while sum(min(need, most) for need in needs) > self.width:
            most *= 0.97
        total = sum(min(need, most) for need in needs)
        return [min(need, most) * self.width / total for need in needs]

    def _row(
        self, cells: list[list[str]], widths: list[float], right: Collection[int], *, is_header: bool = False
    ) -> None:
        box, x = self.take(13 * max(map(len, cells)) + (9 if is_header else 5)), 0.0
        if is_header:
            self.painter.fillRect(box, theme.GRID)
        for column, (lines, width) in enumerate(zip(cells, widths, strict=True)):
            for number, text in enumerate(lines):
                cell = QRectF(x + 6, box.top() + (4.5 if is_header else 2.5) + 13 * number, width - 12, 13)
                theme.write(
                    self.painter,
                    cell,
                    text,
                    pixels=10,
                    bold=is_header,
                    align=theme.RIGHT if column in right else theme.LEFT,
                )
            x += width
        self.painter.setPen(theme.pen(theme.RULE, 0.5))
        self.painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()))

    def close(self) -> bytes:
        if self.painter.isActive():
            self.painter.end()
        return bytes(self._buffer.data().data())
