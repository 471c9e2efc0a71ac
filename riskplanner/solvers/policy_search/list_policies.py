"""Section 6.1: the linear or earliest-start policy that a list of the jobs stands for."""

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.bit_sets import WIDTH, lowest, others
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.policy_search.and_or_schedule import Schedule, follow_links, follow_wait, last_finish, place
from riskplanner.solvers.policy_search.forbidden_sets import Sets
from riskplanner.solvers.policy_search.incumbent import total
from riskplanner.solvers.policy_search.sampled_network import Network


@inlined
def _first_to_finish(finishes: Ints, members: int) -> int:
    first = lowest(members)
    while members:
        first, members = lowest(members) if finishes[lowest(members)] < finishes[first] else first, others(members)
    return first


@kernel
def follow_list(network: Network, sets: Sets, schedule: Schedule, order: Ints, singly: bool, waits: Ints) -> int:
    """The last job of each set waits: for any other, or `singly` for the one that ends first on average.

    Fills in the makespans, and the two rows of `waits` with the jobs and members of those waits that are not
    implied. Returns how many there are.
    """
    containing, held, words = sets.containing, schedule.held, sets.containing.shape[1]
    last_in, later = np.zeros((len(order), words), np.int64), np.zeros(words, np.int64)
    for position in range(len(order) - 1, -1, -1):
        for word in range(1, words):
            last_in[position, word] = containing[order[position], word] & ~later[word]
            later[word] |= containing[order[position], word]
    finishes, count = np.zeros(len(order), np.int64), 0
    for position in range(len(order)):
        job = order[position]
        follow_links(network, containing, schedule, job)
        for word in range(1, words):
            while last_in[position, word] & ~held[-1, word]:
                members = (
                    sets.members[(word - 1) * WIDTH + lowest(last_in[position, word] & ~held[-1, word])] ^ 1 << job
                )
                members = 1 << _first_to_finish(finishes, members) if singly else members
                follow_wait(containing, schedule, members)
                waits[0, count], waits[1, count], count = job, members, count + 1
        place(network, schedule, job)
        finishes[job] = total(schedule.finish[job]) if singly else 0
    last_finish(network, schedule)
    return count
