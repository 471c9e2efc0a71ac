"""Comparing a project's dates with those that its file states, and finding the cause of each difference."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from msgspec.structs import replace

from riskplanner.formats.planners.roster import held
from riskplanner.formats.planners.source import Difference, Task
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import ROUNDING
from riskplanner.model.time.critical_path import network_of


class DateCheck:
    """Two moments are the same if no work lies between them, as with 17:00 and 08:00 the next morning."""

    def __init__(self, project: Project, tasks: list[Task], *, by_day: bool) -> None:
        self._tasks, self._by_day = tasks, by_day
        self._schedule(project)

    def _schedule(self, project: Project) -> None:
        self.project, self._network = project, network_of(project)
        self._times = self._network.early_times()
        self._dates = self._network.all_dates(self._times.starts, self._times.finishes)

    def moved_from(self, other: "DateCheck") -> bool:
        unit = self._network.clock.unit
        return any(
            abs(one - two) * unit > ROUNDING
            for one, two in zip(self._times.finishes, other._times.finishes, strict=True)
        )

    def with_milestones_as_stated(self) -> Project:
        """Tools differ on whether a milestone is dated on the evening before or the morning after."""
        jobs, clock = list(self.project.jobs), self._network.clock
        for place, task in enumerate(self._tasks):
            stated, time = task.start or task.finish, self._times.starts[place]
            if jobs[place].duration == 0 and stated and not jobs[place].actual_finish:
                morning = clock.date(clock.shift(self._network.calendars[place], time, 0, finish=False), finish=False)
                if self._is(morning, stated) and not self._is(self._dates[place][0], stated):
                    jobs[place] = replace(jobs[place], milestone="start")
                elif task.pinned and self._is_on_a_later_day_off(place, stated):
                    jobs[place] = held(jobs[place], stated)
        if jobs != list(self.project.jobs):
            self._schedule(replace(self.project, jobs=tuple(jobs)))
        return self.project

    def _is_on_a_later_day_off(self, place: int, stated: datetime) -> bool:
        computed = self._dates[place][0]
        return bool(computed and computed.date() < stated.date() and not self._later_by(place, computed, stated))

    def other_finish(self, differences: Iterable[Difference]) -> tuple[datetime, datetime] | None:
        """The file's last finish and the project's, if a job that differs puts them on different days."""
        stated = max((task.finish for task in self._tasks if task.finish), default=None)
        computed = max((finish for _, finish in self._dates if finish), default=None)
        if not (stated and computed) or stated.date() == computed.date():
            return None
        is_last = any(stated == each.stated[1] or computed == each.computed[1] for each in differences)
        return (stated, computed) if is_last else None

    def _is(self, moment: datetime | None, stated: datetime) -> bool:
        return moment is not None and (moment.date() == stated.date() if self._by_day else moment == stated)

    def _later_by(self, place: int, computed: datetime | None, stated: datetime | None) -> float:
        """In minutes of the job's work, and 0 if they are the same."""
        clock = self._network.clock
        if stated is None or clock.timeline is None or self._is(computed, stated):
            return 0
        worked = clock.calendars[self._network.calendars[place]].worked
        minutes = (clock.timeline.minute_of(moment) for moment in (computed or datetime.max, stated))
        gap = worked(next(minutes)) - worked(next(minutes))
        return gap if abs(gap) > ROUNDING else 0

    def differences(self) -> Iterator[Difference]:
        gaps = {}
        for place, task in enumerate(self._tasks):
            start, finish = self._dates[place]
            gap = (self._later_by(place, start, task.start), self._later_by(place, finish, task.finish))
            if any(gap):
                gaps[place] = gap
        predecessors: dict[int, list[int]] = {}
        for tail, head, _ in self._network.job_links if gaps else ():
            predecessors.setdefault(head, []).append(tail)
        for place, gap in gaps.items():
            task = self._tasks[place]
            cause = self._cause(place, gap, predecessors.get(place, []), gaps)
            yield Difference(task.job.id, (task.start, task.finish), self._dates[place], cause)

    def _cause(
        self, place: int, gap: tuple[float, float], before: list[int], gaps: dict[int, tuple[float, float]]
    ) -> str:
        task, jobs, status = self._tasks[place], self.project.jobs, self.project.status_date
        late = (gap[0] or gap[1]) > 0
        moved = [
            other for other in before if other in gaps and (gaps[other][1] or gaps[other][0]) * (gap[0] or gap[1]) > 0
        ]
        if moved and (gap[0] or jobs[place].actual_start):
            return f"it follows job {jobs[max(moved, key=self._times.finishes.__getitem__)].id}, whose dates differ"
        if task.cause:
            return task.cause
        if not gap[0] and not (late and before and jobs[place].actual_start):
            return (
                "the file's dates span another length than its duration, "
                "as with a split job or days off that the file does not list"
            )
        if not late:
            return "the file has it later than its links and constraints require, and does not say why"
        if any(each.is_hard for each in jobs[place].constraints):
            return "the file lets a hard constraint overrule its links, and here links always hold"
        if status and task.start and task.start < status and not jobs[place].actual_start:
            return "it had not started by the status date"
        if before:
            driver = jobs[max(before, key=self._times.finishes.__getitem__)].id
            reason = f" (it is {task.pinned})" if task.pinned else ""
            return f"its date in the file breaks its link from job {driver}{reason}"
        return "the file has it earlier than its calendar, its constraints or the project's start allow"
