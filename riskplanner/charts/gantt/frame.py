"""Where a Gantt chart's times and rows are on the device."""

from typing import NamedTuple

from PySide6.QtCore import QRectF


class View(NamedTuple):
    """The stretch of the time axis that is shown, and how many pixels of rows are above the top."""

    left: float
    right: float
    scrolled: float = 0


class Frame(NamedTuple):
    plot: QRectF
    view: View
    row_height: float

    @property
    def pixels(self) -> float:
        """To a unit of the time axis."""
        return max(self.plot.width(), 1) / (self.view.right - self.view.left)

    @property
    def half(self) -> float:
        """Of a bar's height."""
        return round(0.26 * self.row_height)

    def x(self, position: float) -> float:
        share = (position - self.view.left) / (self.view.right - self.view.left)
        return self.plot.left() + min(max(share, -1), 2) * self.plot.width()

    def position(self, x: float) -> float:
        return self.view.left + (x - self.plot.left()) / self.pixels

    def y(self, row: int) -> float:
        """The row's middle."""
        return self.plot.top() + (row + 0.5) * self.row_height - self.view.scrolled

    def row(self, y: float) -> int:
        return int((y - self.plot.top() + self.view.scrolled) // self.row_height)

    def rows_in_view(self, count: int) -> range:
        return range(self.row(self.plot.top()), min(self.row(self.plot.bottom() - 1) + 1, count))
