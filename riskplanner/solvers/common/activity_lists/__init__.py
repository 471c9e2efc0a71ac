"""From an activity list to a fixed order that keeps all lags on given durations."""

from typing import NamedTuple

import networkx as nx
import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, floats, pack
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.activity_lists.decoding import CONTRADICTION, Workspace, decode
from riskplanner.solvers.common.activity_lists.moves import place_ahead, push_ahead
from riskplanner.solvers.common.chaining import HandOver, partial_order
from riskplanner.solvers.common.chaining.of_schedule import Chains, empty_chain_ends, empty_chains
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
        profile = empty_profile(jobs, len(demands.capacity))
        room = Workspace(empty_schedule(jobs), profile, empty_chain_ends(demands), empty_chains(demands))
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

    def plan(self, chains: Chains) -> PartialOrder:
        first, end, givers, resources, units = (column.tolist() for column in chains[2:])
        hand_overs = (
            HandOver(givers[entry], job, resources[entry], units[entry])
            for job in chains.order.tolist()
            for entry in range(first[job], end[job])
        )
        held = np.flatnonzero(chains.hold > 0)
        holds = dict(zip(self.instance.ids(held), chains.hold[held].tolist(), strict=True))
        return replace(partial_order(self.instance, chains.order, hand_overs), not_before=holds)
