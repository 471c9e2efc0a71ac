"""Tornado charts: bars from the longest down, each with its name and its figure: a table's first two columns."""

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from riskplanner.charts import theme
from riskplanner.reports.table import Table

_TITLE, _LINE, ROW = 22, 15, 22


def _hint(tornado: Table, width: float) -> list[str]:
    return theme.wrapped(tornado.hint, width - 2, 11)


def _head(tornado: Table, width: float) -> int:
    return _TITLE + _LINE * len(_hint(tornado, width)) + 8


def height_of(tornado: Table, width: float) -> int:
    return _head(tornado, width) + ROW * len(tornado.ids)


def row_at(tornado: Table, width: float, y: float) -> int | None:
    number = int((y - _head(tornado, width)) // ROW)
    return number if 0 <= number < len(tornado.ids) else None


def paint_tornado(painter: QPainter, box: QRectF, tornado: Table, colour: QColor, selected: str | None = None) -> None:
    """As many bars as fit."""
    theme.write(painter, QRectF(box.left(), box.top(), box.width(), _TITLE), tornado.title, pixels=13, bold=True)
    for number, line in enumerate(_hint(tornado, box.width())):
        strip = QRectF(box.left(), box.top() + _TITLE + number * _LINE, box.width(), _LINE)
        theme.write(painter, strip, line, pixels=11, colour=theme.MUTED)
    top = box.top() + _head(tornado, box.width())
    bars = tornado.rows[: max(int((box.bottom() - top + 0.5) // ROW), 0)]
    if not bars:
        return
    labels = min(max(theme.text_width(label, 11) for label, _ in bars) + 12, 0.6 * box.width())
    figures = max(theme.text_width(text, 11) for _, text in bars) + 10
    values = [each if isinstance(each, float | int) else 0 for each in tornado.columns[1].values[: len(bars)]]
    low, high = min(0, *values), max(0, *values)
    # Each figure stands after its own bar, so only the longest bar need leave room for its own.
    room = (
        (box.width() - labels - theme.text_width(text, 11) - 10) / (max(value, 0) - low)
        for (_, text), value in zip(bars, values, strict=True)
        if max(value, 0) > low
    )
    scale = max(min(room, default=1), 10 / (high - low or 1))
    zero = box.left() + labels - low * scale
    for number, ((label, text), value) in enumerate(zip(bars, values, strict=True)):
        row = QRectF(box.left(), top + number * ROW, box.width(), ROW)
        if selected and tornado.ids[number] == selected:
            painter.fillRect(row, theme.SELECTED)
        theme.write(painter, QRectF(row.left(), row.top(), labels - 8, ROW), label, pixels=11)
        bar = QRectF(zero, row.top() + 4, value * scale, ROW - 8)
        painter.fillRect(bar.normalized(), colour if value > 0 else theme.LINK)
        after = QRectF(zero + max(value, 0) * scale + 5, row.top(), figures, ROW)
        theme.write(painter, after, text, pixels=11, colour=theme.MUTED)
    painter.setPen(theme.pen(theme.LINK))
    painter.drawLine(QLineF(zero, top, zero, top + ROW * len(bars)))
