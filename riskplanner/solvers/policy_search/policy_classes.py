"""The classes of policy, each with its branching scheme, behind one face for the search."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import JobList, Plan
from riskplanner.model.results.runs import Finding, OptionValue
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import BY_JOB_LIST, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.policy_search import plans
from riskplanner.solvers.policy_search.and_or_schedule import new_schedule
from riskplanner.solvers.policy_search.bounds import Machines, Sums, machines_of, sums_of
from riskplanner.solvers.policy_search.forbidden_sets import indexed, minimal_forbidden_sets
from riskplanner.solvers.policy_search.incumbent import LENGTH, Goal, new_goal, offer
from riskplanner.solvers.policy_search.job_based_dominance import needs_of
from riskplanner.solvers.policy_search.job_based_tree import ListProblem, new_segment, visit_job_lists
from riskplanner.solvers.policy_search.list_policies import follow_list
from riskplanner.solvers.policy_search.look_ahead import new_prices, rate_sets
from riskplanner.solvers.policy_search.paths import Path
from riskplanner.solvers.policy_search.sampled_network import Sampled, in_ticks
from riskplanner.solvers.policy_search.selection import no_waits
from riskplanner.solvers.policy_search.selection_search import Problem, visit_selections
from riskplanner.solvers.policy_search.tree import EARLIEST_START, JOB_BASED, Rules, new_tree

#: How many open sets a node looks ahead at.
_WINDOW = 200


@dataclass(frozen=True)
class Setting:
    """`durations` is the sample, jobs x scenarios, and `whole` the same in ticks."""

    instance: Instance
    durations: Floats
    whole: Sampled
    objective: Objective
    options: Mapping[str, OptionValue]

    def goal(self, room: int) -> Goal:
        deadline, truncation = self.instance.project.deadline, float(self.options["truncation"])
        return new_goal(self.whole, self.objective, deadline, truncation, room)

    def bounds(self, sampled: Sampled) -> tuple[Sums, Machines]:
        sums = sums_of(sampled)
        return sums, machines_of(sampled, sums, wanted=self._bounds_the_mean("machine_bound"))

    def rules(self, policies: int, window: int, *, by_lists: bool) -> Rules:
        return Rules(policies, by_lists, bool(self.options["dominance"]), self._bounds_the_mean("jensen_bound"), window)

    def _bounds_the_mean(self, option: str) -> bool:
        return bool(self.options[option]) and self.objective.kind == "mean"


class Space(Protocol):
    """`node_work` and `list_work` say roughly how many rows of scenarios a node and a scored list take."""

    sampled: Sampled
    goal: Goal
    node_work: int
    list_work: int
    findings: tuple[Finding, ...]

    def score(self, order: Ints) -> float:
        """Rate the policy for a list of the jobs of `sampled`, and keep it in `goal` if it is the best."""

    def root(self) -> Path: ...

    def visit(self, path: Path, nodes: int) -> int: ...

    def plan(self) -> Plan:
        """The best policy."""


class Selections:
    """Policies that resolve each minimal forbidden set: by branching on those sets, or else `by_lists`."""

    def __init__(self, setting: Setting, rivals: Sampled, policies: int, *, by_lists: bool) -> None:
        self._setting, self._by_lists, self._singly = setting, by_lists, policies == EARLIEST_START
        self.sampled = rivals
        network, jobs = self.sampled.network, len(self.sampled.jobs)
        self._sets = indexed(minimal_forbidden_sets(self.sampled), jobs)
        count, words = len(self._sets.members), self._sets.containing.shape[1]
        self.goal = setting.goal(count)
        window = _WINDOW if setting.options["lookahead"] else 0 if by_lists else 1
        rules = setting.rules(policies, window, by_lists=by_lists)
        self._problem = Problem(network, self._sets, *setting.bounds(self.sampled), self.goal, rules)
        self._schedule, self._waits = new_schedule(network, words), np.zeros((2, count), np.int64)
        self.list_work = 1000 + 6 * jobs + 2 * count
        self.node_work = 20 + 15 * jobs + 4 * min(count, window) + count
        self.findings: tuple[Finding, ...] = (
            Finding(name="forbidden_sets", label="Groups of jobs that could overload a resource", value=count),
        )

    def score(self, order: Ints) -> float:
        count = follow_list(self.sampled.network, self._sets, self._schedule, order, self._singly, self._waits)
        return offer(self.goal, self._schedule.makespan, self._waits[0], self._waits[1], count)

    def root(self) -> Path:
        if not self._by_lists and self._setting.options["sorting"]:
            self._sort_sets()
        return self._new_path()

    def visit(self, path: Path, nodes: int) -> int:
        waits, schedule, prices = path.state
        return visit_selections(self._problem, path.tree, waits, schedule, prices, nodes)

    def plan(self) -> Plan:
        count, build = self.goal.best[LENGTH], plans.fixed_order if self._singly else plans.preselective
        return build(self._setting.instance, self.sampled, self.goal.jobs[:count], self.goal.members[:count])

    def _new_path(self) -> Path:
        network, (members, containing) = self._problem.network, self._problem.sets
        (jobs, words), sizes = containing.shape, np.bitwise_count(members).astype(np.int64)
        branches = int((sizes * (sizes - 1) if self._singly else sizes).sum())
        tree = new_tree(len(members) + jobs, len(members) + jobs * jobs if self._by_lists else branches)
        return Path(tree, (no_waits(jobs, len(members)), new_schedule(network, words), new_prices(network, words)))

    def _sort_sets(self) -> None:
        """Section 6.4: fewest open branches first, then the greatest rise of the bound."""
        path, members = self._new_path(), self._sets.members
        self.visit(path, 1)
        _, schedule, prices = path.state
        ratings = np.zeros((2, len(members)), np.int64)
        rate_sets(members, self._problem.rules.policies, schedule, prices, ratings)
        order = np.lexsort((-ratings[1], ratings[0]))
        self._problem = self._problem._replace(sets=indexed(members[order], len(self.sampled.jobs)))


class JobLists:
    """Job-based priority policies."""

    def __init__(self, setting: Setting) -> None:
        self._setting, self.sampled = setting, setting.whole
        network, jobs = self.sampled.network, len(self.sampled.jobs)
        self.goal = setting.goal(jobs)
        rules = setting.rules(JOB_BASED, 0, by_lists=True)
        self._problem = ListProblem(network, needs_of(self.sampled), *setting.bounds(self.sampled), self.goal, rules)
        self.list_work = 1000 + 300 * jobs + 30 * len(network.predecessor)
        self.node_work = 20 + 8 * jobs + len(network.predecessor) // 4
        self.findings: tuple[Finding, ...] = ()

    def score(self, order: Ints) -> float:
        policy = self._setting.instance.links_only._replace(method=BY_JOB_LIST, order=self.sampled.jobs[order])
        makespan = schedules(policy, self._setting.durations).finish.max(axis=0)
        return offer(self.goal, in_ticks(makespan, self.sampled.ticks_per_unit), order, order, len(order))

    def root(self) -> Path:
        jobs = len(self.sampled.jobs)
        return Path(new_tree(jobs, jobs * (jobs + 1) // 2), (new_segment(self.sampled.network),))

    def visit(self, path: Path, nodes: int) -> int:
        return visit_job_lists(self._problem, path.tree, path.state[0], nodes)

    def plan(self) -> Plan:
        return JobList(order=self._setting.instance.ids(self.sampled.jobs[self.goal.jobs]))
