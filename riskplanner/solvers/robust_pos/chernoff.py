"""A guaranteed finish from the whole distributions: Chernoff's bound, summed over the paths of a partial order.

The makespan is the longest path, so for any θ > 0 it exceeds a time T with a chance of at most
exp(-θT) x the sum over all paths of E[exp(θ x length)]. A path meets each job once, which lets one pass through the
network work out that sum.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.robust_pos.cumulants import Cells, cells_of, has_heavy_tail
from riskplanner.solvers.robust_pos.terms import TermNetwork

#: The share of the risk that is set aside for lognormal draws beyond their cut.
_FOR_HEAVY_TAILS = 0.1
#: Where θ is looked for, in multiples of 1 ÷ the sum of all ranges. Any θ gives a bound; the best, the tightest.
_LEAST_THETA, _MOST_THETA = 1e-2, 1e8


class _Wait(NamedTuple):
    """A row of `Terms`."""

    tail: int
    share: float
    lag: float
    own: float


class _Part(NamedTuple):
    """A job's duration is the sum of its parts. By Hölder's inequality, a `power` above 1 makes up for dependence."""

    cells: Cells
    scale: float
    power: float


#: Each job with what it waits for, after all those jobs. Last comes the project's finish.
_Waits = Sequence[tuple[int, Sequence[_Wait]]]


def has_factors(instance: Instance) -> bool:
    """Whether a risk multiplies durations. A path's length is then no sum of parts, and there is no bound."""
    risks = instance.source(0, Stream.SEARCH).risks
    return bool(np.diff(risks.first)[risks.multiplies].any())


def chernoff_bound(instance: Instance, order: Ints, network: TermNetwork, risk: float) -> float:
    """A finish that is missed with at most that `risk`, or infinity if the risk is too small to tell.

    It is for one calendar, and neither weather, disruptions nor risks that multiply.
    """
    terms = list(
        map(_Wait._make, zip(*(column[: network.first[-1]].tolist() for column in network.terms), strict=True))
    )
    spans = pairwise(network.first.tolist())
    waits = [
        (job, terms[first:end]) for job, (first, end) in zip([*order.tolist(), len(order) + 1], spans, strict=True)
    ]
    parts, cut_off = _parts(instance, waits, risk)
    if cut_off >= risk:
        return math.inf
    spread = sum(float(part.cells.high.max() - part.cells.low.min()) for own in parts for part in own) or 1.0

    def bound(log_theta: float) -> float:
        theta = math.exp(log_theta) / spread
        return (_log_sum_over_paths(waits, parts, theta) - math.log(risk - cut_off)) / theta

    reach = (math.log(_LEAST_THETA), math.log(_MOST_THETA))
    return float(minimize_scalar(bound, bounds=reach, method="bounded", options={"xatol": 0.03}).fun)


def _log_sum_over_paths(waits: _Waits, parts: Sequence[Sequence[_Part]], theta: float) -> float:
    """A path that enters a job at its finish, by an FF or SF link, has the job's duration once less."""
    origin = len(parts)
    entering = {origin: {0.0: 0.0}}

    @cache
    def leaving(job: int, share: float) -> float:
        own_parts = parts[job] if job < origin else ()
        return _log_sum(
            [
                paths
                + sum(
                    cells.cumulant(power * scale * theta * (share - own)) / power for cells, scale, power in own_parts
                )
                for own, paths in entering[job].items()
            ]
        )

    for job, terms in waits:
        by_end: dict[float, list[float]] = {}
        for tail, share, lag, own in terms:
            by_end.setdefault(own, []).append(leaving(tail, share) + theta * lag)
        entering[job] = {own: _log_sum(paths) for own, paths in by_end.items()}
    return entering[origin + 1][0.0]


def _log_sum(logarithms: Sequence[float]) -> float:
    top = max(logarithms)
    return top + math.log(sum(math.exp(each - top) for each in logarithms))


def _parts(instance: Instance, waits: _Waits, risk: float) -> tuple[list[list[_Part]], float]:
    """By job, its own duration and the risks that add to it. Also the chance that any draw is cut off.

    A risk that up to m jobs of a path share has the power m. For a Gaussian copula it is enough that the powers, as
    a diagonal matrix, exceed the correlation matrix of the path's jobs, which 1 + (m - 1) x |rho| does.
    """
    project, source = instance.project, instance.source(0, Stream.SEARCH)
    durations, risks = [job.duration for job in project.jobs], source.risks
    effects = [each.effect for each in sorted(project.active_risks(), key=lambda each: each.factor is None)]
    heavy_tail = _FOR_HEAVY_TAILS * risk / max(sum(map(has_heavy_tail, durations + effects)), 1)
    own = list(cells_of(source.laws, durations, heavy_tail))
    added = list(map(Cells.struck_with, cells_of(risks.effects, effects, heavy_tail), risks.probability.tolist()))

    powers = np.ones(instance.size)
    groups = [sorted({instance.positions[job] for job in each.jobs}) for each in project.correlations]
    for correlation, jobs, most in zip(project.correlations, groups, _most_on_a_path(waits, groups), strict=True):
        powers[jobs] += (most - 1) * abs(correlation.rho)
    parts = [[_Part(cells, 1.0, power)] for cells, power in zip(own, powers.tolist(), strict=True)]
    spans = [slice(*ends) for ends in pairwise(risks.first.tolist())]
    struck = [risks.jobs[span].tolist() for span in spans]
    for cells, span, jobs, most in zip(added, spans, struck, _most_on_a_path(waits, struck), strict=True):
        for job, stretch in zip(jobs, risks.stretch[span].tolist(), strict=True):
            parts[job].append(_Part(cells, stretch, most))
    return parts, sum(cells.cut_off for cells in own + added)


def _most_on_a_path(waits: _Waits, groups: Sequence[Sequence[int]]) -> list[int]:
    """For each group, how many of its jobs one path can meet."""
    counts = np.zeros((len(waits) + 1, len(groups)), np.int32)
    for number, jobs in enumerate(groups):
        counts[jobs, number] = 1
    for job, terms in waits if groups else ():
        counts[job] += counts[[term.tail for term in terms]].max(axis=0)
    return list(map(int, counts[-1]))
