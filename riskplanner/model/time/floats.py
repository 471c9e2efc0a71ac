"""Early and late dates and total float: on planned durations, with resources and maximum lags ignored."""

from datetime import date, datetime, timedelta
from graphlib import TopologicalSorter
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.model.project.outline import outline
from riskplanner.model.project.project import Project
from riskplanner.model.time.clock import Clock
from riskplanner.model.time.critical_path import EarlyTimes, TemporalNetwork, TimeLag, network_of


class Timing(NamedTuple):
    """A job's or a summary's. The first four are working time on the project's calendar; dates need a start date.

    `total_float` is on the job's own calendar, and a summary has the least of its jobs'. What has finished has none.
    """

    start: float
    finish: float
    latest_start: float
    latest_finish: float
    early_start: datetime | None
    early_finish: datetime | None
    late_start: datetime | None
    late_finish: datetime | None
    total_float: float | None

    @property
    def is_critical(self) -> bool:
        return self.total_float is not None and self.total_float <= 0


class _BackwardPass:
    """The latest starts that keep the early finish, and every date that a job must not be later than.

    Such a date can put them before the project's start, so they are on a clock that begins `offset` earlier.
    """

    def __init__(self, network: TemporalNetwork, early: EarlyTimes) -> None:
        self._network, self._early, self._end = network, early, max(early.finishes)
        self.clock, self.offset = network.clock, 0.0
        project, last = network.project, network.clock.date(self._end, finish=True)
        limits = [each.date.date() for job in project.jobs for each in job.constraints if each.is_hard]
        if limits and project.start and last:
            years = (last.date() - min(project.start, *limits)).days // 182 + 1
            lead = min(timedelta(weeks=52 * min(years, 50)), project.start - date(1900, 1, 1))
            self.clock = Clock(replace(project, start=project.start - lead))
            self.offset = self.clock.of(datetime.combine(project.start, datetime.min.time()))

    def starts(self) -> list[float]:
        network, durations = self._network, self._network.durations()
        outgoing: list[list[TimeLag]] = [[] for _ in durations]
        for gap in network.planned_lags():
            if not gap.actual:
                outgoing[gap.tail].append(gap)
        # By job, the latest that a link may ask of its start and of its finish.
        bounds = [(0.0, 0.0)] * len(durations)
        order = TopologicalSorter({job: [gap.head for gap in gaps] for job, gaps in enumerate(outgoing)})
        for place in order.static_order():
            job, length, calendar = network.project.jobs[place], durations[place], network.calendars[place]
            latest = [self._end + self.offset] * 2
            for each in job.constraints:
                if each.is_hard and (each.on_finish or not job.actual_start):
                    latest[each.on_finish] = min(latest[each.on_finish], self.clock.of(each.date))
            for gap in outgoing[place]:
                time, from_finish = bounds[gap.head][gap.type[1] == "F"], gap.type[0] == "F"
                if gap.type[1] == "F" and durations[gap.head] and self.clock.mixed:
                    asked = network.lagged(gap, self._early.starts[place], self._early.finishes[place], length)
                    time = self._evening_before(gap.head, time, asked)
                if lag := network.lag_for(gap, length):
                    time = self._before(gap.calendar, time, lag, finish=lag > 0 or from_finish)
                latest[from_finish] = min(latest[from_finish], time)
            start = min(latest[0], self._before(calendar, latest[1], length, finish=True) if length else latest[1])
            if length or network.waits_for_work(job):
                start = self._before(calendar, start, 0, finish=False)
            else:
                start = self._evening_before(place, start, self._early.starts[place])
            bounds[place] = (start, self.clock.shift(calendar, start, length, finish=False) if length else start)
        return [start for start, _ in bounds]

    def _evening_before(self, job: int, latest: float, early: float) -> float:
        """As in Primavera, a finish does not slip into the job's time off, unless its `early` time is there."""
        evening = self.clock.shift(self._network.calendars[job], latest, 0, finish=True)
        return min(latest, max(evening, early + self.offset))

    def _before(self, calendar: int, bound: float, work: float, *, finish: bool) -> float:
        """The latest time from which `Clock.shift` ends no later than `bound`."""
        clock = self.clock
        if not finish and clock.shift(calendar, bound, 0, finish=False) > bound + clock.hair:
            work += 2 * clock.hair  # a start just at the end of working time would move on to the next morning
        return clock.shift(calendar, bound, -work, finish=False)


def timings_of(project: Project) -> dict[str, Timing]:
    """By id, of jobs and summaries."""
    if not project.jobs:
        return {}
    network = network_of(project)
    early, clock = network.early_times(), network.clock
    backward = _BackwardPass(network, early)
    late, origin = backward.clock, backward.clock.working(backward.offset)
    rows = zip(project.jobs, network.all_dates(*early[:2]), backward.starts(), network.durations(), strict=True)
    timings = {}
    for place, (job, dates, start, length) in enumerate(rows):
        calendar = network.calendars[place]
        times = [clock.working(each[place]) for each in early[:2]]
        if job.actual_start:
            times[0] = clock.working(clock.of(job.actual_start))
        if job.actual_finish:
            timings[job.id] = Timing(times[0], times[1], times[0], times[1], *dates, *dates, None)
            continue
        slack = late.work_between(calendar, early.starts[place] + backward.offset, start) / clock.stretch(job.calendar)
        finish = late.shift(calendar, start, length, finish=True) if length else start
        end = late.date(finish, finish=bool(length) or not network.waits_for_work(job))
        late_dates = (job.actual_start or (late.date(start, finish=False) if length else end), end)
        slack = round(slack * clock.unit, 2) / clock.unit + 0.0
        late_times = (times[0] if job.actual_start else late.working(start) - origin, late.working(finish) - origin)
        timings[job.id] = Timing(times[0], times[1], *late_times, *dates, *(late_dates if slack else dates), slack)
    _add_summaries(project, timings)
    return timings


def _add_summaries(project: Project, timings: dict[str, Timing]) -> None:
    under: dict[str | None, list[Timing]] = {}
    for item, _, _ in reversed(outline(project) if project.summaries else ()):
        if item.id in under:
            columns = zip((min, max) * 4 + (min,), zip(*under[item.id], strict=True), strict=True)
            timings[item.id] = Timing._make(
                pick((each for each in values if each is not None), default=None) for pick, values in columns
            )
        under.setdefault(item.parent, []).append(timings[item.id])
