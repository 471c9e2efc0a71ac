"""How many standard deviations are added to each mean to get fixed durations: the paper's q (4.2.1, Table 2)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.lower_bounds import resource_users
from riskplanner.solvers.common.precedence import backward_pass

_RANDOM_PATHS, _MOST_DRAWS = 100_000, 200_000
# How many values of epsilon are tried for the lower bound.
_EPSILONS = 12


class Moments(NamedTuple):
    """Of each job's duration."""

    mean: Floats
    sd: Floats

    def padded(self, q: float | Floats) -> Floats:
        return self.mean + q * self.sd


def longest_path_count(instance: Instance, sd: Floats) -> int:
    """The uncertain jobs that a critical path is assumed to have at most: the paper's M, which is 2n for n x n.

    They are those of the longest chain of links, and those that the busiest resource serves one after the other.
    """
    uncertain = floats(sd > 0)
    in_a_chain = backward_pass(instance, uncertain[instance.links.tail], uncertain).max()
    users = ((amounts[sd[jobs] > 0], capacity) for jobs, amounts, capacity, _ in resource_users(instance))
    in_turn = [len(own) / (capacity // own.mean() or 1) for own, capacity in users if len(own)]
    return int(min(in_a_chain + math.ceil(max(in_turn, default=0)), uncertain.sum()))


def q_values(instance: Instance, sd: Floats, score: float) -> dict[str, float]:
    """`score` is the paper's B: how many of a path's standard deviations above its mean the objective lies."""
    most = longest_path_count(instance, sd)
    if not most:
        return dict.fromkeys(("q0", "q1", "q2", "q3"), 0.0)
    usual = math.ceil(most / 2)
    paths = np.random.default_rng(0).choice(sd[sd > 0] / sd.max(), (min(_RANDOM_PATHS, _MOST_DRAWS // usual), usual))
    unevenness = float(np.mean(np.sqrt((paths**2).mean(axis=1)) / paths.mean(axis=1)))
    low, high = score / math.sqrt(most), score / math.sqrt(usual) * unevenness
    return {"q0": 0.0, "q1": low, "q2": (low + high) / 2, "q3": high}


def bounding_paddings(instance: Instance, sd: Floats, score: float, epsilon: float) -> Iterator[Floats]:
    """Each job's q in paddings that give a lower bound: q1, and then for the ε-uncertain jobs alone (4.2.1).

    Those are the jobs that are left once the steadiest, with at most the share `epsilon` of all standard deviations,
    are taken as fixed. If a path has no more than M of them, B ÷ √M on each adds no more than B of the path's own
    standard deviations.
    """
    most = longest_path_count(instance, sd)
    yield np.full(len(sd), score / math.sqrt(most) if most else 0.0)
    levels, jobs = np.unique(sd, return_counts=True)
    above = len(sd) - np.cumsum(jobs)
    cuts = np.flatnonzero((np.cumsum(levels * jobs) <= epsilon * sd.sum()) & (above > 0) & (above < most))
    for cut in cuts[:: -(len(cuts) // _EPSILONS + 1)].tolist():
        yield (sd > levels[cut]) * score / math.sqrt(above[cut])
