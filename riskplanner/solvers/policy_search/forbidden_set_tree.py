"""The forbidden-set branching scheme of section 4, for preselective, linear and earliest-start policies."""

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.bit_sets import WIDTH, has, lowest, others
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.policy_search.forbidden_sets import ForbiddenSets
from riskplanner.solvers.policy_search.incumbent import total
from riskplanner.solvers.policy_search.look_ahead import AWAITED, LIMIT, NO_LIMIT, PRICE, SHIFT, SUMMED, WAITER, Prices
from riskplanner.solvers.policy_search.sampled_network import Ticks
from riskplanner.solvers.policy_search.selection import SIZE, Selection
from riskplanner.solvers.policy_search.tree import CONFLICT, EARLIEST_START, FIRST, JOB, MEMBERS, NEXT, Tree, add_child


@inlined
def open_all_but_chosen(sets: ForbiddenSets, waits: Selection, open_sets: Ints) -> None:
    for word in range(1, len(open_sets)):
        open_sets[word] = (1 << min(len(sets.members) - (word - 1) * WIDTH, WIDTH)) - 1
    for wait in range(waits.state[SIZE]):
        open_sets[1 + waits.conflict[wait] // WIDTH] &= ~(1 << waits.conflict[wait] % WIDTH)


@leaf
def repeats_a_sibling(policies: int, tree: Tree, held: Ints, barred: Ints) -> bool:
    """Whether the waits imply one that an earlier branch has made. By Lemmas 1 and 2, that branch has it all.

    For earliest-start policies, this also bars the arcs that would imply one. It does not hold for linear
    policies, since making an implied wait may close a cycle (section 5.3).
    """
    for job in range(len(barred)):
        barred[job] = 0
    for depth in range(1, tree.depth[0] + 1):
        for node in range(tree.levels[depth, FIRST], tree.levels[depth, NEXT] - 1):
            job, members, conflict = tree.nodes[node, JOB], tree.nodes[node, MEMBERS], tree.nodes[node, CONFLICT]
            if policies == EARLIEST_START:
                barred[job] |= members
            elif has(held[job, 1 + conflict // WIDTH], conflict % WIDTH):
                return True
    for job in range(len(barred)):
        if barred[job] & held[job, 0]:
            return True
        direct, earlier = barred[job], held[job, 0] | 1 << job
        if direct:
            later = direct
            for other in range(len(barred)):
                later |= 1 << other if held[other, 0] & direct else 0
            while earlier:
                barred[lowest(earlier)] |= later
                earlier = others(earlier)
    return False


@inlined
def add_branches(tree: Tree, prices: Prices, finish: Ticks, count: int, conflict: int, bound: int) -> None:
    """A child for each priced branch: the cheapest first, and of equals the one that makes the shortest path."""
    on_mean, singly = prices.terms[LIMIT] == NO_LIMIT, True
    for branch in range(count):
        singly &= not others(prices.branches[branch, AWAITED])
    for branch in range(count):
        job, awaited, price = (
            prices.branches[branch, WAITER],
            prices.branches[branch, AWAITED],
            prices.branches[branch, PRICE],
        )
        length = total(prices.tail[job]) + (total(finish[lowest(awaited)]) if singly else 0)
        cost = prices.terms[SUMMED] + (price << prices.terms[SHIFT]) if on_mean else 0
        add_child(tree, (job, awaited, conflict, max(bound, cost), (price << 31) + length // finish.shape[1]))
