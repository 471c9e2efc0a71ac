"""Trying many priority lists with overtaking limits on fresh scenarios, and making a plan of one."""

import numpy as np

from riskplanner.model.results.plans import Dispatch
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.weather_tables import with_room
from riskplanner.simulation.execution.run import scenario_schedules
from riskplanner.simulation.instance.arrays import BY_DISPATCH, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.draws import Source
from riskplanner.simulation.sampling.scenarios import sample
from riskplanner.solvers.auto.priority_lists.bitset_dispatch import LANES, LAST_TICK, Scenarios, lanes_for, run_lists
from riskplanner.solvers.auto.priority_lists.bitset_tables import tables_for
from riskplanner.solvers.auto.priority_lists.event_graph import EventProject, Small
from riskplanner.solvers.auto.priority_lists.overtaking_limits import as_lists, openers

# A start arc is kept if it holds its job back in this share of the scenarios.
_WORTH_AN_ARC = 0.03


class ListEvaluator:
    """For one thread."""

    def __init__(self, instance: Instance, project: EventProject, source: Source) -> None:
        self._instance, self._project, self._source = instance, project, source
        self._graph, self._tables, weather = project.graph, tables_for(project.graph), source.workability
        self._workability = with_room(weather, LANES) if len(weather.of_job) else weather
        times = scenario_schedules(instance.links_only._replace(method=BY_DISPATCH), source, 4)
        starts, finishes = np.sort(times.start, axis=0).T, np.sort(times.finish, axis=0).T
        running = max(
            int((np.arange(instance.size) - np.searchsorted(ends, begins, "right")).max())
            for begins, ends in zip(starts, finishes, strict=True)
        )
        waits = (len(project.graph.needy) - instance.size) / instance.size
        self._lanes = lanes_for(self._graph, int(1.3 * (1 + waits) * running) + 4)
        # Weather may stretch a scenario far beyond its durations. One that runs out of ticks ends at the last.
        self._horizon = 8 * float(times.finish.max()) if len(source.workability.of_job) else 1e-9

    def scenarios(self, first: int, blocks: int) -> Scenarios:
        lengths = self._project.lengths(sample(self._source, blocks * LANES, first))
        tick = 2.0 ** np.ceil(np.log2(max(lengths.sum(axis=1).max(), self._horizon) / (0.99 * LAST_TICK)))
        ticks = np.ascontiguousarray(np.rint(lengths / tick), np.int32).reshape(blocks, LANES, -1)
        return Scenarios(ticks, float(tick), self._workability, first)

    def _lists(self, priorities: Floats, limits: Floats) -> tuple[Small, Small]:
        orders, gates = np.empty((2, len(priorities), len(self._graph.needy)), np.int32)
        as_lists(self._graph, priorities, limits, orders, gates)
        return orders, gates

    def makespans(self, priorities: Floats, limits: Floats, given: Scenarios) -> Floats:
        """Rows x lanes. Equally many rows in turn share each block of scenarios."""
        out = np.empty((len(priorities), LANES))
        run_lists(self._graph, self._tables, self._lanes, *self._lists(priorities, limits), given, False, out)
        return out

    def plan(self, priorities: Floats, limits: Floats, given: Scenarios) -> Dispatch:
        """With a start arc only where it often matters in these scenarios, which is a small part of all."""
        orders, gates = self._lists(priorities[None], limits[None])
        jobs, blocks = self._instance.size, len(given.lengths)
        found: Ints = np.empty((blocks, LANES, jobs), np.int64)
        for block in range(blocks):
            one = given._replace(lengths=given.lengths[block : block + 1], first=given.first + block * LANES)
            run_lists(self._graph, self._tables, self._lanes, orders, gates, one, True, np.empty((1, LANES)))
            openers(self._graph, orders[0], gates[0], self._lanes.trace, found[block])
        pairs, counts = np.unique((found + np.arange(jobs) * jobs)[found >= 0], return_counts=True)
        later, earlier = map(self._instance.ids, np.divmod(pairs[counts >= _WORTH_AN_ARC * blocks * LANES], jobs))
        order = orders[0][orders[0] < jobs].astype(np.int64)
        return Dispatch(order=self._instance.ids(order), start_arcs=tuple(zip(earlier, later, strict=True)))
