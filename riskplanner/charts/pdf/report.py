"""The PDF report: answer, odds, assumptions, drivers, comparison, schedule and its tables, all as vectors."""

import math
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QRectF

from riskplanner.charts import legend, theme
from riskplanner.charts.gantt import chart as gantt
from riskplanner.charts.gantt.rows import Grouping
from riskplanner.charts.pdf.glyphs import unprintable
from riskplanner.charts.pdf.pages import Pages, Paper
from riskplanner.charts.plots.base import Series, reference_of
from riskplanner.charts.plots.deadlines import DeadlineChart
from riskplanner.charts.plots.distribution import DistributionChart
from riskplanner.charts.plots.tornado import height_of, paint_tornado
from riskplanner.formats.io.files import write_atomically
from riskplanner.formats.notes import Note
from riskplanner.formats.task_lists.extras import HAND_OVERS
from riskplanner.model.project.routings import has_only_machines, is_shop
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import DESCRIPTIONS, PartialOrder
from riskplanner.reports import assumptions, driver_texts, wording
from riskplanner.reports.comparison import comparison_table
from riskplanner.reports.job_table import job_table
from riskplanner.reports.plan_tables import plan_tables

#: The run that a report is about, and the runs that it is compared with, itself among them.
Subject = tuple[Series, Sequence[Series]]

_CAVEATS_END = 160  # in pixels from the top of the first page


def write_report(subjects: Sequence[Subject], path: Path, paper: Paper = "a4") -> tuple[Note, ...]:
    """A part for each project. Qt must have been started. The notes say what could not be printed."""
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
                    by: Grouping = "machine" if is_shop(run.result.project) else "resource"
                    _gantt(pages, run, by, f"Gantt chart by {by}")
                if run.result.objective.name == "stability" and run.result.project.deadline is not None:
                    _deadlines(pages, run)
                _plan_tables(pages, run)
                _job_table(pages, run)
        write_atomically(path, pages.close())
    return unprintable([run for main, rivals in subjects for run in (main, *rivals)])


def _summary(pages: Pages, run: Series) -> None:
    result, project = run.result, run.result.project
    pages.new_page(project.name or "Untitled project", pixels=24)
    pages.paragraph(wording.answer(result), 16, theme.ACCENT, bold=True)
    _caveats(pages, result.caveats)
    pages.take(14)
    if result.plan is None or result.makespan is None:
        return
    top, side, room = pages.y, 320, min(470, pages.room - 90)
    figures = wording.key_figures(result)
    columns = 1 + (len(figures) > 14)
    height = min(46, room / math.ceil(len(figures) / columns))
    for number, (label, value) in enumerate(figures):
        column, row = divmod(number, math.ceil(len(figures) / columns))
        box = QRectF(column * 240, top + row * height, side if columns == 1 else 230, 16)
        theme.write(pages.painter, box, label, pixels=10, colour=theme.MUTED)
        theme.write(pages.painter, box.adjusted(0, 14, 0, 17), value, pixels=12, bold=True)
    side = side if columns == 1 else 470
    chart = DistributionChart()
    chart.show(project, [run, *filter(None, [reference_of(run)])], run)
    pages.plot(chart.plot, QRectF(side + 10, top, pages.width - side - 10, room - 10))
    pages.y = top + room + 2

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


def _caveats(pages: Pages, caveats: Sequence[str]) -> None:
    """As many as leave room for the odds. The assumptions have them all."""
    for number, text in enumerate(caveats):
        if pages.y > _CAVEATS_END:
            more = wording.counted(len(caveats) - number, "more warning")
            pages.paragraph(f"See Assumptions for {more}.", colour=theme.ALARM)
            return
        pages.take(3)
        pages.paragraph(wording.shortened(wording.without_flags(text), 400), colour=theme.ALARM)


def _assumptions(pages: Pages, run: Series) -> None:
    project = run.result.project
    pages.new_page("Assumptions")
    pages.table(assumptions.general(run.result))
    for table in (assumptions.weather(project), assumptions.risks(project)):
        if table.columns:
            pages.section(table.title)
            pages.table(table)


def _drivers(pages: Pages, run: Series) -> None:
    """Jobs on the left, and on the right what could be done about the finish."""
    from riskplanner.study.drivers import find_drivers  # which needs numba

    drivers, project = find_drivers(run.result), run.result.project
    left = [driver_texts.gain_tornado(drivers.gains, project, 20)]
    right = [
        driver_texts.resource_tornado(drivers.resources, project, 8),
        driver_texts.job_tornado(drivers.jobs, project, "criticality", 10),
    ]
    pages.new_page("What drives the finish")
    columns = [column for tornados in (left, right) if (column := [each for each in tornados if each.ids])]
    for number, column in enumerate(columns):
        y = pages.y + 6
        for tornado in column:
            box = QRectF(
                number * (pages.width / 2 + 15), y, pages.width / 2 - 15, height_of(tornado, pages.width / 2 - 15)
            )
            paint_tornado(pages.painter, box, tornado, run.colour)
            y = box.bottom() + 20


def _deadlines(pages: Pages, run: Series) -> None:
    from riskplanner.study.deadlines import deadline_curve  # which needs numba

    if isinstance(run.result.plan, PartialOrder):
        curve, chart = deadline_curve(run.result), DeadlineChart()
        pages.new_page("What a later deadline buys")
        pages.paragraph(wording.later_deadline(run.result.project, curve))
        pages.take(14)
        chart.show(run, curve)
        pages.plot(chart.plot, pages.take(pages.room))


def _plan_tables(pages: Pages, run: Series) -> None:
    said_by_sequences = HAND_OVERS if has_only_machines(run.result.project) else None
    for number, table in enumerate(each for each in plan_tables(run.result) if each.title != said_by_sequences):
        (pages.section if number else pages.new_page)(table.title)
        pages.paragraph(table.hint, colour=theme.MUTED)
        pages.take(6)
        pages.table(table)


def _comparison(pages: Pages, run: Series, rivals: Sequence[Series]) -> None:
    pages.new_page("Comparison")
    objective = Objective.parse(run.result.objective.name)
    labels, results = [rival.label for rival in rivals], [rival.result for rival in rivals]
    pages.table(comparison_table(labels, results, objective, run.result.without_resources))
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
    pages.table(job_table(run.result))
