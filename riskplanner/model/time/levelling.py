"""Levelling resources on planned durations, which needs no compiled kernel. It gives an estimate, not a plan."""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from heapq import heappop, heappush

from riskplanner.model.time.critical_path import EarlyTimes, Gap, TemporalNetwork

_HAIR = 1e-9
_FINISHES, _IS_READY = 0, 1
# How far down a queue to look for a job that fits the units left. Without an end, the work grows with the square.
_MOST_MISSES = 30


class Network:
    """What all levellings of a project share. Jobs under way come first, and then those that must finish soonest."""

    def __init__(self, resolved: TemporalNetwork) -> None:
        self.resolved, self.durations, jobs = resolved, resolved.durations(), resolved.project.jobs
        self.incoming: list[list[Gap]] = [[] for _ in jobs]
        self.successors: list[list[int]] = [[] for _ in jobs]
        for gap in resolved.planned_gaps():
            self.incoming[gap.head].append(gap)
            self.successors[gap.tail].append(gap.head)
        work_after = [0.0] * len(jobs)
        for job in TopologicalSorter(dict(enumerate(self.successors))).static_order():
            for gap in self.incoming[job]:
                before = self.durations[gap.tail]
                chain = work_after[job] + gap.lag * (before if gap.relative else 1)
                chain += self.durations[job] * (gap.type[1] == "S") - before * (gap.type[0] == "S")
                work_after[gap.tail] = max(work_after[gap.tail], chain)
        self.priorities = [(not job.actual_start, -work_after[place], place) for place, job in enumerate(jobs)]

    def levelled_finish(self, capacities: Mapping[str, float]) -> float:
        """On the project's clock, if only these resources have a limit."""
        return _Levelling(self, capacities).run()


class _Levelling:
    """Whenever something changes, the jobs that can start are tried by priority.

    One that finds a resource short joins its queue, and is tried again only when some of it is given back.
    """

    def __init__(self, network: Network, capacities: Mapping[str, float]) -> None:
        self._network, self._free, jobs = network, dict(capacities), network.resolved.project.jobs
        self._needs = [
            {name: min(units, capacities[name]) for name, units in job.demands.items() if units and name in capacities}
            if length
            else {}
            for job, length in zip(jobs, network.durations, strict=True)
        ]
        #: By resource, and under None the jobs that have just become ready.
        self._queues: dict[str | None, list[tuple[bool, float, int]]] = {name: [] for name in (None, *capacities)}
        self._events: list[tuple[float, int, int]] = []
        self._times = EarlyTimes([0.0] * len(jobs), [0.0] * len(jobs), [])
        self._unplaced, self._now = list(map(len, network.incoming)), 0.0

    def run(self) -> float:
        self._release([job for job, count in enumerate(self._unplaced) if not count])
        while self._events:
            self._now, eased = self._events[0][0], dict[str | None, None]({None: None})
            while self._events and self._events[0][0] <= self._now + _HAIR:
                _, kind, job = heappop(self._events)
                if kind == _IS_READY:
                    heappush(self._queues[None], self._network.priorities[job])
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
                self._release(self._place(job, self._working_start(job, self._now)))
                for name, units in self._needs[job].items():
                    free[name] -= units
                heappush(self._events, (self._times.finishes[job], _FINISHES, job))
        for name, job in held:
            heappush(queues[name], self._network.priorities[job])

    def _release(self, jobs: list[int]) -> None:
        """These have all their predecessors placed. One that needs nothing is placed at once."""
        network = self._network
        while jobs:
            job = jobs.pop()
            ready = network.resolved.allowed_start(job, network.incoming[job], self._times, network.durations)
            if self._needs[job]:
                heappush(self._events, (self._working_start(job, max(ready, self._now)), _IS_READY, job))
            else:
                jobs += self._place(job, self._working_start(job, ready))

    def _working_start(self, job: int, time: float) -> float:
        resolved = self._network.resolved
        works = self._network.durations[job] or resolved.waits_for_work(resolved.project.jobs[job])
        return resolved.clock.shift(resolved.calendars[job], time, 0, finish=False) if works else time

    def _place(self, job: int, start: float) -> list[int]:
        """Returns the successors that waited for this job last."""
        resolved, length, released = self._network.resolved, self._network.durations[job], []
        self._times.starts[job] = start
        self._times.finishes[job] = (
            resolved.clock.shift(resolved.calendars[job], start, length, finish=True) if length else start
        )
        for successor in self._network.successors[job]:
            self._unplaced[successor] -= 1
            if not self._unplaced[successor]:
                released.append(successor)
        return released
