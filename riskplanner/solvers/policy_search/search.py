"""Branch and bound for the best policy of a class on a sample of scenarios.

Frederik Stork, Branch-and-Bound Algorithms for Stochastic Resource-Constrained Project Scheduling, 2000.
"""

import math
from functools import cache

import numpy as np

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.runs import Status
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import scenario_lengths, schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.common.precedence import latest_starts
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.contract import Outcome, Refusal, Task
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.policy_search import BY_NAME
from riskplanner.solvers.policy_search.incumbent import COST, CUTOFF, NO_COST, value_of
from riskplanner.solvers.policy_search.policy_classes import JobBasedPolicies, PolicyClass, SelectionPolicies
from riskplanner.solvers.policy_search.priority_lists import ListAnnealing, best_rule_list
from riskplanner.solvers.policy_search.sampled_network import contracted, sampled_project
from riskplanner.solvers.policy_search.tree import EARLIEST_START, LINEAR, PRESELECTIVE, FlexibleSearch

_CLASSES = {"prs-fs": PRESELECTIVE, "lin-fs": LINEAR, "es-fs": EARLIEST_START, "lin-pt": LINEAR}
#: The work in one turn, as rows times scenarios: about ten milliseconds. No clock decides anything.
_TURN = 200_000_000
#: One turn in so many goes to the local search. The tree of job lists seldom ends, so there it is every other.
_TURNS, _TURNS_ON_JOB_LISTS = 6, 2
#: Jobs times scenarios. With more, Stop would be slow to act.
_MOST_DURATIONS = 1_000_000

_WEATHER = "The search gave each job the bad weather that it would meet at its earliest start, so it proves nothing."
_NO_CYCLES = (
    "Leads or mixed link types could let waits in a cycle end each other, "
    "so the search left such cycles out and proves nothing."
)


def search(task: Task, monitor: Monitor, *, solver: str, durations: Floats | None = None) -> Outcome:
    """`durations`, jobs x scenarios, take the place of a drawn sample."""
    instance, options = task.instance, task.options
    durations = _sample(task) if durations is None else durations
    means = durations.mean(axis=1)
    whole = sampled_project(instance, durations, linked_order(instance, latest_starts(instance, means)))
    notes = [_WEATHER] * instance.project.has_weather
    policies: PolicyClass
    if solver in _CLASSES:
        rivals, kind = contracted(whole), _CLASSES[solver]
        if kind == PRESELECTIVE and rivals.runs_backward:
            kind, notes = LINEAR, [*notes, _NO_CYCLES]
        policies = SelectionPolicies(task, rivals, kind, by_lists=solver == "lin-pt")
    else:
        policies = JobBasedPolicies(task, whole, durations)
    progress = _Progress(task, durations, policies, monitor, proves=not notes and task.exact is instance)

    # Section 6.1: the first upper bound.
    first = best_rule_list(instance, means, monitor) if options["priority_rules"] else instance.links_only.order
    first = np.argsort(np.argsort(first)[policies.sampled.jobs])
    lists = ListAnnealing(policies.sampled, first, policies.score, task.seed)
    monitor.steps += 1
    progress.report()
    improving = bool(options["local_search"]) and len(policies.sampled.jobs) > 1
    until = min(lists.period, 1000, (monitor.max_steps or NO_COST) // 4) if improving else 0
    while monitor.steps < until and not monitor.reached(0.25):
        progress.improve(lists, until - monitor.steps)
    if monitor.expired:
        return progress.outcome(tuple(notes))

    # Sections 4 to 6.5: the tree.
    tree = FlexibleSearch(policies.root(), policies.visit, int(options["paths"]))
    turn, turns = 0, _TURNS if solver in _CLASSES else _TURNS_ON_JOB_LISTS
    while not (tree.finished or monitor.expired):
        turn += 1
        if improving and turn % turns == 0:
            progress.improve(lists, NO_COST)
        else:
            progress.branch(tree)
    return progress.outcome(tuple(notes))


def _sample(task: Task) -> Floats:
    instance = task.instance
    source = instance.source(task.seed, Stream.SEARCH)
    count = int(task.options["samples"]) if instance.project.is_uncertain else 1
    if count * instance.size > _MOST_DURATIONS:
        most = _MOST_DURATIONS // instance.size
        raise Refusal(
            f"with {instance.size:,} jobs it takes up to {most:,} samples, not {count:,}; ask for fewer, or use auto"
        )
    return scenario_lengths(instance.links_only, source, count)


class _Progress:
    """Deals out turns, and tells the monitor of better plans and bounds. Without `proves`, no bound holds."""

    def __init__(self, task: Task, durations: Floats, policies: PolicyClass, monitor: Monitor, *, proves: bool) -> None:
        self._task, self._durations, self._policies, self._monitor = task, durations, policies, monitor
        self._proves, self._reported, self._bound = proves, NO_COST, -1
        self._plan: Plan | None = None
        self._value = task.objective.sign * math.inf

    def improve(self, lists: ListAnnealing, most: int) -> None:
        moves = min(self._steps(self._policies.list_work), most)
        lists.advance(moves)
        self._monitor.steps += moves
        self.report()

    def branch(self, tree: FlexibleSearch) -> None:
        best = self._policies.incumbent.best
        self._monitor.steps += tree.advance(self._steps(self._policies.node_work), int(best[CUTOFF]))
        self._bound = max(self._bound, tree.bound(int(best[CUTOFF])))
        self.report()

    def _steps(self, work: int) -> int:
        """How many make a turn. A row costs some time however few scenarios it has."""
        return self._monitor.steps_allowed(1 + _TURN // (work * (self._durations.shape[1] + 100)))

    @property
    def _optimal(self) -> bool:
        return self._proves and bool(self._bound >= self._policies.incumbent.best[COST])

    def report(self) -> None:
        """A plan's value comes from the simulation core, and so has no rounding to ticks."""
        policies, monitor = self._policies, self._monitor
        instance, objective = self._task.instance, self._task.objective
        if policies.incumbent.best[COST] < self._reported:
            self._reported, plan = policies.incumbent.best[COST], policies.plan()
            makespans = schedules(compile_plan(instance, plan), self._durations).finish.max(axis=0)
            value = objective.value(makespans, instance.project.deadline)
            if objective.sign * value < objective.sign * self._value:
                self._value, self._plan = value, plan
                monitor.report(value, plan)
        if self._proves and self._bound >= 0:
            bound = self._value if self._optimal else value_of(policies.incumbent, policies.sampled, self._bound)
            monitor.bound = objective.sign * min(objective.sign * bound, objective.sign * self._value)

    def outcome(self, notes: tuple[str, ...]) -> Outcome:
        status: Status = "optimal" if self._optimal else "feasible"
        return Outcome(status, self._plan, self._value, self._monitor.bound, notes, self._policies.findings)


@cache
def compile_kernels(solver: str) -> None:
    instance = Instance(SMALL_PROJECT)
    task = Task(instance, instance, Objective("mean"), 0, BY_NAME[solver].read_options({}))
    search(task, Monitor(max_steps=20), solver=solver)
