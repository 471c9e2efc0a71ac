"""The two-level branch and bound (algorithms 1 and 2), as a loop that can be left and taken up again."""

import numpy as np

from riskplanner.simulation.instance.arrays import Ints, Times
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.sample import Sample, allowed_start, wait_for
from riskplanner.solvers.saa import bounds, links
from riskplanner.solvers.saa.bounds import Cutoff, can_beat
from riskplanner.solvers.saa.nodes import Activities, Path, Tree, holds, set_link


@inlined
def _next_eligible(activities: Activities, path: Path, depth: int) -> int:
    linked = path.linked[depth]
    for activity in range(path.activity[depth] + 1, 0 if path.last[depth] else len(activities.job)):
        if not holds(linked, activity) and not activities.ancestors[activities.job[activity]] & ~linked:
            return activity
    return -1


@inlined
def _branch_on_activity(tree: Tree, sample: Sample, cutoff: Cutoff) -> None:
    """The activity level. Its bound holds for all activities still to be tried here, so it prunes them together."""
    rules, activities, path, order, candidates = tree
    depth = path.depth[0]
    activity, linked = _next_eligible(activities, path, depth), path.linked[depth]
    if activity >= 0 and rules.activity_bound:
        bounds.propagate(sample, activities, linked, path.floor[depth], len(activities.job))
        bounds.raise_to_work_left(sample.times, activities, linked, sample.makespans, path.room)
        activity = activity if can_beat(sample.makespans, cutoff) else -1
    if activity < 0:
        path.depth[0] -= 1
        if depth:
            set_link(order, path.activity[depth - 1], activities.finished[path.activity[depth - 1]])
        return
    path.activity[depth], candidates.base[depth + 1], candidates.pruned[depth] = activity, candidates.base[depth], 0
    links.add_candidate(candidates, depth, links.closure(order, activities.finished[activity]), 0, 0.0)
    if rules.single_list:  # in the branches after this one, it has to wait for an activity not yet linked
        givers = activities.rivals[activity] & ~linked
        path.last[depth] = not givers
        if givers and rules.activity_bound:
            bounds.first_of(sample.times.finish, activities, givers, sample.ready)
            wait_for(sample.ready, path.floor[depth, activity])


@inlined
def _was_searched(path: Path, activity: int, waits_for: int) -> bool:
    """Whether the activity could have had this link at an earlier depth, where it was tried before the one taken."""
    for depth in range(path.depth[0] - 1, -1, -1):
        if holds(waits_for, path.activity[depth]):
            return False
        if path.activity[depth] > activity:
            return True
    return False


@inlined
def _choose_link(tree: Tree, sample: Sample, cutoff: Cutoff) -> int:
    """The link level: try one link. Return it if it is to be branched on, and otherwise -1."""
    rules, activities, path, order, candidates = tree
    depth = path.depth[0]
    activity, linked = path.activity[depth], path.linked[depth]
    link, barred = links.get_link(candidates, depth)
    if links.is_removed(candidates, depth, link):
        return -1
    job, given = activities.job[activity], candidates.link[candidates.base[depth]]
    givers = links.givers_of(order, link, given)
    allowed_start(sample.precedence, job, sample.times, sample.ready)
    for giver in range(len(activities.job)):
        if holds(givers, giver):
            wait_for(sample.times.finish[activities.job[giver]], sample.ready)

    rivals = links.conflict(activities, order, activity, linked & ~link)
    wanted = not rivals
    if wanted and rules.single_list:
        wanted = not _was_searched(path, activity, link | activities.ancestors[job])
    if wanted and rules.needed_arcs:
        wanted = links.all_needed(activities, order, activity, link, givers)
    if wanted:
        bounds.propagate(sample, activities, linked, path.floor[depth], activity)  # which also fixes its times
        wanted = can_beat(sample.makespans, cutoff) or not (rules.link_bound or depth + 1 == len(activities.job))
        if not wanted and rules.supersets:
            links.remove_supersets(candidates, depth, link)
            return -1
    # A feasible link is extended too: waiting for more may leave units to activities that come later.
    additions = rivals or activities.rivals[activity] & linked & ~link
    links.extend(tree, sample.times.finish, sample.ready, link, barred, additions)
    return link if wanted else -1


@inlined
def _link_activity(tree: Tree, times: Times, link: int) -> None:
    rules, activities, path, order, candidates = tree
    depth = path.depth[0] + 1
    set_link(order, path.activity[depth - 1], link)
    path.depth[0], path.linked[depth] = depth, path.linked[depth - 1] | 1 << path.activity[depth - 1]
    path.activity[depth], path.last[depth], candidates.waiting[depth] = -1, False, 0
    if rules.activity_bound and depth < len(activities.job):
        for activity in range(len(activities.job)):
            for lane in range(path.floor.shape[2]):
                path.floor[depth, activity, lane] = path.floor[depth - 1, activity, lane]
        bounds.raise_to_resource_feasible(times, activities, path.linked[depth], path.floor[depth], path.room[0])


@kernel
def branch_and_bound(tree: Tree, sample: Sample, cutoff: Cutoff, most_steps: int) -> tuple[int, bool]:
    """Return the steps taken, and whether they ended at a complete solution that beats the cutoff."""
    for step in range(most_steps):
        depth = tree.path.depth[0]
        if depth < 0:
            return step, False
        if not tree.candidates.waiting[depth]:
            _branch_on_activity(tree, sample, cutoff)
            continue
        link = _choose_link(tree, sample, cutoff)
        if link >= 0:
            _link_activity(tree, sample.times, link)
            if depth + 1 == len(tree.activities.job):
                return step + 1, True
    return most_steps, False


def solution_arcs(tree: Tree) -> Ints:
    """As pairs of jobs, when the search has just ended at a complete solution."""
    return tree.activities.job[np.argwhere(tree.order.follows.T)]
