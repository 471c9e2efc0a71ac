"""Minimum and maximum lags that contradict each other, with the cycle that proves it.

Each job's start and finish are points in time, and each lag or duration says that one point lies at least so
far after another. They can all hold unless they form a cycle of positive length.
"""

import math
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import groupby
from typing import NamedTuple

from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import TemporalNetwork, TimeLag, network_of

_MOST_TOLD = 12


class Contradiction(NamedTuple):
    """`cycle` lists the jobs, the first one twice. It ends with the step back along a maximum lag."""

    cycle: tuple[str, ...]
    text: str


class _Step(NamedTuple):
    """Point 2j is job j's start, and 2j + 1 its finish. The step of a `maximum` runs backwards."""

    origin: int
    target: int
    length: float
    maximum: bool


def certain_contradiction(project: Project) -> Contradiction | None:
    """One that holds whatever the durations turn out to be."""
    if not project.has_max_lags:
        return None
    network = network_of(project)
    return _contradiction(network, network.duration_spans())


def planned_contradiction(project: Project) -> Contradiction | None:
    """One on planned durations."""
    if not project.has_max_lags:
        return None
    network = network_of(project)
    return _contradiction(network, [(duration, duration) for duration in network.durations()])


def _steps(network: TemporalNetwork, spans: Sequence[tuple[float, float]]) -> list[_Step]:
    """Forward along the links, then back along the maximum lags, so that few passes are needed.

    Times are the project's working time. Of that, a duration or a lag on another calendar may take none or any amount.
    """
    other = [calendar != 0 for calendar in network.calendars]

    def ends(arc: TimeLag) -> tuple[int, int]:
        return 2 * arc.tail + (arc.type[0] == "F"), 2 * arc.head + (arc.type[1] == "F")

    def lags(arc: TimeLag) -> list[float]:
        own = [arc.lag * length for length in spans[arc.tail]] if arc.relative else [arc.lag]
        if not network.is_plain(arc) or (arc.type[1] == "F" and other[arc.head]):
            return [-math.inf, math.inf]
        return own if arc.calendar == 0 else [0 if min(own) >= 0 else -math.inf, math.inf]

    incoming: dict[int, list[TimeLag]] = {job: [] for job in range(len(spans))}
    for arc in network.least:
        incoming[arc.head].append(arc)
    steps, rank = [], dict[int, int]()
    for job in TopologicalSorter({job: [arc.tail for arc in arcs] for job, arcs in incoming.items()}).static_order():
        rank[job] = len(rank)
        steps += [_Step(*ends(arc), min(lags(arc)), False) for arc in incoming[job]]
        low, high = (0, math.inf) if other[job] else spans[job]
        steps += [_Step(2 * job, 2 * job + 1, low, False), _Step(2 * job + 1, 2 * job, -high, True)]
    backwards = sorted(network.most, key=lambda arc: -rank[arc.head])
    return steps + [_Step(ends(arc)[1], ends(arc)[0], -max(lags(arc)), True) for arc in backwards]


def _positive_cycle(points: int, steps: list[_Step]) -> list[_Step]:
    """By Bellman and Ford: push points later until all steps hold, or until the pushes run in a circle."""
    times, pushed_by, moved = [0.0] * points, dict[int, _Step](), True
    while moved:
        moved = False
        for step in steps:
            time = times[step.origin] + step.length
            if time > times[step.target] + 1e-9 * (1 + times[step.origin]):
                times[step.target], pushed_by[step.target], moved = time, step, True
        walks: dict[int, int] = {}
        for first in pushed_by:
            point = first
            while point in pushed_by and point not in walks:
                walks[point], point = first, pushed_by[point].origin
            if walks.get(point) == first:
                cycle = [pushed_by[point]]
                while cycle[-1].origin != point:
                    cycle.append(pushed_by[cycle[-1].origin])
                return cycle[::-1]
    return []


def _contradiction(network: TemporalNetwork, spans: Sequence[tuple[float, float]]) -> Contradiction | None:
    cycle, jobs = _positive_cycle(2 * len(spans), _steps(network, spans)), network.project.jobs
    if not cycle:
        return None
    last = max(place for place, step in enumerate(cycle) if step.maximum and step.origin // 2 != step.target // 2)
    cycle = cycle[last + 1 :] + cycle[: last + 1]

    def told(step: _Step) -> str:
        earlier, later = (step.target, step.origin) if step.maximum else (step.origin, step.target)
        amount = f"at most {0 - step.length:g}" if step.maximum else f"at least {step.length:g}"
        if earlier // 2 == later // 2:
            return f"'{jobs[later // 2].id}' takes {amount}"
        one, other = (f"'{jobs[point // 2].id}' {('starts', 'finishes')[point % 2]}" for point in (earlier, later))
        return f"{other} {amount} after {one}"

    ids = tuple(name for name, _ in groupby(jobs[step.origin // 2].id for step in (*cycle, cycle[0])))
    reasons = [told(step) for step in cycle if step.length or step.maximum]
    if len(reasons) > _MOST_TOLD:
        reasons[_MOST_TOLD - 2 : -1] = ["and so on"]
    excess = sum(step.length for step in cycle)
    text = f"the lags around {' -> '.join(ids)} contradict each other, by {excess:g}: {'; '.join(reasons)}"
    return Contradiction(ids, text)
