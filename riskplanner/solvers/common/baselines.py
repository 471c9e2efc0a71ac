"""Baselines whose planned starts can be kept on the exact instance.

Buffers are sized on the simplified instance, where the cost is convex. They are then laid on the exact one, and
taken back where a day off or a maximum lag would carry the finish past the deadline.
"""

import math
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats
from riskplanner.simulation.instance.arrays import floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.measures.criticality import count_critical
from riskplanner.simulation.sampling.draws import Source
from riskplanner.solvers.common.buffering import Buffering
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.release_times import held_back
from riskplanner.solvers.common.repair import planned_finish, planned_starts, planned_times, repaired_order

# Rounds in which only the jobs that make the finish late lose buffer. After them, all do.
_CAREFUL_ROUNDS = 60


class Baseline(NamedTuple):
    """`draft` is the plan as the `buffering` made it, on the instance that searches work on."""

    plan: PartialOrder
    draft: PartialOrder
    buffering: Buffering


class BaselineBuilder:
    def __init__(self, instance: Instance, exact: Instance, deadline: float) -> None:
        self._exact, self._deadline, self._slack = exact, deadline, TIME_TOLERANCE * deadline
        # A buffering would hold back a started job to keep a maximum lag.
        is_direct = exact.is_simple and not exact.started[exact.max_lags.tail].any()
        self._direct = Buffering(instance, deadline) if is_direct else None
        self._relaxed = instance.without_max_lags()

    def _unbuffered(self, order: PartialOrder) -> PartialOrder | None:
        return held_back(self._exact, repaired_order(self._exact, replace(order, not_before={})))

    def shortest(self, order: PartialOrder) -> float:
        """The planned finish with no buffers, which is infinite if the order cannot keep the maximum lags."""
        plan = self._unbuffered(order)
        return math.inf if plan is None else planned_finish(self._exact, plan)

    def baseline(
        self, order: PartialOrder, source: Source, effort: int, starts: Floats | None = None
    ) -> Baseline | None:
        """None if the order cannot keep the deadline. The other arguments are those of `Buffering.baseline`."""
        exact, relaxed = self._exact, self._relaxed
        if self._direct and not compile_plan(exact, order).back_arcs:
            plan = self._direct.baseline(order, source, effort, starts)
            return None if plan is None else Baseline(plan, plan, self._direct)
        tight = self._unbuffered(order)
        if tight is None or (spare := self._deadline - planned_finish(exact, tight)) < -self._slack:
            return None
        earliest = floats([exact.clock.working(start) for start in planned_starts(exact, tight).tolist()])
        similar = chain(relaxed, earliest, relaxed.planned) if starts is None else replace(order, not_before={})
        unbuffered = planned_starts(relaxed, similar)
        buffering = Buffering(relaxed, float((unbuffered + relaxed.planned).max()) + max(spare, 0))
        draft = buffering.baseline(similar, source, effort, starts)
        assert draft is not None
        buffers = np.maximum(np.array(list(draft.not_before.values())) - unbuffered, 0)
        return Baseline(self._buffered(tight, earliest, buffers, buffering.grid / 2), draft, buffering)

    def _buffered(self, tight: PartialOrder, earliest: Floats, buffers: Floats, step: float) -> PartialOrder:
        """Buffers come in whole steps. Those that were cut too far get back what they can."""
        exact, steps, rounds = self._exact, np.floor(buffers / step + 1e-6), 0

        def tried(steps: Floats) -> tuple[PartialOrder | None, float]:
            """The plan, and by how much it misses the deadline."""
            held = np.flatnonzero(steps)
            holds = dict(zip(exact.ids(held), (earliest + step * steps)[held].tolist(), strict=True))
            plan = held_back(exact, replace(tight, not_before=tight.not_before | holds))
            return plan, math.inf if plan is None else planned_finish(exact, plan) - self._deadline

        cut: Floats = np.zeros(exact.size)
        while steps.any() and (trial := tried(steps))[1] > self._slack:
            (plan, excess), at_fault, rounds = trial, steps > 0, rounds + 1
            if plan is not None and rounds < _CAREFUL_ROUNDS:
                critical = at_fault & (count_critical(compile_plan(exact, plan), planned_times(exact, plan)) > 0)
                at_fault = critical if critical.any() else at_fault
            most = excess / step if rounds < _CAREFUL_ROUNDS else math.inf
            cut = np.where(at_fault, np.ceil(np.minimum(steps / 4, most)), 0)
            steps -= cut
        while (cut := cut // 2).any():
            steps += cut * (tried(steps + cut)[1] <= self._slack)
        plan = tried(steps)[0] or tight
        starts = map(exact.clock.as_hold, planned_starts(exact, plan).tolist())
        promised = zip(exact.ids(np.arange(exact.size)), starts, strict=True)
        return replace(plan, not_before={job: max(time, plan.not_before.get(job, 0)) for job, time in promised})
