"""How the forecast has moved from one status date to the next."""

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.table_pane import TablePane
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture, plot_view
from riskplanner.charts import theme
from riskplanner.charts.plots.base import Series
from riskplanner.charts.plots.trend import TrendChart
from riskplanner.model.project.project import Forecast
from riskplanner.model.results.forecasts import so_far
from riskplanner.reports.updates import forecasts_table


class TrendPage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.chart, self.rows = TrendChart(), TablePane(document, "Forecasts")
        self.view = plot_view(self.chart.plot, "The forecast at each update")
        self.chart.plot.setContentsMargins(8, 8, 16, 4)
        self.rows.table.setSortingEnabled(False)
        self.rows.setFixedHeight(180)
        self.edit_actions = offer_picture(self.view)
        widgets.action(self.rows.table, "&Remove this forecast…", self._remove, "delete-outline", "Del")
        widgets.stack(self.content, self.view, self.rows, grow=self.view)

    @property
    def forecasts(self) -> list[Forecast]:
        return so_far(self.runs.forecasts, self.document.project)

    def lack(self, run: Series) -> str:
        return "" if len(self.forecasts) > 1 else "Record progress, and run again."

    def sources(self, run: Series) -> object:
        return self.forecasts, self.document.project

    def show_run(self, run: Series) -> None:
        self.chart.show(self.document.project, self.forecasts, theme.ACCENT)
        self.rows.show_table(forecasts_table(self.document.project, self.forecasts))
        self.rows.table.scrollToBottom()

    def _remove(self) -> None:
        if (place := self.rows.table.current_place) is not None:
            question = f"Remove the forecast of {self.rows.shown.rows[place][0]}? This cannot be undone."
            if widgets.choose(self, question, "Remove") == 0:
                count = len(self.forecasts)
                self.runs.forget(self.forecasts[place])
                if len(self.forecasts) == count:
                    self.document.noticed.emit(
                        "That is the forecast of a run that is up to date. Remove the run first."
                    )
