"""Keeping maximum lags by holding jobs back from events, so that the holds follow delays."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import LaggedArc, PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.forward_pass import allowed_by_arcs
from riskplanner.simulation.execution.run import scenario_lengths, scenario_schedules, schedules
from riskplanner.simulation.instance.arrays import Ints, Policy, Times
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.simulation.sampling.draws import Source
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.activity_lists.decoding import ChainedOrder
from riskplanner.solvers.common.chaining.chains import empty_chains
from riskplanner.solvers.common.event_holds.regression import Caution, Holds, regress, regression_for
from riskplanner.solvers.common.repair import AnyPlan, planned_starts, with_lagged_arcs
from riskplanner.solvers.contract import Task

# The scenarios on which a hold must hold its job back at least once, and the most values that they may have.
_MOST_SCENARIOS, _MOST_VALUES = 4096, 400_000
_CLOSE = 1e-9
# In standard deviations: how much longer each job is allowed to take, the margin, and the patience.
_CAUTIONS = ((0, 0, 0), (2, 0, 50), (1, 0, 3), (1, 0, 0), (2, 0, 0), (0, 0, 1), (2, 2, 0), (4, 3, 0))


def spreads(task: Task) -> Floats:
    """By how much each job's time varies: its standard deviation, with risks and weather."""
    instance = task.instance
    lengths = scenario_lengths(instance.links_only, instance.source(task.seed, Stream.SEARCH), 256)
    spread: Floats = lengths.std(axis=1)
    return np.where(spread > 1e-9 * lengths.max(), spread, 0)


def usual_spread(spread: Floats) -> tuple[float, float]:
    """A typical one of those that are not 0, and a round unit for lags that is small beside it."""
    usual = float(np.sqrt(np.mean(spread[spread > 0] ** 2))) if spread.any() else 1.0
    return usual, 10.0 ** math.floor(math.log10(usual / 10))


def cautions(durations: Floats, spread: Floats) -> Iterator[Caution]:
    """Some that are worth a try. The first allows for these durations, and no more."""
    usual, grid = usual_spread(spread)
    for longer, *others in _CAUTIONS:
        extra = np.array([longer * spread, *(np.full(len(spread), each * usual) for each in others)])
        allowed, margin, patience = np.rint(extra / grid) * grid
        yield Caution(durations + allowed, margin, patience)


def held_from_events(task: Task, order: PartialOrder, plan: AnyPlan) -> Iterator[AnyPlan]:
    """The plan with the holds that the order needs, for each of the `cautions`.

    The order's own holds must keep the lags on planned durations.
    """
    instance, spread = task.instance, spreads(task)
    policy, start = compile_plan(instance, order), planned_starts(instance, order).copy()
    problem = ActivityLists.of(instance).problem._replace(incoming=policy.incoming)
    chained = ChainedOrder(policy.order, policy.not_before, empty_chains(policy.demands).flow)
    regression, source = regression_for(instance, spread > 0), task.exact.source(task.seed, Stream.SEARCH)
    for caution in cautions(instance.planned, spread):
        regress(problem, chained, start, caution, regression)
        yield with_holds(task.exact, plan, regression.holds, source)


def with_holds(exact: Instance, plan: AnyPlan, holds: Holds, source: Source) -> AnyPlan:
    """The plan with these holds instead of its own, but for those that never hold their job back."""
    ids, heads = exact.ids(np.arange(exact.size)), np.repeat(np.arange(exact.size), np.diff(holds.first)).tolist()
    arcs = (
        LaggedArc(predecessor=ids[tail], successor=ids[head], type="SS" if ends else "FS", lag=round(lag, 10))
        for head, tail, ends, lag in zip(heads, *(each.tolist() for each in holds[1:4]), strict=False)
    )
    bare = replace(plan, not_before={}, lagged_arcs=())
    until = {ids[job]: round(time, 10) for job, time in enumerate(holds.until.tolist()) if time > 0}
    held = with_lagged_arcs(exact, replace(bare, not_before=until), replace(bare, lagged_arcs=tuple(arcs)))
    kept, until = [], {}
    for job, hold in _binding(exact, held, compile_plan(exact, bare), source):
        if isinstance(hold, LaggedArc):
            kept.append(hold)
        else:
            until[job] = max(until.get(job, 0), hold)
    return replace(plan, not_before=until, lagged_arcs=tuple(kept))


def with_waits_as_arcs(plan: PartialOrder) -> PartialOrder:
    """A lagged arc from a finish with no lag is a plain arc."""
    waits = {arc: (arc.predecessor, arc.successor) for arc in plan.lagged_arcs if arc.type == "FS" and not arc.lag}
    lagged = tuple(arc for arc in plan.lagged_arcs if arc not in waits)
    return replace(plan, arcs=(*plan.arcs, *waits.values()), lagged_arcs=lagged)


def _binding(exact: Instance, plan: Plan, unheld: Policy, source: Source) -> Iterator[tuple[str, LaggedArc | float]]:
    """Each job's holds, the latest first, as far as they add to each other. One from a sure event becomes a time."""
    policy, places = compile_plan(exact, plan), exact.positions
    count = min(_MOST_SCENARIOS, _MOST_VALUES // exact.size + 16) if exact.project.is_uncertain else 1
    samples = zip(schedules(policy, exact.planned), scenario_schedules(policy, source, count), strict=True)
    times = Times(*map(np.hstack, samples))
    holds: dict[str, list[tuple[Floats, LaggedArc | float]]] = {
        job: [(np.full(count + 1, time), time)] for job, time in plan.not_before.items()
    }
    for arc in plan.lagged_arcs:
        time = exact.working((times.start if arc.type == "SS" else times.finish)[places[arc.predecessor]]) + arc.lag
        is_sure = np.ptp(time) <= _CLOSE and not exact.clock.mixed
        holds.setdefault(arc.successor, []).append((time, round(float(time[0]), 10) if is_sure else arc))
    jobs = np.array([places[job] for job in holds], np.int64)
    for (job, own), allowed in zip(holds.items(), _allowed_starts(unheld, times, jobs), strict=True):
        ready = exact.working(allowed)
        for time, hold in sorted(own, key=lambda pair: -pair[0].sum()):
            if (time > ready + _CLOSE).any():
                ready = np.maximum(ready, time)
                yield job, hold


@kernel
def _allowed_starts(policy: Policy, times: Times, jobs: Ints) -> Floats:
    ready = np.empty((len(jobs), times.start.shape[1]))
    for row, job in enumerate(jobs):
        allowed_by_arcs(policy, job, times, ready[row])
    return ready


@cache
def compile_kernels() -> None:
    instance, order = Instance(SMALL_PROJECT), PartialOrder(arcs=())
    next(held_from_events(Task(instance, instance, Objective("mean"), 0, {}), order, order))
