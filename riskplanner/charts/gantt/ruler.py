"""Between the time axis and one job's own working time."""

from riskplanner.charts.time_scale import TimeScale
from riskplanner.model.project.parts import Job
from riskplanner.model.time.clock import Clock


class Ruler:
    """Work is in the units of the job's duration, on its calendar, since the project's start."""

    def __init__(self, scale: TimeScale, clock: Clock, job: Job) -> None:
        self._scale, self._minutes = scale, clock.unit * clock.stretch(job.calendar)
        self._calendar = clock.calendars[clock.number(job.calendar)] if clock.calendars else None

    def work(self, position: float) -> float:
        if self._calendar is None:
            return position
        return self._calendar.worked(self._scale.minute(position)) / self._minutes

    def minute(self, work: float, *, finish: bool) -> float:
        """Since midnight of the start date, which the project must have."""
        assert self._calendar is not None
        return self._calendar.minute(work * self._minutes, finish=finish)

    def position(self, work: float, *, finish: bool = True) -> float:
        return work if self._calendar is None else self._scale.at_minute(self.minute(work, finish=finish))

    def after(self, position: float, work: float) -> float:
        """Where so much more work ends, or so much less."""
        return self.position(self.work(position) + work) if work else position
