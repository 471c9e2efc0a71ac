"""Changing any plan so that it keeps the starts that the planner has locked.

A lock's constraint only holds its job back. That the job does start then, and that the work which leads to it is
done in time, takes arcs that keep other jobs from the resources.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.locks import ROUNDING, locked_starts
from riskplanner.model.results.plans import Dispatch, PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.driving import waits_before
from riskplanner.simulation.execution.run import scenario_schedules, schedules
from riskplanner.simulation.instance.arrays import Flags, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.measures.max_lags import mark_broken_lags
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.common import lists_with_arcs as lists
from riskplanner.solvers.common.precedence import closure
from riskplanner.solvers.common.repair import fits, planned_starts, planned_times

# Each round of changes schedules every job once. All rounds together schedule about so many.
_JOBS_IN_ALL_ROUNDS, _LEAST_ROUNDS, _MOST_ROUNDS = 60_000, 20, 300
# One wait is worked on so often: by priority, by an arc, and once more.
_TRIES = 3
_SCENARIOS, _CLOSE = 48, 1e-6


class LockedStarts:
    """Of the jobs that have not begun. Each is `due` at its date, or as soon after it as its links allow."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._minute = instance, ROUNDING / instance.clock.unit
        dates = locked_starts(instance.project)
        self.jobs = ints([instance.positions[job] for job in sorted(dates, key=dates.__getitem__)])
        self.due = schedules(instance.links_only, instance.planned).start[self.jobs, 0] if self else np.empty(0)

    def __bool__(self) -> bool:
        return len(self.jobs) > 0

    def lateness(self, starts: Floats) -> tuple[int, float]:
        """How many are late, and by how much in all."""
        late = starts[self.jobs] - self.due
        late = late[late > self._minute]
        return len(late), round(float(late.sum()), 5)

    def missed_by(self, plan: Plan) -> tuple[int, float]:
        return self.lateness(planned_starts(self._instance, plan)) if self else (0, 0.0)

    def kept(self, plan: Plan) -> Plan:
        """The plan itself, unless one like it is less late on planned durations. A fixed order stays one."""
        instance, missed = self._instance, self.missed_by(plan)
        if not missed[0]:
            return plan
        listed = lists.as_a_list(instance, plan)
        listed = self._cleared(listed if fits(instance, listed) else replace(listed, arcs=()))
        made = lists.as_a_fixed_order(instance, listed) if isinstance(plan, PartialOrder) else listed
        if len(plan.not_before) == instance.size:  # a baseline promises every start
            starts = map(instance.clock.as_hold, planned_starts(instance, made).tolist())
            made = replace(made, not_before=dict(zip(instance.positions, starts, strict=True)))
        return made if self.missed_by(made) < missed and self._breaks_a_lag(made) <= self._breaks_a_lag(plan) else plan

    def guarded(self, plan: Plan) -> Plan:
        """No job that is planned after a locked one takes its resource by being ready early."""
        instance = self._instance
        if not (self and isinstance(plan, Dispatch) and instance.project.is_uncertain):
            return plan
        planned, source = planned_starts(instance, plan), instance.source(0, Stream.SEARCH)
        _, starts, finishes = scenario_schedules(compile_plan(instance, plan), source, _SCENARIOS)
        for job, due in zip(self.jobs.tolist(), self.due.tolist(), strict=True):
            others = lists.rivals(instance, job)
            others = others[(planned[others] > planned[job] + _CLOSE) & (planned[job] <= due + self._minute)]
            in_the_way = (starts[others] < starts[job]) & (finishes[others] > due + self._minute)
            for other in others[in_the_way.any(axis=1)].tolist():
                more = self._holding(plan, job, other)
                plan = more if fits(instance, more) else plan
        return plan

    def _breaks_a_lag(self, plan: Plan) -> bool:
        instance, broken = self._instance, np.zeros(1, np.bool_)
        if len(instance.max_lags.lag):
            mark_broken_lags(compile_plan(instance, plan), planned_times(instance, plan), broken)
        return bool(broken[0])

    def _holding(self, listed: Dispatch, job: int, other: int) -> Dispatch:
        first, second = self._instance.ids(ints([job, other]))
        return replace(listed, start_arcs=(*listed.start_arcs, (first, second)))

    def _cleared(self, listed: Dispatch) -> Dispatch:
        """Round by round, one wait goes from the driving path of the first job that is late. The best is kept."""
        instance, policy = self._instance, self._instance.links_only
        before, tried, best = closure(policy.incoming, policy.order), Counter[tuple[int, int]](), None
        for _ in range(min(max(_JOBS_IN_ALL_ROUNDS // instance.size, _LEAST_ROUNDS), _MOST_ROUNDS)):
            _, starts, finishes = (column[:, 0] for column in planned_times(instance, listed))
            if best is None or self.lateness(starts) < best[0]:
                best = self.lateness(starts), listed
            late = self.jobs[starts[self.jobs] > self.due + self._minute]
            changes = (
                each
                for job in late.tolist()
                for each in self._changes(listed, job, before[job] | 1 << job, starts, finishes, tried)
            )
            if (changed := next(changes, None)) is None:
                break
            listed = changed
        return best[1] if best else listed

    def _changes(
        self,
        listed: Dispatch,
        locked: int,
        leading: int,
        starts: Floats,
        finishes: Floats,
        tried: Counter[tuple[int, int]],
    ) -> Iterator[Dispatch]:
        """`leading` has a bit for each job that leads to the locked one. The others give way first."""
        instance, priority, places = self._instance, lists.ranks(self._instance, listed), self._instance.positions
        leads: Flags = np.array([leading >> job & 1 for job in range(instance.size)], np.bool_)
        waits = list(waits_before(instance.network, starts.tolist(), finishes.tolist(), listed, locked))
        ends = {each: tuple(places[end] for end in lists.ends_of(each)) for each in lists.restrictions(listed)}
        for job, other in sorted(waits, key=lambda pair: bool(leads[pair[1]] and pair[0] != pair[1])):
            tried[job, other] += 1
            if tried[job, other] > _TRIES:
                continue
            freed = lists.without(listed, (each for each, pair in ends.items() if pair == (other, job)))
            if priority[job] > priority[other]:
                freed = lists.in_order(instance, freed, lists.moved_beside(priority, job, other, -1))
            if freed != listed:
                yield freed
            elif job != other and other not in self.jobs and not instance.started[other]:
                held = self._holding(listed, job, other)
                inward = (each for each, (tail, head) in ends.items() if leads[head] and not leads[tail])
                yield from (each for each in (held, lists.without(held, inward)) if fits(instance, each))
