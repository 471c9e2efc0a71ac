"""Improving a priority list with an evolution strategy.

Every job's priority is nudged at random, one way and the opposite way, and both lists are run on the
same few scenarios. The differences add up to a gradient. No scenario is used twice, so the list cannot
fit itself to a sample.
"""

import numpy as np

from riskplanner.model.plans import Dispatch
from riskplanner.model.statistics import Floats
from riskplanner.simulation.arrays import BY_DISPATCH, Ints, Policy, Times
from riskplanner.simulation.execution import last_finish, under_weather
from riskplanner.simulation.jit import kernel
from riskplanner.simulation.lists import run_dispatch
from riskplanner.simulation.sampling import Source, draw
from riskplanner.simulation.weather import begin_block
from riskplanner.solvers.auto.improver import Improver, Setting

# Priorities start out spread evenly over 0 to 1.
_FIRST_NUDGE, _LAST_NUDGE = 0.12, 0.04
_LEARNING_RATE = 0.4
_SCENARIOS_PER_PAIR = 2


@kernel
def run_pairs(policy: Policy, source: Source, first: int, orders: Ints, makespans: Floats) -> None:
    """Run each pair of orders on scenarios of its own. Overwrites the policy's order."""
    pairs, _, lanes = makespans.shape
    shape = (len(policy.order), lanes)
    times = Times(np.empty(shape), np.empty(shape), np.empty(shape))
    for pair in range(pairs):
        draw(source, first + pair * lanes, times.duration)
        begin_block(policy.sky, first + pair * lanes)
        for side in range(2):
            for place in range(len(policy.order)):
                policy.order[place] = orders[pair, side, place]
            run_dispatch(policy, times)
            last_finish(times.finish, makespans[pair, side])


class PriorityEvolution(Improver):
    def __init__(self, setting: Setting, order: Ints) -> None:
        super().__init__(setting)
        instance = setting.instance
        self._policy = under_weather(instance.links_only, setting.source, _SCENARIOS_PER_PAIR, 0)._replace(
            method=BY_DISPATCH, order=order.copy()
        )
        self._priority = np.argsort(order) / instance.size
        self._settled = self._priority.copy()
        self._pairs = min(max(4000 // instance.size, 2), 32)

    def advance(self, progress: float, most_steps: int) -> int:
        pairs = min(self._pairs, max(most_steps // 2, 1))
        nudge = _FIRST_NUDGE + (_LAST_NUDGE - _FIRST_NUDGE) * progress
        directions = self.random.standard_normal((pairs, len(self._priority)))
        tried = self._priority + nudge * np.stack((directions, -directions), axis=1)
        makespans = np.empty((pairs, 2, _SCENARIOS_PER_PAIR))
        first = self.fresh_scenarios(pairs * _SCENARIOS_PER_PAIR)
        run_pairs(self._policy, self.setting.source, first, np.argsort(tried, axis=2), makespans)

        losses = self._loss(makespans).mean(axis=2)
        worse = losses[:, 0] - losses[:, 1]
        if worse.any():
            gradient = (worse[:, None] * directions).sum(axis=0) / (32 * np.sqrt(np.mean(worse**2)))
            self._priority -= _LEARNING_RATE * nudge * gradient
        self._settled += (self._priority - self._settled) / 10  # an average, which the noise leaves alone
        return 2 * pairs

    def _loss(self, makespans: Floats) -> Floats:
        """For a percentile or a deadline, a smooth step there: scenarios far to either side matter less."""
        setting = self.setting
        if not setting.caution or not setting.sd:
            return makespans
        return np.tanh((makespans - setting.mean - setting.caution * setting.sd) / (3 * setting.sd))

    def plan(self) -> Dispatch:
        return Dispatch(order=self.setting.instance.ids(np.argsort(self._settled, kind="stable")))
