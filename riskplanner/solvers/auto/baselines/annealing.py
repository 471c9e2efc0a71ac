"""Simulated annealing on a baseline, in which order and planned starts improve each other.

A move gives one job another planned start. Chaining on scenarios then picks the hand-overs that delay these starts
least, and gradient descent the starts that suit the hand-overs.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, joined, plain_arcs
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.auto.improver import between
from riskplanner.solvers.common.buffering import LANES, Buffering, Frame, mean_cost, settled
from riskplanner.solvers.common.chaining.on_scenarios import ScenarioChaining, chain_on_scenarios, scenario_chaining
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.common.sample import sample_of
from riskplanner.solvers.contract import Task

_MOVES_TO_A_SAMPLE = 40
# As shares of the cost, divided by the number of jobs.
_HEAT = (0.15, 0.01)


class _State(NamedTuple):
    """`chained` has the list and the hand-overs, unless the order is still the one that the walk set out from."""

    frame: Frame
    starts: Floats
    chained: ScenarioChaining | None


class BaselineAnnealing:
    """The sample is replaced every few dozen moves, before the order can fit itself to it."""

    def __init__(self, task: Task, buffering: Buffering, plan: PartialOrder, number: int) -> None:
        self._instance, self._buffering, self._first_plan = task.instance, buffering, plan
        self._random = np.random.default_rng([task.seed % 2**64, number])
        self._source, self._next_scenario = task.instance.source(task.seed, Stream.SEARCH), (number + 1) << 24
        self._policy = policy = compile_plan(task.instance, plan)
        frame = buffering.frame_of(policy)
        assert frame is not None
        self.state, self._moves = _State(frame, settled(frame, policy.not_before), None), 0
        self._needy = task.instance.demands.users
        self._blocks, self._cost = np.empty((0, 0, 0)), np.inf

    def order(self) -> PartialOrder:
        return self._first_plan if self.state.chained is None else self.state.chained.plan(self._instance)

    def _descended(self, frame: Frame, starts: Floats) -> tuple[float, Floats]:
        """Fitted to half of the sample, and scored on all of it."""
        starts = self._buffering.improved(frame, starts, self._blocks[:2], 16, (0.08, 0.01))
        return mean_cost(frame, starts, self._blocks), starts

    def try_move(self, progress: float) -> None:
        if self._moves % _MOVES_TO_A_SAMPLE == 0:
            policy = self._policy._replace(not_before=self.state.starts)
            self._blocks = self._buffering.lengths(policy, self._source, 4, self._next_scenario)
            self._next_scenario += 4 * LANES
            self._cost, starts = self._descended(self.state.frame, self.state.starts)
            self.state = self.state._replace(starts=starts)
        self._moves += 1
        starts = self._moved()
        if (trial := self._chained(starts)) is None:
            return
        cost, starts = self._descended(trial.frame, settled(trial.frame, starts))
        heat = self._cost / self._instance.size * between(_HEAT, progress)
        if cost <= self._cost + heat * self._random.exponential():
            self.state, self._cost = trial._replace(starts=starts), cost

    def _moved(self) -> Floats:
        """Two jobs of an arc change places, or one job moves by a few durations."""
        frame, starts, planned = self.state.frame, self.state.starts.copy(), self._instance.planned
        added = np.flatnonzero(~self._is_link(frame))
        if len(added) and self._random.random() < 0.6:
            arc = self._random.choice(added)
            giver, taker = frame.arcs.tail[arc], frame.arcs.head[arc]
            starts[taker], starts[giver] = starts[giver], starts[taker] + planned[taker] - planned[giver]
        else:
            starts[self._random.choice(self._needy)] += self._random.normal() * 2 * planned[self._needy].mean()
        return np.maximum(starts, self._instance.links_only.not_before)

    def _is_link(self, frame: Frame) -> Flags:
        links, size = self._instance.links, self._instance.size
        return np.isin(frame.arcs.tail * size + frame.arcs.head, links.tail * size + links.head)

    def _chained(self, starts: Floats) -> _State | None:
        instance, order = self._instance, linked_order(self._instance, starts)
        held = instance.links_only._replace(not_before=starts)
        chained = scenario_chaining(instance, sample_of(held, self._blocks[-1]))
        chain_on_scenarios(chained, order)
        frame = self._buffering.frame(joined(instance.links, plain_arcs(chained.chains.flow.arcs())), order)
        return None if frame is None else _State(frame, starts, chained)
