"""Taking out of a plan the decisions that buy nothing: arcs, holds, and priorities other than the plain rule's."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.solvers.auto.nearest.trials import Candidate, Trials
from riskplanner.solvers.common.lists_with_arcs import Restriction, restrictions, without

Decision = TypeVar("Decision")


def _by_halves(
    trials: Trials,
    decisions: Sequence[Decision],
    undo: Callable[[Sequence[Decision]], Candidate],
    allowed: float,
    until: float,
) -> None:
    """Few decisions matter, so groups are undone at once, and halved where that costs too much.

    A group may use its share of the `allowed` loss, by the root of its size.
    """
    groups = deque([decisions] if len(decisions) else [])
    while groups and not trials.monitor.expired and trials.monitor.progress < until:
        group = groups.popleft()
        tried = undo(group)
        trials.attempt(tried, min(allowed, max(trials.loss, 0) + allowed * (len(group) / len(decisions)) ** 0.5))
        if trials.current is not tried and len(group) > 1:
            groups += group[: len(group) // 2], group[len(group) // 2 :]


def drop_restrictions(trials: Trials, allowed: float, until: float) -> None:
    def undo(group: Sequence[Restriction]) -> Candidate:
        return trials.candidate(without(trials.current.rules, group), trials.current.priority)

    _by_halves(trials, restrictions(trials.current.rules), undo, allowed, until)


def restore_priorities(trials: Trials, plain: Floats, allowed: float, until: float) -> None:
    def undo(jobs: Sequence[int]) -> Candidate:
        priority = trials.current.priority.copy()
        priority[jobs] = plain[jobs]
        return trials.candidate(trials.current.rules, priority, trials.current)

    priority = trials.current.priority
    differing = np.flatnonzero((priority != plain) & (np.diff(trials.instance.demands.first) > 0))
    _by_halves(trials, differing[np.argsort(priority[differing])].tolist(), undo, allowed, until)
