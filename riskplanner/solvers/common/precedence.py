"""Links of any type as gaps from one start to another."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import FROM_START, RELATIVE, TO_FINISH, ArcList, Ints


class Gaps(NamedTuple):
    """Each is `lag`, plus shares of the two jobs' durations."""

    tail: Ints
    head: Ints
    lag: Floats
    of_tail: Floats
    of_head: Floats


def gaps_of(arcs: ArcList) -> Gaps:
    relative = (arcs.ends & RELATIVE) > 0
    of_tail = ((arcs.ends & FROM_START) == 0) + arcs.lag * relative
    return Gaps(arcs.tail, arcs.head, arcs.lag * ~relative, of_tail, np.where(arcs.ends & TO_FINISH, -1.0, 0.0))


def sizes(gaps: Gaps, durations: Floats) -> Floats:
    """For durations by job, or for several rows of them."""
    return gaps.lag + gaps.of_tail * durations[..., gaps.tail] + gaps.of_head * durations[..., gaps.head]


def start_lags(arcs: ArcList, durations: Floats) -> Floats:
    return sizes(gaps_of(arcs), durations)
