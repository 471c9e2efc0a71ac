"""A partial selection: a stack of waiting conditions, each of which holds a job until one of its members ends."""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.instance.arrays import Ints, ints
from riskplanner.simulation.jit.decorators import inlined

# The places in `Waits.state`: how many waits there are, and the jobs whose waits changed since the last evaluation.
SIZE, STALE = range(2)


class Waits(NamedTuple):
    """A job's waits are chained from its `latest` through `previous` to -1. `conflict` is the set a wait resolves."""

    state: Ints
    job: Ints
    members: Ints
    conflict: Ints
    previous: Ints
    latest: Ints


def no_waits(jobs: int, room: int) -> Waits:
    job, members, conflict, previous = np.zeros((4, room), np.int64)
    return Waits(ints([0, (1 << jobs) - 1]), job, members, conflict, previous, np.full(jobs, -1, np.int64))


@inlined
def add_wait(waits: Waits, job: int, members: int, conflict: int) -> None:
    wait = waits.state[SIZE]
    waits.job[wait], waits.members[wait], waits.conflict[wait] = job, members, conflict
    waits.previous[wait], waits.latest[job] = waits.latest[job], wait
    waits.state[SIZE] += 1
    waits.state[STALE] |= 1 << job


@inlined
def keep_waits(waits: Waits, size: int) -> None:
    """Take back all but the first so many."""
    for wait in range(waits.state[SIZE] - 1, size - 1, -1):
        waits.latest[waits.job[wait]] = waits.previous[wait]
        waits.state[STALE] |= 1 << waits.job[wait]
    waits.state[SIZE] = size
