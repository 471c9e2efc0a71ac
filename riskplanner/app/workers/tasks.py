"""What the window has its helpers do. Each imports what it needs, so that the window never loads numba."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from riskplanner.formats.notes import Note
from riskplanner.formats.planners.source import Imported
from riskplanner.model.project.project import Project, SavedRun
from riskplanner.model.results.deadline_curve import DeadlineCurve
from riskplanner.model.results.decisions import Decisions
from riskplanner.model.results.drivers import Gains, Reasons, Saving, Season
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import Result, packed
from riskplanner.reports import caveats, wording
from riskplanner.reports.report_options import ReportOptions
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.exporting import write_schedule
from riskplanner.study.request import Request

#: A run's label, the name of its colour, and its result.
Shown = tuple[str, str, Result]
#: The import that the project came from, if any, and the resources that the planner has left overloaded.
ReadFrom = tuple[Imported | None, frozenset[str]]


def solve(request: Request, monitor: Monitor) -> Result:
    from riskplanner.study.solving import carry_out

    return packed(carry_out(request, monitor))


def first_forecast(request: Request) -> str:
    """By the plain rule, in one sentence."""
    from riskplanner.study.simulating import simulate

    aim = request.objective.name if request.objective.kind == "percentile" else "mean"
    return wording.answer(simulate(request.project, scenarios=request.scenarios, seed=request.seed, objective=aim))


def restore(run: SavedRun, request: Request) -> Result:
    from riskplanner.study.saved_runs import judge_again

    return packed(judge_again(run, request))


def finish_of(result: Result, job: str) -> Result:
    from riskplanner.study.replaying import part_of

    return packed(part_of(result, job))


def resource_savings(result: Result) -> list[Saving]:
    from riskplanner.study import gains

    return gains.resource_savings(result)


def gains(result: Result) -> Gains:
    from riskplanner.study.gains import find_gains

    return find_gains(result)


def decisions(result: Result) -> Decisions:
    from riskplanner.study.decisions import find_decisions

    return find_decisions(result)


def reasons(result: Result, job: str) -> Reasons:
    from riskplanner.study.drivers import why_it_starts

    return why_it_starts(result, job)


def later_deadlines(result: Result) -> DeadlineCurve:
    from riskplanner.study.deadlines import deadline_curve

    return deadline_curve(result)


def seasons(project: Project, plan: Plan | None) -> list[Season]:
    from riskplanner.study.seasons import by_start_month

    return by_start_month(project, plan)


def _with_caveats(result: Result, read_from: ReadFrom) -> Result:
    imported, kept = read_from
    return replace(result, caveats=tuple(caveats.of_all(imported, result.project, kept)))


def schedule(result: Result, read_from: ReadFrom, path: Path, ending: str) -> tuple[Note, ...]:
    return write_schedule(_with_caveats(result, read_from) if ending == ".xlsx" else result, path, ending)


def report(
    runs: Sequence[Shown], main: int, read_from: ReadFrom, path: Path, options: ReportOptions
) -> tuple[Note, ...]:
    from riskplanner.charts.application import start_qt

    start_qt(window=False)
    from PySide6.QtGui import QColor

    from riskplanner.charts.pdf.report import write_report
    from riskplanner.charts.plots.base import Series

    series = [Series(label, QColor(colour), result) for label, colour, result in runs]
    series[main] = series[main]._replace(result=_with_caveats(series[main].result, read_from))
    return write_report([(series[main], series)], path, options)
