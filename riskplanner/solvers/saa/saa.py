"""Solving one sample-average problem (sections 5 and 6)."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.weather_tables import CLEAR
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import BY_DISPATCH, Ints, Times, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.common.lower_bounds import workload_bounds
from riskplanner.solvers.common.priority_rules import RULES, linked_order
from riskplanner.solvers.common.sample import Sample, own_copy
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.saa.annealing import Annealing
from riskplanner.solvers.saa.incumbent import Incumbent
from riskplanner.solvers.saa.nodes import MOST_ACTIVITIES, Rules, root
from riskplanner.solvers.saa.tree import branch_and_bound, solution_arcs

#: For each job with scarce resources, the moves of the first round, and of one that can afford to start hot.
_FIRST_MOVES, _AMPLE_MOVES = 20, 2000
#: The tree's steps for each move of annealing: while annealing finds better plans, and at most.
_LEAST_BRANCHING, _MOST_BRANCHING = 0.125, 16
#: Jobs times scenarios that a kernel handles in a call of about 20 ms.
_CALL = 3_000_000


class Method(NamedTuple):
    most_successors: bool = False
    annealing: bool = True
    rules: Rules = Rules()


class SampleAverageSearch:
    """`best` has a plan from the start. `watch` is told of each better one."""

    def __init__(self, instance: Instance, sample: Sample, objective: Objective, method: Method, seed: int) -> None:
        self._instance, self._sample, self._method = instance, sample, method
        ideal = np.maximum(sample.makespans, workload_bounds(instance, sample.times.duration))
        self.best = Incumbent(objective, instance.project.deadline, ideal)
        self.watch: Callable[[Incumbent], None] = lambda _: None
        by_rule = _by_rule(instance, sample, method.most_successors)
        self._order = linked_order(instance, np.argsort(by_rule).astype(float))
        self._annealing = Annealing(instance, sample, self._order, np.random.default_rng(seed % 2**64))
        self.can_branch = self._annealing.contested <= MOST_ACTIVITIES
        self._tree = root(instance, by_rule, len(sample.ready), method.rules) if self.can_branch else None
        self._tree_sample = own_copy(sample)
        self._call = max(_CALL // ((instance.size + len(instance.demands.amount)) * (len(sample.ready) + 16)), 1)
        self.offer_list(self._order)
        if method.annealing:  # a descent leaves no gaps to fill, so it does best on a list in order of starts
            dispatch = instance.links_only._replace(method=BY_DISPATCH, order=by_rule)
            sampled = schedules(dispatch._replace(workability=sample.workability or CLEAR), sample.times.duration)
            for times in (sampled, schedules(dispatch, _elapsed(sampled)), schedules(dispatch, instance.typical)):
                self.offer_list(linked_order(instance, times.start.mean(axis=1)))

    def run(self, monitor: Monitor, until: float = 1) -> None:
        """Anneal and branch in turn, in ever longer rounds. The tree's share grows while annealing finds nothing."""
        moves, branching = _FIRST_MOVES * self._annealing.contested, _LEAST_BRANCHING
        while self._annealing.contested > 1 and not (monitor.reached(until) or self.best.settled):
            improved = self._method.annealing and self.anneal(monitor, until, moves)
            branching = _LEAST_BRANCHING if improved else min(2 * branching, _MOST_BRANCHING)
            self.branch(monitor, until, int(moves * branching) + 1)
            if not improved and (self.best.proved or not (self._method.annealing or self._tree)):
                break
            moves *= 2

    def offer_list(self, order: Ints) -> bool:
        """Try the descent along a list that respects the links. Annealing sets out from the best such list."""
        better = self.best.offer(self._annealing.makespans(order), partial(self._annealing.plan, order))
        if better:
            self._order = order
            self.watch(self.best)
        return better

    def anneal(self, monitor: Monitor, until: float, moves: int) -> bool:
        """Cool over so many moves, or until that progress if it comes first."""
        annealing, done, at_start, improved = self._annealing, 0, until - monitor.progress, False
        annealing.restart(self._order, self.best.caution)
        chill = max(1 - moves / (_AMPLE_MOVES * annealing.contested), 0) ** 4
        while done < moves and not (monitor.reached(until) or self.best.settled):
            steps = monitor.steps_allowed(min(self._call, moves // 10 + 1), until)
            progress = max(done / moves, 1 - (until - monitor.progress) / at_start)
            if annealing.advance(steps, chill + progress):
                improved |= self.offer_list(annealing.best_order)
            done += steps
            monitor.steps += steps
        return improved

    def branch(self, monitor: Monitor, until: float, steps: int) -> None:
        """Go on through the tree. Once all of it is searched, the best plan is proved."""
        while self._tree and steps > 0 and not (monitor.reached(until) or self.best.proved):
            tree, allowed = self._tree, monitor.steps_allowed(min(steps, self._call), until)
            taken, found = branch_and_bound(tree, self._tree_sample, self.best.cutoff, allowed)
            steps -= taken
            monitor.steps += taken
            if found:
                self._offer_arcs(solution_arcs(tree))
            if tree.path.depth[0] < 0:
                self._tree = None
                if not tree.candidates.overflowed[0]:
                    self.best.bound = self.best.value

    def _offer_arcs(self, arcs: Ints) -> None:
        plan = with_flows(self._instance, arcs)
        policy = compile_plan(self._instance, plan)._replace(workability=self._sample.workability or CLEAR)
        if self.best.offer(schedules(policy, self._sample.times.duration).finish.max(axis=0), lambda: plan):
            self.watch(self.best)


def _elapsed(times: Times) -> Floats:
    """Each job's mean duration, bad weather included."""
    return floats((times.finish - times.start).mean(axis=1))


def _by_rule(instance: Instance, sample: Sample, most_successors: bool) -> Ints:
    """By minimum latest finish time or most total successors (section 6.4), with the other for ties."""
    finish, successors = (RULES[name](instance, _elapsed(sample.times)).round(7) for name in ("lft", "mts"))
    return np.lexsort((finish, successors) if most_successors else (successors, finish))
