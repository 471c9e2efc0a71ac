"""Named ranges, such as `routine`. A job is of a class for as long as it has that class's range."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal

from riskplanner.model.project.record import Record
from riskplanner.model.uncertainty.distributions import Duration, Pert, Triangular, kind_of
from riskplanner.model.validation.errors import InputError, check_number

# A range that was scaled with its duration is rounded to three digits.
_ROUNDING = 0.0051


class RangeClass(Record, frozen=True, kw_only=True):
    """The best case is `low` times the planned duration, and the worst `high` times."""

    name: str
    low: float
    high: float
    kind: Literal["pert", "triangular"] = "pert"

    def __post_init__(self) -> None:
        check_number("low", self.low)
        check_number("high", self.high)
        if not self.name.strip():
            raise InputError("the name is empty")
        if not self.low <= 1 <= self.high:
            raise InputError(f"low ({self.low:g}) must be at most 1, and high ({self.high:g}) at least 1")

    def distance(self, duration: Duration) -> float:
        """How far its ends are from this class's, as a share of them."""
        if not isinstance(duration, Pert | Triangular) or kind_of(duration) != self.kind or not duration.mode:
            return math.inf
        ends = ((duration.low, self.low), (duration.high, self.high))
        return max(abs(end / duration.mode - factor) / (factor or 1) for end, factor in ends)


#: For a project that has none of its own yet.
SUGGESTED = (
    RangeClass(name="routine", low=0.9, high=1.2),
    RangeClass(name="some unknowns", low=0.8, high=1.5),
    RangeClass(name="new to us", low=0.8, high=2),
)


def class_of(duration: Duration, classes: Iterable[RangeClass]) -> RangeClass | None:
    near = (each for each in classes if each.distance(duration) <= _ROUNDING)
    return min(near, key=lambda each: each.distance(duration), default=None)


def check_classes(classes: Sequence[RangeClass]) -> None:
    names, ranges = set[str](), dict[tuple[float, float, str], str]()
    for each in classes:
        if each.name.casefold() in names:
            raise InputError(f"two classes of range have the name '{each.name}'")
        names.add(each.name.casefold())
        if (first := ranges.setdefault((each.low, each.high, each.kind), each.name)) != each.name:
            raise InputError(f"the classes '{first}' and '{each.name}' have the same range")
