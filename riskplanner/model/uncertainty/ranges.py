"""Rules that turn fixed durations into distributions, as in `pert:0.8,1.5`."""

import math
from collections.abc import Callable, Container

from msgspec.structs import replace

from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.range_classes import RangeClass, class_of
from riskplanner.model.validation.errors import InputError, check_number, located

Rule = Callable[[float], laws.Distribution]


def _scaled(duration: float, factor: float) -> float:
    """Without the rounding error that would show 3 x 0.8 as 2.4000000000000004."""
    return float(f"{duration * factor:.12g}")


def three_point(kind: type[laws.Pert | laws.Triangular], low: float, high: float) -> Rule:
    """The duration becomes the mode, between `low` and `high` times itself."""
    if not low <= 1 <= high:
        raise InputError(f"the low factor ({low:g}) must be at most 1, and the high factor ({high:g}) at least 1")
    return lambda d: kind(min(_scaled(d, low), d), d, max(_scaled(d, high), d))


def _low_variance_beta(d: float) -> laws.Beta:
    if d <= 2 / 3:
        raise InputError(f"b1 needs durations above 2/3, not {d:g}")
    return laws.Beta(d / 2, 2 * d, d / 2 - 1 / 3, d - 2 / 3)


# By name: an example, which shows how many numbers follow the colon, and the rule for those numbers.
_RULES: dict[str, tuple[str, Callable[..., Rule]]] = {
    "pert": ("pert:0.8,1.5", lambda low, high: three_point(laws.Pert, low, high)),
    "triangular": ("triangular:0.8,1.5", lambda low, high: three_point(laws.Triangular, low, high)),
    "normal": ("normal:0.3", lambda share: lambda d: laws.Normal(d, _scaled(d, share))),
    "gamma": ("gamma:3", lambda variance: lambda d: laws.Gamma(d, math.sqrt(variance))),
    "u1": ("u1", lambda: lambda d: laws.Uniform(d - math.sqrt(d), d + math.sqrt(d))),
    "u2": ("u2", lambda: lambda d: laws.Uniform(0, 2 * d)),
    "exp": ("exp", lambda: laws.Exponential),
    "b1": ("b1", lambda: _low_variance_beta),
    "b2": ("b2", lambda: lambda d: laws.Beta(d / 2, 2 * d, 1 / 6, 1 / 3)),
}
EXAMPLES = " ".join(example for example, _ in _RULES.values())


def parse_rule(text: str) -> Rule:
    name, _, rest = text.strip().lower().partition(":")
    with located(f"uncertainty '{text}'"):
        if name not in _RULES:
            raise InputError(f"it is not one of {EXAMPLES}")
        example, make = _RULES[name]
        try:
            numbers = [float(part) for part in rest.split(",")] if rest else []
        except ValueError:
            numbers = None
        if numbers is None or len(numbers) != example.count(":") + example.count(","):
            raise InputError(f"write it like {example}")
        for number in numbers:
            check_number("a number", number)
        return make(*numbers)


def with_range(job: Job, rule: Rule) -> Job:
    """The job with a distribution around its planned duration. A milestone or a finished job stays as it is."""
    duration = laws.planned(job.duration)
    with located(f"job '{job.id}'"):
        return replace(job, duration=rule(duration)) if duration > 0 and job.takes_time else job


def with_uncertainty(project: Project, rule: Rule) -> Project:
    """Apply the rule to every job whose duration is fixed."""
    jobs = (with_range(job, rule) if laws.kind_of(job.duration) == "fixed" else job for job in project.jobs)
    return replace(project, jobs=tuple(jobs))


def rule_of(named: RangeClass) -> Rule:
    return three_point(laws.Pert if named.kind == "pert" else laws.Triangular, named.low, named.high)


def with_class(project: Project, named: RangeClass, ids: Container[str]) -> Project:
    """These jobs get its range. It takes the place of a class of its name, whose jobs then get it too."""
    classes, rule = project.range_classes, rule_of(named)
    old = next((each for each in classes if each.name.casefold() == named.name.casefold()), None)

    def takes_it(job: Job) -> bool:
        return job.id in ids or (old not in (None, named) and class_of(job.duration, classes) is old)

    return replace(
        project,
        jobs=tuple(with_range(job, rule) if takes_it(job) else job for job in project.jobs),
        range_classes=tuple(named if each is old else each for each in classes) if old else (*classes, named),
    )


def points_of(duration: laws.Duration) -> tuple[float | None, float | None, float | None] | None:
    """The best, likely and worst case, of which it may lack some. None for a kind that is not given by them."""
    if isinstance(duration, float | int):
        return None, duration, None
    if isinstance(duration, laws.Uniform):
        return duration.low, None, duration.high
    return (duration.low, duration.mode, duration.high) if isinstance(duration, laws.Pert | laws.Triangular) else None


def with_point(duration: laws.Duration, place: int, value: float | None) -> laws.Duration:
    """With another best (0), likely (1) or worst (2) case, or without it.

    It pushes the later ones up with it, so that any three can be typed in that order over any others.
    """
    if (known := points_of(duration)) is None:
        raise InputError(f"a duration that is {laws.kind_of(duration)} has no best and worst case to change")
    low, mode, high = (
        value if number == place else point if None in (point, value) or number < place else max(point or 0, value or 0)
        for number, point in enumerate(known)
    )
    if mode is None and low is not None and high is not None:
        return laws.Uniform(low, high)
    mode = laws.planned(duration) if mode is None else mode
    ends = [mode if end is None else end for end in (low, high)]
    if (low, high) == (None, None) or (value is None and ends == [mode, mode]):
        return mode
    return (laws.Triangular if isinstance(duration, laws.Triangular) else laws.Pert)(ends[0], mode, ends[1])
