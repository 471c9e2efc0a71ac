"""The PDF report: answer, odds, assumptions, drivers, comparison, schedule and hand-overs, all as vectors."""

import math
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QRectF

from riskplanner.charts import gantt, legend, theme
from riskplanner.charts.distribution import DistributionChart
from riskplanner.charts.gantt_rows import Grouping
from riskplanner.charts.pages import Pages, Paper
from riskplanner.charts.plots import Series, reference_of
from riskplanner.charts.tornado import height_of, paint_tornado
from riskplanner.formats import assumptions, driver_texts, wording
from riskplanner.formats.comparison import comparison_table
from riskplanner.formats.files import write_atomically
from riskplanner.formats.job_table import schedule_columns
from riskplanner.model.objective import Objective
from riskplanner.model.plans import DESCRIPTIONS

#: The run that a report is about, and the runs that it is compared with, itself among them.
Subject = tuple[Series, Sequence[Series]]


def write_report(subjects: Sequence[Subject], path: Path, paper: Paper = "a4") -> None:
    """A part for each project. Qt must have been started."""
    title = ", ".join(run.result.project.name or "Untitled project" for run, _ in subjects)
    with closing(Pages(title, paper)) as pages:
        for run, rivals in subjects:
            _summary(pages, run)
            if run.result.plan is not None:
                _assumptions(pages, run)
                _drivers(pages, run)
            if len(rivals) > 1:
                _comparison(pages, run, rivals)
            if run.result.plan is not None:
                _gantt(pages, run, "job", "Gantt chart")
                if any(job.demands and job.takes_time for job in run.result.project.jobs):
                    _gantt(pages, run, "resource", "Gantt chart by resource")
                _hand_overs(pages, run)
                _job_table(pages, run)
        write_atomically(path, pages.close())


def _summary(pages: Pages, run: Series) -> None:
    result, project = run.result, run.result.project
    pages.new_page(project.name or "Untitled project", pixels=24)
    pages.paragraph(wording.answer(result), 16, theme.ACCENT, bold=True)
    pages.take(14)
    if result.plan is None or result.makespan is None:
        return
    top, side = pages.y, 290
    for label, value in wording.key_figures(result):
        box = pages.take(min(46, 470 / len(wording.key_figures(result))))
        theme.write(pages.painter, QRectF(0, box.top(), side, 16), label, pixels=10, colour=theme.MUTED)
        theme.write(pages.painter, QRectF(0, box.top() + 15, side, 19), value, pixels=12, bold=True)
    chart = DistributionChart()
    chart.show(project, [run, *filter(None, [reference_of(run)])], run)
    pages.plot(chart.plot, QRectF(side + 10, top, pages.width - side - 10, 460))
    pages.y = top + 472

    name, rule = DESCRIPTIONS[result.plan.kind]
    origin = f"found by {result.solver} in {result.seconds:.1f} s" if result.solver else "given"
    pages.paragraph(f"The plan ({name}, {origin}): {rule}")
    pages.paragraph(
        f"The project has {wording.size(project)}. "
        f"The odds come from {wording.counted(result.makespan.scenarios, 'simulated scenario')} "
        f"(seed {result.seed}) that the solver had not seen; ± is the 95 % margin of sampling error. "
        "A job is critical in a scenario if it lies on the chain of waits that decides the finish. "
        + " ".join(result.notes),
        colour=theme.MUTED,
    )


def _assumptions(pages: Pages, run: Series) -> None:
    project = run.result.project
    pages.new_page("Assumptions")
    pages.table("Assumptions", assumptions.general(run.result), right=())
    for heading, rows, right in (
        ("Weather", assumptions.weather(project), range(3, 15)),
        ("Risks", assumptions.risks(project), ()),
    ):
        if len(rows) > 1:
            pages.section(heading)
            pages.table(heading, rows, right)


def _drivers(pages: Pages, run: Series) -> None:
    """Jobs on the left, and on the right what could be done about the finish."""
    from riskplanner.study.drivers import find_drivers  # which needs numba

    drivers, project = find_drivers(run.result), run.result.project
    left = [driver_texts.job_tornado(drivers, measure, 10) for measure in ("sensitivity", "criticality")]
    right = [driver_texts.hazard_tornado(drivers, project, 12), driver_texts.resource_tornado(drivers, project, 8)]
    pages.new_page("What drives the finish")
    columns = [column for tornados in (left, right) if (column := [each for each in tornados if each.bars])]
    for number, column in enumerate(columns):
        y = pages.y + 6
        for tornado in column:
            box = QRectF(number * (pages.width / 2 + 15), y, pages.width / 2 - 15, height_of(tornado))
            paint_tornado(pages.painter, box, tornado, run.colour)
            y = box.bottom() + 20


def _hand_overs(pages: Pages, run: Series) -> None:
    rows = assumptions.hand_overs(run.result)
    if len(rows) > 1:
        pages.new_page("Resource hand-overs")
        pages.table("Resource hand-overs", rows, right=[1, 4])


def _comparison(pages: Pages, run: Series, rivals: Sequence[Series]) -> None:
    pages.new_page("Comparison")
    objective = Objective.parse(run.result.objective.name)
    rows = comparison_table(
        [rival.label for rival in rivals], [rival.result for rival in rivals], objective, run.result.without_resources
    )
    pages.table("Comparison", rows, right=range(2, len(rows[0]) - 1))
    if pages.room < 300:
        pages.new_page("Comparison, continued")
    chart = DistributionChart()
    chart.show(run.result.project, [*rivals, *filter(None, [reference_of(run)])], None)
    pages.take(14)
    pages.plot(chart.plot, pages.take(pages.room))


def _gantt(pages: Pages, run: Series, grouping: Grouping, heading: str) -> None:
    """Rows are shared out evenly over the pages, and each page has the time axis."""
    pages.new_page(heading)
    frame = gantt.HEADER + legend.HEIGHT
    chart = gantt.GanttChart(run.result, grouping, row_height=14)
    count = math.ceil(len(chart.rows) / int((pages.room - frame) // chart.row_height))
    per_page = math.ceil(len(chart.rows) / count)
    chart.row_height = min(int((pages.room - frame) // per_page), 26)
    for first in range(0, len(chart.rows), per_page):
        if first:
            pages.new_page(f"{heading}, continued")
        box = pages.take(frame + chart.row_height * min(per_page, len(chart.rows) - first))
        chart.paint(pages.painter, box, chart.whole()._replace(scrolled=first * chart.row_height))


def _job_table(pages: Pages, run: Series) -> None:
    pages.new_page("Jobs")
    columns = schedule_columns(run.result)
    rows = list(zip(*([column.title, *column.texts] for column in columns), strict=True))
    pages.table("Jobs", rows, right=[number for number, column in enumerate(columns) if column.keys])
