"""The page that says what drives the finish, and why the selected job starts when it does."""

from functools import partial

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.app.workers import tasks
from riskplanner.charts import theme
from riskplanner.charts.plots.base import Series
from riskplanner.charts.plots.tornado import id_at, paint_tornado
from riskplanner.model.results.drivers import Drivers, Reasons
from riskplanner.reports import driver_texts, wording
from riskplanner.reports.table import Table

_MOST_BARS = 40
_MARGIN = 12


class TornadoView(QWidget):
    #: The id of a bar that was clicked.
    clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.tornado, self._colour = Table(), theme.ACCENT
        self.selected: str | None = None
        self.setMinimumSize(240, 130)
        offer_picture(self)

    def show_tornado(self, tornado: Table, run: Series) -> None:
        self.tornado, self._colour = tornado, run.colour
        self.setAccessibleName(tornado.title)
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            box = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN, -_MARGIN, 0)
            paint_tornado(painter, box, self.tornado, self._colour, self.selected)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if name := id_at(self.tornado, event.position().y() - _MARGIN):
            self.clicked.emit(name)


class DriversPage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self._run: Series | None = None
        self._drivers: Drivers | None = None
        self.measure, self.job = QComboBox(), QComboBox(minimumContentsLength=28)
        self.job.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.measure.setAccessibleName("Rank jobs by")
        self.job.setAccessibleName("Explain the start of")
        for name, (title, _) in driver_texts.JOB_MEASURES.items():
            self.measure.addItem(title, name)
        self.jobs, self.hazards, self.resources, self.reasons = (TornadoView() for _ in range(4))
        charts = QWidget()
        grid = QGridLayout(charts)
        for view, row, column in (
            (self.jobs, 0, 0),
            (self.hazards, 0, 1),
            (self.reasons, 1, 0),
            (self.resources, 1, 1),
        ):
            grid.addWidget(view, row, column)
        grid.setRowStretch(0, 3)
        grid.setRowStretch(1, 2)
        tools = widgets.tool_strip(
            widgets.label(" Rank jobs by", "hint"),
            self.measure,
            widgets.label("  Explain the start of", "hint"),
            self.job,
        )
        widgets.stack(self.content, tools, charts, grow=charts)
        self.edit_actions = offer_picture(charts)
        self.measure.activated.connect(self._show_drivers)
        self.job.activated.connect(lambda: document.select(self.job.currentData()))
        self.jobs.clicked.connect(document.select)
        document.selected.connect(self._explain)

    def show_run(self, run: Series) -> None:
        self._run, self._drivers = run, None
        self.job.clear()
        for job in run.result.project.jobs:
            self.job.addItem(f"{job.id} {job.name}", job.id)
        for view in (self.jobs, self.hazards, self.resources):
            view.show_tornado(Table(hint="Working it out…"), run)
        self._explain()
        self.runs.inquiries.ask("drivers", partial(tasks.drivers, run.result), self._take_drivers)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._explain()

    def _take_drivers(self, drivers: Drivers | None, failure: str | None) -> None:
        self._drivers = drivers
        if failure and self._run:
            self.jobs.show_tornado(Table(hint=wording.sentence(failure)), self._run)
        self._show_drivers()

    def _show_drivers(self) -> None:
        run, drivers = self._run, self._drivers
        if run is not None and drivers is not None:
            self.jobs.show_tornado(driver_texts.job_tornado(drivers, self.measure.currentData(), _MOST_BARS), run)
            self.hazards.show_tornado(driver_texts.hazard_tornado(drivers, run.result.project, _MOST_BARS), run)
            self.resources.show_tornado(driver_texts.resource_tornado(drivers, run.result.project, _MOST_BARS), run)

    def _explain(self) -> None:
        """The selected job, or else the one that finishes last."""
        run = self._run
        if run is None or not self.isVisible():
            return
        place = run.result.project.positions()
        job = run.result.project.jobs[place.get(self.document.selection or "", place[run.result.last_job.job])]
        self.job.setCurrentIndex(place[job.id])
        self.jobs.selected = job.id
        self.jobs.update()

        def show(reasons: Reasons | None, failure: str | None) -> None:
            shown = (
                driver_texts.reason_tornado(reasons, run.result.project, job.label)
                if reasons
                else Table(hint=failure or "")
            )
            self.reasons.show_tornado(shown, run)

        self.runs.inquiries.ask("reasons", partial(tasks.reasons, run.result, job.id), show)
