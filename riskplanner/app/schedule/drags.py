"""What a drag on the Gantt chart would make of a job. Places are positions on the time axis."""

import math
from datetime import datetime, time
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.charts.gantt.bars import Bar, Bars
from riskplanner.formats.notation.jobs import duration_text, number_text
from riskplanner.model.project.parts import Constraint, Job
from riskplanner.model.time.calendars import DAY, ELAPSED
from riskplanner.model.time.own_start import early_start
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.uncertainty.reshaping import range_of, scaled_to, with_case
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording

# What a drag snaps to: the first that is wide enough, which a fraction is only when zoomed far in.
_STEPS = {"days": (0.125, 0.25, 0.5, 1), "hours": (0.25, 0.5, 1), "minutes": (1, 5, 15, 60)}
_FRACTION_PIXELS, _WHOLE_PIXELS = 40, 3


class Proposal(NamedTuple):
    """The job as it would be, and its bar. Without them, `text` says why not."""

    text: str
    job: Job | None = None
    bar: Bar | None = None


class Reshaping:
    """One job in the hand, on a chart with so many `pixels` to a unit of its axis."""

    def __init__(self, bars: Bars, job: Job, pixels: float) -> None:
        self._bars, self._project = bars, bars.project
        self.job, self._ruler, self._length = job, bars.ruler(job), planned(job.duration)
        unit = bars.project.units
        per_unit = pixels * (unit.elapsed_minutes / DAY if bars.project.start else 1)
        wide = (
            each for each in _STEPS[unit.name] if each * per_unit >= (_FRACTION_PIXELS if each < 1 else _WHOLE_PIXELS)
        )
        self._step = next(wide, _STEPS[unit.name][-1])
        self._half_step = self._step * per_unit / pixels / 2

    def _snapped(self, work: float) -> float:
        return float(round(work / self._step) * self._step)

    def _changed(self, value: float, by: float) -> float:
        """Near where it was it stays, though that be between two steps."""
        return value if abs(by) < self._step / 2 else self._snapped(value + by)

    def _words(self, job: Job) -> str:
        text, unit = duration_text(job.duration, digits=4), self._project.unit
        return f"{text} {'elapsed ' * (job.calendar == ELAPSED)}{unit.removesuffix('s') if text == '1' else unit}"

    def _date(self, work: float, *, finish: bool) -> str:
        timeline = self._project.timeline
        moment = timeline and timeline.at(self._ruler.minute(work, finish=finish))
        return f"{moment:%a} {wording.date_text(self._project, moment)}" if moment else number_text(work, 4)

    def _longer(self, job: Job) -> Bar:
        """Its bar, with the same start."""
        bar, more = self._bars[job.id], planned(job.duration) * job.remaining - self._length * self.job.remaining
        return self._bars.ranged(job, bar.start, max(self._ruler.after(bar.finish, more), bar.start))

    def _work_by(self, origin: float, by: float) -> float:
        return self._ruler.work(origin + by) - self._ruler.work(origin)

    def resized(self, by: float) -> Proposal:
        """Work that is done stays as much as it was."""
        job, done = self.job, self.job.done * self._length
        least = (math.floor(done / self._step + 1e-9) + 1) * self._step
        length = self._changed(self._length, self._work_by(self._bars[job.id].finish, by))
        length = max(length, min(least, self._length))
        if length != self._length:
            job = replace(job, duration=scaled_to(job.duration, length), done=done / length)
        bar = self._longer(job)
        until = f", until {self._date(self._ruler.work(bar.finish), finish=True)}"
        return Proposal(
            self._words(job) + (". Its finish is tied, so its start may move" if self._is_tied else until), job, bar
        )

    @cached_property
    def _is_tied(self) -> bool:
        job = self.job
        linked = (link.successor == job.id and link.type[1] == "F" for link in self._project.links)
        return not job.actual_start and (
            any(linked) or any(each.on_finish and each.holds_back for each in job.constraints)
        )

    def ranged(self, by: float, *, worst: bool) -> Proposal:
        """At the bar's end, that side of the range is closed."""
        bar, job = self._bars[self.job.id], self.job
        origin = bar.whisker[worst] if bar.whisker else bar.finish
        before = range_of(job.duration)[worst]
        value = self._changed(before, self._work_by(origin, by) / job.remaining)
        value = self._length if value != before and abs(value - self._length) < self._step / 2 else value
        try:
            job = job if value == before else replace(job, duration=with_case(job.duration, value, worst=worst))
        except InputError as error:
            return Proposal(wording.sentence(str(error)))
        case = number_text(range_of(job.duration)[worst], 4)
        return Proposal(f"{'Worst' if worst else 'Best'} case {case}: {self._words(job)}", job, self._longer(job))

    @cached_property
    def _unheld(self) -> Job:
        kept = (each for each in self.job.constraints if each.on_finish or not each.holds_back)
        return replace(self.job, constraints=tuple(kept))

    @cached_property
    def _floor(self) -> float:
        """The work at which it starts with no start constraint."""
        bars, timing = self._bars, self._bars.own.get(self.job.id)
        start = (
            timing.early_start
            if timing and self._unheld == self.job
            else early_start(self._project, self._unheld, bars.own)
        )
        return self._ruler.work(bars.scale.position(0, start, finish=False))

    def _held_to(self, position: float) -> tuple[Job, float]:
        """The job with the start constraint nearest to that place, or none if it would do nothing; and its start."""
        timeline, ruler = self._project.timeline, self._ruler
        assert timeline is not None
        by_days = self._project.unit == "days" and self._step == 1
        work = ruler.work(round(position)) if by_days else self._snapped(ruler.work(position))
        moment = timeline.at(ruler.minute(work, finish=False))
        if work <= self._floor + 1e-9 or moment is None:
            return self._unheld, self._floor
        day = datetime.combine(moment.date(), time())
        if ruler.work(self._bars.scale.position(0, day)) >= work - 1e-9:  # the day's first work needs no time of day
            moment = day
        must = any(each.type == "must-start" for each in self.job.constraints)
        locked = any(each.locked for each in self.job.constraints)
        held = Constraint(type="must-start" if must else "start-no-earlier", date=moment, locked=locked)
        return replace(self.job, constraints=(held, *self._unheld.constraints)), work

    def _from(self, work: float, job: Job) -> Bar:
        start = self._ruler.position(work, finish=False)
        return self._bars.ranged(job, start, self._ruler.after(start, planned(job.duration)))

    def moved(self, by: float) -> Proposal:
        if self.job.actual_start:
            state = "finished" if self.job.actual_finish else "started"
            return Proposal(f"{self.job.label} has {state}, so it cannot be moved. Its actual dates are in the table.")
        if self._project.start is None:
            return Proposal("A job can be held to a date once the project has a start date.")
        if abs(by) < self._half_step:
            return Proposal("Drag sideways to set its start, or to another job to link it", self.job)
        job, work = self._held_to(self._bars[self.job.id].start + by)
        if job is self._unheld:
            text = "As early as its links allow" + ": no start constraint" * (job != self.job)
        else:
            rule = "Must start on" if job.constraints[0].is_hard else "Start no earlier than"
            text = f"{rule} {self._date(work, finish=False)}"
        return Proposal(text, job, self._from(work, job))

    def drawn(self, one: float, other: float) -> Proposal:
        """A new job between two places. It rather takes a day in than leaves it out. Without dates it starts at 0."""
        left, right = min(one, other) - self._half_step / 2, max(one, other) + self._half_step / 2
        job, start = self._held_to(left) if self._project.start else (self.job, self._snapped(max(left, 0)))
        job = replace(job, duration=max(self._snapped(self._ruler.work(right) - start), self._step))
        since = f", from {self._date(start, finish=False)}" if self._project.start else ""
        return Proposal(f"New job: {self._words(job)}{since}", job, self._from(start, job))
