"""The three general-purpose methods of section 7.3. They see one duration for each job, and no scenarios.

Each gives ever better plans. Its first pass is the plain method, and further passes vary its choices at random.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import BY_DISPATCH, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.common.chaining import chain, compile_kernels
from riskplanner.solvers.common.chaining.of_schedule import chain_schedule, schedule_chaining
from riskplanner.solvers.common.precedence import earliest_starts
from riskplanner.solvers.common.priority_rules import RULES, linked_order
from riskplanner.solvers.contract import Outcome, Search, Task
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.saa.posting import DistanceGraph, PostingProblem, post_arcs, prepare

#: The progress at which `esta-iter` stops levelling, if it has a schedule, and turns to chaining.
_LEVELLING_ENDS = 0.85


class Setting(NamedTuple):
    instance: Instance
    durations: Floats
    passes: int
    random: np.random.Generator
    monitor: Monitor

    def biases(self) -> Iterator[Floats]:
        """For each pass, a shift of each job's latest times: none at first, then of up to a few durations."""
        lengths = self.durations[self.durations > 0]
        for number in range(self.passes if self.instance.has_conflicts else 1):
            spread = 2 * self.random.random() * float(lengths.mean()) if number else 0.0
            yield spread * self.random.standard_normal(self.instance.size)


def artigues(setting: Setting) -> Iterator[PartialOrder]:
    """The parallel generation scheme by latest finish. As it starts, a job takes its units from finished jobs."""
    instance, durations, monitor = setting.instance, setting.durations, setting.monitor
    latest, shortest = RULES["lft"](instance, durations).round(7), np.inf
    for bias in setting.biases():
        policy = instance.links_only._replace(method=BY_DISPATCH, order=np.argsort(latest + bias, kind="stable"))
        times = schedules(policy, durations)
        monitor.steps += 1
        if times.finish.max() < shortest:
            shortest = times.finish.max()
            yield chain(instance, times.start[:, 0], durations)
        if monitor.expired:
            return


def eba_minflow(setting: Setting) -> Iterator[PartialOrder]:
    """Post arcs until no set of unordered jobs exceeds a capacity."""
    for network in _shorter_networks(setting, *prepare(setting.instance, setting.durations), envelope=True, until=1):
        yield with_flows(setting.instance, np.argwhere(network.posted))


def esta_iter(setting: Setting) -> Iterator[PartialOrder]:
    """Post arcs until the earliest-start schedule fits, forget them, and chain it with the fewest ordered pairs."""
    instance, monitor = setting.instance, setting.monitor
    problem, start = prepare(instance, setting.durations)
    chaining, incoming = schedule_chaining(instance.demands, 4 * problem.hair), instance.links_only.incoming

    def chainings(starts: Floats, count: int, fewest: float) -> Iterator[tuple[float, PartialOrder]]:
        order = linked_order(instance, starts)
        for _ in range(count):
            by_lot = chaining._replace(luck=setting.random.random(instance.size + 1))
            chain_schedule(by_lot, incoming, order, starts, problem.duration)
            monitor.steps += 1
            if (ordered := chaining.ordered_pairs) < fewest:
                fewest = ordered
                yield ordered, with_flows(instance, chaining.chains.flow.arcs())
            if monitor.expired:
                return

    starts, fewest = None, np.inf
    for network in _shorter_networks(setting, problem, start, envelope=False, until=_LEVELLING_ENDS):
        starts = network.earliest
        fewest, plan = next(chainings(starts, 1, np.inf))
        yield plan
    if starts is not None and instance.has_conflicts and not monitor.expired:
        yield from (plan for _, plan in chainings(starts, max(setting.passes, 100), fewest))


def _shorter_networks(
    setting: Setting, problem: PostingProblem, start: DistanceGraph, *, envelope: bool, until: float
) -> Iterator[DistanceGraph]:
    """The passes that end sooner than all before them. A step is one arc."""
    monitor, shortest = setting.monitor, np.inf
    for bias in setting.biases():
        network, conflicts = DistanceGraph._make(each.copy() for each in start._replace(bias=bias)), True
        while conflicts:
            if monitor.expired or (shortest < np.inf and monitor.progress >= until):
                return
            posted, conflicts = post_arcs(problem, network, envelope, monitor.steps_allowed(2**62))
            monitor.steps += posted
        if (makespan := (network.earliest + problem.duration).max()) < shortest:
            shortest = makespan
            yield network


Method = Callable[[Setting], Iterator[PartialOrder]]
METHODS: dict[str, Method] = {"esta-iter": esta_iter, "eba-minflow": eba_minflow, "artigues": artigues}


def working_durations(instance: Instance) -> Floats:
    """The typical durations; but a moment for a job that typically takes no time and still needs its resources."""
    typical = instance.typical
    moment = 1e-9 * float(earliest_starts(instance, typical).max() + typical.sum() or 1)
    return floats(np.maximum(typical, moment * (np.diff(instance.demands.first) > 0)))


def _search(method: Method, task: Task, monitor: Monitor) -> Outcome:
    instance, random, notes = task.instance, np.random.default_rng(task.seed % 2**64), []
    setting = Setting(instance, working_durations(instance), int(task.options["passes"]), random, monitor)

    def reported(plan: PartialOrder) -> tuple[PartialOrder, float]:
        finish = float(schedules(compile_plan(instance, plan), instance.typical).finish.max())
        monitor.report(finish, plan)
        return plan, finish

    found = None
    for plan in method(setting):
        found = reported(plan)
    if found is None:
        found = reported(next(artigues(setting)))
        notes.append("The search ended before its first pass did, so the plan is from the latest-finish rule.")
    if instance.project.is_uncertain:
        notes.append("The search saw one typical duration for each job, with no spread and no seasons.")
    return Outcome("feasible", *found, notes=tuple(notes))


@cache
def compiled_search(name: str) -> Search:
    compile_kernels()
    instance = Instance(SMALL_PROJECT)
    list(METHODS[name](Setting(instance, instance.typical, 1, np.random.default_rng(0), Monitor(max_steps=10))))
    return partial(_search, METHODS[name])
