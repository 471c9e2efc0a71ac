"""What the pages with the odds of the finish share."""

import math

from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.runs.run import Run
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets.pictures import offer_picture, plot_view
from riskplanner.charts.plots.base import Series
from riskplanner.charts.plots.distribution import DistributionChart


class OddsPage(ResultPage):
    """With a deadline line that sets the project's deadline where it is dropped."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.chart = DistributionChart()
        self.view = plot_view(self.chart.plot, "Chance of finishing by each date")
        self.edit_actions = offer_picture(self.view)
        self.chart.plot.setContentsMargins(8, 8, 16, 8)

    def shown_runs(self) -> list[Run]:
        return [run for run in self.runs.all if run.result and (run.ticked or run is self.runs.current)]

    def sources(self, run: Series) -> object:
        return run, [(each.result, each.out_of_date, each.label) for each in self.shown_runs()]

    def show_curves(self, run: Series, *, in_full: bool, reference: Series | None = None) -> None:
        curves = [run if each is self.runs.current else each.series for each in self.shown_runs()]
        self.chart.show(
            run.result.project,
            [each for each in (*curves, reference) if each],
            run if in_full else None,
            draggable=True,
        )
        self.chart.deadline_line.setCursor(Qt.CursorShape.SizeHorCursor)
        self.chart.deadline_line.sigDragged.connect(lambda: self.chart.label_deadline(self._dragged_to()))
        # Later, since the edit replaces the line that is still handling its mouse event.
        self.chart.deadline_line.sigPositionChangeFinished.connect(lambda: QTimer.singleShot(0, self, self._drop))

    def _dragged_to(self) -> float:
        """Rounded to about a pixel, or to the end of a day where dates are shown."""
        (low, high), time, project = (
            self.chart.plot.viewRange()[0],
            self.chart.deadline_line.value(),
            self.document.project,
        )
        by_day = project.start and project.unit == "days" and high - low > 5
        return float(round(time, 0 if by_day else 2 - math.floor(math.log10(high - low) + 0.5)))

    def _drop(self) -> None:
        deadline = self._dragged_to()
        self.chart.deadline_line.setValue(deadline)
        self.chart.label_deadline(deadline)
        self.document.edit("set deadline", replace(self.document.project, deadline=deadline))
