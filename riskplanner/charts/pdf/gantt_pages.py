"""Gantt charts over as many pages as they need, and the overview that needs two at most."""

import math
from collections.abc import Collection
from datetime import date, datetime, time

from riskplanner.charts import legend, theme
from riskplanner.charts.gantt import chart as gantt
from riskplanner.charts.gantt.frame import View
from riskplanner.charts.gantt.rows import Grouping
from riskplanner.charts.pdf.pages import Pages
from riskplanner.charts.time_scale import TimeScale
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Summary
from riskplanner.model.results.result import Result
from riskplanner.reports.report_options import Period

_ROW, _TALLEST_ROW, _FRAME = 14, 26, gantt.HEADER + legend.HEIGHT
# Of a page, for its heading and a note.
_HEAD = 46


def _rows_on_a_page(pages: Pages) -> int:
    return int((pages.bottom - _HEAD - _FRAME) // _ROW)


def overview(pages: Pages, result: Result, shown: Collection[str] | None, period: Period) -> None:
    """The outline down to the level that fits; or, where that says too little, the most critical jobs."""
    project, most = result.project, 2 * _rows_on_a_page(pages)
    rows = [row for row in outline(project) if shown is None or row.item.id in shown]
    if len(rows) <= most:
        return gantt_pages(pages, result, "job", "Gantt chart", shown, period)
    levels = sorted(row.level for row in rows)
    level, jobs = levels[most] - 1, [row for row in result.schedule if shown is None or row.job in shown]
    if sum(each <= level for each in levels) >= 5:
        folded = {item.id for item, depth, _ in rows if depth == level and isinstance(item, Summary)}
        note = f"The outline down to level {level + 1}, which stands for {len(jobs):,} jobs."
        return gantt_pages(pages, result, "job", "Gantt chart", shown, period, note, folded)
    jobs.sort(key=lambda row: (-row.criticality, row.start - row.finish))
    note = f"The {min(most, len(jobs))} most critical of {len(jobs):,} jobs, in the order of their starts."
    return gantt_pages(pages, result, "start", "Gantt chart", {row.job for row in jobs[:most]}, period, note)


def gantt_pages(
    pages: Pages,
    result: Result,
    grouping: Grouping,
    heading: str,
    shown: Collection[str] | None,
    period: Period,
    note: str = "",
    folded: Collection[str] = (),
) -> None:
    """Rows are shared out evenly over the pages, and each page has the time axis."""
    chart = gantt.GanttChart(result, grouping, _ROW, folded, shown=shown)
    if not chart.rows:
        return
    per_page = math.ceil(len(chart.rows) / math.ceil(len(chart.rows) / _rows_on_a_page(pages)))
    chart.row_height = min(int((pages.bottom - _HEAD - _FRAME) // per_page), _TALLEST_ROW)
    view = _within(period, chart.whole(), chart.bars.scale)
    for first in range(0, len(chart.rows), per_page):
        pages.new_page(f"{heading}, continued" if first else heading)
        pages.paragraph(note, 10, theme.MUTED)
        box = pages.take(_FRAME + chart.row_height * min(per_page, len(chart.rows) - first))
        chart.paint(pages.painter, box, view._replace(scrolled=first * chart.row_height))


def _within(period: Period, whole: View, scale: TimeScale) -> View:
    def position(end: date | float, days_after: int) -> float:
        return scale.position(0, datetime.combine(end, time())) + days_after if isinstance(end, date) else end

    left = whole.left if period.first is None else position(period.first, 0)
    right = whole.right if period.last is None else position(period.last, 1)
    return View(left, right if right > left else left + 1)
