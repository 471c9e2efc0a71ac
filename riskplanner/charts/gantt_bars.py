"""Where a result's bars, whiskers and marker lines lie on the time axis."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from PySide6.QtGui import QColor

from riskplanner.charts import theme
from riskplanner.charts.time_scale import TimeScale
from riskplanner.formats import wording
from riskplanner.model.outline import outline, spans
from riskplanner.model.result import Result

# A maximum lag that more of the scenarios break than this is drawn as an alarm.
_OFTEN = 0.05


class Limit(NamedTuple):
    """The latest that a maximum lag lets a job start, or finish."""

    position: float
    on_finish: bool
    often_broken: bool


class Bar(NamedTuple):
    """`whisker` is the finish's P10, P50 and P90. The work from `start` to `done_until` is behind.

    From `buffer_from` to `start`, only the plan holds the job back.
    """

    start: float
    finish: float
    whisker: tuple[float, ...] = (0, 0, 0)
    done_until: float | None = None
    buffer_from: float = math.inf
    limits: Sequence[Limit] = ()


class Marker(NamedTuple):
    position: float
    text: str
    colour: QColor


def bars(result: Result, scale: TimeScale) -> list[Bar]:
    """Those of the jobs, then those of the summaries."""
    project, made, limits = result.project, [], dict[str, list[Limit]]()
    for lag in result.max_lags:
        limit = Limit(scale.position(lag.limit, lag.limit_date), lag.link.type[1] == "F", lag.broken > _OFTEN)
        limits.setdefault(lag.link.successor, []).append(limit)
    for job, row in zip(project.jobs, result.schedule, strict=True):
        finish = scale.position(row.finish, row.finish_date)
        start = min(scale.position(row.start, row.start_date, finish=False), finish)
        whisker = tuple(
            scale.position(row.finish_percentiles[p], row.finish_percentile_dates[p]) for p in ("p10", "p50", "p90")
        )
        done_until = start + (1 - job.remaining) * (finish - start) if job.actual_start else None
        buffer_from = scale.position(row.start - row.buffer, finish=False) if row.buffer > 0 else math.inf
        made.append(Bar(start, finish, whisker, done_until, buffer_from, limits.get(job.id, ())))
    starts = {job.id: bar.start for job, bar in zip(project.jobs, made, strict=True)}
    finishes = {job.id: bar.finish for job, bar in zip(project.jobs, made, strict=True)}
    spans(outline(project), starts, finishes)
    return made + [Bar(starts[summary.id], finishes[summary.id]) for summary in project.summaries]


def markers(result: Result, scale: TimeScale) -> list[Marker]:
    """From left to right."""
    project, last = result.project, result.last_job
    lines: list[tuple[str, float, datetime | None, QColor]] = [("Planned", last.finish, last.finish_date, theme.MUTED)]
    if result.makespan and result.makespan.sd:
        lines.append(("P80", result.makespan.p80, result.finish_date(80), theme.ACCENT))
    if project.deadline is not None:
        lines.append(("Deadline", project.deadline, None, theme.ALARM))
    if project.status_date is not None:
        lines.append(("Status", 0, project.status_date, theme.PLAN_WAIT))
    made = (
        Marker(scale.position(time, moment), f"{name} {wording.when(project, time, moment)}", colour)
        for name, time, moment, colour in lines
    )
    return sorted(made, key=lambda marker: marker.position)
