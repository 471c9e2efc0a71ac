"""Laying out PDF pages: headings, text, tables and charts, from top to bottom."""

from collections.abc import Collection, Sequence
from typing import Any, Literal

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageLayout, QPageSize, QPainter, QPdfWriter

from riskplanner.charts import theme
from riskplanner.reports.table import Table

Paper = Literal["a4", "letter"]

_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}
_FOOTER = 24


class Pages:
    """Landscape, in the screen's pixels of 1/96 inch, so that charts draw as they do there."""

    def __init__(self, title: str, paper: Paper) -> None:
        self._title = title
        self._buffer = QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self._writer = QPdfWriter(self._buffer)
        self._writer.setResolution(96)
        self._writer.setTitle(title)
        self._writer.setCreator("riskplanner")
        size, landscape = QPageSize(_SIZES[paper]), QPageLayout.Orientation.Landscape
        self._writer.setPageLayout(QPageLayout(size, landscape, QMarginsF(14, 12, 14, 9), QPageLayout.Unit.Millimeter))
        self.painter = QPainter(self._writer)
        self.width, self.bottom = float(self._writer.width()), float(self._writer.height() - _FOOTER)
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
        theme.write(self.painter, footer.adjusted(0, 0, -100, 0), self._title, pixels=9, colour=theme.MUTED)
        theme.write(self.painter, footer, f"Page {self._number}", pixels=9, colour=theme.MUTED, align=theme.RIGHT)
        theme.write(self.painter, self.take(1.9 * pixels), heading, pixels=pixels, bold=True)

    def section(self, heading: str) -> None:
        """On this page, if there is room for some rows under it."""
        if self.room < 130:
            self.new_page(heading)
        else:
            self.take(16)
            theme.write(self.painter, self.take(24), heading, pixels=13, bold=True)

    def take(self, height: float) -> QRectF:
        """The next strip of the page."""
        self.y += height
        return QRectF(0, self.y - height, self.width, height)

    def paragraph(self, text: str, pixels: int = 11, colour: QColor = theme.INK, *, bold: bool = False) -> None:
        for line in theme.wrapped(text, self.width - 2, pixels, bold=bold):
            theme.write(self.painter, self.take(1.45 * pixels), line, pixels=pixels, colour=colour, bold=bold)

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

    def table(self, table: Table) -> None:
        """Without its title and hint. The header is repeated on each page, and text wraps."""
        header, rows = table.header, table.rows
        widths = self._column_widths([header, *rows])
        right = [number for number, column in enumerate(table.columns) if column.values]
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
        spare = (self.width - sum(min(need, most) for need in needs)) / len(needs)
        return [min(need, most) + spare for need in needs]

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
