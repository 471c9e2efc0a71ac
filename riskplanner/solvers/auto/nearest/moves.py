"""Small changes to a priority list with arcs, found where one job waits while another has its resource."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.solvers.auto.nearest.trials import Candidate, Trials
from riskplanner.solvers.common.lists_with_arcs import Restriction, moved_beside, restrictions, rivals, without
from riskplanner.solvers.common.precedence import latest_starts, start_lags

# A job's rivals are looked for among so many that take its resource before it.
_NEAREST = 6
# A wait that is rarer than this share of the scenarios is not worth an arc.
_COMMON = 0.1


class Move(NamedTuple):
    """The job `first` gets ahead of `second`: by moving up the list, by the other's moving down, or by a start arc."""

    how: str
    first: int = -1
    second: int = -1
    dropped: Restriction | None = None


def made(trials: Trials, move: Move) -> Candidate | None:
    """The current candidate after the move, if that is a change, has no loop, and comes in time."""
    if trials.monitor.expired:
        return None
    rules, priority = trials.current.rules, trials.current.priority
    if move.dropped:
        if move.dropped not in restrictions(rules):
            return None
        rules = without(rules, [move.dropped])
    if move.how == "arc":
        first, second = trials.instance.ids(np.array([move.first, move.second]))
        if (first, second) in rules.start_arcs:
            return None
        rules = replace(rules, start_arcs=(*rules.start_arcs, (first, second)))
    elif move.how in ("up", "down"):
        if priority[move.first] < priority[move.second]:
            return None
        moved, other, side = (move.first, move.second, -1) if move.how == "up" else (move.second, move.first, 1)
        priority = moved_beside(priority, moved, other, side)
    try:
        return trials.candidate(rules, priority, trials.current)
    except InputError:
        return None


def moves(trials: Trials) -> Iterator[tuple[Move, bool]]:
    """Each with whether it may shorten the project, since it lets the more urgent job go first."""
    instance, planned, glimpse = trials.instance, trials.current.planned, trials.glimpse
    starts, finishes = (
        instance.working(np.hstack(pair).ravel()).reshape(instance.size, -1)
        for pair in ((planned.start, glimpse.start), (planned.finish, glimpse.finish))
    )
    ready, links = np.tile(instance.working(instance.links_only.not_before)[:, None], len(starts.T)), instance.links
    np.maximum.at(ready, links.head, starts[links.tail] + start_lags(links, finishes - starts))
    for each in restrictions(trials.current.rules):
        yield Move("drop", dropped=each), False
        if isinstance(each[1], tuple) and not trials.monitor.expired:  # an earlier job may do as the one to wait for
            held = instance.positions[each[1][1]]
            others = rivals(instance, held)
            others = others[(starts[others, 0] >= ready[held, 0]) & (starts[others, 0] < starts[held, 0])]
            others = others[np.argsort(starts[others, 0], kind="stable")][: 2 * _NEAREST]
            yield from ((Move("arc", rival, held, each), False) for rival in others.tolist())

    waiting, ahead = _neighbours_in_time(trials, starts.mean(axis=1), starts[:, 0])
    in_the_way = (starts[ahead] < starts[waiting]) & (finishes[ahead] > ready[waiting] + 1e-6)
    was_first = starts[ahead] < ready[waiting] - 1e-6
    latest = latest_starts(instance, instance.planned)
    urgent = latest[waiting] < latest[ahead] + instance.planned[ahead]
    for how, seen in (
        ("up", in_the_way & ~was_first),
        ("down", in_the_way & ~was_first),
        ("arc", in_the_way & was_first),
    ):
        for pair in np.flatnonzero(seen[:, 0] | (urgent & (seen.mean(axis=1) >= _COMMON))).tolist():
            yield Move(how, int(waiting[pair]), int(ahead[pair])), bool(urgent[pair])


def _neighbours_in_time(trials: Trials, *orders: Floats) -> Ints:
    """Pairs of a job and one that takes a resource of its shortly before it, in the order of time."""
    demands, pairs = trials.instance.demands, [np.empty((2, 0), np.int64)]
    for starts in orders:
        by_time = np.lexsort((starts[demands.owners], demands.resource))
        jobs, resources = demands.owners[by_time], demands.resource[by_time]
        for step in range(1, min(_NEAREST + 1, len(jobs))):
            pairs.append(np.array([jobs[step:], jobs[:-step]])[:, resources[step:] == resources[:-step]])
    found = np.unique(np.hstack(pairs), axis=1)
    return found[:, np.argsort(orders[0][found[0]], kind="stable")]
