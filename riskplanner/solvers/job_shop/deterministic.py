"""The associated problem with fixed durations (section 4.2), in the form that both searches read.

It looks the same from either end. Seen from the `FRONT`, a job's margin is its head, the least time before its
start; seen from the `BACK` it is its tail, the least time after its finish.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.precedence import finish_lags, release_dates

FRONT, BACK = 0, 1


class DeterministicProblem(NamedTuple):
    """`gap` is the least time from the finish of each link's tail to the start of its head, and may be negative.

    Makespans that differ at all do so by `grain`, and rounding errors are far below `slack`.
    """

    duration: Floats
    release: Floats
    gap: Floats
    grain: float
    slack: float

    def at_most(self, makespan: float) -> float:
        """A limit that lets this makespan through."""
        return makespan + self.slack

    def below(self, makespan: float) -> float:
        """A limit that lets only shorter makespans through."""
        return makespan - self.grain + self.slack


def deterministic_problem(instance: Instance, duration: Floats) -> DeterministicProblem:
    gap, release = finish_lags(instance.links, duration), np.maximum(release_dates(instance, duration), 0)
    horizon = float(duration.sum() + release.max() + gap.max(initial=0)) or 1.0
    slack, times = 1e-11 * horizon, np.concatenate((duration, release, gap))
    whole = (
        unit
        for unit in (1, 0.5, 0.25, 0.1, 0.01)
        if unit > 4 * slack and np.abs(times - unit * np.round(times / unit)).sum() < slack / 4
    )
    return DeterministicProblem(duration, release, gap, float(next(whole, 4 * slack)), slack)
