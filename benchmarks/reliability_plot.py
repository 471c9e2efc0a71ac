"""The manual's reliability plot: the chance that a forecast stated, against the share of projects that met it."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPolygonF

from riskplanner.charts import theme
from riskplanner.charts.application import start_qt
from riskplanner.model.results.statistics import Floats

_SIDE, _LEFT, _GAP, _TOP, _BOTTOM, _SCALE = 190, 60, 28, 32, 72, 1.5


class Curve(NamedTuple):
    """`band` has an interval for each point, or none."""

    label: str
    stated: Floats
    met: Floats
    band: Sequence[tuple[float, float]]


def _text(
    painter: QPainter, x: float, y: float, text: str, colour: QColor = theme.MUTED, *, bold: bool = False
) -> None:
    painter.setPen(colour)
    painter.setFont(theme.font(12, bold=bold))
    painter.drawText(QRectF(x - 300, y - 10, 600, 20), Qt.AlignmentFlag.AlignCenter, text)


def _panel(painter: QPainter, box: QRectF, curves: Sequence[Curve]) -> None:
    def points(stated: Iterable[float], met: Iterable[float]) -> list[QPointF]:
        return [QPointF(box.left() + x * _SIDE, box.bottom() - y * _SIDE) for x, y in zip(stated, met, strict=True)]

    for share in (0, 0.2, 0.5, 0.8, 1):
        painter.setPen(theme.pen(theme.RULE))
        painter.drawPolyline(points((share, share), (0, 1)))
        painter.drawPolyline(points((0, 1), (share, share)))
        _text(painter, box.left() + share * _SIDE, box.bottom() + 12, f"{100 * share:g}")
        if box.left() == _LEFT:
            _text(painter, _LEFT - 16, box.bottom() - share * _SIDE, f"{100 * share:g}")
    painter.setPen(theme.pen(theme.MUTED, 1, theme.DASHED))
    painter.drawPolyline(points((0, 1), (0, 1)))
    for number, (_, stated, met, band) in enumerate(curves):
        colour, pale = theme.run_colour(5 * number), theme.run_colour(5 * number)
        if band:
            low, high = (points(stated, side) for side in zip(*band, strict=True))
            pale.setAlpha(40)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(pale)
            painter.drawPolygon(QPolygonF(low + high[::-1]))
        painter.setPen(theme.pen(colour, 2))
        painter.setBrush(colour)
        painter.drawPolyline(points(stated, met))
        for point in points(stated, met):
            painter.drawEllipse(point, 1.6, 1.6)


def draw(panels: Mapping[str, Sequence[Curve]], path: Path) -> None:
    """A panel for each title. The last one's curves make the legend."""
    start_qt(window=False)
    width, height = _LEFT + len(panels) * (_SIDE + _GAP), _TOP + _SIDE + _BOTTOM
    image = QImage(round(width * _SCALE), round(height * _SCALE), QImage.Format.Format_RGB32)
    image.fill(theme.PAPER)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SCALE, _SCALE)
        for number, (title, curves) in enumerate(panels.items()):
            box = QRectF(_LEFT + number * (_SIDE + _GAP), _TOP, _SIDE, _SIDE)
            _text(painter, box.center().x(), _TOP - 16, title, theme.INK, bold=True)
            _panel(painter, box, curves)
        _text(painter, width / 2, _TOP + _SIDE + 32, "Chance that the forecast stated, in %")
        for number, curve in enumerate(curves):
            colour = theme.run_colour(5 * number)
            _text(painter, width / 2 + 220 * (number - 0.5), height - 14, f"— {curve.label}", colour, bold=True)
        painter.rotate(-90)
        _text(painter, -_TOP - _SIDE / 2, 14, "Projects that met it, in %")
    image.save(str(path))
