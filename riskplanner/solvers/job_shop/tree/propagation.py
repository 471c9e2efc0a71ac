"""Drawing the consequences of a decision, until no rule finds more (section 5.2.5)."""

from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.job_shop.tree.constraint_model import PARTNERS, RIVALS, Groups, Layout
from riskplanner.solvers.job_shop.tree.resource_constraints import (
    find_edges,
    follow_timetable,
    keep_balance,
    sort_group,
    sum_energy,
)
from riskplanner.solvers.job_shop.tree.time_windows import (
    QUEUE_HEAD,
    QUEUE_TAIL,
    Node,
    lowest,
    put_before,
    take_woken,
    widen,
)


@inlined
def _push(layout: Layout, node: Node, side: int, job: int, limit: float) -> bool:
    """Temporal propagation from one job. And a rival for which no time is left behind the job goes ahead of it.

    On a machine, that is all that the timetable and the balance constraint can find.
    """
    margin, related = node.margin, node.related
    finish = margin[side, job] + layout.duration[job]
    if finish + margin[1 - side, job] > limit:
        return False
    for link in range(layout.first[side, job], layout.first[side, job + 1]):
        other, head = layout.pushed[side, link], finish + layout.gap[side, link]
        if head > margin[side, other] + layout.tiny:
            widen(node, side, other, head)
    for word in range(related.shape[2]):
        bits = layout.sets[PARTNERS, job, word] & related[1 - side, job, word]
        while bits:
            other, bits = lowest(word, bits), bits & (bits - 1)
            if finish > margin[side, other] + layout.tiny:
                widen(node, side, other, finish)
        bits = layout.sets[RIVALS, job, word] & ~(related[0, job, word] | related[1, job, word])
        while bits:
            other, bits = lowest(word, bits), bits & (bits - 1)
            too_late = finish + layout.duration[other] + margin[1 - side, other] > limit
            if too_late and not put_before(node, job if side else other, other if side else job):
                return False
    return True


@inlined
def _apply_rules(layout: Layout, groups: Groups, node: Node, group: int, limit: float) -> bool:
    for side in range(2):
        sort_group(groups, node.margin, group, side)
        if groups.machine[group]:
            if not find_edges(layout, groups, node, group, side, limit):
                return False
        elif follow_timetable(layout, groups, node, group, side, limit):
            keep_balance(layout, groups, node, group, side, limit)
        else:
            return False
        sort_group(groups, node.margin, group, side)
        sum_energy(layout, groups, node, group, side)
    return True


@leaf
def propagate(layout: Layout, groups: Groups, node: Node, limit: float) -> bool:
    """False if no order below the node has a makespan within the limit. The cheap rules go first."""
    group, count, fresh = 0, len(groups.stale), 0
    for each in range(count):
        groups.stale[each] = False
    while True:
        while node.counts[QUEUE_HEAD] != node.counts[QUEUE_TAIL]:
            side, job = take_woken(node)
            if not _push(layout, node, side, job, limit):
                return False
            for entry in range(groups.first_of_job[job], groups.first_of_job[job + 1]):
                groups.stale[groups.of_job[entry]], fresh = True, 0
        if fresh == count:
            return True
        if groups.stale[group]:
            groups.stale[group] = False
            if not _apply_rules(layout, groups, node, group, limit):
                return False
        group, fresh = group + 1 if group + 1 < count else 0, fresh + 1
