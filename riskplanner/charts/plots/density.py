"""The shape of one duration's distribution. It follows the selection, for which a pyqtgraph plot is too slow."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from riskplanner.charts import theme
from riskplanner.charts.time_scale import number_ticks
from riskplanner.model.uncertainty.density import Shape

_AXIS = 20


def span_of(shape: Shape) -> tuple[float, float]:
    """What the axis covers."""
    low, high = float(shape.times.min()), float(shape.times.max())
    margin = 0.1 * (high - low) or 0.5 * high or 1
    return low - margin, high + margin


def paint_density(painter: QPainter, box: QRectF, shape: Shape, planned: float) -> None:
    """A curve for the density, a stem for each single value with a chance of its own."""
    plot, (left, right) = box.adjusted(0, 0, 0, -_AXIS), span_of(shape)
    pixels, floor = plot.width() / (right - left), plot.bottom()
    for position, label in number_ticks(left, right, 1.6 * plot.width()):
        x, width = round(plot.left() + (position - left) * pixels), theme.text_width(label, 11) + 2
        painter.fillRect(QRectF(x, plot.top(), 1, plot.height()), theme.GRID)
        if box.contains(room := QRectF(x - width / 2, floor + 2, width, _AXIS - 4)):
            theme.write(painter, room, label, pixels=11, colour=theme.MUTED, align=theme.CENTRE)
    painter.fillRect(QRectF(plot.left(), floor, plot.width(), 1), theme.RULE)

    peak = shape.heights.max()
    if shape.continuous:
        peak = min(peak, 4 * np.sort(shape.heights)[9 * len(shape.heights) // 10]) or 1
    xs = plot.left() + (shape.times - left) * pixels
    ys = floor - np.minimum(shape.heights / peak / 1.1, 1.1) * plot.height()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(theme.pen(theme.ACCENT, 1.8))
    if shape.continuous:
        by_pixel = np.append(np.flatnonzero(np.diff(xs.round(), prepend=-np.inf)), len(xs) - 1)
        curve = map(QPointF, xs[by_pixel].tolist(), ys[by_pixel].tolist())
        painter.setBrush(theme.SELECTED)
        painter.drawPolygon([QPointF(xs[0], floor), *curve, QPointF(xs[-1], floor)])
        painter.setPen(theme.pen(theme.MUTED, 1, theme.DASHED))
        middle = plot.left() + (planned - left) * pixels
        painter.drawLine(QLineF(middle, plot.top(), middle, floor))
    else:
        painter.setBrush(theme.ACCENT)
        for top in map(QPointF, xs.tolist(), ys.tolist()):
            painter.drawLine(QPointF(top.x(), floor), top)
            painter.drawEllipse(top, 3, 3)
    painter.setBrush(Qt.BrushStyle.NoBrush)
