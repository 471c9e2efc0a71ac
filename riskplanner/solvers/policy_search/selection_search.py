"""The branch and bound over selections, by either branching scheme of section 4."""

import numpy as np

from riskplanner.simulation.jit.decorators import kernel
from riskplanner.solvers.policy_search import forbidden_set_tree, look_ahead, precedence_tree
from riskplanner.solvers.policy_search.and_or_schedule import DEADLOCK, Schedule, evaluate, find_start_order
from riskplanner.solvers.policy_search.bounds import find_tails, jensen_bound, load_machines, machine_bound
from riskplanner.solvers.policy_search.forbidden_sets import ForbiddenSets
from riskplanner.solvers.policy_search.incumbent import CUTOFF, cost_of, keep_if_best
from riskplanner.solvers.policy_search.look_ahead import FORCED, HOPELESS, NO_SET, Prices
from riskplanner.solvers.policy_search.selection import SIZE, STALE, Selection, add_wait, keep_waits
from riskplanner.solvers.policy_search.tree import (
    BOUND,
    CONFLICT,
    JOB,
    LINEAR,
    MARK,
    MEMBERS,
    NO_JOB,
    PRESELECTIVE,
    Problem,
    Tree,
    add_child,
    next_node,
    open_level,
)


@kernel
def visit_selections(
    problem: Problem, sets: ForbiddenSets, tree: Tree, state: tuple[Selection, Schedule, Prices], nodes: int
) -> int:
    """Visit up to so many nodes, and say how many there were.

    The steps stand in one function because each level of calls compiles all the levels below it again.
    """
    (network, sums, machines, incumbent, rules), (waits, schedule, prices) = problem, state
    cycles, undecided = rules.policies == PRESELECTIVE, np.zeros(len(prices.open), np.int64)
    for visited in range(nodes):
        cutoff = incumbent.best[CUTOFF]
        node = next_node(tree, cutoff)
        if node < 0:
            return visited

        # Make the node's choice.
        job, members, bound = tree.nodes[node, JOB], tree.nodes[node, MEMBERS], tree.nodes[node, BOUND]
        listed = members if rules.by_lists else 0
        unfinished = rules.by_lists and precedence_tree.find_undecided(sets.containing, listed, undecided)
        keep_waits(waits, tree.levels[tree.depth[0], MARK])
        if job != NO_JOB and rules.by_lists:
            if waits.state[STALE]:
                evaluate(
                    network,
                    sets.containing,
                    waits,
                    schedule,
                    cycles,
                    find_start_order(network, waits, schedule, cycles),
                )
            precedence_tree.decide(sets, waits, schedule.held, job, listed, undecided)
        elif job != NO_JOB:
            add_wait(waits, job, members, tree.nodes[node, CONFLICT])

        # Bounds, from the cheapest on: sections 6.2, 4 and 6.3.
        shape = find_start_order(network, waits, schedule, cycles)
        if shape == DEADLOCK or (rules.jensen and jensen_bound(network, sums, waits, schedule.order) >= cutoff):
            continue
        evaluate(network, sets.containing, waits, schedule, cycles, shape)
        bound = max(bound, cost_of(incumbent, schedule.makespan))
        if bound >= cutoff:
            continue
        find_tails(network, waits, schedule.order, prices.tail)
        load_machines(machines, schedule.finish, prices.tail)
        bound = max(bound, machine_bound(machines))
        if bound >= cutoff:
            continue

        # The forbidden sets that are left: section 5.
        forbidden_set_tree.open_all_but_chosen(sets, waits, prices.open)
        for word in range(len(undecided) if rules.by_lists else 0):
            prices.open[word] &= undecided[word]
        if rules.dominance or rules.by_lists:
            if rules.policies != LINEAR and forbidden_set_tree.repeats_a_sibling(
                rules.policies, tree, schedule.held, prices.barred
            ):
                continue
            look_ahead.close_resolved(sets, schedule, prices)
        look_ahead.set_terms(incumbent, schedule.makespan, prices)
        conflict = look_ahead.choose_set(sets, rules, waits, schedule, prices, listed)
        if conflict == HOPELESS:
            continue
        if conflict == NO_SET and not unfinished:
            keep_if_best(incumbent, schedule.makespan, waits.job, waits.members, waits.state[SIZE])
            continue

        open_level(tree, waits.state[SIZE])
        if conflict == FORCED:
            add_child(tree, (NO_JOB, listed, 0, bound, 0))
        elif rules.by_lists:
            jobs = precedence_tree.eligible_jobs(schedule.ahead, listed)
            jobs = (
                precedence_tree.undominated(network, sets.containing, tree, jobs, undecided)
                if rules.dominance
                else jobs
            )
            precedence_tree.add_jobs(tree, prices.tail, jobs, listed, bound)
        else:
            count = look_ahead.all_branches(rules.policies, schedule, prices, sets.members[conflict])
            forbidden_set_tree.add_branches(tree, prices, schedule.finish, count, conflict, bound)
    return nodes
