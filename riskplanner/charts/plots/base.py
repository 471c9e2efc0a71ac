"""What the pyqtgraph charts share."""

from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from riskplanner.charts import theme
from riskplanner.charts.time_scale import Tick
from riskplanner.model.results.result import Result
from riskplanner.model.results.statistics import Floats
from riskplanner.reports.comparison import REFERENCE


class Series(NamedTuple):
    """A run as charts show it."""

    label: str
    colour: QColor
    result: Result
    dashed: bool = False


def reference_of(run: Series) -> Series | None:
    result = run.result.without_resources
    return None if result is None else Series(REFERENCE, theme.LINK, result, dashed=True)


TickMaker = Callable[[float, float, float], list[Tick]]


class LabelledAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis whose ticks come from a function of its range and length."""

    def __init__(self, orientation: str, ticks: TickMaker) -> None:
        super().__init__(orientation)
        self.ticks = ticks
        self._labels: dict[float, str] = {}

    def restyle(self) -> None:
        self.setPen(theme.RULE)
        self.setTextPen(theme.MUTED)

    def setLabel(self, *arguments: Any, **style: Any) -> None:
        """pyqtgraph centres a label only when the axis is resized."""
        super().setLabel(*arguments, **style)
        self.resizeEvent()

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        self._labels = dict(self.ticks(low, high, pixels))
        return [(1.0, list(self._labels))]

    def tickStrings(self, values: list[float], _scale: float, _spacing: float) -> list[str]:
        return [self._labels.get(value, "") for value in values]


def new_plot(bottom: TickMaker, left: TickMaker) -> Any:
    plot = pg.PlotItem(
        axisItems={"bottom": LabelledAxis("bottom", bottom), "left": LabelledAxis("left", left)}, enableMenu=False
    )
    plot.hideButtons()
    plot.setMouseEnabled(x=False, y=False)
    plot.disableAutoRange()
    for side in ("bottom", "left"):
        axis = plot.getAxis(side)
        axis.restyle()
        axis.setTickFont(theme.font(11))
        axis.enableAutoSIPrefix(False)
    plot.getAxis("left").setWidth(46)
    plot.showGrid(x=True, y=True, alpha=0.45)
    return plot


def restyle(view: Any) -> None:
    """Give a view's background, axes and legend the colours of the present theme."""
    view.setBackground(theme.PAPER)
    for item in view.items():
        if isinstance(item, LabelledAxis):
            item.restyle()
        elif isinstance(item, pg.LegendItem):
            item.setBrush(theme.PAPER)
            item.setPen(theme.RULE)


def caption(text: str, colour: QColor | None = None, pixels: int = 11) -> str:
    """pyqtgraph reads labels as HTML. With no colour, that of an axis follows the theme."""
    shade = f"color:{colour.name()}; " if colour else ""
    return f"<span style='{shade}font-size:{pixels}px'>{escape(text)}</span>"


def add_area(plot: Any, x: Floats, y: Floats, outline: QPen, fill: QColor) -> None:
    """The area under a line. pyqtgraph's own fill is made of strips, whose seams show."""
    area = QGraphicsPathItem(pg.arrayToQPath(np.pad(x, 1, mode="edge"), np.pad(y, 1)))
    area.setPen(outline)
    area.setBrush(fill)
    plot.addItem(area)


def add_text(plot: Any, x: float, y: float, text: str, colour: QColor, anchor: tuple[float, float]) -> Any:
    fill = QColor(theme.PAPER)
    fill.setAlpha(215)
    item = pg.TextItem(text, color=colour, anchor=anchor, fill=fill)
    item.setFont(theme.font(11, bold=True))
    item.textItem.document().setDocumentMargin(2)
    item.setPos(x, y)
    item.setZValue(20)
    plot.addItem(item, ignoreBounds=True)
    return item
