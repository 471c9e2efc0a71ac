"""The six algorithms of section 5. Each returns whether it has proved that no order is better on the sample."""

import math
from itertools import count

import numpy as np

from riskplanner.solvers.job_shop.probabilistic import ProbabilisticShop
from riskplanner.solvers.job_shop.tabu.search import TabuSearch
from riskplanner.solvers.job_shop.tree.search import TreeSearch

# The paper's first q and its decrement, which are for a score of 1.645.
_FIRST_Q, _Q_STEP, _PAPERS_SCORE = 1.25, 0.05, 1.645
# The share of the budget that one q may take.
_SHARE_OF_A_Q = 0.08
# Filters stop widening at this multiple of D*, where they let through orders that are late on fixed durations alone.
_WIDEST = 1.05
# Moves with no record, for each job, after which a tabu run that is being simulated jumps back.
_SIMULATED_PATIENCE = 1


def simulate_at_nodes(shop: ProbabilisticShop) -> bool:
    """B&B-N (5.2.1): no limit on fixed durations, and a simulation at every node."""
    tree, incumbent = shop.tree(0), shop.incumbent
    incumbent.simulate_each(tree.leaves(math.inf, shop.until, fathoms=incumbent.fathoms))
    return tree.exhausted


def descend_q(shop: ProbabilisticShop) -> bool:
    """B&B-DQ-L (Algorithm 1): simulate the leaves whose padded makespan is within D*, with ever less padding."""
    incumbent, first_q = shop.incumbent, _FIRST_Q * shop.incumbent.score / _PAPERS_SCORE
    for q in np.arange(round(first_q / _Q_STEP), -1, -1) * _Q_STEP:
        if shop.ended:
            return False
        tree = shop.tree(q)
        share = 1 if shop.means_bound else _SHARE_OF_A_Q
        until = min(shop.monitor.progress + share, shop.until)
        for leaf in tree.leaves(tree.problem.at_most(incumbent.to_beat), until):
            incumbent.simulate(leaf.order)
            tree.limit = tree.problem.at_most(incumbent.to_beat)
            if incumbent.unbeatable:
                break
        if q <= shop.q and not tree.exhausted:  # below q1, less padding would only let still more orders through
            break
    # The paper ends here, approximately complete. For a percentile, only simulation at nodes proves it.
    return tree.exhausted if shop.means_bound else not shop.ended and simulate_at_nodes(shop)


def timed_better_solution(shop: ProbabilisticShop) -> bool:
    """B&B-TBS (Algorithm 2): find a short order, then simulate every order that is as short."""
    tree, initial = _find_shortest(shop)
    if not shop.ended:
        shop.incumbent.simulate_each(tree.leaves(tree.problem.at_most(initial), shop.until))
    return False


def iterative_best_solution(shop: ProbabilisticShop) -> bool:
    """B&B-I-BS (Algorithm 3): find the shortest order, then simulate every order within 0 %, 1 %, 2 % ... of it."""
    tree, initial = _find_shortest(shop)
    for percent in count():
        limit = initial * (1 + percent / 100)
        if shop.ended:
            return False
        if limit >= _WIDEST * shop.incumbent.to_beat or not limit:
            break
        shop.incumbent.simulate_each(tree.leaves(tree.problem.at_most(limit), shop.until))
    return simulate_at_nodes(shop)  # which covers all the wider filters at once


def tabu_timed_better_solution(shop: ProbabilisticShop) -> bool:
    """Tabu-TBS (Algorithm 4): find a short order, then simulate every order as short that further runs meet."""
    tabu = _find_best_tabu(shop)
    ceiling = tabu.problem.at_most(tabu.best.makespan)
    while not _tabu_ended(shop):
        _simulate_runs(shop, tabu, ceiling)
    return False


def tabu_iterative_best_solution(shop: ProbabilisticShop) -> bool:
    """Tabu-I-BS (Algorithm 5): find a short order, then simulate those met within 0 %, 1 %, 2 % ... of it."""
    tabu, percent = _find_best_tabu(shop), 0
    initial = tabu.best.makespan
    while not _tabu_ended(shop):
        ceiling = initial * (1 + percent / 100)
        _simulate_runs(shop, tabu, tabu.problem.at_most(ceiling))
        percent = percent + 1 if ceiling < _WIDEST * shop.incumbent.to_beat else 0
    return False


def _find_shortest(shop: ProbabilisticShop) -> tuple[TreeSearch, float]:
    """findOptB&B. Each improvement is simulated, so that a stop finds a plan."""
    tree = shop.tree(shop.q)
    start = shop.best_on(tree.problem)
    return tree, (shop.incumbent.simulate_each(tree.improvements(start, shop.first_until)) or start).makespan


def _find_best_tabu(shop: ProbabilisticShop) -> TabuSearch:
    tabu = shop.tabu(shop.q)
    shop.incumbent.simulate_each(tabu.improvements(shop.first_until, _stagnation(shop)))
    shop.incumbent.last_simulated = shop.monitor.steps
    return tabu


def _simulate_runs(shop: ProbabilisticShop, tabu: TabuSearch, ceiling: float) -> None:
    """One run from a new start, and then runs from the order that simulates best, for as long as that changes."""
    incumbent, patience = shop.incumbent, _SIMULATED_PATIENCE * shop.task.instance.size
    incumbent.simulate_each(tabu.within(ceiling, None, patience, shop.until))
    start = None
    while start is not incumbent.best and not shop.ended:
        start = incumbent.best
        incumbent.simulate_each(tabu.within(ceiling, start, patience, shop.until))


def _stagnation(shop: ProbabilisticShop) -> int:
    """Steps with nothing new, after which a phase of the tabu search is over."""
    return 100 * shop.task.instance.size**2


def _tabu_ended(shop: ProbabilisticShop) -> bool:
    return shop.ended or shop.monitor.steps - shop.incumbent.last_simulated > _stagnation(shop)


ALGORITHMS = {
    "bb-n": simulate_at_nodes,
    "bb-dq-l": descend_q,
    "bb-tbs": timed_better_solution,
    "bb-i-bs": iterative_best_solution,
    "tabu-tbs": tabu_timed_better_solution,
    "tabu-i-bs": tabu_iterative_best_solution,
}
