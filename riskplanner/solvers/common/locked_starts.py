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
from riskplanner.simulation.instance.arrays import Flags, Ints, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.measures.max_lags import mark_broken_lags
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.common import lists_with_arcs as lists
from riskplanner.solvers.common.precedence import closure
from riskplanner.solvers.common.repair import fits, planned_starts, planned_times

# Each round of changes schedules every job once. All rounds together schedule about so many.
_JOBS_IN_ALL_ROUNDS, _LEAST_ROUNDS, _MOST_ROUNDS = 60_000, 24, 300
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
                more = _holding(instance, plan, job, ints([other]))
                plan = more if fits(instance, more) else plan
        return plan

    def _breaks_a_lag(self, plan: Plan) -> bool:
        instance, broken = self._instance, np.zeros(1, np.bool_)
        if len(instance.max_lags.lag):
            mark_broken_lags(compile_plan(instance, plan), planned_times(instance, plan), broken)
        return bool(broken[0])

    def _cleared(self, listed: Dispatch) -> Dispatch:
        """Round by round, a wait goes from the driving path of the first job that is late. The best is kept.

        If half of the rounds have not done it, all the work that leads to that job gets priority.
        """
        instance, clearing, best = self._instance, _Clearing(self._instance, self.jobs), None
        rounds = min(max(_JOBS_IN_ALL_ROUNDS // instance.size, _LEAST_ROUNDS), _MOST_ROUNDS)
        for number in range(rounds):
            _, starts, finishes = (column[:, 0] for column in planned_times(instance, listed))
            if best is None or self.lateness(starts) < best[0]:
                best = self.lateness(starts), listed
            late = self.jobs[starts[self.jobs] > self.due + self._minute].tolist()
            changes = (each for job in late for each in clearing.changes(listed, job, starts, finishes))
            changed = clearing.hurried(listed, late) if late and number == rounds // 2 else next(changes, None)
            if changed is None:
                break
            listed = changed
        return best[1] if best else listed


def _holding(instance: Instance, listed: Dispatch, job: int, others: Ints) -> Dispatch:
    first = instance.project.jobs[job].id
    arcs = dict.fromkeys((*listed.start_arcs, *((first, other) for other in instance.ids(others))))
    return replace(listed, start_arcs=tuple(arcs))


class _Clearing:
    """Changes that let a locked job, or the work that leads to it, start sooner. It remembers what was tried."""

    def __init__(self, instance: Instance, locked: Ints) -> None:
        before = closure(instance.links_only.incoming, instance.links_only.order)
        self._instance, self._tries, self._holds = instance, Counter[tuple[int, int]](), Counter[int]()
        self._leads: dict[int, Flags] = {
            job: np.array([(before[job] | 1 << job) >> other & 1 for other in range(instance.size)], np.bool_)
            for job in locked.tolist()
        }
        self._can_wait = ~instance.started
        self._can_wait[locked] = False

    def hurried(self, listed: Dispatch, late: list[int]) -> Dispatch:
        instance, leads = self._instance, np.any([self._leads[job] for job in late], axis=0)
        return lists.in_order(instance, listed, lists.ranks(instance, listed) - instance.size * leads)

    def changes(self, listed: Dispatch, locked: int, starts: Floats, finishes: Floats) -> Iterator[Dispatch]:
        """Jobs that do not lead to it give way first: by priority, and if that does not do, by an arc."""
        instance, leads, places = self._instance, self._leads[locked], self._instance.positions
        waits = waits_before(instance.network, starts.tolist(), finishes.tolist(), listed, locked)
        ends = {each: tuple(places[end] for end in lists.ends_of(each)) for each in lists.restrictions(listed)}
        priority = lists.ranks(instance, listed)
        for job, other in sorted(waits, key=lambda pair: bool(leads[pair[1]] and pair[0] != pair[1])):
            self._tries[job, other] += 1
            if self._tries[job, other] > _TRIES:
                continue
            freed = lists.without(listed, (each for each, pair in ends.items() if pair == (other, job)))
            if priority[job] > priority[other]:
                freed = lists.in_order(instance, freed, lists.moved_beside(priority, job, other, -1))
            if freed != listed:
                yield freed
            elif job != other and self._can_wait[other]:
                inward = [each for each, (tail, head) in ends.items() if leads[head] and not leads[tail]]
                for others in (self._next_in_line(job, other, starts, leads), ints([other])):
                    held = _holding(instance, listed, job, others)
                    yield from (each for each in (held, lists.without(held, inward)) if fits(instance, each))

    def _next_in_line(self, job: int, other: int, starts: Floats, leads: Flags) -> Ints:
        """Where one job after another slips in, ever more are held at once."""
        self._holds[job] += 1
        others = lists.rivals(self._instance, job)
        others = others[self._can_wait[others] & ~leads[others] & (starts[others] >= starts[other])]
        more = 4 ** max(self._holds[job] - _TRIES, 0) - 1
        return ints([other, *others[np.argsort(starts[others], kind="stable")][: min(more, len(others))]])
