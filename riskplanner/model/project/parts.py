"""The parts of a project. Each checks its own values."""

from typing import Literal

import msgspec

from riskplanner.model.project.record import Record
from riskplanner.model.time.dates import Moment
from riskplanner.model.uncertainty.distributions import Duration, check_duration
from riskplanner.model.uncertainty.hazards import Disruption
from riskplanner.model.validation.errors import InputError, check_number, check_probability

LinkType = Literal["FS", "SS", "FF", "SF"]
ConstraintType = Literal[
    "start-no-earlier", "finish-no-earlier", "start-no-later", "finish-no-later", "must-start", "must-finish"
]


def _check_id(text: str) -> None:
    if not text.strip():
        raise InputError("the id is empty")


class Resource(Record, frozen=True, kw_only=True):
    """Something renewable that jobs hold from start to finish: a crew, a crane, a machine."""

    id: str
    name: str = ""
    capacity: float = 1

    def __post_init__(self) -> None:
        _check_id(self.id)
        check_number("capacity", self.capacity)

    @property
    def label(self) -> str:
        return self.name or self.id


class Constraint(Record, frozen=True, kw_only=True):
    """A date can hold a job back, but never pulls it forward: that would hide the very delays that are sought.

    A `locked` one is a start that plans must also make room for.
    """

    type: ConstraintType
    date: Moment
    locked: bool = False

    def __post_init__(self) -> None:
        if self.locked and self.type != "must-start":
            raise InputError(f"only a must-start constraint can be locked, not {self.type}")

    @property
    def on_finish(self) -> bool:
        return "finish" in self.type

    @property
    def holds_back(self) -> bool:
        return not self.type.endswith("later")

    @property
    def is_hard(self) -> bool:
        return not self.type.endswith("earlier")


class Baseline(Record, frozen=True, kw_only=True):
    """The dates that were agreed for a job."""

    start: Moment
    finish: Moment

    def __post_init__(self) -> None:
        if self.finish < self.start:
            raise InputError(f"it cannot finish before its start ({self.start:%Y-%m-%d %H:%M})")
        if self.start.year < 1900 or self.finish.year > 9000:
            raise InputError("its dates must be in the years 1900 to 9000")


class Summary(Record, frozen=True, kw_only=True):
    """A heading of the outline. It spans its jobs, and stands where the first of them does."""

    id: str
    name: str = ""
    parent: str | None = None

    def __post_init__(self) -> None:
        _check_id(self.id)

    @property
    def label(self) -> str:
        return self.name or f"Summary {self.id}"


class Job(Record, frozen=True, kw_only=True):
    """`duration` is the whole job's. Of one that has started, the share `done` is behind it.

    Its remaining work goes on at `resume`, else at the status date, else straight after the part done.
    `milestone` says whether a job of no duration is dated like a start (08:00) or like a finish (17:00).
    `codes` are its activity codes by their names, such as an area or a trade. No result depends on them,
    nor on its `baseline`.
    """

    id: str
    name: str = ""
    parent: str | None = None
    duration: Duration
    demands: dict[str, float] = msgspec.field(default_factory=dict)
    calendar: str | None = None
    milestone: Literal["start", "finish"] = "finish"
    constraints: tuple[Constraint, ...] = ()
    actual_start: Moment | None = None
    actual_finish: Moment | None = None
    done: float = 0
    resume: Moment | None = None
    weather: str | None = None
    delay_cost: float = 1
    disruption: Disruption | None = None
    codes: dict[str, str] = msgspec.field(default_factory=dict)
    baseline: Baseline | None = None

    def __post_init__(self) -> None:
        _check_id(self.id)
        check_duration("duration", self.duration)
        check_number("delay_cost", self.delay_cost)
        check_probability("done", self.done)
        for resource, amount in self.demands.items():
            check_number(f"the demand for '{resource}'", amount)
        if self.actual_start is None:
            if self.actual_finish or self.done or self.resume:
                raise InputError("a job with progress needs an actual start")
        elif min(self.actual_finish or self.actual_start, self.resume or self.actual_start) < self.actual_start:
            raise InputError(
                f"the job cannot finish or resume before its actual start ({self.actual_start:%Y-%m-%d %H:%M})"
            )

    @property
    def label(self) -> str:
        return self.name or f"Job {self.id}"

    @property
    def remaining(self) -> float:
        """The share of its duration that is still to come."""
        return 0 if self.actual_finish else 1 - self.done

    @property
    def takes_time(self) -> bool:
        """False for a milestone and for a finished job, which need no resources whatever they ask for."""
        return (self.duration != 0 or self.disruption is not None) and self.remaining > 0


class Link(Record, frozen=True, kw_only=True):
    """From one end of a job or summary to one end of another: at least `lag` apart, and at most `max_lag`.

    A link whose `lag` is None has a maximum only. It puts its jobs in no order and closes no loop.
    Lags are working time, or by `lag_unit` elapsed time or percent of the predecessor's duration in that scenario.
    A `locked` link is an order that the planner has fixed, and can lift again. It works like any other.
    """

    predecessor: str = msgspec.field(name="from")
    successor: str = msgspec.field(name="to")
    type: LinkType = "FS"
    lag: float | None = 0
    max_lag: float | None = None
    lag_unit: Literal["working", "elapsed", "percent"] = "working"
    locked: bool = False

    def __post_init__(self) -> None:
        if self.lag is not None:
            check_number("lag", self.lag, negative=True)
        if self.max_lag is not None:
            check_number("max_lag", self.max_lag, negative=True)
            if self.lag is not None and self.lag > self.max_lag:
                raise InputError(f"lag ({self.lag:g}) is above max_lag ({self.max_lag:g})")
        elif self.lag is None:
            raise InputError("a link with no lag needs a max_lag")
