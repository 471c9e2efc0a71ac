"""A project and its sample as the searches see them.

Times are whole ticks in 32 bits. So equal makespans are exactly equal, and eight or more scenarios fit one
instruction. A link of any type runs from a finish to a start, with a lag for each scenario.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import ArcList, Flags, Ints, first_of, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.antichains import demand_table
from riskplanner.solvers.common.precedence import finish_lags, finished_before, forbids_overlap, release_dates

Ticks = NDArray[np.int32]

#: Later than any schedule ends, even with a second one added to it.
NEVER = 2**30


class SampledNetwork(NamedTuple):
    """Links lead to higher numbers, and are packed by the job they lead to. Matrices have a column per scenario.

    With resources ignored, a job starts at `release`, the project goes on for at least `after` once the job has
    finished, and it ends at `floor`. A link is `sure` if its jobs cannot overlap whatever the durations.
    Row 0 of `lags` is for links with no lag.
    """

    duration: Ticks
    release: Ticks
    after: Ticks
    floor: Ticks
    first: Ints
    predecessor: Ints
    sure: Flags
    lag_row: Ints
    lags: Ticks


@dataclass(frozen=True)
class SampledProject:
    """`jobs` has the instance's number for each job of the network, and `demand` is scarce resources x jobs.

    `before[i, j]` says that finish-to-start links keep j from starting until i has finished.
    """

    network: SampledNetwork
    jobs: Ints
    before: Flags
    demand: Floats
    capacity: Floats
    ticks_per_unit: float

    @property
    def successor(self) -> Ints:
        """The job that each link leads to."""
        return np.repeat(np.arange(len(self.jobs)), np.diff(self.network.first))

    @property
    def runs_backward(self) -> bool:
        """Whether some link lets a job start before its predecessor starts, and some finish before it finishes."""
        network = self.network
        lags = network.lags[network.lag_row]
        return all((lags + network.duration[end] < 0).any() for end in (network.predecessor, self.successor))


@kernel
def _lengthen(times: Ticks, duration: Ticks, lags: Ticks, links: Ints) -> None:
    """Longest paths. Each row of `links` has a job, a job that follows it, and a row of `lags`.

    Heads and tails from `common/precedence` would be rounded to ticks apart from the durations, and so bound nothing.
    """
    for link in range(len(links)):
        one, other, row = links[link, 0], links[link, 1], links[link, 2]
        for lane in range(times.shape[1]):
            time = np.int32(times[one, lane] + duration[one, lane] + lags[row, lane])
            times[other, lane] = max(times[other, lane], time)


@inlined
def allowed_by_links(network: SampledNetwork, finish: Ticks, job: int, ready: Ticks) -> None:
    """Set `ready` to the start that the job's release and its predecessors' finishes allow."""
    for lane in range(len(ready)):
        ready[lane] = network.release[job, lane]
    for link in range(network.first[job], network.first[job + 1]):
        other, row = network.predecessor[link], network.lag_row[link]
        for lane in range(len(ready)):
            ready[lane] = max(ready[lane], np.int32(finish[other, lane] + network.lags[row, lane]))


@inlined
def last_finish(network: SampledNetwork, finish: Ticks, makespan: Ticks) -> None:
    for lane in range(len(makespan)):
        makespan[lane] = network.floor[lane]
    for job in range(len(network.after)):
        for lane in range(len(makespan)):
            makespan[lane] = max(makespan[lane], np.int32(finish[job, lane] + network.after[job, lane]))


def in_ticks(times: Floats, ticks_per_unit: float) -> Ticks:
    return np.rint(times * ticks_per_unit).astype(np.int32)


def sampled_project(instance: Instance, durations: Floats, order: Ints) -> SampledProject:
    """Jobs are numbered by `order`, which respects the links. `durations` is the instance's jobs x scenarios."""
    number, policy = np.argsort(order), instance.links_only
    by_successor = np.argsort(number[instance.links.head], kind="stable")
    links = ArcList._make(column[by_successor] for column in instance.links)
    tail, head, lagged = links.tail, links.head, np.flatnonzero((links.ends != 0) | (links.lag != 0))
    lags = finish_lags(ArcList._make(column[lagged] for column in links), durations)
    release = release_dates(instance, durations)

    horizon = (durations.sum(axis=0) + np.abs(lags).sum(axis=0)).max() + np.abs(release).max(initial=0)
    scale = 2.0 ** math.floor(math.log2(0.49 * NEVER / max(horizon, 1e-9)))
    # Only a job of no duration needs no resources, so a short one must not be rounded away.
    duration = np.maximum(in_ticks(durations, scale), durations > 0)[order]
    lag_ticks = in_ticks(np.vstack((np.zeros(durations.shape[1]), lags)), scale)
    lag_row = np.zeros_like(tail)
    lag_row[lagged] = np.arange(1, len(lagged) + 1)

    starts, after = in_ticks(release[order], scale), np.zeros_like(duration)
    table = np.column_stack((number[tail], number[head], lag_row))
    _lengthen(starts, duration, lag_ticks, table)
    _lengthen(after, duration, lag_ticks, np.ascontiguousarray(table[::-1, [1, 0, 2]]))
    sure, first = forbids_overlap(links), first_of(np.bincount(number[head], minlength=instance.size))
    floor = (starts + duration).max(axis=0, initial=0)
    network = SampledNetwork(duration, starts, after, floor, first, number[tail], sure, lag_row, lag_ticks)

    demand = demand_table(instance)[:, order]
    scarce, before = demand.any(axis=1), finished_before(policy)[np.ix_(order, order)]
    return SampledProject(network, order, before, demand[scarce], instance.demands.capacity[scarce], scale)


def contracted(whole: SampledProject) -> SampledProject:
    """Only the jobs that need a scarce resource. A path through other jobs becomes a link with a lag."""
    network, is_rival = whole.network, whole.demand.sum(axis=0) > 0
    rivals, table = np.flatnonzero(is_rival), np.column_stack((network.predecessor, whole.successor, network.lag_row))
    links, lags = [], [network.lags[0]]
    for one, job in enumerate(rivals.tolist()):
        starts = np.full_like(network.duration, -NEVER)
        starts[job] = -network.duration[job]
        _lengthen(starts, network.duration, network.lags, table[(table[:, 0] == job) | ~is_rival[table[:, 0]]])
        for other in np.flatnonzero(starts[rivals, 0] > -NEVER // 2).tolist():
            if other != one:
                lag = starts[rivals[other]].copy()
                links.append((other, one, len(lags) if lag.any() else 0))
                lags += [lag] if lag.any() else []
    successor, predecessor, lag_row = ints(sorted(links)).reshape(-1, 3).T.copy()
    before = whole.before[np.ix_(rivals, rivals)]
    smaller = SampledNetwork(
        duration=network.duration[rivals],
        release=network.release[rivals],
        after=network.after[rivals],
        floor=network.floor,
        first=first_of(np.bincount(successor, minlength=len(rivals))),
        predecessor=predecessor,
        sure=before[predecessor, successor],
        lag_row=lag_row,
        lags=np.array(lags),
    )
    demand = np.ascontiguousarray(whole.demand[:, rivals])
    return SampledProject(smaller, whole.jobs[rivals], before, demand, whole.capacity, whole.ticks_per_unit)
