"""The links alone, for searches on one calendar: time lags, heads and tails, and the transitive closure.

Durations are by job, or jobs x scenarios. The judge's own forward pass, which also knows calendars, weather and
waits, is in `simulation/execution`.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import FROM_START, RELATIVE, TO_FINISH, ArcList, Arcs, Flags, Ints, Policy
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined


class StartLags(NamedTuple):
    """Links of any type as start-to-start lags. Each is `lag`, plus shares of the two jobs' durations."""

    tail: Ints
    head: Ints
    lag: Floats
    of_tail: Floats
    of_head: Floats

    def at(self, durations: Floats) -> Floats:
        of_tail, of_head = self.of_tail * durations[self.tail].T, self.of_head * durations[self.head].T
        return (self.lag + of_tail + of_head).T


def _lag_terms(ends: Any, lag: Any) -> tuple[Any, Any, Any]:
    share = lag * (ends & RELATIVE > 0)
    return lag - share, share + (ends & FROM_START == 0), 0.0 - (ends & TO_FINISH > 0)


#: For kernels: one arc's `lag`, `of_tail` and `of_head`, from its `ends` and its lag.
lag_terms: Callable[[int, float], tuple[float, float, float]] = inlined(_lag_terms)


def standardised(arcs: ArcList) -> StartLags:
    """The standard form of Bartusch, Möhring and Radermacher (1988)."""
    return StartLags(arcs.tail, arcs.head, *_lag_terms(arcs.ends, arcs.lag))


def start_lags(arcs: ArcList, durations: Floats) -> Floats:
    """From the start of each arc's tail to the start of its head."""
    return standardised(arcs).at(durations)


def finish_lags(arcs: ArcList, durations: Floats) -> Floats:
    """From the finish of each arc's tail to the start of its head."""
    lags = standardised(arcs)
    return lags._replace(of_tail=lags.of_tail - 1).at(durations)


def release_dates(instance: Instance, durations: Floats) -> Floats:
    """The earliest starts that the jobs' own dates allow."""
    return np.maximum(instance.links_only.not_before, instance.links_only.finish_floor - durations.T).T


def earliest_starts(instance: Instance, durations: Floats) -> Floats:
    """The forward pass, with resources ignored. These are the jobs' heads."""
    return schedules(instance.links_only, durations).start.reshape(durations.shape)


def backward_pass(instance: Instance, lags: Floats, ends: Floats) -> Floats:
    """By job, the longest path along links of these lengths, if stopping at a job adds its entry in `ends`."""
    links, rows = instance.links, ends.ndim > 1
    backwards = np.argsort(-np.argsort(instance.links_only.order)[links.tail], kind="stable")
    longest, longer = (list(ends), np.maximum) if rows else (ends.tolist(), max)
    lengths = lags[backwards] if rows else lags[backwards].tolist()
    for tail, head, lag in zip(links.tail[backwards].tolist(), links.head[backwards].tolist(), lengths, strict=True):
        longest[tail] = longer(longest[tail], lag + longest[head])
    return np.array(longest)


def latest_starts(instance: Instance, durations: Floats) -> Floats:
    """With resources ignored, and counted back from a finish at 0."""
    return -backward_pass(instance, start_lags(instance.links, durations), durations)


def tails(instance: Instance, durations: Floats) -> Floats:
    """The least time from each job's finish to the project's."""
    return -latest_starts(instance, durations) - durations


def neighbours(arcs: Arcs, counted: Flags | None = None) -> list[list[int]]:
    """For each job, the jobs at the other end of its arcs, or of those that are `counted`."""
    if counted is not None:
        arcs = arcs._replace(first=np.append(0, counted.cumsum())[arcs.first], other=arcs.other[counted])
    first, other = arcs.first.tolist(), arcs.other.tolist()
    return [other[first[job] : first[job + 1]] for job in range(len(first) - 1)]


def forbids_overlap(arcs: Arcs | ArcList) -> Flags:
    """Only a finish-to-start arc with no lead keeps its jobs apart whatever the durations."""
    return np.asarray((arcs.ends == 0) & (arcs.lag >= 0))


def closure(arcs: Arcs, order: Ints, counted: Flags | None = None, among: Ints | None = None) -> list[int]:
    """By job, the bit set of the jobs that paths of the `counted` arcs reach. Those come before it in `order`.

    With `among`, the sets hold only these jobs, each as the bit of its place there.
    """
    bit_of = {job: bit for bit, job in enumerate(range(len(order)) if among is None else among.tolist())}
    nearest, reached = neighbours(arcs, counted), [0] * len(order)
    for job in order.tolist():
        for other in nearest[job]:
            reached[job] |= reached[other] | (1 << bit_of[other] if other in bit_of else 0)
    return reached


def precedes(policy: Policy, counted: Flags | None = None) -> Flags:
    """Jobs x jobs: whether a path of the `counted` incoming arcs leads from the one to the other."""
    jobs, sets = len(policy.order), closure(policy.incoming, policy.order, counted)
    packed = np.frombuffer(b"".join(each.to_bytes(jobs // 8 + 1, "little") for each in sets), np.uint8)
    return np.unpackbits(packed.reshape(jobs, -1).T, axis=0, count=jobs, bitorder="little").astype(np.bool_, order="C")


def finished_before(policy: Policy) -> Flags:
    """Jobs x jobs: whether the one is sure to have finished when the other starts."""
    return precedes(policy, forbids_overlap(policy.incoming))
