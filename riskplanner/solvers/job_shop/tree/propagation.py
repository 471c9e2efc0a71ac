"""Drawing the consequences of a decision, until no rule finds more (section 5.2.5)."""

from riskplanner.simulation.jit.bit_sets import lowest, others
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.job_shop.tree import resource_constraints as rules
from riskplanner.solvers.job_shop.tree.constraint_model import PARTNERS, RIVALS, Groups, Model
from riskplanner.solvers.job_shop.tree.time_windows import QUEUE_HEAD, QUEUE_TAIL, Node, dequeue, put_before, tighten


@inlined
def _push(model: Model, node: Node, side: int, job: int, limit: float) -> bool:
    """Temporal propagation from one job. And a rival for which no time is left behind the job goes ahead of it.

    On a machine, that is all that the timetable and the balance constraint can find.
    """
    margin, related = node.margin, node.related
    finish = margin[side, job] + model.duration[job]
    if finish + margin[1 - side, job] > limit:
        return False
    for link in range(model.first[side, job], model.first[side, job + 1]):
        other, head = model.pushed[side, link], finish + model.gap[side, link]
        if head > margin[side, other] + model.tiny:
            tighten(node, side, other, head)
    for word in range(related.shape[2]):
        bits = model.sets[PARTNERS, job, word] & related[1 - side, job, word]
        while bits:
            other, bits = 64 * word + lowest(bits), others(bits)
            if finish > margin[side, other] + model.tiny:
                tighten(node, side, other, finish)
        bits = model.sets[RIVALS, job, word] & ~(related[0, job, word] | related[1, job, word])
        while bits:
            other, bits = 64 * word + lowest(bits), others(bits)
            too_late = finish + model.duration[other] + margin[1 - side, other] > limit
            if too_late and not put_before(node, job if side else other, other if side else job):
                return False
    return True


@inlined
def _apply_rules(model: Model, groups: Groups, node: Node, group: int, limit: float) -> bool:
    for side in range(2):
        rules.sort_group(groups, node.margin, group, side)
        if groups.machine[group]:
            if not rules.edge_finding(model, groups, node, group, side, limit):
                return False
        elif rules.timetable(model, groups, node, group, side, limit):
            rules.balance_constraint(model, groups, node, group, side, limit)
        else:
            return False
        rules.sort_group(groups, node.margin, group, side)
        rules.energy_precedence(model, groups, node, group, side)
    return True


@leaf
def propagate(model: Model, groups: Groups, node: Node, limit: float) -> bool:
    """False if no order below the node has a makespan within the limit. The cheap rules go first."""
    group, count, fresh = 0, len(groups.stale), 0
    for each in range(count):
        groups.stale[each] = False
    while True:
        while node.counts[QUEUE_HEAD] != node.counts[QUEUE_TAIL]:
            side, job = dequeue(node)
            if not _push(model, node, side, job, limit):
                return False
            for entry in range(groups.first_of_job[job], groups.first_of_job[job + 1]):
                groups.stale[groups.of_job[entry]], fresh = True, 0
        if fresh == count:
            return True
        if groups.stale[group]:
            groups.stale[group] = False
            if not _apply_rules(model, groups, node, group, limit):
                return False
        group, fresh = group + 1 if group + 1 < count else 0, fresh + 1
