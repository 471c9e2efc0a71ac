"""Planned starts for a fixed order that keep the cost of late starts low, within a deadline.

The mean cost over scenarios is convex in the planned starts, and these must keep the arcs, the maximum lags and
the deadline on planned durations. So projected gradient descent finds the best ones.
"""

from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import scenario_schedules
from riskplanner.simulation.instance.arrays import ArcList, Ints, Policy, unpacked
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.intrinsics import add_in_any_order, later
from riskplanner.simulation.measures.stability import delay_rates
from riskplanner.simulation.sampling.draws import Source
from riskplanner.solvers.common.precedence import StartLags, release_dates, standardised

#: Scenarios to a step of the descent.
LANES = 128
_MOMENTUM = 0.7
_SWEEPS = 4
_SLACK = 1e-9


class Frame(NamedTuple):
    """A fixed order, and the room that it leaves. Both sets of arcs run in an order fit for a forward pass.

    On planned durations each `head` starts at least `gap` after its `tail`. Maximum lags are among these, reversed.
    """

    arcs: StartLags
    tail: Ints
    head: Ints
    gap: Floats
    earliest: Floats
    latest: Floats
    rates: Floats


@kernel
def _push(tail: Ints, head: Ints, gap: Floats, starts: Floats) -> bool:
    """Move starts later until all gaps hold. False if they never do. Maximum lags close cycles, so it takes passes."""
    for _ in range(len(starts) + 1):
        moved = False
        for arc in range(len(gap)):
            allowed = starts[tail[arc]] + gap[arc]
            moved |= allowed > starts[head[arc]] + _SLACK
            starts[head[arc]] = max(starts[head[arc]], allowed)
        if not moved:
            return True
    return False


@inlined
def _allowed(arcs: StartLags, arc: int, lengths: Floats, actual: Floats, lane: int) -> float:
    tail, head = arcs.tail[arc], arcs.head[arc]
    gap = arcs.lag[arc] + arcs.of_tail[arc] * lengths[tail, lane] + arcs.of_head[arc] * lengths[head, lane]
    return float(actual[tail, lane] + gap)


@inlined
def _run(frame: Frame, starts: Floats, lengths: Floats, actual: Floats) -> float:
    """Fill in the actual starts, and return the total cost."""
    arcs, lanes, cost = frame.arcs, lengths.shape[1], 0.0
    for job in range(len(starts)):
        for lane in range(lanes):
            actual[job, lane] = starts[job]
    for arc in range(len(arcs.lag)):
        for lane in range(lanes):
            actual[arcs.head[arc], lane] = later(
                actual[arcs.head[arc], lane], _allowed(arcs, arc, lengths, actual, lane)
            )
    for job in range(len(starts)):
        for lane in range(lanes):
            cost = add_in_any_order(cost, frame.rates[job] * (actual[job, lane] - starts[job]))
    return cost


@inlined
def _slopes(frame: Frame, starts: Floats, lengths: Floats, room: Floats, slope: Floats) -> None:
    """A late job's rate is passed back along what made it late, up to a job that started as planned."""
    arcs, lanes, actual, carried = frame.arcs, lengths.shape[1], room[0], room[1]
    _run(frame, starts, lengths, actual)
    for job in range(len(starts)):
        for lane in range(lanes):
            carried[job, lane] = frame.rates[job]
    for arc in range(len(arcs.lag) - 1, -1, -1):
        tail, head = arcs.tail[arc], arcs.head[arc]
        for lane in range(lanes):
            time = actual[head, lane]
            decides = (time > starts[head] + _SLACK) & (_allowed(arcs, arc, lengths, actual, lane) >= time - _SLACK)
            passed = carried[head, lane] if decides else 0.0
            carried[tail, lane] += passed
            carried[head, lane] -= passed
    for job in range(len(starts)):
        total = 0.0
        for lane in range(lanes):
            total = add_in_any_order(total, carried[job, lane])
        slope[job] = total / lanes - frame.rates[job]


@inlined
def _project(frame: Frame, starts: Floats, forces: Floats, props: Floats) -> None:
    """Towards the nearest starts that keep all gaps and limits, by Hildreth's method from the last call's forces."""
    for arc in range(len(forces)):
        starts[frame.tail[arc]] -= forces[arc]
        starts[frame.head[arc]] += forces[arc]
    for job in range(len(starts)):
        starts[job] += props[job]
    for _ in range(_SWEEPS):
        for arc in range(len(forces)):
            tail, head = frame.tail[arc], frame.head[arc]
            change = max((starts[tail] + frame.gap[arc] - starts[head]) / 2, -forces[arc])
            forces[arc] += change
            starts[tail] -= change
            starts[head] += change
        for job in range(len(starts)):
            free = starts[job] - props[job]
            starts[job] = min(max(free, frame.earliest[job]), frame.latest[job])
            props[job] = starts[job] - free


@kernel
def _descend(frame: Frame, starts: Floats, blocks: Floats, strides: Floats) -> None:
    """A step for each stride, on the blocks of scenarios by turns. A stride is about how far a start moves."""
    jobs = len(starts)
    room, slope, before = np.empty((2, jobs, blocks.shape[2])), np.empty(jobs), starts.copy()
    forces, props, steepness = np.zeros(len(frame.gap)), np.zeros(jobs), 1e-30
    for step in range(len(strides)):
        _slopes(frame, starts, blocks[step % len(blocks)], room, slope)
        squares = 0.0
        for job in range(jobs):
            squares += slope[job] ** 2 / jobs
        steepness = max(0.9 * steepness, squares, 1e-30)
        for job in range(jobs):
            move = _MOMENTUM * (starts[job] - before[job]) - strides[step] * slope[job] / np.sqrt(steepness)
            before[job] = starts[job]
            starts[job] += move
        _project(frame, starts, forces, props)


@kernel
def mean_cost(frame: Frame, starts: Floats, blocks: Floats) -> float:
    actual, total = np.empty((len(starts), blocks.shape[2])), 0.0
    for block in range(len(blocks)):
        total += _run(frame, starts, blocks[block], actual)
    return float(total / (len(blocks) * blocks.shape[2]))


class Buffering:
    """Finds planned starts for fixed orders of one project and deadline."""

    def __init__(self, instance: Instance, deadline: float) -> None:
        self.instance, self._deadline, self._rates = instance, deadline, delay_rates(instance)
        planned = instance.planned
        self._floors, self._started = release_dates(instance, planned), instance.started
        self._max_lags = standardised(instance.max_lags)
        self._typical = float(np.median(planned[planned > 0])) if planned.any() else 1.0
        #: A round figure for planned starts.
        self.grid = float(10 ** np.floor(np.log10(self._typical)))

    def frame(self, arcs: ArcList, order: Ints) -> Frame | None:
        """For links and added arcs that run forward in `order`. None if they cannot keep the deadline."""
        planned, most = self.instance.planned, self._max_lags
        by_head = np.argsort(np.argsort(order)[arcs.head], kind="stable")
        least = standardised(ArcList._make(column[by_head] for column in arcs))
        tail, head = np.concatenate((least.tail, most.head)), np.concatenate((least.head, most.tail))
        gap, earliest = np.concatenate((least.at(planned), -most.at(planned))), self._floors.copy()
        if not _push(tail, head, gap, earliest) or (earliest + planned).max() > self._deadline + 10 * _SLACK:
            return None
        negated = -np.where(self._started, earliest, self._deadline - planned)
        _push(head[::-1].copy(), tail[::-1].copy(), gap[::-1].copy(), negated)
        return Frame(least, tail, head, gap, earliest, np.maximum(-negated, earliest), self._rates)

    def frame_of(self, policy: Policy) -> Frame | None:
        return self.frame(unpacked(policy.incoming), policy.order)

    def lengths(self, policy: Policy, source: Source, blocks: int, first: int = 0) -> Floats:
        """Blocks x jobs x scenarios. They include the waits for weather that jobs meet under this policy."""
        times = scenario_schedules(policy, source, blocks * LANES, first)
        return np.ascontiguousarray((times.finish - times.start).reshape(-1, blocks, LANES).swapaxes(0, 1))

    def spread_out(self, frame: Frame) -> Floats:
        """A first guess: each job takes the share of its float that lies behind it."""
        behind, ahead = frame.earliest, self._deadline - frame.latest
        share = np.divide(behind, behind + ahead, out=np.zeros_like(behind), where=behind + ahead > 0)
        return settled(frame, behind + share * (frame.latest - behind))

    def improved(self, frame: Frame, starts: Floats, blocks: Floats, steps: int, reach: tuple[float, float]) -> Floats:
        """`reach` is the first and the last stride, as shares of a typical duration."""
        starts = np.clip(starts, frame.earliest, frame.latest)
        _descend(frame, starts, blocks, self._typical * reach[0] * (reach[1] / reach[0]) ** (np.arange(steps) / steps))
        return settled(frame, starts)

    def baseline(
        self, plan: PartialOrder, source: Source, effort: int, starts: Floats | None = None
    ) -> PartialOrder | None:
        """The plan with its best planned starts, in round figures. `effort` bounds steps x jobs x scenarios."""
        policy, size = compile_plan(self.instance, replace(plan, not_before={})), self.instance.size
        if (frame := self.frame_of(policy)) is None:
            return None
        starts = self.spread_out(frame) if starts is None else settled(frame, starts)
        steps = min(max(effort // (size * LANES), 30), 1500)
        blocks = self.lengths(policy._replace(not_before=starts), source, min(max(steps // 12, 2), 64))
        starts = self.improved(frame, starts, blocks, steps, (0.1, 0.001))
        cost = mean_cost(frame, starts, blocks)
        for grid in self.grid * np.array([1, 0.5, 0.1, 0.01]):
            rounded = settled(frame, (starts / grid).round() * grid)
            if mean_cost(frame, rounded, blocks) <= 1.002 * cost:
                break
        ids = self.instance.ids(np.arange(size))
        return replace(plan, not_before=dict(zip(ids, rounded.round(10).tolist(), strict=True)))


def settled(frame: Frame, starts: Floats) -> Floats:
    """Starts near these that keep all gaps and limits."""
    starts = np.clip(starts, frame.earliest, frame.latest)
    _push(frame.tail, frame.head, frame.gap, starts)
    return starts
