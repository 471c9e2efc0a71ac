"""The forecast finish at each status date."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtGui import QColor

from riskplanner.charts import theme
from riskplanner.charts.plots.base import add_text, caption, new_plot
from riskplanner.charts.time_scale import TimeScale, number_ticks
from riskplanner.model.project.project import Forecast, Project
from riskplanner.model.results.forecasts import as_of
from riskplanner.reports import wording


class TrendChart:
    def __init__(self) -> None:
        self.plot = new_plot(number_ticks, number_ticks)
        self.plot.getAxis("left").setWidth(84)
        self.plot.setLabel("left", caption("Finish"))
        self.plot.setLabel("bottom", caption("Status date"))

    def show(self, project: Project, forecasts: Sequence[Forecast], colour: QColor) -> None:
        plot, scale = self.plot, TimeScale(project)
        plot.clear()
        plot.getAxis("bottom").ticks = scale.ticks
        plot.getAxis("left").ticks = lambda low, high, pixels: scale.ticks(low, high, 2 * pixels)
        dates = [scale.position(0, as_of(each, project)) for each in forecasts]
        p50, p80 = ([scale.position(0, getattr(each, name)) for each in forecasts] for name in ("p50", "p80"))
        marks = []
        if (agreed := project.baseline_finish) is not None:
            marks.append((scale.position(0, agreed), f"Baseline {wording.date_text(project, agreed)}", theme.BASELINE))
        if (due := project.deadline) is not None:
            marks.append((scale.position(due), f"Deadline {wording.when(project, due)}", theme.ALARM))
        levels = [*p50, *p80, *(level for level, _, _ in marks)]
        across, up = dates[-1] - dates[0] or 1, max(levels) - min(levels) or 1
        left, right = dates[0] - 0.05 * across, dates[-1] + (0.3 if project.unit == "days" else 0.45) * across
        plot.setRange(xRange=(left, right), yRange=(min(levels) - 0.2 * up, max(levels) + 0.2 * up), padding=0)
        for number, (level, text, shade) in enumerate(sorted(marks, key=lambda mark: mark[0])):
            plot.addItem(pg.InfiniteLine(level, angle=0, pen=theme.pen(shade, 1.6, theme.DASHED, cosmetic=True)))
            add_text(plot, (left + right) / 2, level, text, shade, (0.5, 1.1 if number else -0.1))
        for name, values, shade, side in (("p50", p50, theme.MUTED, 0.2), ("p80", p80, colour, 0.8)):
            plot.addItem(pg.PlotCurveItem(dates, values, pen=theme.pen(shade, 2.4, cosmetic=True), antialias=True))
            plot.addItem(
                pg.ScatterPlotItem(dates, values, size=9, brush=shade, pen=theme.PAPER, useCache=False, antialias=True)
            )
            text = f"{name.upper()}\n{wording.date_text(project, getattr(forecasts[-1], name))}"
            add_text(plot, dates[-1], values[-1], text, shade, (-0.1, side))
