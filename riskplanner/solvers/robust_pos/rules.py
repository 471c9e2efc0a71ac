"""The decision rules: how each bounds the later of several times, and its robust makespan.

A time is the longest of some paths, and each path is linear in the durations. So a time has, for every job, a
highest and a lowest slope in that job's duration. Keeping these tells which jobs two branches share, which
the paper's series and parallel parts never do.

- The segregated linear rule takes `level + highest x lateness - lowest x earliness`, summed over jobs, as its time.
- Under the general non-linear rule, `level` bounds the time's mean, and the slopes bound its variance.
- With Clark's formulas, that rule takes any two times as normal and independent. That is an estimate, and no bound.
"""

import math
from typing import NamedTuple

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.simulation.jit.intrinsics import add_in_any_order, later
from riskplanner.solvers.common.activity_lists.decoding import sort_by
from riskplanner.solvers.robust_pos.moments import Moments

LINEAR, NON_LINEAR, CLARK = range(3)


class Forms(NamedTuple):
    """A row for each time. `relief` is what Equation 23 has taken off the variance that the slopes give.

    The last fields are room to work in: `parts` by job, `keys` by row.
    """

    level: Floats
    highest: Floats
    lowest: Floats
    relief: Floats
    parts: Floats
    keys: Floats
    rows: Ints


@leaf
def _combined_variance(moments: Moments, parts: Floats) -> float:
    """From the standard deviation that each job brings. Those of a dependent group add up, as in the worst case."""
    total = 0.0
    for job in range(len(parts)):
        total = add_in_any_order(total, parts[job] * parts[job])
    for group in range(len(moments.first_member) - 1):
        together = 0.0
        for entry in range(moments.first_member[group], moments.first_member[group + 1]):
            total += 2 * together * parts[moments.members[entry]]
            together += parts[moments.members[entry]]
    return total


@leaf
def _variance(moments: Moments, forms: Forms, row: int) -> float:
    """Equation 11 and Proposition 2, with every job counted once. It is Efron and Stein's inequality."""
    for job in range(len(forms.parts)):
        forms.parts[job] = later(forms.highest[row, job], -forms.lowest[row, job]) * moments.sd[job]
    return float(max(_combined_variance(moments, forms.parts) - forms.relief[row], 0.0))


@inlined
def _mean_of_later(moments: Moments, forms: Forms, one: int, other: int) -> float:
    """Proposition 1, from the variance of the difference: jobs that are on every path to both times cancel."""
    highest, lowest = forms.highest, forms.lowest
    for job in range(len(forms.parts)):
        slope = later(highest[one, job] - lowest[other, job], highest[other, job] - lowest[one, job])
        forms.parts[job] = slope * moments.sd[job]
    apart = abs(forms.level[one] - forms.level[other])
    distance = math.sqrt(_combined_variance(moments, forms.parts) + apart * apart)
    return float(max(forms.level[one], forms.level[other]) + (distance - apart) / 2)


@inlined
def _later_of_normals(moments: Moments, forms: Forms, one: int, other: int) -> tuple[float, float]:
    """Equation 13 with Clark's mean of the greater perturbation, and Equation 23 for its variance."""
    first, second = _variance(moments, forms, one), _variance(moments, forms, other)
    mean = max(forms.level[one], forms.level[other]) + math.sqrt((first + second) / (2 * math.pi))
    return mean, (1 - 1 / math.pi) * (first + second) - 2 / math.pi * math.sqrt(first * second)


@inlined
def _merge(moments: Moments, forms: Forms, one: int, other: int, kind: int) -> None:
    """Make row `one` the later of the two."""
    variance = 0.0
    if kind == CLARK:
        forms.level[one], variance = _later_of_normals(moments, forms, one, other)
    elif kind == NON_LINEAR:
        forms.level[one] = _mean_of_later(moments, forms, one, other)
    else:  # Equation 5
        forms.level[one] = max(forms.level[one], forms.level[other])
    for job in range(len(forms.parts)):
        forms.highest[one, job] = later(forms.highest[one, job], forms.highest[other, job])
        forms.lowest[one, job] = -later(-forms.lowest[one, job], -forms.lowest[other, job])
    if kind == CLARK:
        forms.relief[one] = 0.0
        forms.relief[one] = _variance(moments, forms, one) - variance


@leaf
def latest_of(moments: Moments, forms: Forms, count: int, kind: int) -> int:
    """Merge the first `count` of `forms.rows` in couples, round by round, and return the row that is left."""
    rows = forms.rows
    while count > 1:
        if kind != LINEAR and count > 2:  # Proposition 3: couple the nearest in variance
            for place in range(count):
                forms.keys[rows[place]] = -_variance(moments, forms, rows[place])
            sort_by(forms.keys, rows, count)
        for couple in range(count // 2):
            _merge(moments, forms, rows[2 * couple], rows[2 * couple + 1], kind)
            rows[couple] = rows[2 * couple]
        if count % 2:
            rows[count // 2] = rows[count - 1]
        count = (count + 1) // 2
    return int(rows[0])


@leaf
def fitness(moments: Moments, forms: Forms, row: int, kind: int, risk: float) -> float:
    """Definitions 1 and 2: by the one-sided Chebyshev inequality, the time exceeds this with at most that `risk`."""
    mean = forms.level[row]
    if kind != LINEAR:
        variance = _variance(moments, forms, row)
    else:
        for job in range(len(forms.parts)):
            high, low, lateness = forms.highest[row, job], forms.lowest[row, job], moments.lateness[job]
            mean += (high - low) * lateness
            if moments.segregated[job]:  # a job is never both late and early, which gives their covariance
                own = high * high * moments.late_variance[job] + low * low * moments.early_variance[job]
                forms.parts[job] = math.sqrt(max(own + 2 * high * low * lateness * lateness, 0.0))
            else:
                forms.parts[job] = max(high, -low) * moments.sd[job]
        variance = _combined_variance(moments, forms.parts)
    return float(mean + math.sqrt((1 - risk) / risk * variance))
