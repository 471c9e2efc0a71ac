"""Each run's best value against the time that it had searched."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from riskplanner.charts import theme
from riskplanner.charts.plots.base import Series, caption, new_plot
from riskplanner.charts.time_scale import number_ticks
from riskplanner.model.results.objective import Objective
from riskplanner.solvers.registry import SOLVERS


class ProgressChart:
    """A line is the search's own figure, and its dot the judge's. A search for something else has a dot only."""

    def __init__(self) -> None:
        self.plot = new_plot(number_ticks, lambda low, high, pixels: number_ticks(low, high, 1.6 * pixels))
        self.plot.getAxis("left").setWidth(64)
        self.plot.setLabel("bottom", caption("Seconds of search"))
        self._legend = self.plot.addLegend(offset=(-12, 10), brush=theme.PAPER, pen=theme.RULE, verSpacing=-4)

    def show(self, runs: Sequence[Series], objective: Objective, deadline: float | None) -> None:
        self.plot.clear()
        self._legend.clear()
        self.plot.setLabel("left", caption(f"Best so far: {objective.label}"))
        points = []
        for label, colour, result, _ in runs:
            if (value := result.value_for(objective, deadline)) is None:
                continue
            judged = (result.seconds, value)
            solver = SOLVERS.get(result.solver or "")
            comparable = solver is not None and solver.measure is None and result.objective.name == objective.name
            comparable = comparable and not (solver and solver.misses_overrun(result.project, objective))
            steps = [*result.history, (result.seconds, result.history[-1][1])] if comparable and result.history else []
            if steps:
                times, values = np.array(steps).T
                self.plot.addItem(
                    pg.PlotCurveItem(
                        np.repeat(times, 2)[1:], np.repeat(values, 2)[:-1], pen=theme.pen(colour, 2, cosmetic=True)
                    )
                )
            dot = pg.ScatterPlotItem([judged[0]], [judged[1]], size=10, brush=colour, pen=theme.PAPER)
            self.plot.addItem(dot)
            self._legend.addItem(dot, caption(label, theme.INK))
            points += [*steps, judged]
        if points:
            (_, low), (last, high) = np.min(points, axis=0), np.max(points, axis=0)
            margin = 0.12 * (high - low) or 0.01 * high or 1
            last = max(last, 1)  # and the legend has its room beyond that
            self.plot.setRange(xRange=(-0.02 * last, 1.35 * last), yRange=(low - margin, high + margin), padding=0)
