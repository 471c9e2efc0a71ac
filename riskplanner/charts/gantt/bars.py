"""Where bars, whiskers and marker lines lie on the time axis: for the planner's own dates, or for a plan."""

import math
from abc import ABC, abstractmethod
from collections.abc import Container, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtGui import QColor

from riskplanner.charts import theme
from riskplanner.charts.gantt.ruler import Ruler
from riskplanner.charts.time_scale import TimeScale
from riskplanner.model.project.baselines import Dates, baseline_dates
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result, ScheduledJob
from riskplanner.model.time.clock import clock_of
from riskplanner.model.time.floats import Timing
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.uncertainty.reshaping import range_of
from riskplanner.reports import wording

# A maximum lag that more of the scenarios break than this is drawn as an alarm.
_OFTEN = 0.05
_START, _FINISH = attrgetter("start"), attrgetter("finish")
_PERCENTS = ("p10", "p50", "p90")

Span = tuple[float, float]
Line = tuple[str, float, datetime | None, QColor]


class Limit(NamedTuple):
    """The latest that a maximum lag lets a job start, or finish."""

    position: float
    on_finish: bool
    often_broken: bool


class Bar(NamedTuple):
    """From `buffer_from` to `start`, only the plan holds the job back.

    `whisker` is where the finish may fall: from the best to the worst case of the job's own duration, or in a plan
    from P10 to P90, with `median` between. `ghost` is the planner's own bar, if the plan's is elsewhere.
    """

    start: float
    finish: float
    criticality: float = 0
    is_point: bool = False
    whisker: Span | None = None
    median: float | None = None
    ghost: Span | None = None
    buffer_from: float = math.inf
    limits: Sequence[Limit] = ()

    @property
    def reach(self) -> float:
        return max(self.finish, self.whisker[1]) if self.whisker else self.finish


class Marker(NamedTuple):
    position: float
    text: str
    colour: QColor


class Bars(dict[str, Bar], ABC):
    """By id, of jobs and summaries. Each is worked out when it is first needed."""

    result: Result | None = None

    def __init__(self, project: Project, own: Mapping[str, Timing]) -> None:
        self.project, self.own, self.scale = project, own, TimeScale(project)
        self.jobs = {job.id: job for job in project.jobs}

    def __missing__(self, name: str) -> Bar:
        bar = self[name] = self._of_job(self.jobs[name]) if name in self.jobs else self._of_summary(name)
        return bar

    @abstractmethod
    def _of_job(self, job: Job) -> Bar: ...

    @abstractmethod
    def _of_summary(self, name: str) -> Bar: ...

    @abstractmethod
    def _lines(self) -> list[Line]: ...

    @abstractmethod
    def span(self, shown: Container[str] | None) -> Span:
        """From the first start to the last finish, with its whisker: of those jobs, or of all."""

    def has(self, _name: str) -> bool:
        return True

    def ruler(self, job: Job) -> Ruler:
        return Ruler(self.scale, clock_of(self.project), job)

    def placed(self, start: float, finish: float, start_date: datetime | None, finish_date: datetime | None) -> Span:
        end = self.scale.position(finish, finish_date)
        return min(self.scale.position(start, start_date, finish=False), end), end

    def own_span(self, timing: Timing) -> Span:
        return self.placed(timing.start, timing.finish, timing.early_start, timing.early_finish)

    @cached_property
    def agreed(self) -> Dates:
        return baseline_dates(self.project)

    def baseline(self, name: str) -> Span | None:
        return self.placed(0, 0, *self.agreed[name]) if name in self.agreed else None

    def with_baselines(self, span: Span, shown: Container[str] | None) -> Span:
        dates = [each for name, each in self.agreed.items() if name in self.jobs and (shown is None or name in shown)]
        first, last = self.placed(0, 0, min(dates)[0], max(end for _, end in dates)) if dates else span
        return min(first, span[0]), max(last, span[1])

    def ranged(self, job: Job, start: float, finish: float, criticality: float = 0) -> Bar:
        """With the whisker of the job's own range."""
        length, (low, high) = planned(job.duration), range_of(job.duration)
        bar = Bar(start, finish, criticality, not length and start == finish)
        if low == high or not job.remaining:
            return bar
        ruler = self.ruler(job)
        best, worst = (max(ruler.after(finish, (each - length) * job.remaining), start) for each in (low, high))
        return bar._replace(whisker=(best, worst))

    @cached_property
    def markers(self) -> list[Marker]:
        """From left to right."""
        project, lines = self.project, self._lines()
        if project.deadline is not None:
            lines.append(("Deadline", project.deadline, None, theme.ALARM))
        if (agreed := project.baseline_finish) is not None:
            lines.append(("Baseline", 0, agreed, theme.BASELINE))
        if project.status_date is not None:
            lines.append(("Status", 0, project.status_date, theme.PLAN_WAIT))
        made = (
            Marker(self.scale.position(time, moment), f"{name} {wording.when(project, time, moment)}", colour)
            for name, time, moment, colour in lines
        )
        return sorted(made, key=lambda marker: marker.position)


class OwnBars(Bars):
    """The early dates. They may be those of an `earlier` project: a job that has changed since is placed by itself."""

    def __init__(self, project: Project, own: Mapping[str, Timing], earlier: Project | None = None) -> None:
        super().__init__(project, own)
        self._earlier = self.jobs if earlier is None or earlier is project else {job.id: job for job in earlier.jobs}

    def has(self, name: str) -> bool:
        return name in self.own or (bool(self.own) and name in self.jobs)

    def span(self, shown: Container[str] | None) -> Span:
        own = (
            self.own
            if shown is None
            else {job: each for job, each in self.own.items() if job in shown and job in self.jobs}
        )
        if not own:
            return (self.scale.position(0, finish=False),) * 2
        ids, starts, finishes = list(own), list(map(_START, own.values())), list(map(_FINISH, own.values()))
        return self[ids[starts.index(min(starts))]].start, self[ids[finishes.index(max(finishes))]].reach

    def _lines(self) -> list[Line]:
        if not self.own:
            return []
        last = max(map(_FINISH, self.own.values()))
        dates = (each.early_finish for each in self.own.values() if each.finish == last and each.early_finish)
        return [("Finish", last, max(dates, default=None), theme.MUTED)]

    def _of_summary(self, name: str) -> Bar:
        return Bar(*self.own_span(self.own[name]))

    def _of_job(self, job: Job) -> Bar:
        timing, before = self.own.get(job.id), self._earlier.get(job.id)
        start, finish = self.own_span(timing) if timing else (self.scale.position(0, self.project.status_date),) * 2
        if job != before:
            ruler, length = self.ruler(job), planned(job.duration)
            held = [each.date for each in job.constraints if each.holds_back and not each.on_finish]
            if held and not job.actual_start and (before is None or before.constraints != job.constraints):
                start = self.scale.position(0, max(held))
            if not job.actual_start:
                finish = ruler.after(start, length)
            elif before is not None and job.remaining:
                finish = ruler.after(finish, length * job.remaining - planned(before.duration) * before.remaining)
        return self.ranged(job, start, max(start, finish), bool(timing and timing.is_critical))


class PlanBars(Bars):
    """A result's plan on planned durations. The ghosts are from `own`, which may be empty."""

    result: Result

    def __init__(self, result: Result, own: Mapping[str, Timing], *, whiskers: bool = True) -> None:
        super().__init__(result.project, own)
        self._whiskers = whiskers
        self.result, self.scheduled = result, {row.job: row for row in result.schedule}
        self._limits: dict[str, list[Limit]] = {}
        for lag in result.max_lags:
            limit = Limit(self.scale.position(lag.limit, lag.limit_date), lag.link.type[1] == "F", lag.broken > _OFTEN)
            self._limits.setdefault(lag.link.successor, []).append(limit)

    def span(self, shown: Container[str] | None) -> Span:
        rows = [row for row in self.result.schedule if row.job in shown] if shown is not None else []
        return self._with_whisker(rows) if rows else self._whole

    @cached_property
    def places(self) -> dict[str, list[float]]:
        """Each job's start and finish, for a chart that has too many in view to work out their bars."""
        return dict(zip(self.scheduled, self.scale.spans(self.result.schedule).tolist(), strict=True))

    @cached_property
    def _whole(self) -> Span:
        return self._with_whisker(self.result.schedule)

    def _with_whisker(self, rows: Sequence[ScheduledJob]) -> Span:
        start, finish = self._around(rows)
        if self._whiskers:
            finish = max(finish, self[max(rows, key=lambda row: row.finish_percentiles["p90"]).job].reach)
        return start, finish

    def _around(self, rows: Sequence[ScheduledJob]) -> Span:
        """Dates decide between jobs with the same working time."""
        start, finish = min(map(_START, rows)), max(map(_FINISH, rows))
        first = min((row for row in rows if row.start == start), key=lambda row: row.start_date or datetime.max)
        last = max((row for row in rows if row.finish == finish), key=lambda row: row.finish_date or datetime.max)
        return self[first.job].start, self[last.job].finish

    def _lines(self) -> list[Line]:
        result, last = self.result, self.result.last_job
        lines: list[Line] = [("Planned", last.finish, last.finish_date, theme.MUTED)]
        if result.makespan and result.makespan.sd:
            lines.append(("P80", result.makespan.p80, result.finish_date(80), theme.ACCENT))
        return lines

    @cached_property
    def _held(self) -> dict[str, list[str]]:
        """By summary, all that is under it."""
        rows = outline(self.project)
        ids = [row.item.id for row in rows]
        return {ids[number]: ids[number : row.end] for number, row in enumerate(rows) if row.end > number + 1}

    def _ghost(self, name: str, span: Span) -> Span | None:
        own = self.own_span(self.own[name]) if name in self.own else None
        return None if own is None or all(map(math.isclose, own, span)) else own

    def _of_summary(self, name: str) -> Bar:
        span = self._around([self.scheduled[each] for each in self._held[name] if each in self.jobs])
        return Bar(*span, ghost=self._ghost(name, span))

    def _of_job(self, job: Job) -> Bar:
        row, position = self.scheduled[job.id], self.scale.position
        span = self.placed(row.start, row.finish, row.start_date, row.finish_date)
        low = median = high = 0.0
        if self._whiskers:
            times, dates = row.finish_percentiles, row.finish_percentile_dates
            low, median, high = (position(times[each], dates[each]) for each in _PERCENTS)
        return Bar(
            *span,
            criticality=row.criticality,
            is_point=row.start == row.finish and row.start_date == row.finish_date,
            whisker=(low, high) if high > low else None,
            median=median,
            ghost=self._ghost(job.id, span),
            buffer_from=position(row.start - row.buffer, finish=False) if row.buffer > 0 else math.inf,
            limits=self._limits.get(job.id, ()),
        )
