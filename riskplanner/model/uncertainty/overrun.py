"""What a project as a whole runs over, for reasons that no job's range holds.

A number or a distribution is a factor on all the time that is left. `typical` and a `History` are reference classes:
they say how whole projects went, ranges and risks included, so their factor is only what a forecast lacks of that.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from riskplanner.model.project.record import Record
from riskplanner.model.results.statistics import Floats
from riskplanner.model.uncertainty.distributions import Distribution, planned
from riskplanner.model.validation.errors import InputError

FEWEST_PROJECTS = 3
# Beyond these, a share or a percentage was given in place of a factor, or two columns have different units.
_LEAST_FACTOR, _MOST_FACTOR = 0.2, 10
# No record of projects says anything of rarer outcomes.
_RAREST = 0.001


class History(Record, frozen=True, tag_field="kind", tag="history"):
    """The planner's own past projects, each as its actual duration over its planned one."""

    ratios: tuple[float, ...]

    def __post_init__(self) -> None:
        for ratio in self.ratios:
            check_ratio(ratio)
        if len(self.ratios) < FEWEST_PROJECTS:
            raise InputError(f"at least {FEWEST_PROJECTS} finished projects are needed, not {len(self.ratios)}")


Overrun = Literal["typical"] | History | float | Distribution


def check_ratio(ratio: float) -> None:
    if not _LEAST_FACTOR / 2 <= ratio <= 2 * _MOST_FACTOR:
        raise InputError(f"no project takes {ratio:.3g} times its plan")


def check_overrun(overrun: Overrun | None) -> None:
    if isinstance(overrun, str):
        if overrun != "typical":
            raise InputError(f"the overrun '{overrun}' is not typical, a factor or a distribution")
    elif not (overrun is None or isinstance(overrun, History) or _LEAST_FACTOR <= planned(overrun) <= _MOST_FACTOR):
        raise InputError(
            f"the overrun ({planned(overrun):g}) is a factor, such as 1.1 for a tenth longer, "
            f"and must be from {_LEAST_FACTOR:g} to {_MOST_FACTOR:g}"
        )


def _rarity(chances: Floats) -> Floats:
    """The scale on which the logarithm of a Pareto distribution is a straight line."""
    return -np.log(np.maximum(1 - chances, _RAREST))


class ReferenceClass(NamedTuple):
    """How long projects took: the `shares` of them that stayed within these `ratios` to their plans.

    None is quicker than the first ratio. Beyond the last there is a Pareto tail, whose index is 1 / `tail`.
    """

    shares: tuple[float, ...]
    ratios: tuple[float, ...]
    tail: float

    def logs(self, chances: Floats) -> Floats:
        """The logarithms of the ratios that are met with these chances."""
        wanted, known = _rarity(chances), _rarity(np.array(self.shares))
        return np.asarray(np.interp(wanted, known, np.log(self.ratios)) + self.tail * np.maximum(wanted - known[-1], 0))

    def ratio(self, percent: float) -> float:
        return math.exp(self.logs(np.array([percent / 100]))[0])


#: Fitted by benchmarks/odds.py to so many projects of Ghent University's database (Batselier and Vanhoucke, 2015).
TYPICAL, TYPICAL_PROJECTS = ReferenceClass(shares=(0.19,), ratios=(1,), tail=0.19), 133


def reference_class(overrun: Overrun | None) -> ReferenceClass | None:
    """A further project is as likely to take any rank among n past ones, so it beats the k-th with chance k / (n + 1).

    That holds however few they are. Only beyond the worst of them is there nothing to go by but the typical tail.
    """
    if not isinstance(overrun, History):
        return TYPICAL if overrun == "typical" else None
    count = len(overrun.ratios)
    shares = tuple(rank / (count + 1) for rank in range(1, count + 1))
    return TYPICAL._replace(shares=shares, ratios=tuple(sorted(overrun.ratios)))


class TopUp(NamedTuple):
    """The factor that takes a forecast to a reference class: its median's logarithm, and its share of the spread."""

    reference: ReferenceClass
    shift: float
    spread: float

    def factors(self, chances: Floats) -> Floats:
        """Below 1 only if a project of the class was that much quicker than planned."""
        logs = self.reference.logs(chances) - math.log(self.reference.ratio(50))
        return np.asarray(np.maximum(np.exp(self.shift + self.spread * logs), min(self.reference.ratios[0], 1)))


def top_up(reference: ReferenceClass, ratios: Floats) -> TopUp:
    """For a forecast whose scenarios take these `ratios` to the planned time that is left.

    Spreads, from P50 to P90 in logarithms, add like variances. The shift then brings P80 to that of the class. It
    takes back none of the forecast's own delay, unless the class says that projects are early.
    """
    own = np.log(np.maximum(ratios, 1e-9))
    median, sure, surer = reference.logs(np.array([0.5, 0.8, 0.9])).tolist()
    has, needs = float(np.ptp(np.quantile(own, [0.5, 0.9]))), surer - median
    spread = math.sqrt(max(1 - (has / max(needs, 1e-6)) ** 2, 0))
    if not spread and np.quantile(own, 0.8) >= sure:
        return TopUp(reference, 0, 0)
    added = spread * (reference.logs((np.arange(500) + 0.5) / 500) - median)
    reached = np.quantile(np.quantile(own, (np.arange(200) + 0.5) / 200)[:, None] + added, 0.8)
    return TopUp(reference, max(sure - float(reached), min(median, 0)), spread)


class Factors(NamedTuple):
    """An overrun as it is applied: what comes after `now`, in working time, takes `values` times as long."""

    now: float
    values: Floats

    def stretched(self, times: Floats) -> Floats:
        """Each time by the factor of its scenario, which is its place along the last axis."""
        return times + np.maximum(times - self.now, 0) * (self.values[: times.shape[-1]] - 1)

    def crossed(self, times: Floats) -> Floats:
        """Evenly ranked times, each by every factor. Unlike draws, that adds no noise to a comparison of plans."""
        if len(times) > (count := len(self.values)):
            times = np.sort(times)[((np.arange(count) + 0.5) * len(times) / count).astype(int)]
        return self.stretched(np.repeat(times[:, None], count, axis=1)).ravel()
