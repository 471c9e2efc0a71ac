"""When the project finishes: the chance of being done by each time, over a histogram."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg

from riskplanner.charts import theme
from riskplanner.charts.plots.base import Series, add_text, caption, new_plot
from riskplanner.charts.time_scale import Tick, TimeScale, number_ticks
from riskplanner.model.project.project import Project
from riskplanner.model.results.runs import Finding
from riskplanner.model.results.statistics import Makespan
from riskplanner.model.time.calendars import DAY
from riskplanner.reports import wording

_CURVE_POINTS = 600
_LEGEND_ROWS = 7


def _percent_ticks(_low: float, _high: float, _pixels: float) -> list[Tick]:
    return [Tick(percent, f"{percent} %") for percent in range(0, 101, 20)]


class DistributionChart:
    """The axis is in working time, so days off leave no gaps. `plot` goes into any pyqtgraph view."""

    def __init__(self) -> None:
        self.plot = new_plot(self._time_ticks, _percent_ticks)
        self.plot.getAxis("left").setWidth(64)
        self.plot.setLabel("left", caption("Chance of having finished"))
        self._legend = self.plot.addLegend(offset=(12, 28), brush=theme.PAPER, pen=theme.RULE, verSpacing=-4)
        #: None until a deadline or a draggable line is shown.
        self.deadline_line: Any = None
        self._deadline_label: Any = None
        self._project: Project | None = None
        self._main: Makespan | None = None

    def show(self, project: Project, runs: Sequence[Series], main: Series | None, *, draggable: bool = False) -> None:
        """A curve for each run; for `main` also the histogram, the percentiles, and the odds before its overrun."""
        self.plot.clear()
        self._legend.clear()
        self._project, self._main = project, main.result.makespan if main else None
        self.deadline_line = None
        if main and project.is_uncertain and (own := main.result.without_overrun):
            label = wording.with_overrun(project).capitalize()
            runs = [main._replace(label=label) if len(runs) == 1 and run is main else run for run in runs]
            runs.append(Series(wording.FROM_RANGES.capitalize(), main.colour, own, dashed=True))
        curves = [(run, run.result.makespan) for run in runs if run.result.makespan]
        if not curves:
            return
        low = min(makespan.percentile(0.05) for _, makespan in curves)
        # An overrun's tail is so long that all of it would leave no room for the rest.
        high = max(makespan.percentile(97 if run.result.factors else 99.9) for run, makespan in curves)
        reach = 2 * (high - low) or 0.5 * high
        marks = [finding for finding in (main.result.findings if main else ()) if finding.kind == "finish"]
        times = [low, high, *(mark.value for mark in marks), *([] if project.deadline is None else [project.deadline])]
        times = [time for time in times if low - reach <= time <= high + reach]  # the others wait at the edge
        low, high = min(times), max(times)
        margin = 0.07 * (high - low) or 0.1 * high or 1
        low, high = low - margin, high + margin
        self.plot.setRange(xRange=(low, high), yRange=(0, 108), padding=0)
        title = "Finished by" if project.start else f"Finish, in {project.unit}"
        self.plot.setLabel("bottom", caption(title))

        for run, makespan in curves:
            ranks = np.unique(np.linspace(0, makespan.scenarios - 1, _CURVE_POINTS).astype(int))
            ends = np.concatenate(
                ([min(low, makespan.ascending[0])], makespan.ascending[ranks], [max(high, makespan.ascending[-1])])
            )
            chances = np.concatenate(([0], 100 * (ranks + 1) / makespan.scenarios, [100]))
            pen = theme.pen(
                run.colour,
                2.6 if main and run.result is main.result else 1.8,
                theme.DASHED if run.dashed else theme.SOLID,
                cosmetic=True,
            )
            if len(np.unique(ends)) < len(ends) / 2:  # few values, so steps; otherwise they only make it ragged
                ends, chances = np.repeat(ends, 2)[1:], np.repeat(chances, 2)[:-1]
            curve = pg.PlotDataItem(ends, chances, pen=pen, antialias=True)
            self.plot.addItem(curve)
            self._legend.addItem(curve, caption(run.label, theme.INK))
        self._legend.setVisible(len(curves) > 1)
        self._legend.setColumnCount(-(-len(curves) // _LEGEND_ROWS))
        # The histogram takes the lower corner, unless an overrun's tail leaves that free and the upper one full.
        has_tail = any(run.result.factors for run in runs)
        self._legend.setOffset((12, 28) if main and not has_tail else (-12, -6))
        if main and self._main and self._main.sd:
            self._add_histogram(main, self._main, low, high)
            self._add_percentiles(main, self._main, low + 0.7 * (high - low))
        for number, mark in enumerate(marks):
            self._add_mark(project, mark, 66 - 7 * number, low, high)
        if project.deadline is not None or draggable:
            self._add_deadline(project, low, high, draggable)

    def _add_histogram(self, run: Series, makespan: Makespan, low: float, high: float) -> None:
        counts, edges = np.histogram(
            makespan.samples, bins=int(np.clip(makespan.scenarios**0.5, 10, 70)), range=(low, high)
        )
        colour = theme.blend(run.colour, theme.PAPER, 0.78)
        bars = pg.BarGraphItem(
            x0=edges[:-1], x1=edges[1:], height=45 * counts / counts.max(), brush=colour, pen=theme.PAPER
        )
        bars.setZValue(-10)
        self.plot.addItem(bars)

    def _add_percentiles(self, run: Series, makespan: Makespan, edge: float) -> None:
        """Beyond the `edge`, a date's label has room only to the left of its point."""
        for percent in wording.percents(run.result):
            time = makespan.percentile(percent)
            pen = theme.pen(run.colour, 1, theme.DOTTED, cosmetic=True)
            self.plot.addItem(pg.PlotCurveItem([time, time], [0, percent], pen=pen))
            self.plot.addItem(
                pg.ScatterPlotItem(
                    [time], [percent], size=8, brush=run.colour, pen=theme.PAPER, useCache=False, antialias=True
                )
            )
            add_text(
                self.plot,
                time,
                percent,
                f"P{percent:g}  {wording.sure_by(run.result, percent)}",
                theme.INK,
                (1.05, 0.8) if time > edge and run.result.project.start else (-0.08, -0.1),
            )

    def _add_mark(self, project: Project, mark: Finding, height: float, low: float, high: float) -> None:
        """A solver's bound. One that is out of view has its label at the edge."""
        text, place = f"{mark.label} {wording.when(project, mark.value)}", min(max(mark.value, low), high)
        if place == mark.value:
            pen = theme.pen(theme.PLAN_ARC, 1.6, theme.DASHED, cosmetic=True)
            self.plot.addItem(pg.PlotCurveItem([place, place], [0, 102], pen=pen))
        else:
            text = f"← {text}" if place == low else f"{text} →"
        add_text(self.plot, place, height, text, theme.PLAN_ARC, (1.02 if place > (low + high) / 2 else -0.02, 0.5))

    def _add_deadline(self, project: Project, low: float, high: float, draggable: bool) -> None:
        """With no deadline, or one out of view, the line waits at the edge."""
        edge = 0.03 * (high - low)
        time = high - edge if project.deadline is None else project.deadline
        place = time if low <= time <= high else min(max(time, low + edge), high - edge)
        colour = theme.ALARM if place == project.deadline else theme.LINK
        self.deadline_line = pg.InfiniteLine(
            place,
            pen=theme.pen(colour, 2, theme.DASHED, cosmetic=True),
            hoverPen=theme.pen(theme.ALARM, 4, cosmetic=True),
            movable=draggable,
            bounds=(max(low, 0), high),
        )
        self.deadline_line.setZValue(10)
        self.plot.addItem(self.deadline_line, ignoreBounds=True)
        self._deadline_label = add_text(self.plot, place, 108, "", theme.MUTED, (1, 0))
        self.label_deadline(project.deadline)

    def label_deadline(self, time: float | None) -> None:
        """Say at the line what the deadline is, or would be if it were dropped here."""
        text = "Drag to set a deadline"
        if time is not None and self._project is not None:
            chance = f": {wording.share(self._main.chance_by(time))} on time" if self._main else ""
            text = f"Deadline {wording.when(self._project, time)}{chance}"
            self._deadline_label.setColor(theme.ALARM)
        (low, high), place = self.plot.viewRange()[0], self.deadline_line.value()
        self._deadline_label.setText(text)
        self._deadline_label.setAnchor((1.03 if place > (low + high) / 2 else -0.03, 0))
        self._deadline_label.setPos(place, 108)

    def _time_ticks(self, low: float, high: float, pixels: float) -> list[Tick]:
        scale = TimeScale(self._project) if self._project else None
        if scale is None or scale.timeline is None:
            return number_ticks(low, high, pixels)
        left, right = scale.position(low), scale.position(high)
        ticks: list[Tick] = []
        for position, label in scale.ticks(left - 1, right, pixels):
            # "By 14 May" includes that day, so a day's label goes at its end. Days off share that place.
            is_day = label[0].isdigit() and " " in label and self._project is not None and self._project.unit == "days"
            time = scale.timeline.worked((position + is_day) * DAY)
            if low <= time <= high and (not ticks or (time - ticks[-1].position) * pixels > 45 * (high - low)):
                ticks.append(Tick(time, label))
        return ticks
