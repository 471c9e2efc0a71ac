"""Constraint-based tree search on fixed durations (section 5.2)."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.antichains import empty_transfers, forbidden_set
from riskplanner.solvers.common.lower_bounds import resource_groups
from riskplanner.solvers.job_shop.deterministic import FRONT, DeterministicProblem
from riskplanner.solvers.job_shop.orders import Order, Solution, as_policy
from riskplanner.solvers.job_shop.random_numbers import new_stream
from riskplanner.solvers.job_shop.tree import branching
from riskplanner.solvers.job_shop.tree.branching import BACKTRACK, BRANCH, DEPTH, EXHAUSTED, NEXT, NO_SET, SET_SIZE
from riskplanner.solvers.job_shop.tree.constraint_model import PARTNERS, as_flags, make_groups, make_model, root_node
from riskplanner.solvers.job_shop.tree.texture import make_texture
from riskplanner.solvers.job_shop.tree.time_windows import AFTER, TRAIL_TOP, reset
from riskplanner.solvers.monitor import Monitor

# Pairs of jobs that a kernel call may look at, about. It makes each call last some milliseconds.
_PAIRS_A_CALL = 500_000
# Entries in the trail, of 16 bytes. A search that needs more gives up, having proved nothing.
_LONGEST_TRAIL = 2**25
# The nodes allowed to a restart, how they grow while no better order is found, and how far a restart strays.
_LEAST_NODES, _GROWTH, _NOISE = 100.0, 1.3, 0.3


class TreeSearch:
    """`limit` is on the makespan. It may be lowered between the leaves of one search."""

    def __init__(self, instance: Instance, problem: DeterministicProblem, monitor: Monitor, seed: int = 0) -> None:
        self.problem, self.limit = problem, math.inf
        self._instance, self._monitor, jobs = instance, monitor, instance.size
        self._model, self._groups = make_model(instance, problem), make_groups(instance)
        self._node = root_node(instance, problem)
        self._root = self._node.cells.copy()
        self._texture = make_texture(jobs, new_stream(np.random.default_rng(seed % 2**64)))
        pairs = int(np.bitwise_count(self._model.sets[PARTNERS].view(np.uint64)).sum()) // 2
        self._path = branching.Path(np.zeros(3, np.int64), np.empty((pairs + 1, 3), np.int64), np.empty(pairs + 2))
        self._givers = np.empty(pairs, np.int64)
        self._nodes_a_call = max(_PAIRS_A_CALL // (int((np.diff(self._groups.first) ** 2).sum()) + 10 * jobs), 1)
        self._transfers = empty_transfers(jobs)
        cumulative = (group for group in resource_groups(instance) if not group.disjunctive)
        self._shared = [(floats(np.bincount(each.jobs, each.amounts, jobs)), each.capacity) for each in cumulative]

    @property
    def exhausted(self) -> bool:
        """Whether the last search covered the whole tree."""
        return bool(self._path.status[NEXT] == EXHAUSTED)

    def leaves(
        self, limit: float, until: float = 1, nodes: float = math.inf, fathoms: Callable[[Order], bool] | None = None
    ) -> Iterator[Solution]:
        """Every order within the limit, once: the paper's findNextB&B.

        It ends early when the monitor's progress reaches `until`, or after so many `nodes` besides those on its
        path. `fathoms` is asked about the partial order of each inner node.
        """
        monitor, status, last_step = self._monitor, self._path.status, self._monitor.steps + nodes
        reset(self._node, self._root)
        self.limit, status[:], self._path.settled[0] = limit, 0, math.nan
        while not self.exhausted and not monitor.reached(until) and self._make_room():
            allowed = last_step + status[DEPTH] - monitor.steps
            if allowed < 1:
                return
            most = monitor.steps_allowed(min(1 if fathoms else self._nodes_a_call, allowed), until)
            monitor.steps += branching.explore(
                self._model, self._groups, self._node, self._texture, self._path, self.limit, most
            )
            if status[NEXT] == NO_SET and not self._find_overlooked_set():
                yield Solution(self._order(), float((self._node.margin[FRONT] + self.problem.duration).max()))
                self._turn_back()
            elif status[NEXT] == BRANCH and fathoms and fathoms(self._order()):
                self._turn_back()

    def improvements(self, best: Solution, until: float = 1) -> Iterator[Solution]:
        """Ever shorter orders: the paper's findOptB&B. If the tree is then `exhausted`, none is shorter than the last.

        The search restarts after each one, since early decisions taken under a loose limit are poor, and after a
        growing number of nodes. Every other restart tries the best order's decisions first.
        """
        texture, nodes, restarts = self._texture, _LEAST_NODES, 0
        while True:
            guided = restarts % 2 == 1
            texture.noise[0] = _NOISE if restarts else 0
            if guided:
                texture.guide[:] = schedules(as_policy(self._instance, best.order), self.problem.duration).start[:, 0]
            found = next(self.leaves(self.problem.below(best.makespan), until, math.ceil(nodes)), None)
            texture.guide[:], texture.noise[0] = 0, 0
            if found:
                best, nodes = found, max(nodes / _GROWTH**2, _LEAST_NODES)
                yield best
            elif self.exhausted or self._monitor.reached(until):
                return
            else:
                restarts, nodes = restarts + 1, nodes * _GROWTH

    def _order(self) -> Order:
        jobs, first = branching.read_order(self._node.related, self._model.sets, self._givers)
        return Order(jobs, first, self._givers[: first[-1]].copy())

    def _turn_back(self) -> None:
        self._path.status[NEXT] = BACKTRACK if self._path.status[DEPTH] else EXHAUSTED

    def _find_overlooked_set(self) -> bool:
        """The heuristic can miss a forbidden set of more than two jobs; a minimum flow cannot."""
        if self._shared:
            before = as_flags(self._node.related[AFTER], self._instance.size)
            for demand, capacity in self._shared:
                if size := forbidden_set(before, demand, capacity, self._transfers, False):
                    self._texture.chosen[:size] = self._transfers.members[:size]
                    self._path.status[NEXT], self._path.status[SET_SIZE] = BRANCH, size
                    return True
        return False

    def _make_room(self) -> bool:
        node = self._node
        if node.counts[TRAIL_TOP] + len(node.cells) > len(node.trail):
            if len(node.trail) > _LONGEST_TRAIL // 2:
                return False
            self._node = node._replace(trail=np.concatenate((node.trail, np.empty_like(node.trail))))
        return True
