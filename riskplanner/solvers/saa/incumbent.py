"""The best plan on a sample so far."""

import math
from collections.abc import Callable
from functools import cache
from statistics import NormalDist

import numpy as np

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats, rank
from riskplanner.solvers.saa.bounds import Cutoff

#: A time must be shorter by this share to count as better.
_GAIN = 1e-10


class Incumbent:
    """Plans are ranked by the objective, then by the mean. A plan is built only when it is asked for."""

    def __init__(self, objective: Objective, deadline: float | None, ideal: Floats) -> None:
        """No plan finishes before `ideal` in any scenario."""
        self._objective, self._deadline = objective, deadline
        self.bound = objective.value(ideal, deadline)
        self._least_mean = float(ideal.mean())
        self._rank = (math.inf, math.inf)
        self.makespans = ideal
        self.plan: Callable[[], PartialOrder] = lambda: PartialOrder(arcs=())

    def offer(self, makespans: Floats, build: Callable[[], PartialOrder]) -> bool:
        """Whether the plan was better."""
        offered = (self._objective.loss(makespans, self._deadline), float(makespans.mean()))
        if offered >= self._rank:
            return False
        self._rank, self.makespans, self.plan = offered, makespans, cache(build)
        return True

    @property
    def value(self) -> float:
        return self._objective.sign * self._rank[0]

    @property
    def proved(self) -> bool:
        return math.isclose(self.value, self.bound, rel_tol=_GAIN)

    @property
    def settled(self) -> bool:
        """Proved, and no longer worth improving. Meeting the deadline in all scenarios or none says too little."""
        open_ended = self._objective.kind == "on-time" and self.value in (0, 1)
        return self.proved and (not open_ended or math.isclose(self._rank[1], self._least_mean, rel_tol=_GAIN))

    @property
    def cutoff(self) -> Cutoff:
        objective, count = self._objective, len(self.makespans)
        if objective.kind == "on-time" and self._deadline is not None:
            return Cutoff(self._deadline * (1 + TIME_TOLERANCE), round(self.value * count) + 1)
        scenarios = rank(count, objective.percent) + 1 if objective.kind == "percentile" else 0
        return Cutoff(self.value * (1 - _GAIN), scenarios)

    @property
    def caution(self) -> float:
        """About how many standard deviations above the mean the objective looks."""
        if self._objective.kind == "mean":
            return 0.0
        share = self.value if self._objective.kind == "on-time" else self._objective.percent / 100
        return NormalDist().inv_cdf(float(np.clip(share, 0.1, 0.99)))
