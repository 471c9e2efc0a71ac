"""From an activity list to a fixed order that keeps all lags on given durations."""

from typing import NamedTuple

import networkx as nx
import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, floats, pack
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.activity_lists.decoding import CONTRADICTION, ChainedOrder, Workspace, decode
from riskplanner.solvers.common.activity_lists.moves import place_ahead, push_ahead
from riskplanner.solvers.common.chaining import partial_order
from riskplanner.solvers.common.chaining.of_schedule import schedule_chaining
from riskplanner.solvers.common.precedence import latest_starts
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.common.serial_generation import ALL_PLACED, Problem, empty_profile, empty_schedule


class ActivityLists(NamedTuple):
    """An instance as the kernels take it, with room for one thread to work in."""

    instance: Instance
    problem: Problem
    room: Workspace

    @staticmethod
    def of(instance: Instance) -> "ActivityLists":
        """On planned durations."""
        links, demands, jobs = instance.links_only, instance.demands, instance.size
        span = instance.planned.sum() + np.abs(instance.links.lag).sum() + links.not_before.max()
        problem = Problem(
            links.incoming,
            links.outgoing,
            pack(instance.max_lags, jobs, incoming=True),
            demands,
            instance.planned,
            links.not_before,
            links.finish_floor,
            1e-13 * float(span + links.finish_floor.max() + 1),
        )
        chaining = schedule_chaining(demands, 2 * problem.tolerance)
        chained = ChainedOrder(np.arange(jobs), np.zeros(jobs), chaining.chains.flow)
        room = Workspace(empty_schedule(jobs), empty_profile(jobs, len(demands.capacity)), chaining, chained)
        lists = ActivityLists(instance, problem, room)
        return lists._replace(problem=lists.on(instance.planned))

    def on(self, durations: Floats) -> Problem:
        """A job that may need resources needs its place in a chain, so it gets at least a moment."""
        moment = 10 * self.problem.tolerance * (np.diff(self.problem.demands.first) > 0)
        return self.problem._replace(durations=np.maximum(durations, moment))

    def lags_contradict(self) -> bool:
        """Whether no schedule keeps the lags on planned durations, even with resources ignored."""
        problem = self.problem._replace(durations=self.instance.planned)
        return decode(problem, self.instance.links_only.order, self.room) == CONTRADICTION

    def greedy(self, noise: Floats | float = 0.0) -> Ints:
        """By latest start plus noise, but with the jobs together that lags tie into a cycle."""
        instance = self.instance
        priority = latest_starts(instance, instance.planned) + noise
        if not len(instance.max_lags.lag):
            return linked_order(instance, priority)
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from(range(instance.size))
        graph.add_edges_from(zip(instance.links.tail.tolist(), instance.links.head.tolist(), strict=True))
        graph.add_edges_from(zip(instance.max_lags.head.tolist(), instance.max_lags.tail.tolist(), strict=True))
        cycles = nx.condensation(graph)
        members = {cycle: sorted(cycles.nodes[cycle]["members"], key=priority.__getitem__) for cycle in cycles}
        in_turn = nx.lexicographical_topological_sort(cycles, key=lambda cycle: priority[members[cycle][0]])
        return linked_order(instance, floats(np.argsort([job for cycle in in_turn for job in members[cycle]])))

    def schedule_or_push(self, order: Ints, die: float) -> bool:
        """Whether the list has a schedule. If not, the job that cannot be placed is pushed ahead in it."""
        problem = self.problem
        stuck = decode(problem, order, self.room)
        if stuck >= 0:
            push_ahead(problem.incoming, order, stuck, place_ahead(problem.max_lags, order, stuck, die))
        return stuck == ALL_PLACED

    def plan(self, chained: ChainedOrder) -> PartialOrder:
        held = np.flatnonzero(chained.hold > 0)
        holds = dict(zip(self.instance.ids(held), chained.hold[held].tolist(), strict=True))
        return replace(partial_order(self.instance, chained.order, chained.flow.hand_overs()), not_before=holds)
