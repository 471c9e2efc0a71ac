"""The classes of policy, each with its branching scheme, behind one face for the search."""

from abc import ABC, abstractmethod

import numpy as np

from riskplanner.model.results.plans import JobList, Plan
from riskplanner.model.results.runs import Finding
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import BY_JOB_LIST, Ints
from riskplanner.solvers.contract import Task
from riskplanner.solvers.policy_search.and_or_schedule import new_schedule
from riskplanner.solvers.policy_search.bounds import machines_of, sums_of
from riskplanner.solvers.policy_search.forbidden_sets import indexed, minimal_forbidden_sets
from riskplanner.solvers.policy_search.incumbent import LENGTH, new_incumbent, offer
from riskplanner.solvers.policy_search.job_based_dominance import needs_of
from riskplanner.solvers.policy_search.job_based_tree import new_segment, visit_job_lists
from riskplanner.solvers.policy_search.look_ahead import new_prices, rate_sets
from riskplanner.solvers.policy_search.priority_lists import policy_of_list
from riskplanner.solvers.policy_search.sampled_network import SampledProject, in_ticks
from riskplanner.solvers.policy_search.selection import empty_selection, fixed_order, preselective
from riskplanner.solvers.policy_search.selection_search import visit_selections
from riskplanner.solvers.policy_search.tree import EARLIEST_START, JOB_BASED, Path, Problem, Rules, new_tree

#: How many open sets a node looks ahead at.
_WINDOW = 200


class PolicyClass(ABC):
    """`node_work` and `list_work` say roughly how many rows of scenarios a node and a scored list take."""

    node_work: int
    list_work: int
    findings: tuple[Finding, ...] = ()

    def __init__(
        self, task: Task, sampled: SampledProject, policies: int, by_lists: bool, window: int, room: int
    ) -> None:
        self._task, self.sampled, self.incumbent = task, sampled, new_incumbent(task, sampled, room)
        sums, options, on_mean = sums_of(sampled), task.options, task.objective.kind == "mean"
        machines = machines_of(sampled, sums, wanted=on_mean and bool(options["machine_bound"]))
        rules = Rules(policies, by_lists, bool(options["dominance"]), on_mean and bool(options["jensen_bound"]), window)
        self._problem = Problem(sampled.network, sums, machines, self.incumbent, rules)

    @abstractmethod
    def score(self, order: Ints) -> float:
        """Rate the policy for a list of the jobs of `sampled`, and keep it in `incumbent` if it is the best."""

    @abstractmethod
    def root(self) -> Path: ...

    @abstractmethod
    def visit(self, path: Path, nodes: int) -> int: ...

    @abstractmethod
    def plan(self) -> Plan:
        """The best policy."""


class SelectionPolicies(PolicyClass):
    """Policies that resolve each minimal forbidden set: by branching on those sets, or else `by_lists`."""

    def __init__(self, task: Task, rivals: SampledProject, policies: int, *, by_lists: bool) -> None:
        self._by_lists, self._singly, jobs = by_lists, policies == EARLIEST_START, len(rivals.jobs)
        self._sets = self._sorted_sets = indexed(minimal_forbidden_sets(rivals), jobs)
        count, words = len(self._sets.members), self._sets.containing.shape[1]
        window = _WINDOW if task.options["lookahead"] else 0 if by_lists else 1
        super().__init__(task, rivals, policies, by_lists, window, count)
        self._schedule, self._waits = new_schedule(rivals.network, words), np.zeros((2, count), np.int64)
        self.list_work = 1000 + 6 * jobs + 2 * count
        self.node_work = 20 + 15 * jobs + 4 * min(count, window) + count
        label = "Groups of jobs that could overload a resource"
        self.findings = (Finding(name="forbidden_sets", label=label, value=count),)

    def score(self, order: Ints) -> float:
        count = policy_of_list(self.sampled.network, self._sets, self._schedule, order, self._singly, self._waits)
        return offer(self.incumbent, self._schedule.makespan, self._waits[0], self._waits[1], count)

    def root(self) -> Path:
        if not self._by_lists and self._task.options["sorting"]:
            self._sort_sets()
        return self._new_path()

    def visit(self, path: Path, nodes: int) -> int:
        return visit_selections(self._problem, self._sorted_sets, path.tree, path.state, nodes)

    def plan(self) -> Plan:
        count, build = self.incumbent.best[LENGTH], fixed_order if self._singly else preselective
        return build(self._task.instance, self.sampled, self.incumbent.jobs[:count], self.incumbent.members[:count])

    def _new_path(self) -> Path:
        network, (members, containing) = self._problem.network, self._sorted_sets
        (jobs, words), sizes = containing.shape, np.bitwise_count(members).astype(np.int64)
        branches = int((sizes * (sizes - 1) if self._singly else sizes).sum())
        tree = new_tree(len(members) + jobs, len(members) + jobs * jobs if self._by_lists else branches)
        return Path(
            tree, (empty_selection(jobs, len(members)), new_schedule(network, words), new_prices(network, words))
        )

    def _sort_sets(self) -> None:
        """Section 6.4: fewest open branches first, then the greatest rise of the bound."""
        path, members = self._new_path(), self._sets.members
        self.visit(path, 1)
        _, schedule, prices = path.state
        ratings = np.zeros((2, len(members)), np.int64)
        rate_sets(members, self._problem.rules.policies, schedule, prices, ratings)
        order = np.lexsort((-ratings[1], ratings[0]))
        self._sorted_sets = indexed(members[order], len(self.sampled.jobs))


class JobBasedPolicies(PolicyClass):
    """Job-based priority policies. `durations` is the sample as drawn, jobs x scenarios."""

    def __init__(self, task: Task, sampled: SampledProject, durations: Floats) -> None:
        network, jobs = sampled.network, len(sampled.jobs)
        super().__init__(task, sampled, JOB_BASED, by_lists=True, window=0, room=jobs)
        self._durations, self._needs = durations, needs_of(sampled)
        self.list_work = 1000 + 300 * jobs + 30 * len(network.predecessor)
        self.node_work = 20 + 8 * jobs + len(network.predecessor) // 4

    def score(self, order: Ints) -> float:
        policy = self._task.instance.links_only._replace(method=BY_JOB_LIST, order=self.sampled.jobs[order])
        makespan = schedules(policy, self._durations).finish.max(axis=0)
        return offer(self.incumbent, in_ticks(makespan, self.sampled.ticks_per_unit), order, order, len(order))

    def root(self) -> Path:
        jobs = len(self.sampled.jobs)
        return Path(new_tree(jobs, jobs * (jobs + 1) // 2), (new_segment(self.sampled.network),))

    def visit(self, path: Path, nodes: int) -> int:
        return visit_job_lists(self._problem, self._needs, path.tree, path.state[0], nodes)

    def plan(self) -> Plan:
        return JobList(order=self._task.instance.ids(self.sampled.jobs[self.incumbent.jobs]))
