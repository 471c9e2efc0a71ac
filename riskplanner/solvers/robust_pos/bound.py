"""The robust makespan of a partial order: a decision rule, carried through the network from start to finish."""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.common.activity_lists.decoding import ChainedOrder
from riskplanner.solvers.common.serial_generation import Problem
from riskplanner.solvers.robust_pos.moments import Moments
from riskplanner.solvers.robust_pos.rules import Forms, fitness, latest_of
from riskplanner.solvers.robust_pos.terms import TermNetwork, empty_network, list_terms


class Rule(NamedTuple):
    """A `kind` of decision rule at a level of risk, with room to work in.

    The rows of `forms` are the jobs' starts, the project's start, and then spare ones.
    """

    kind: int
    risk: float
    moments: Moments
    forms: Forms
    network: TermNetwork


def rule_for(problem: Problem, moments: Moments, risk: float, kind: int) -> Rule:
    jobs = len(moments.mean)
    rows = 2 * jobs + 2 + int(np.diff(problem.incoming.first).max())
    level, relief, keys = np.zeros((3, rows))
    highest, lowest = np.zeros((rows, jobs)), np.zeros((rows, jobs))
    forms = Forms(level, highest, lowest, relief, np.zeros(jobs), keys, np.zeros(rows, np.int64))
    return Rule(kind, risk, moments, forms, empty_network(problem, moments))


@inlined
def _copy(forms: Forms, source: int, target: int) -> None:
    forms.level[target], forms.relief[target] = forms.level[source], forms.relief[source]
    for job in range(len(forms.parts)):
        forms.highest[target, job], forms.lowest[target, job] = forms.highest[source, job], forms.lowest[source, job]


@inlined
def _in_series(rule: Rule, row: int, job: int, times: float) -> None:
    """Equations 4 and 9: add a job's duration, so many times."""
    rule.forms.level[row] += times * rule.moments.mean[job]
    rule.forms.highest[row, job] += times
    rule.forms.lowest[row, job] += times


@leaf
def _latest_term(rule: Rule, place: int, job: int) -> int:
    """The row of the latest of the terms at a place in the order."""
    terms, forms, first = rule.network.terms, rule.forms, rule.network.first[place]
    count = rule.network.first[place + 1] - first
    for number in range(count):
        term, spare = first + number, len(forms.parts) + number
        _copy(forms, terms.tail[term], spare)
        forms.level[spare] += terms.lag[term]
        _in_series(rule, spare, terms.tail[term], terms.share[term])
        _in_series(rule, spare, job, -terms.own[term])
        forms.rows[number] = spare
    return latest_of(rule.moments, forms, count, rule.kind)


@kernel
def bound_makespan(problem: Problem, chained: ChainedOrder, rule: Rule) -> float:
    list_terms(problem, chained, rule.network)
    origin = len(chained.order)
    for place in range(origin):
        job = chained.order[place]
        _copy(rule.forms, _latest_term(rule, place, job), job)
    return fitness(rule.moments, rule.forms, _latest_term(rule, origin, origin), rule.kind, rule.risk)
