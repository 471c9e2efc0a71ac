"""The PDF report: a first page with the answer, and the sections that were chosen, all as vectors."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from PySide6.QtCore import QRectF

from riskplanner.charts import theme
from riskplanner.charts.gantt.rows import Grouping
from riskplanner.charts.pdf.gantt_pages import gantt_pages, overview
from riskplanner.charts.pdf.glyphs import unprintable
from riskplanner.charts.pdf.pages import Pages
from riskplanner.charts.pdf.summary_page import summary_page
from riskplanner.charts.plots.base import Series, reference_of
from riskplanner.charts.plots.deadlines import DeadlineChart
from riskplanner.charts.plots.distribution import DistributionChart
from riskplanner.charts.plots.tornado import height_of, paint_tornado
from riskplanner.charts.plots.trend import TrendChart
from riskplanner.formats.io.files import write_atomically
from riskplanner.formats.notes import Note
from riskplanner.formats.task_lists.extras import HAND_OVERS, HOLDS, MAX_LAGS
from riskplanner.model.project.routings import has_only_machines, has_only_routings
from riskplanner.model.results.drivers import job_drivers
from riskplanner.model.results.objective import STABILITY, Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.reports import assumptions, driver_texts, wording
from riskplanner.reports.answer import figures_table, steps
from riskplanner.reports.comparison import comparison_table
from riskplanner.reports.driving_path import path_table
from riskplanner.reports.job_table import job_table
from riskplanner.reports.locks import locks_table
from riskplanner.reports.milestone_table import MOST_MILESTONES, milestone_table
from riskplanner.reports.plan_changes import decisions_table, moves_table, offer_text
from riskplanner.reports.plan_tables import plan_tables
from riskplanner.reports.ranges import ranges_table
from riskplanner.reports.replanning import replanning_text
from riskplanner.reports.report_options import SECTIONS, ReportOptions
from riskplanner.reports.table import Table
from riskplanner.reports.updates import forecasts_table
from riskplanner.reports.variances import variance_table

#: The run that a report is about, and the runs that it is compared with, itself among them.
Subject = tuple[Series, Sequence[Series]]

_MOST_LAGS, _MOST_MOVES = 10, 12


def write_report(subjects: Sequence[Subject], path: Path, options: ReportOptions) -> tuple[Note, ...]:
    """A part for each project. Qt must have been started. The notes say what could not be printed."""
    title = ", ".join(dict.fromkeys(run.result.project.name or "Untitled project" for run, _ in subjects))
    flag = ", ".join(text.partition(":")[0] for text in options.provisos)
    notes: list[Note] = []
    with closing(Pages(title, options.paper, options.text_size, flag)) as pages:
        for run, rivals in subjects:
            project = run.result.project
            options.check(project)
            summary_page(pages, run, options.provisos, options.scope(project))
            part = _Part(pages, run, rivals, options)
            for name in SECTIONS:
                if name in part.sections and (run.result.plan or name == "comparison"):
                    getattr(part, name)()
            if run.result.plan and part.shown == frozenset():
                notes.append(Note(f"no job is {options.scope(project)}, so the report's charts and lists have none"))
        write_atomically(path, pages.close())
    return (*notes, *unprintable([run for main, rivals in subjects for run in (main, *rivals)]))


class _Part:
    """A method for each of the sections."""

    def __init__(self, pages: Pages, run: Series, rivals: Sequence[Series], options: ReportOptions) -> None:
        self._pages, self._run, self._rivals, self._period = pages, run, rivals, options.period
        self._result, self._project = run.result, run.result.project
        self._trend = options.trend(run.result)
        self.sections = options.sections_for(self._project)
        self.shown = options.shown(run.result) if run.result.plan else None

    def _table(self, table: Table) -> None:
        self._pages.table(table if self.shown is None or not table.ids else table.only(self.shown))

    def milestones(self) -> None:
        """All of them only in a report that lists all jobs."""
        most = None if self.sections & {"gantt", "jobs"} else MOST_MILESTONES
        self._table(milestone_table(self._result, most, self.shown))

    def updates(self) -> None:
        if self._trend:
            pages, chart = self._pages, TrendChart()
            pages.section(SECTIONS["updates"], 300)
            chart.show(self._project, self._trend, self._run.colour)
            pages.plot(chart.plot, pages.take(240))
            pages.table(forecasts_table(self._project, self._trend))

    def drivers(self) -> None:
        """Jobs, risks and weather on the left, and resources on the right."""
        from riskplanner.study.gains import find_gains, resource_savings  # which need numba

        pages, project, left = self._pages, self._project, 0.0
        tornados = [
            (driver_texts.gain_tornado(find_gains(self._result), project, 15), 0.58 * pages.width),
            (driver_texts.resource_tornado(resource_savings(self._result), project, 8), 0.38 * pages.width),
        ]
        if tornados := [(tornado, width) for tornado, width in tornados if tornado.ids]:
            height = max(height_of(*each) for each in tornados)
            pages.section(SECTIONS["drivers"], height)
            strip = pages.take(min(height, pages.room))
            for tornado, width in tornados:
                paint_tornado(
                    pages.painter, QRectF(left, strip.top(), width, strip.height()), tornado, self._run.colour
                )
                left += width + 0.04 * pages.width
        for table in plan_tables(self._result) if project.has_max_lags else ():
            if table.title in (MAX_LAGS, HOLDS) and "sequences" not in self.sections:
                self._table(table.at(range(min(len(table.ids), _MOST_LAGS))))
        self._later_deadline()

    def _later_deadline(self) -> None:
        from riskplanner.study.deadlines import deadline_curve  # which needs numba

        pages, result = self._pages, self._result
        is_baseline = result.objective.name == STABILITY.name and isinstance(result.plan, PartialOrder)
        if is_baseline and self._project.deadline is not None:
            curve, chart = deadline_curve(result), DeadlineChart()
            pages.section("What a later deadline buys", 300)
            pages.paragraph(wording.later_deadline(self._project, curve), 10, theme.MUTED)
            pages.take(10)
            chart.show(self._run, curve)
            pages.plot(chart.plot, pages.take(pages.room))

    def path(self) -> None:
        self._pages.table(path_table(self._project, self._result.driving))

    def changes(self) -> None:
        """All jobs that move only in a report that lists all jobs."""
        from riskplanner.study.decisions import find_decisions  # which needs numba

        result, found = self._result, find_decisions(self._result)
        decisions = decisions_table(result, found)
        self._pages.table(decisions._replace(hint=f"{decisions.hint} {offer_text(self._project, found)}"))
        self._table(moves_table(result, None if self.sections & {"gantt", "jobs"} else _MOST_MOVES))
        self._table(locks_table(self._project, result.locks))
        if replanned := replanning_text(self._project, result.findings):
            self._pages.section("Since the plan in force", 90)
            self._pages.paragraph(replanned, 10)

    def comparison(self) -> None:
        pages, rivals, objective = self._pages, self._rivals, Objective.parse(self._result.objective.name)
        if len(rivals) > 1:
            labels, results = [rival.label for rival in rivals], [rival.result for rival in rivals]
            pages.table(comparison_table(labels, results, objective, self._result.without_resources), keep=260)
            if pages.room < 220:
                pages.new_page("Comparison, continued")
            chart = DistributionChart()
            chart.show(self._project, [*rivals, *filter(None, [reference_of(self._run)])], None)
            pages.take(14)
            pages.plot(chart.plot, pages.take(pages.room))

    def assumptions(self) -> None:
        project = self._project
        tables = ranges_table(project), assumptions.general(self._result), assumptions.weather(project)
        for table in (*tables, assumptions.risks(project)):
            self._pages.table(table)

    def overview(self) -> None:
        if "gantt" not in self.sections:
            overview(self._pages, self._result, self.shown, self._period)

    def gantt(self) -> None:
        gantt_pages(self._pages, self._result, "job", "Gantt chart", self.shown, self._period)

    def resources(self) -> None:
        by: Grouping = "machine" if has_only_routings(self._project) else "resource"
        if any(job.demands and job.takes_time for job in self._project.jobs):
            gantt_pages(self._pages, self._result, by, f"Gantt chart by {by}", self.shown, self._period)

    def sequences(self) -> None:
        for table in plan_tables(self._result):
            if not (table.title == HAND_OVERS and has_only_machines(self._project)):  # where the sequences say it all
                self._table(table)

    def jobs(self) -> None:
        self._table(job_table(self._result))

    def variances(self) -> None:
        self._table(variance_table(self._result))

    def details(self) -> None:
        pages = self._pages
        pages.table(figures_table(self._result, details=True)._replace(title=SECTIONS["details"]), keep=110)
        pages.take(10)
        for step in steps(self._result):
            pages.paragraph(f"{step.label}: {step.meaning}", 10)
        pages.paragraph(
            "Each scenario draws every duration, risk and day's weather at random, and follows the plan. "
            "The solver had seen none of these scenarios. A job is critical in one if it lies on the chain of waits "
            "that decides the finish.",
            10,
        )
        pages.table(driver_texts.job_measures(job_drivers(self._result), self._project, 15))
