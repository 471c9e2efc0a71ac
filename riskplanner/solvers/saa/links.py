"""Finding and choosing an activity's feasible links (section 6.2).

The paper lists every integer flow. Here links that differ only in their flows are one: a link is feasible if some
flow fits it, which is the maximum-flow problem in the proof of proposition 3. Links are made as they are asked for,
each from a smaller one, so a link that is pruned takes the larger ones with it.
"""

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.simulation.jit.heap import pop, push
from riskplanner.simulation.jit.intrinsics import count_bits
from riskplanner.solvers.common.antichains import forbidden_set
from riskplanner.solvers.common.sample import delay_from, total_of
from riskplanner.solvers.saa.nodes import Activities, Candidates, Order, Tree, holds


@inlined
def closure(order: Order, activities: int) -> int:
    """These activities, and all that finish before them."""
    for activity in range(len(order.link)):
        activities |= order.link[activity] if holds(activities, activity) else 0
    return activities


@inlined
def givers_of(order: Order, link: int, given: int) -> int:
    """The last activities of a link, other than those `given` by the project's links. Each needs an arc."""
    givers = link & ~given
    for activity in range(len(order.link)):
        givers &= ~order.link[activity] if holds(link, activity) else -1
    return givers


@leaf
def _overload(activities: Activities, order: Order, resource: int, among: int, taken: float) -> int:
    """Unordered activities `among` these that need more than is left beside `taken` units; 0 if there are none."""
    left, total = activities.capacity[resource] * CAPACITY_SLACK - taken, 0.0
    for activity in range(len(order.link)):
        order.weight[activity] = activities.demand[resource, activity] * holds(among, activity)
        total += order.weight[activity]
    if total <= left:
        return 0
    members = 0
    for place in range(forbidden_set(order.follows, order.weight, left / CAPACITY_SLACK, order.transfers, False)):
        members |= 1 << order.transfers.members[place]
    return members


@inlined
def conflict(activities: Activities, order: Order, activity: int, beside: int) -> int:
    """Some of those `beside` the activity, of which it must wait for at least one; 0 if a flow fits."""
    for resource in range(len(activities.capacity)):
        units = activities.demand[resource, activity]
        members = _overload(activities, order, resource, beside, units) if units else 0
        if members:
            return members
    return 0


@inlined
def _is_needed(activities: Activities, order: Order, giver: int, activity: int, link: int) -> bool:
    beside, pair = 0, 1 << giver | 1 << activity
    for other in range(len(order.link)):
        beside |= 0 if order.link[other] & pair else 1 << other
    for resource in range(len(activities.capacity)):
        one, other_one = activities.demand[resource, giver], activities.demand[resource, activity]
        if one and other_one:
            if one + other_one > activities.capacity[resource]:
                return True
            if _overload(activities, order, resource, beside & ~link & ~pair, one + other_one):
                return True
    return False


@inlined
def all_needed(activities: Activities, order: Order, activity: int, link: int, givers: int) -> bool:
    """Whether each giver could, without its arc, be in a forbidden set with the activity. Else the arc only delays."""
    for giver in range(len(order.link)):
        if holds(givers, giver) and not _is_needed(activities, order, giver, activity, link):
            return False
    return True


@inlined
def add_candidate(candidates: Candidates, depth: int, link: int, barred: int, key: float) -> None:
    base, entry = candidates.base[depth], candidates.base[depth + 1]
    if entry == len(candidates.link):
        candidates.overflowed[0] = True
        return
    candidates.link[entry], candidates.barred[entry], candidates.base[depth + 1] = link, barred, entry + 1
    keys, heap = candidates.key[base:], candidates.heap[base:]
    candidates.waiting[depth] = push(keys, heap, candidates.waiting[depth], key, entry)


@inlined
def get_link(candidates: Candidates, depth: int) -> tuple[int, int]:
    """The most promising link that is waiting, and what is barred from those made from it."""
    base = candidates.base[depth]
    entry = candidates.heap[base]
    candidates.waiting[depth] = pop(candidates.key[base:], candidates.heap[base:], candidates.waiting[depth])
    return candidates.link[entry], candidates.barred[entry]


@inlined
def extend(tree: Tree, finish: Floats, ready: Floats, link: int, barred: int, additions: int) -> None:
    """Add the links that hold this one and one of the `additions`. `ready` is the start that this one gives."""
    order, candidates, depth, starts = tree.order, tree.candidates, tree.path.depth[0], total_of(ready)
    for added in range(len(order.link)):
        if not holds(additions, added):
            continue
        larger = link | order.link[added] | 1 << added
        if not larger & barred:
            start = starts + delay_from(finish[tree.activities.job[added]], ready)
            givers = count_bits(givers_of(order, larger, candidates.link[candidates.base[depth]]))
            # Minimum link predecessors or minimum average earliest start, with the other for ties (section 7.2.2).
            key = givers + start / (start + starts + 1) if tree.rules.fewest_givers else start * (1 + 1e-12 * givers)
            add_candidate(candidates, depth, larger, barred, key)
        barred |= 1 << added


@inlined
def remove_supersets(candidates: Candidates, depth: int, link: int) -> None:
    candidates.failed[candidates.base[depth] + candidates.pruned[depth]] = link
    candidates.pruned[depth] += 1


@inlined
def is_removed(candidates: Candidates, depth: int, link: int) -> bool:
    """Whether it holds a link that was pruned, so that its bound can be no lower (observation 2)."""
    found = False
    for entry in range(candidates.base[depth], candidates.base[depth] + candidates.pruned[depth]):
        found |= not candidates.failed[entry] & ~link
    return found
