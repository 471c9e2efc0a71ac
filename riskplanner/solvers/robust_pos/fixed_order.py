"""The guarantees of a finished plan, for a project with one calendar and neither weather nor disruptions."""

from typing import NamedTuple

from riskplanner.model.results.plans import PartialOrder
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.activity_lists.decoding import ChainedOrder
from riskplanner.solvers.common.chaining.chains import empty_chains
from riskplanner.solvers.common.serial_generation import Problem
from riskplanner.solvers.robust_pos.bound import Rule, bound_makespan, rule_for
from riskplanner.solvers.robust_pos.chernoff import chernoff_bound
from riskplanner.solvers.robust_pos.moments import moments_of
from riskplanner.solvers.robust_pos.terms import list_terms


class FixedOrder(NamedTuple):
    """A plan as the kernels take it: its arcs are among the problem's links, and `chained` has its order and holds."""

    instance: Instance
    problem: Problem
    chained: ChainedOrder

    @staticmethod
    def of(lists: ActivityLists, plan: PartialOrder) -> "FixedOrder":
        policy = compile_plan(lists.instance, plan)
        chained = ChainedOrder(policy.order, policy.not_before, empty_chains(policy.demands).flow)
        return FixedOrder(lists.instance, lists.problem._replace(incoming=policy.incoming), chained)

    def rule(self, risk: float, kind: int) -> Rule:
        """With room for this plan's arcs. A search's own rule has room for the plans that it makes."""
        return rule_for(self.problem, moments_of(self.instance), risk, kind)

    def robust_makespan(self, rule: Rule) -> float:
        return bound_makespan(self.problem, self.chained, rule)

    def chernoff_bound(self, rule: Rule) -> float:
        """At the rule's level of risk."""
        list_terms(self.problem, self.chained, rule.network)
        return chernoff_bound(self.instance, self.chained.order, rule.network, rule.risk)
