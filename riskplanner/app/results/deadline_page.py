"""What a later deadline would do for a baseline's cost of late starts."""

from functools import partial

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture, plot_view
from riskplanner.app.workers import tasks
from riskplanner.charts.plots.base import Series
from riskplanner.charts.plots.deadlines import DeadlineChart
from riskplanner.model.results.deadline_curve import DeadlineCurve
from riskplanner.reports import wording


class DeadlinePage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.chart, self.summary = DeadlineChart(), widgets.hint_strip("")
        self.view = plot_view(self.chart.plot, "Cost of late starts against the deadline")
        self.chart.plot.setContentsMargins(8, 8, 16, 8)
        self.edit_actions = offer_picture(self.view)
        widgets.stack(self.content, self.summary, self.view, grow=self.view)

    def show_run(self, run: Series) -> None:
        self.chart.plot.clear()
        self.summary.setText("Planning the buffers for other deadlines…")
        self.runs.inquiries.ask(
            "deadlines",
            partial(tasks.later_deadlines, run.result),
            partial(self._show_curve, run),
            ("auto.baselines.search", run.result.solver or "lft"),
        )

    def _show_curve(self, run: Series, curve: DeadlineCurve | None, failure: str | None) -> None:
        if curve is None:
            self.summary.setText(wording.sentence(failure) if failure else "")
        else:
            self.summary.setText(wording.later_deadline(run.result.project, curve))
            self.chart.show(run, curve)
