"""Pricing the branches that resolve a forbidden set without evaluating them.

If a job waits, the project ends no sooner than the first of its rivals does, plus the job's tail. The *price* is
what that adds to the makespans. Section 6.4 sorts the sets once by such figures; here they also serve in every node,
to discard it, to take the only branch that is left, or to choose the set that leaves least to do.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.bit_sets import WIDTH, lowest, others
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.policy_search.and_or_schedule import Schedule, four_rows
from riskplanner.solvers.policy_search.forbidden_sets import ForbiddenSets
from riskplanner.solvers.policy_search.incumbent import CUTOFF, MEAN, ON_TIME, Incumbent, time_with_so_many_late, total
from riskplanner.solvers.policy_search.sampled_network import SampledNetwork, Ticks
from riskplanner.solvers.policy_search.selection import Selection, add_wait
from riskplanner.solvers.policy_search.tree import EARLIEST_START, LINEAR, Rules

# What `choose_set` returns in place of a set.
HOPELESS, FORCED, NO_SET = -1, -2, -3
# The places in `Prices.terms`: the sum of the makespans; by how many bits a price is coarsened, so that it fits
# 32; and the price that closes the gap to the cutoff. For objectives other than the mean that price is only a
# guide, and a branch is too dear if more than MAY_BE_LATE scenarios end after LIMIT.
SUMMED, SHIFT, GAP, LIMIT, MAY_BE_LATE = range(5)
NO_LIMIT, _UNKNOWN, _TOO_DEAR = -1, -1, 2**31
# The columns of `Prices.branches`.
WAITER, AWAITED, PRICE = range(3)


class Prices(NamedTuple):
    """Room to work in.

    `open` has the sets to look at, `barred` the jobs that each job may not wait for singly, and `known` the
    prices of such waits in this node.
    """

    tail: Ticks
    terms: Ints
    open: Ints
    barred: Ints
    known: Ints
    branches: Ints


def new_prices(network: SampledNetwork, words: int) -> Prices:
    jobs = len(network.duration)
    terms, sets, barred = (np.zeros(size, np.int64) for size in (5, words, jobs))
    known, branches = np.zeros((jobs, jobs), np.int64), np.zeros((jobs * jobs, 3), np.int64)
    return Prices(np.zeros_like(network.duration), terms, sets, barred, known, branches)


@leaf
def set_terms(incumbent: Incumbent, makespan: Ticks, prices: Prices) -> None:
    """For a node whose cost is below the cutoff."""
    terms, cutoff = prices.terms, incumbent.best[CUTOFF]
    terms[SUMMED], terms[SHIFT], terms[LIMIT] = total(makespan), 0, NO_LIMIT
    while 1 << terms[SHIFT] < len(makespan):
        terms[SHIFT] += 1
    gap = cutoff - terms[SUMMED]
    if incumbent.kind != MEAN:
        terms[LIMIT] = incumbent.deadline if incumbent.kind == ON_TIME else cutoff - 1
        terms[MAY_BE_LATE] = cutoff - 1 if incumbent.kind == ON_TIME else incumbent.may_be_late
        gap = (terms[LIMIT] + 1 - time_with_so_many_late(makespan, terms[MAY_BE_LATE])) * len(makespan)
    terms[GAP] = ((gap - 1) >> terms[SHIFT]) + 1
    for job in range(len(prices.known)):
        for other in range(len(prices.known)):
            prices.known[job, other] = _UNKNOWN


@inlined
def _price(schedule: Schedule, prices: Prices, job: int, members: int) -> int:
    finish, makespan, tail, terms = schedule.finish, schedule.makespan, prices.tail, prices.terms
    a, b, c, d = four_rows(finish, members)
    price, late, shift, limit = np.int32(0), np.int32(0), np.uint32(terms[SHIFT] & 31), np.int32(terms[LIMIT])
    for lane in range(len(makespan)):
        first = min(min(finish[a, lane], finish[b, lane]), min(finish[c, lane], finish[d, lane]))
        end = max(np.int32(first + tail[job, lane]), makespan[lane])
        price, late = np.int32(price + (np.uint32(end - makespan[lane]) >> shift)), np.int32(late + (end > limit))
    too_dear = price >= terms[GAP] if limit == NO_LIMIT else late > terms[MAY_BE_LATE]
    return _TOO_DEAR if too_dear else int(price)


@inlined
def _able_to_lead(ahead: Ints, job: int, members: int) -> int:
    """The members that can come before the job."""
    able, rest = members ^ 1 << job, members
    while rest:
        able &= ~((ahead[lowest(rest)] >> job & 1) << lowest(rest))
        rest = others(rest)
    return able


@inlined
def price_branches(
    policies: int, schedule: Schedule, prices: Prices, members: int, waiters: int, enough: float
) -> tuple[int, float]:
    """Fill `branches` with those of section 4 that are feasible and not too dear; count and weigh them.

    A branch's weight stands for the size of its subtree, which falls steeply with the gap that is left. Pricing ends
    once two or more branches weigh `enough`.
    """
    count, weight = 0, 0.0
    while waiters:
        job, waiters = lowest(waiters), others(waiters)
        left = _able_to_lead(schedule.ahead, job, members)
        if policies == LINEAR and left != members ^ 1 << job:
            continue
        left &= ~prices.barred[job]
        while left:
            awaited = left ^ others(left) if policies == EARLIEST_START else left
            left ^= awaited
            price = _UNKNOWN if others(awaited) else prices.known[job, lowest(awaited)]
            if price == _UNKNOWN:
                price = _price(schedule, prices, job, awaited)
                if not others(awaited):
                    prices.known[job, lowest(awaited)] = price
            if price != _TOO_DEAR:
                prices.branches[count, WAITER], prices.branches[count, AWAITED], prices.branches[count, PRICE] = (
                    job,
                    awaited,
                    price,
                )
                count, weight = count + 1, weight + max(1 - price / prices.terms[GAP], 0.05) ** 8
                if count > 1 and weight >= enough:
                    return count, weight
    return count, weight


@inlined
def close_resolved(sets: ForbiddenSets, schedule: Schedule, prices: Prices) -> None:
    """Sections 5.1 and 5.2: a set is implicitly resolved if it holds one of its own jobs."""
    for job in range(len(schedule.order)):
        for word in range(len(prices.open)):
            prices.open[word] &= ~(schedule.held[job, word] & sets.containing[job, word])


@leaf
def choose_set(
    sets: ForbiddenSets, rules: Rules, waits: Selection, schedule: Schedule, prices: Prices, listed: int
) -> int:
    """The open set to branch on. Jobs that are `listed` wait for no more. `FORCED` says that waits were added."""
    chosen, least, looked, forced = NO_SET, np.inf, 0, False
    for word in range(1, len(prices.open)):
        bits = prices.open[word]
        while bits and looked < rules.window:
            conflict, bits, looked = (word - 1) * WIDTH + lowest(bits), others(bits), looked + 1
            members = sets.members[conflict]
            count, weight = price_branches(rules.policies, schedule, prices, members, members & ~listed, least)
            if count == 0:
                return HOPELESS
            if count == 1:
                add_wait(waits, prices.branches[0, WAITER], prices.branches[0, AWAITED], conflict)
                forced, least = True, 0.0
            elif weight < least:
                chosen, least = conflict, weight
    return FORCED if forced else chosen


@leaf
def all_branches(policies: int, schedule: Schedule, prices: Prices, members: int) -> int:
    return price_branches(policies, schedule, prices, members, members, np.inf)[0]


@kernel
def rate_sets(members: Ints, policies: int, schedule: Schedule, prices: Prices, ratings: Ints) -> None:
    """Section 6.4, after a visit to the root: each set's branches that stay open, and the sum of their prices."""
    for conflict in range(len(members)):
        ratings[0, conflict] = all_branches(policies, schedule, prices, members[conflict])
        for branch in range(ratings[0, conflict]):
            ratings[1, conflict] += prices.branches[branch, PRICE]
