"""The flat forms in which kernels see a project and a plan. Jobs are numbered in the project's order.

Each list of lists is packed: the entries of item i lie at `first[i]` up to `first[i + 1]`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.statistics import Floats

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# The bits of an arc's `ends`. With none, it runs from a finish to a start.
FROM_START = 1
TO_FINISH = 2
RELATIVE = 4  # the lag is a share of the tail's duration
ACTUAL = 8  # it counts from the tail's actual start or finish, and not from that of its remaining work
ENDS = {"FS": 0, "SS": FROM_START, "FF": TO_FINISH, "SF": FROM_START | TO_FINISH}

# How a policy decides on starts.
BY_NETWORK, BY_JOB_LIST, BY_DISPATCH = range(3)


class ArcList(NamedTuple):
    """Links, or a plan's arcs, in no particular order."""

    tail: Ints
    head: Ints
    ends: Ints
    lag: Floats
    calendar: Ints


class Arcs(NamedTuple):
    """Arcs packed by the job at one end; `other` is the job at the other end."""

    first: Ints
    other: Ints
    ends: Ints
    lag: Floats
    calendar: Ints


class Demands(NamedTuple):
    """What each job needs of the resources that can run short."""

    first: Ints
    resource: Ints
    amount: Floats
    capacity: Floats

    @property
    def owners(self) -> Ints:
        """The job of each entry."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    @property
    def users(self) -> Ints:
        """The jobs that have any entry."""
        return np.flatnonzero(np.diff(self.first))


class Waits(NamedTuple):
    """Each job's either-or waits. `members` are packed by wait, which is over as soon as one of them allows it."""

    first: Ints
    members: Arcs


class Calendars(NamedTuple):
    """The tables of `WorkingTime`, packed, with `unit` minutes to a unit of time. Empty for a single calendar.

    `past` has each job's `Past` in a row. It is empty if no arc needs it.
    """

    first: Ints
    begins: Floats
    before: Floats
    span: Floats
    weekly: Floats
    unit: float
    of_job: Ints
    waits_for_work: Flags
    past: Floats


class Workability(NamedTuple):
    """The weather in one block of scenarios. It is clear if `of_job` is empty, and for a job whose entry is -1.

    By weather and word of 32 days, `tables` has the binary digits of each day's chance, or the days of each of
    `recorded_years`. The last three fields are the block's: `made` words are in the `cache`, by weather and lane.
    """

    of_job: Ints
    days_per_unit: float
    tables: NDArray[np.uint32]
    recorded_years: Ints
    keys: NDArray[np.uint64]
    seeds: NDArray[np.uint32]
    cache: NDArray[np.uint32]
    made: Ints


class Policy(NamedTuple):
    """A project and a plan in one: all that is needed to turn durations into start times.

    Jobs that are `holding` have their resources from the outset, and wait for no turn. So many `back_arcs` of a
    network may run against its `order`.
    """

    method: int
    order: Ints
    incoming: Arcs
    outgoing: Arcs
    waits: Waits
    demands: Demands
    calendars: Calendars
    workability: Workability
    not_before: Floats
    finish_floor: Floats
    max_lags: ArcList
    holding: Flags
    back_arcs: int


class Times(NamedTuple):
    """Each is jobs x scenarios, so that a loop over scenarios runs along memory."""

    duration: Floats
    start: Floats
    finish: Floats


def ints(values: object) -> Ints:
    return np.array(values, dtype=np.int64)


def floats(values: object) -> Floats:
    return np.array(values, dtype=np.float64)


def first_of(counts: object) -> Ints:
    """Where each list begins, from the lists' lengths."""
    return np.concatenate((ints([0]), np.cumsum(ints(counts))))


def pack(arcs: ArcList, jobs: int, *, incoming: bool) -> Arcs:
    owner, other = (arcs.head, arcs.tail) if incoming else (arcs.tail, arcs.head)
    order = np.argsort(owner, kind="stable")
    first = first_of(np.bincount(owner, minlength=jobs))
    return Arcs(first, other[order], arcs.ends[order], arcs.lag[order], arcs.calendar[order])


def unpacked(incoming: Arcs) -> ArcList:
    heads = np.repeat(np.arange(len(incoming.first) - 1), np.diff(incoming.first))
    return ArcList(incoming.other, heads, incoming.ends, incoming.lag, incoming.calendar)


def pack_waits(choices: Sequence[ArcList], jobs: int) -> Waits:
    """Each of the `choices` is one wait, and so has one head."""
    ordered = sorted(choices, key=lambda arcs: arcs.head[0])
    tail, _, ends, lag, calendar = joined(plain_arcs([]), *ordered)
    members = Arcs(first_of([len(arcs.tail) for arcs in ordered]), tail, ends, lag, calendar)
    return Waits(first_of(np.bincount(ints([arcs.head[0] for arcs in ordered]), minlength=jobs)), members)


def joined(*lists: ArcList) -> ArcList:
    return ArcList._make(np.concatenate(columns) for columns in zip(*lists, strict=True))


def plain_arcs(pairs: object, ends: int = 0) -> ArcList:
    """Arcs with no lag, from (tail, head) pairs."""
    tail, head = ints(pairs).reshape(-1, 2).T.copy()
    return ArcList(tail, head, np.full(len(tail), ends, np.int64), np.zeros(len(tail)), np.zeros_like(tail))


def lags_for(arcs: ArcList, durations: Floats) -> Floats:
    """With relative lags worked out for these durations."""
    return np.where(arcs.ends & RELATIVE, arcs.lag * durations[arcs.tail], arcs.lag)
