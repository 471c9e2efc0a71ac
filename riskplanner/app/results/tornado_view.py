"""A tornado chart as a widget."""

from PySide6.QtCore import QEvent, QRectF, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.charts import theme
from riskplanner.charts.plots.tornado import paint_tornado, row_at
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.reports.table import Table

_MARGIN = 12


class TornadoView(QWidget):
    #: The job whose bar was clicked.
    clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.tornado, self._colour = Table(), theme.ACCENT
        self._selected: str | None = None
        self.setMinimumSize(240, 130)
        offer_picture(self)

    def show_tornado(self, tornado: Table, colour: QColor) -> None:
        self.tornado, self._colour = tornado, colour
        self.setAccessibleName(tornado.title)
        self.setAccessibleDescription(" ".join([tornado.hint, *(f"{label}: {text}." for label, text in tornado.rows)]))
        self.update()

    def select(self, job: str | None) -> None:
        self._selected = job
        self.update()

    def row_at(self, y: float) -> int | None:
        return row_at(self.tornado, self.width() - 2 * _MARGIN, y - _MARGIN / 2)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            box = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN / 2, -_MARGIN, 0)
            paint_tornado(painter, box, self.tornado, self._colour, self._selected)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (row := self.row_at(event.position().y())) is not None and self.tornado.ids[row]:
            self.clicked.emit(self.tornado.ids[row])

    def event(self, event: QEvent) -> bool:
        """A label may be cut short, so its tooltip has all of it."""
        if isinstance(event, QHelpEvent) and (row := self.row_at(event.pos().y())) is not None:
            QToolTip.showText(event.globalPos(), plain_tooltip(": ".join(self.tornado.rows[row])), self)
            return True
        return super().event(event)
