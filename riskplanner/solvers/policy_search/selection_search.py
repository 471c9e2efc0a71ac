"""The branch and bound over selections, by either branching scheme of section 4."""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.jit.decorators import kernel
from riskplanner.solvers.policy_search.and_or_schedule import DEADLOCK, Schedule, arrange, evaluate
from riskplanner.solvers.policy_search.bounds import Machines, Sums, machine_bound
from riskplanner.solvers.policy_search.forbidden_set_tree import add_ways, open_all_but_chosen, repeats_a_sibling
from riskplanner.solvers.policy_search.forbidden_sets import Sets
from riskplanner.solvers.policy_search.incumbent import CUTOFF, Goal, cost_of, keep_if_best
from riskplanner.solvers.policy_search.look_ahead import (
    FORCED,
    HOPELESS,
    NO_SET,
    Prices,
    all_ways,
    close_resolved,
    look_ahead,
    set_terms,
)
from riskplanner.solvers.policy_search.precedence_tree import (
    add_jobs,
    decide,
    eligible_jobs,
    find_undecided,
    undominated,
)
from riskplanner.solvers.policy_search.sampled_network import Network
from riskplanner.solvers.policy_search.selection import SIZE, STALE, Waits, add_wait, keep_waits
from riskplanner.solvers.policy_search.selection_bounds import find_tails, jensen_bound, load_machines
from riskplanner.solvers.policy_search.tree import (
    BOUND,
    CONFLICT,
    JOB,
    LINEAR,
    MARK,
    MEMBERS,
    NO_JOB,
    PRESELECTIVE,
    Rules,
    Tree,
    add_child,
    next_node,
    open_level,
)


class Problem(NamedTuple):
    """What all paths of the search share."""

    network: Network
    sets: Sets
    sums: Sums
    machines: Machines
    goal: Goal
    rules: Rules


@kernel
def visit_selections(problem: Problem, tree: Tree, waits: Waits, schedule: Schedule, prices: Prices, nodes: int) -> int:
    """Visit up to so many nodes, and say how many there were.

    The steps stand in one function because each level of calls compiles all the levels below it again.
    """
    network, sets, sums, machines, goal, rules = problem
    cycles, undecided = rules.policies == PRESELECTIVE, np.zeros(len(prices.open), np.int64)
    for visited in range(nodes):
        cutoff = goal.best[CUTOFF]
        node = next_node(tree, cutoff)
        if node < 0:
            return visited

        # Make the node's choice.
        job, members, bound = tree.nodes[node, JOB], tree.nodes[node, MEMBERS], tree.nodes[node, BOUND]
        listed = members if rules.by_lists else 0
        unfinished = rules.by_lists and find_undecided(sets.containing, listed, undecided)
        keep_waits(waits, tree.levels[tree.depth[0], MARK])
        if job != NO_JOB and rules.by_lists:
            if waits.state[STALE]:
                evaluate(network, sets.containing, waits, schedule, cycles, arrange(network, waits, schedule, cycles))
            decide(sets, waits, schedule.held, job, listed, undecided)
        elif job != NO_JOB:
            add_wait(waits, job, members, tree.nodes[node, CONFLICT])

        # Bounds, from the cheapest on: sections 6.2, 4 and 6.3.
        shape = arrange(network, waits, schedule, cycles)
        if shape == DEADLOCK or (rules.jensen and jensen_bound(network, sums, waits, schedule.order) >= cutoff):
            continue
        evaluate(network, sets.containing, waits, schedule, cycles, shape)
        bound = max(bound, cost_of(goal, schedule.makespan))
        if bound >= cutoff:
            continue
        find_tails(network, waits, schedule.order, prices.tail)
        load_machines(machines, schedule.finish, prices.tail)
        bound = max(bound, machine_bound(machines))
        if bound >= cutoff:
            continue

        # The forbidden sets that are left: section 5.
        open_all_but_chosen(sets, waits, prices.open)
        for word in range(len(undecided) if rules.by_lists else 0):
            prices.open[word] &= undecided[word]
        if rules.dominance or rules.by_lists:
            if rules.policies != LINEAR and repeats_a_sibling(rules.policies, tree, schedule.held, prices.barred):
                continue
            close_resolved(sets, schedule, prices)
        set_terms(goal, schedule.makespan, prices)
        conflict = look_ahead(sets, rules, waits, schedule, prices, listed)
        if conflict == HOPELESS:
            continue
        if conflict == NO_SET and not unfinished:
            keep_if_best(goal, schedule.makespan, waits.job, waits.members, waits.state[SIZE])
            continue

        open_level(tree, waits.state[SIZE])
        if conflict == FORCED:
            add_child(tree, (NO_JOB, listed, 0, bound, 0))
        elif rules.by_lists:
            jobs = eligible_jobs(schedule.ahead, listed)
            jobs = undominated(network, sets.containing, tree, jobs, undecided) if rules.dominance else jobs
            add_jobs(tree, prices.tail, jobs, listed, bound)
        else:
            count = all_ways(rules.policies, schedule, prices, sets.members[conflict])
            add_ways(tree, prices, schedule.finish, count, conflict, bound)
    return nodes
