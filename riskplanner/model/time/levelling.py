"""Levelling resources on planned durations. It gives an estimate, not a plan.

It repeats the backward pass and the parallel generation scheme, because opening a file must need no compiled kernel.
"""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from heapq import heappop, heappush

from riskplanner.model.time.critical_path import EarlyTimes, TemporalNetwork, TimeLag

_HAIR = 1e-9
_FINISHES, _IS_READY = 0, 1
# How far down a queue to look for a job that fits the units left. Without an end, the work grows with the square.
_MOST_MISSES = 30


class Leveller:
    """What all levellings of a project share. Jobs under way come first, and then those that must finish soonest."""

    def __init__(self, network: TemporalNetwork) -> None:
        self.network, self.durations, jobs = network, network.durations(), network.project.jobs
        self.incoming: list[list[TimeLag]] = [[] for _ in jobs]
        self.successors: list[list[int]] = [[] for _ in jobs]
        for arc in network.planned_lags():
            self.incoming[arc.head].append(arc)
            self.successors[arc.tail].append(arc.head)
        work_after = [0.0] * len(jobs)
        for job in TopologicalSorter(dict(enumerate(self.successors))).static_order():
            for arc in self.incoming[job]:
                before = self.durations[arc.tail]
                chain = work_after[job] + arc.lag * (before if arc.relative else 1)
                chain += self.durations[job] * (arc.type[1] == "S") - before * (arc.type[0] == "S")
                work_after[arc.tail] = max(work_after[arc.tail], chain)
        self.priorities = [(not job.actual_start, -work_after[place], place) for place, job in enumerate(jobs)]

    def levelled_finish(self, capacities: Mapping[str, float]) -> float:
        """On the project's clock, if only these resources have a limit."""
        return _ParallelScheme(self, capacities).run()


class _ParallelScheme:
    """Whenever something changes, the jobs that can start are tried by priority.

    One that finds a resource short joins its queue, and is tried again only when some of it is given back.
    """

    def __init__(self, leveller: Leveller, capacities: Mapping[str, float]) -> None:
        self._leveller, self._free, jobs = leveller, dict(capacities), leveller.network.project.jobs
        self._needs = [
            {name: min(units, capacities[name]) for name, units in job.demands.items() if units and name in capacities}
            if length
            else {}
            for job, length in zip(jobs, leveller.durations, strict=True)
        ]
        #: By resource, and under None the jobs that have just become ready.
        self._queues: dict[str | None, list[tuple[bool, float, int]]] = {name: [] for name in (None, *capacities)}
        self._events: list[tuple[float, int, int]] = []
        self._times = EarlyTimes([0.0] * len(jobs), [0.0] * len(jobs), [])
        self._unplaced, self._now = list(map(len, leveller.incoming)), 0.0

    def run(self) -> float:
        self._release([job for job, count in enumerate(self._unplaced) if not count])
        while self._events:
            self._now, eased = self._events[0][0], dict[str | None, None]({None: None})
            while self._events and self._events[0][0] <= self._now + _HAIR:
                _, kind, job = heappop(self._events)
                if kind == _IS_READY:
                    heappush(self._queues[None], self._leveller.priorities[job])
                for name, units in self._needs[job].items() if kind == _FINISHES else ():
                    self._free[name] += units
                    eased[name] = None
            self._dispatch(list(eased))
        return max(self._times.finishes, default=0.0)

    def _dispatch(self, eased: list[str | None]) -> None:
        queues, free, held = self._queues, self._free, list[tuple[str, int]]()
        misses = dict.fromkeys(eased, 0)
        while eased := [name for name in eased if queues[name] and misses[name] < _MOST_MISSES]:
            queue = min(eased, key=lambda name: queues[name][0])
            job = heappop(queues[queue])[2]
            if short := next((name for name, units in self._needs[job].items() if units > free[name] + _HAIR), None):
                held.append((short, job))
                if queue and self._needs[job][queue] > free[queue] + _HAIR:
                    misses[queue] += 1 if free[queue] > _HAIR else _MOST_MISSES
            else:
                self._release(self._place(job, self._now))
                for name, units in self._needs[job].items():
                    free[name] -= units
                heappush(self._events, (self._times.finishes[job], _FINISHES, job))
        for name, job in held:
            heappush(queues[name], self._leveller.priorities[job])

    def _release(self, jobs: list[int]) -> None:
        """These have all their predecessors placed. One that needs nothing is placed at once."""
        leveller = self._leveller
        while jobs:
            job = jobs.pop()
            ready = leveller.network.allowed_start(job, leveller.incoming[job], self._times, leveller.durations)
            if self._needs[job]:
                start = leveller.network.working_start(job, max(ready, self._now), leveller.durations[job])
                heappush(self._events, (start, _IS_READY, job))
            else:
                jobs += self._place(job, ready)

    def _place(self, job: int, time: float) -> list[int]:
        """Returns the successors that waited for this job last."""
        network, length, released = self._leveller.network, self._leveller.durations[job], []
        self._times.starts[job] = start = network.working_start(job, time, length)
        self._times.finishes[job] = network.finish(job, start, length)
        for successor in self._leveller.successors[job]:
            self._unplaced[successor] -= 1
            if not self._unplaced[successor]:
                released.append(successor)
        return released
