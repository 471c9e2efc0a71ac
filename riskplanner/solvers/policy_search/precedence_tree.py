"""The precedence tree for linear policies (sections 4 and 5.4): the last job listed of each forbidden set waits.

A node's `MEMBERS` are all the jobs of its list.
"""

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.bit_sets import WIDTH, has, lowest, others
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.policy_search.forbidden_sets import ForbiddenSets
from riskplanner.solvers.policy_search.incumbent import total
from riskplanner.solvers.policy_search.sampled_network import SampledNetwork, Ticks
from riskplanner.solvers.policy_search.selection import Selection, add_wait
from riskplanner.solvers.policy_search.tree import JOB, NEXT, NO_JOB, Tree, add_child


@inlined
def find_undecided(containing: Ints, listed: int, undecided: Ints) -> bool:
    """The sets with two or more jobs still to be listed, and whether there are any."""
    found = 0
    for word in range(1, len(undecided)):
        once, twice, rest = 0, 0, ((1 << len(containing)) - 1) & ~listed
        while rest:
            sets, rest = containing[lowest(rest), word], others(rest)
            once, twice = once | sets, twice | once & sets
        undecided[word], found = twice, found | twice
    return found != 0


@inlined
def decide(sets: ForbiddenSets, waits: Selection, held: Ints, job: int, listed: int, undecided: Ints) -> None:
    """Where listing the job leaves one of a set, that one waits, unless it does so already."""
    for word in range(1, len(undecided)):
        bits = sets.containing[job, word] & ~undecided[word]
        while bits:
            bit, bits = lowest(bits), others(bits)
            members = sets.members[(word - 1) * WIDTH + bit]
            left = members & ~listed
            if left and not has(held[lowest(left), word], bit):
                add_wait(waits, lowest(left), members ^ left, (word - 1) * WIDTH + bit)


@inlined
def _could_come_sooner(network: SampledNetwork, containing: Ints, tree: Tree, job: int, undecided: Ints) -> bool:
    """Lemma 3: the job could go in front of one with a higher number, and the selection would be the same."""
    for depth in range(tree.depth[0] - 1, 0, -1):
        other = tree.nodes[tree.levels[depth, NEXT] - 1, JOB]
        if other == NO_JOB:
            continue
        for link in range(network.first[job], network.first[job + 1]):
            if network.predecessor[link] == other:
                return False
        for word in range(1, len(undecided)):
            if containing[job, word] & containing[other, word] & ~undecided[word]:
                return False
        if other > job:
            return True
    return False


@inlined
def _decides_nothing(containing: Ints, job: int, undecided: Ints) -> bool:
    """Lemma 4: the job is the last of all its sets, whenever it is listed."""
    shared = 0
    for word in range(1, len(undecided)):
        shared |= containing[job, word] & undecided[word]
    return shared == 0


@leaf
def undominated(network: SampledNetwork, containing: Ints, tree: Tree, eligible: int, undecided: Ints) -> int:
    """Lemma 4 cuts off higher numbers only. So both rules spare the first list, by numbers, of each selection."""
    kept = 0
    while eligible:
        job, eligible = lowest(eligible), others(eligible)
        kept |= 0 if _could_come_sooner(network, containing, tree, job, undecided) else 1 << job
        if _decides_nothing(containing, job, undecided):
            break
    return kept


@inlined
def eligible_jobs(ahead: Ints, listed: int) -> int:
    eligible = 0
    for job in range(len(ahead)):
        eligible |= 0 if ahead[job] & ~listed else 1 << job
    return eligible & ~listed


@inlined
def add_jobs(tree: Tree, tail: Ticks, jobs: int, listed: int, bound: int) -> None:
    """A child for each job, the one with the longest tail first."""
    while jobs:
        job, jobs = lowest(jobs), others(jobs)
        add_child(tree, (job, listed | 1 << job, 0, bound, -total(tail[job])))
