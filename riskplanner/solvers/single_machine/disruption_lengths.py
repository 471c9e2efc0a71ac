"""Any distribution as a few disruption lengths, and the step that such lengths have in common."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.model.uncertainty.distributions import Discrete, Duration, kind_of, planned
from riskplanner.simulation.instance.arrays import floats
from riskplanner.simulation.sampling.scenarios import quantiles
from riskplanner.solvers.single_machine.machine import Disruptions

#: Quantiles that the mean of one slice of a distribution is taken from.
POINTS = 64
#: A step finer than this share of the spare time is of no use.
MOST_STEPS = 100_000

#: Values, and their probabilities.
Lengths = tuple[Floats, Floats]


def is_continuous(length: Duration) -> bool:
    return kind_of(length) not in ("fixed", "discrete")


def as_lengths(distributions: Sequence[Duration], samples: int) -> list[Lengths]:
    """A continuous distribution is cut into `samples` slices, and each is replaced by its mean.

    By Jensen's inequality that overstates no delay. Slices narrow towards the long end, where buffers are decided.
    """
    continuous = list(dict.fromkeys(filter(is_continuous, distributions)))
    edges = np.linspace(0, 1, samples * POINTS + 1) ** 2
    widths = np.diff(edges).reshape(samples, POINTS)
    values = quantiles(continuous, 1 - (edges[1:] + edges[:-1]) / 2).reshape(-1, samples, POINTS)
    means = dict(zip(continuous, (values * widths).sum(axis=2) / widths.sum(axis=1), strict=True))

    def lengths(each: Duration) -> Lengths:
        if isinstance(each, Discrete):
            return floats(each.values), floats(each.probabilities) / sum(each.probabilities)
        return (means[each], widths.sum(axis=1)) if is_continuous(each) else (floats([planned(each)]), np.ones(1))

    return list(map(lengths, distributions))


def as_disruptions(lengths: Sequence[Lengths], chances: Floats, spare: float) -> Disruptions:
    """Lengths from `spare` up become one: the reduction that 3.4.4 describes, but with no change of step."""
    rows, beyond = [], np.zeros(len(lengths))
    for job, (values, probabilities) in enumerate(lengths):
        weights = chances[job] * probabilities
        beyond[job] = weights @ np.maximum(values - spare, 0)
        matters = (values > 0) & (weights > 0)
        distinct, which = np.unique(np.minimum(values[matters], spare), return_inverse=True)
        rows.append((distinct[::-1], np.bincount(which, weights[matters])[::-1]))
    length, chance = (np.zeros((len(rows), 1 + max(len(values) for values, _ in rows))) for _ in range(2))
    for job, (values, weights) in enumerate(rows):
        length[job, : len(values)], chance[job, : len(values)] = values, weights
    return Disruptions(length, chance, beyond)


def common_step(spare: float, times: Iterable[float]) -> float:
    """The largest of which `spare` and all the times are multiples, or 0. With no spare time, any step will do."""
    if spare == 0:
        return 1.0
    steps = 1
    for time in times:
        share = time % spare / spare
        fraction = Fraction(share).limit_denominator(MOST_STEPS)
        steps = math.lcm(steps, fraction.denominator)
        if steps > MOST_STEPS or abs(fraction - share) > 1e-12:
            return 0.0
    return spare / steps
