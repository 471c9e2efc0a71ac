"""What the tree search knows of a problem before it begins."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import Flags, Ints, first_of, floats, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.lower_bounds import resource_groups, resource_users
from riskplanner.solvers.common.precedence import forbids_overlap, precedes
from riskplanner.solvers.job_shop.deterministic import BACK, FRONT, DeterministicProblem
from riskplanner.solvers.job_shop.tree.time_windows import AFTER, BEFORE, UPSTREAM, Node, empty_node

# The layers of `sets`: the jobs that share a resource with a job, and those that cannot overlap it. Then, by side,
# those that a link makes begin no later, as seen from there.
PARTNERS, RIVALS, LEADERS = range(3)


class Model(NamedTuple):
    """By side, the jobs that each job pushes through a link, packed. A change below `tiny` is rounding error."""

    duration: Floats
    first: Ints
    pushed: Ints
    gap: Floats
    sets: Ints
    tiny: float


class Groups(NamedTuple):
    """Jobs that share a resource. On a `machine` no two can overlap, and each counts as needing all of it.

    `member` is packed, and by side kept sorted by margin. `amount` is groups x jobs. `of_job` is packed by
    `first_of_job`. `stale` marks the groups in which something changed, and `room` is for the rules' sums.
    """

    first: Ints
    member: Ints
    amount: Floats
    capacity: Floats
    machine: Flags
    first_of_job: Ints
    of_job: Ints
    stale: Flags
    room: Floats


def as_bits(flags: Flags) -> Ints:
    """The last axis as words."""
    padded = np.zeros((*flags.shape[:-1], -(-flags.shape[-1] // 64) * 64), np.bool_)
    padded[..., : flags.shape[-1]] = flags
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8").astype(np.int64)


def as_flags(words: Ints, jobs: int) -> Flags:
    return np.unpackbits(words.astype("<i8").view(np.uint8), axis=-1, count=jobs, bitorder="little").view(np.bool_)


def make_model(instance: Instance, problem: DeterministicProblem) -> Model:
    jobs, ends = instance.size, (instance.links.tail, instance.links.head)
    sets = np.zeros((LEADERS + 2, jobs, jobs), np.bool_)
    for members, amounts, capacity, _ in resource_users(instance):
        among = np.ix_(members, members)
        sets[PARTNERS][among] = True
        sets[RIVALS][among] |= amounts[:, None] + amounts > capacity * CAPACITY_SLACK
    sets[:, np.arange(jobs), np.arange(jobs)] = False
    for side in (FRONT, BACK):
        leads = problem.gap + problem.duration[ends[side]] >= 0
        sets[LEADERS + side, ends[1 - side][leads], ends[side][leads]] = True
    packed = [np.argsort(pusher, kind="stable") for pusher in ends]
    return Model(
        duration=problem.duration,
        first=np.stack([first_of(np.bincount(pusher, minlength=jobs)) for pusher in ends]),
        pushed=np.stack([ends[1 - side][packed[side]] for side in (FRONT, BACK)]),
        gap=np.stack([problem.gap[links] for links in packed]),
        sets=as_bits(sets),
        tiny=problem.slack / (8 * jobs),
    )


def make_groups(instance: Instance) -> Groups:
    found = list(resource_groups(instance))
    amount = np.zeros((len(found), instance.size))
    for row, group in zip(amount, found, strict=True):
        row[group.jobs] = group.amounts
    return Groups(
        first=first_of(np.count_nonzero(amount, axis=1)),
        member=np.stack([ints(np.nonzero(amount)[1])] * 2),
        amount=amount,
        capacity=floats([group.capacity * (1 if group.disjunctive else CAPACITY_SLACK) for group in found]),
        machine=np.array([group.disjunctive for group in found], np.bool_),
        first_of_job=first_of(np.count_nonzero(amount, axis=0)),
        of_job=ints(np.nonzero(amount.T)[1]),
        stale=np.zeros(len(found), np.bool_),
        room=np.zeros((5, 2 * instance.size)),
    )


def root_node(instance: Instance, problem: DeterministicProblem) -> Node:
    """Ordered by the links alone."""
    sure = forbids_overlap(instance.links_only.incoming)
    node = empty_node(instance.size, UPSTREAM if sure.all() else UPSTREAM + 2)
    node.margin[FRONT] = problem.release
    for layer in range(BEFORE, len(node.related), UPSTREAM):
        before = precedes(instance.links_only, sure if layer == BEFORE else None)
        node.related[layer], node.related[layer + AFTER] = as_bits(before.T), as_bits(before)
    return node
