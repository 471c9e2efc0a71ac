"""The robust makespan of a partial order: a decision rule, carried through the network from start to finish."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.statistics import Floats
from riskplanner.simulation.arrays import FROM_START, RELATIVE, TO_FINISH, Ints
from riskplanner.simulation.instructions import later
from riskplanner.simulation.jit import inlined, kernel, leaf
from riskplanner.solvers.robust.chains import Chains, sort_by
from riskplanner.solvers.robust.generation import Problem
from riskplanner.solvers.robust.moments import Moments
from riskplanner.solvers.robust.rules import Forms, fitness, latest_of


class Terms(NamedTuple):
    """What one job waits for. Each is the tail's start + `share` x its duration + `lag` - `own` x the job's."""

    tail: Ints
    share: Floats
    lag: Floats
    own: Floats
    keys: Floats
    order: Ints


class Rule(NamedTuple):
    """A decision rule at a level of risk, with room to work in.

    The rows of `forms` and `gaps` are the jobs' starts, the project's start, and then spare ones. A start is sure to
    be at least `gaps[row, 2 * job]` after that job's start, and the next entry after its finish.
    """

    non_linear: bool
    risk: float
    moments: Moments
    forms: Forms
    terms: Terms
    gaps: Floats
    rank: Ints


def rule_for(problem: Problem, moments: Moments, risk: float, *, non_linear: bool) -> Rule:
    jobs, demands = len(moments.mean), problem.demands
    linked = jobs + 2 + int(np.diff(problem.incoming.first).max())
    rows, most = jobs + linked, linked + 2 * len(demands.amount) + len(demands.capacity)
    highest, lowest = np.zeros((rows, jobs)), np.zeros((rows, jobs))
    forms = Forms(np.zeros(rows), highest, lowest, np.zeros(jobs), np.zeros(rows), np.zeros(rows, np.int64))
    share, lag, own, keys = np.zeros((4, most))
    terms = Terms(np.zeros(most, np.int64), share, lag, own, keys, np.zeros(most, np.int64))
    return Rule(non_linear, risk, moments, forms, terms, np.full((jobs + 1, 2 * jobs), -np.inf), np.full(jobs, -1))


@inlined
def _add_term(rule: Rule, count: int, tail: int, share: float, lag: float, own: float) -> int:
    terms = rule.terms
    terms.tail[count], terms.share[count], terms.lag[count], terms.own[count] = tail, share, lag, own
    terms.keys[count], terms.order[count] = -2.0 * rule.rank[tail] - (share >= 1), count
    return count + 1


@inlined
def _is_implied(rule: Rule, row: int, job: int, term: int) -> bool:
    """Whether the terms taken so far are at least as late, whatever the durations."""
    terms, least = rule.terms, rule.moments.least
    tail, share, lag = terms.tail[term], terms.share[term], terms.lag[term] - terms.own[term] * least[job]
    by_start = share <= 0 and rule.gaps[row, 2 * tail] >= lag + share * least[tail]
    return bool(by_start or (share <= 1 and rule.gaps[row, 2 * tail + 1] >= lag + (share - 1) * least[tail]))


@inlined
def _widen_gaps(rule: Rule, row: int, job: int, term: int) -> None:
    terms, gaps, least, most = rule.terms, rule.gaps, rule.moments.least, rule.moments.most
    tail, share, lag = terms.tail[term], terms.share[term], terms.lag[term] - (most[job] if terms.own[term] else 0.0)
    from_start = lag + share * (least[tail] if share >= 0 else most[tail])
    from_finish = lag + (share - 1) * (least[tail] if share >= 1 else most[tail])
    for event in range(gaps.shape[1]):
        gaps[row, event] = later(gaps[row, event], gaps[tail, event] + from_start)
    gaps[row, 2 * tail] = max(gaps[row, 2 * tail], from_start)
    gaps[row, 2 * tail + 1] = max(gaps[row, 2 * tail + 1], from_finish)


@inlined
def _copy(forms: Forms, source: int, target: int) -> None:
    forms.level[target] = forms.level[source]
    for job in range(len(forms.parts)):
        forms.highest[target, job], forms.lowest[target, job] = forms.highest[source, job], forms.lowest[source, job]


@inlined
def _in_series(rule: Rule, row: int, job: int, times: float) -> None:
    """Equations 4 and 9: add a job's duration, so many times."""
    rule.forms.level[row] += times * rule.moments.mean[job]
    rule.forms.highest[row, job] += times
    rule.forms.lowest[row, job] += times


@leaf
def _latest_term(rule: Rule, row: int, job: int, count: int) -> int:
    """The row of the latest of the terms. Those that others imply are not in parallel with them, and are left out."""
    terms, forms, kept = rule.terms, rule.forms, 0
    rule.gaps[row, :] = -np.inf
    sort_by(terms.keys, terms.order, count)
    for place in range(count):
        term, spare = terms.order[place], len(rule.rank) + kept
        if not _is_implied(rule, row, job, term):
            _widen_gaps(rule, row, job, term)
            _copy(forms, terms.tail[term], spare)
            forms.level[spare] += terms.lag[term]
            _in_series(rule, spare, terms.tail[term], terms.share[term])
            _in_series(rule, spare, job, -terms.own[term])
            forms.rows[kept] = spare
            kept += 1
    return latest_of(rule.moments, forms, kept, rule.non_linear)


@kernel
def bound_makespan(problem: Problem, chains: Chains, rule: Rule) -> float:
    incoming, origin = problem.incoming, len(chains.order)
    for place in range(origin):
        job = chains.order[place]
        rule.rank[job], count = place, 0
        for arc in range(incoming.first[job], incoming.first[job + 1]):
            ends, lag = incoming.ends[arc], incoming.lag[arc]
            share, lag = (
                (0.0 if ends & FROM_START else 1.0) + (lag if ends & RELATIVE else 0.0),
                lag * (ends < RELATIVE),
            )
            count = _add_term(rule, count, incoming.other[arc], share, lag, 1.0 if ends & TO_FINISH else 0.0)
        for entry in range(chains.first[job], chains.end[job]):
            if chains.giver[entry] >= 0:
                count = _add_term(rule, count, chains.giver[entry], 1.0, 0.0, 0.0)
        count = _add_term(rule, count, origin, 0.0, max(problem.not_before[job], chains.hold[job]), 0.0)
        count = _add_term(rule, count, origin, 0.0, problem.finish_floor[job], 1.0)
        _copy(rule.forms, _latest_term(rule, job, job, count), job)
    for place in range(origin):
        _add_term(rule, place, chains.order[origin - 1 - place], 1.0, 0.0, 0.0)
    return fitness(rule.moments, rule.forms, _latest_term(rule, origin + 1, origin, origin), rule.non_linear, rule.risk)
