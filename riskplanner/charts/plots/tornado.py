"""Tornado charts: bars from the longest down, each with its name and its figure: a table's first two columns."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from riskplanner.charts import theme
from riskplanner.reports.table import Table

HEAD, ROW = 46, 22


def height_of(tornado: Table) -> int:
    return HEAD + ROW * max(len(tornado.ids), 1)


def id_at(tornado: Table, y: float) -> str | None:
    number = int((y - HEAD) // ROW)
    return tornado.ids[number] if 0 <= number < len(tornado.ids) else None


def paint_tornado(painter: QPainter, box: QRectF, tornado: Table, colour: QColor, selected: str | None = None) -> None:
    """As many bars as fit."""
    theme.write(painter, QRectF(box.left(), box.top(), box.width(), 22), tornado.title, pixels=13, bold=True)
    theme.write(
        painter, QRectF(box.left(), box.top() + 21, box.width(), 18), tornado.hint, pixels=11, colour=theme.MUTED
    )
    bars = tornado.rows[: max(int((box.height() - HEAD) // ROW), 0)]
    if not bars and not tornado.title:
        return
    if not bars:
        theme.write(
            painter, QRectF(box.left(), box.top() + HEAD, box.width(), ROW), "None.", pixels=11, colour=theme.MUTED
        )
        return
    labels = min(max(theme.text_width(label, 11) for label, _ in bars) + 12, 0.55 * box.width())
    figures = max(theme.text_width(text, 11) for _, text in bars) + 10
    values = [each if isinstance(each, float | int) else 0 for each in tornado.columns[1].values[: len(bars)]]
    low, high = min(0, *values), max(0, *values)
    scale = max(box.width() - labels - figures, 10) / (high - low or 1)
    zero = box.left() + labels - low * scale
    for number, ((label, text), value) in enumerate(zip(bars, values, strict=True)):
        row = QRectF(box.left(), box.top() + HEAD + number * ROW, box.width(), ROW)
        if selected and tornado.ids[number] == selected:
            painter.fillRect(row, theme.SELECTED)
        theme.write(painter, QRectF(row.left(), row.top(), labels - 8, ROW), label, pixels=11, align=theme.RIGHT)
        painter.fillRect(
            QRectF(zero, row.top() + 4, value * scale, ROW - 8).normalized(), colour if value > 0 else theme.LINK
        )
        after = QRectF(zero + max(value, 0) * scale + 5, row.top(), figures, ROW)
        theme.write(painter, after, text, pixels=11, colour=theme.MUTED)
    painter.setPen(theme.pen(theme.LINK))
    painter.drawLine(QLineF(zero, box.top() + HEAD, zero, box.top() + HEAD + ROW * len(bars)))
