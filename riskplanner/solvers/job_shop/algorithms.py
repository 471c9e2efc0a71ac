"""The six algorithms of section 5. Each returns whether it has proved that no order is better on the sample."""

import math
from itertools import count

import numpy as np

from riskplanner.solvers.job_shop.probabilistic import Setting
from riskplanner.solvers.job_shop.tabu.search import Tabu
from riskplanner.solvers.job_shop.tree.search import Tree

# The paper's first q and its decrement, which are for a score of 1.645.
_FIRST_Q, _Q_STEP, _PAPERS_SCORE = 1.25, 0.05, 1.645
# The share of the budget that one q may take.
_SHARE_OF_A_Q = 0.08
# Filters stop widening at this multiple of D*, where they let through orders that are late on fixed durations alone.
_WIDEST = 1.05
# Moves with no record, for each job, after which a walk that is being simulated jumps back.
_SIMULATED_PATIENCE = 1


def simulate_at_nodes(setting: Setting) -> bool:
    """B&B-N (5.2.1): no limit on fixed durations, and a simulation at every node."""
    tree, trials = setting.tree(0), setting.trials
    trials.simulate_each(tree.leaves(math.inf, setting.until, hopeless=trials.hopeless))
    return tree.exhausted


def descend_q(setting: Setting) -> bool:
    """B&B-DQ-L (Algorithm 1): simulate the leaves whose padded makespan is within D*, with ever less padding."""
    trials, first_q = setting.trials, _FIRST_Q * setting.trials.score / _PAPERS_SCORE
    for q in np.arange(round(first_q / _Q_STEP), -1, -1) * _Q_STEP:
        if setting.ended:
            return False
        tree = setting.tree(q)
        share = 1 if setting.means_bound else _SHARE_OF_A_Q
        until = min(setting.monitor.progress + share, setting.until)
        for leaf in tree.leaves(tree.problem.at_most(trials.to_beat), until):
            trials.simulate(leaf.order)
            tree.limit = tree.problem.at_most(trials.to_beat)
            if trials.unbeatable:
                break
        if q <= setting.q and not tree.exhausted:  # below q1, less padding would only let still more orders through
            break
    # The paper ends here, approximately complete. For a percentile, only simulation at nodes proves it.
    return tree.exhausted if setting.means_bound else not setting.ended and simulate_at_nodes(setting)


def timed_better_solution(setting: Setting) -> bool:
    """B&B-TBS (Algorithm 2): find a short order, then simulate every order that is as short."""
    tree, initial = _find_shortest(setting)
    if not setting.ended:
        setting.trials.simulate_each(tree.leaves(tree.problem.at_most(initial), setting.until))
    return False


def iterative_best_solution(setting: Setting) -> bool:
    """B&B-I-BS (Algorithm 3): find the shortest order, then simulate every order within 0 %, 1 %, 2 % ... of it."""
    tree, initial = _find_shortest(setting)
    for percent in count():
        limit = initial * (1 + percent / 100)
        if setting.ended:
            return False
        if limit >= _WIDEST * setting.trials.to_beat or not limit:
            break
        setting.trials.simulate_each(tree.leaves(tree.problem.at_most(limit), setting.until))
    return simulate_at_nodes(setting)  # which covers all the wider filters at once


def tabu_timed_better_solution(setting: Setting) -> bool:
    """Tabu-TBS (Algorithm 4): find a short order, then simulate every order as short that further runs meet."""
    tabu = _find_best_tabu(setting)
    ceiling = tabu.problem.at_most(tabu.best.makespan)
    while not _tabu_ended(setting):
        _simulate_runs(setting, tabu, ceiling)
    return False


def tabu_iterative_best_solution(setting: Setting) -> bool:
    """Tabu-I-BS (Algorithm 5): find a short order, then simulate those met within 0 %, 1 %, 2 % ... of it."""
    tabu, percent = _find_best_tabu(setting), 0
    initial = tabu.best.makespan
    while not _tabu_ended(setting):
        ceiling = initial * (1 + percent / 100)
        _simulate_runs(setting, tabu, tabu.problem.at_most(ceiling))
        percent = percent + 1 if ceiling < _WIDEST * setting.trials.to_beat else 0
    return False


def _find_shortest(setting: Setting) -> tuple[Tree, float]:
    """findOptB&B. Each improvement is simulated, so that a stop finds a plan."""
    tree = setting.tree(setting.q)
    start = setting.best_on(tree.problem)
    return tree, (setting.trials.simulate_each(tree.improvements(start, setting.first_until)) or start).makespan


def _find_best_tabu(setting: Setting) -> Tabu:
    tabu = setting.tabu(setting.q)
    setting.trials.simulate_each(tabu.improvements(setting.first_until, _stagnation(setting)))
    setting.trials.last_news = setting.monitor.steps
    return tabu


def _simulate_runs(setting: Setting, tabu: Tabu, ceiling: float) -> None:
    """One run from a new start, and then runs from the order that simulates best, for as long as that changes."""
    trials, patience = setting.trials, _SIMULATED_PATIENCE * setting.task.instance.size
    trials.simulate_each(tabu.within(ceiling, None, patience, setting.until))
    start = None
    while start is not trials.best and not setting.ended:
        start = trials.best
        trials.simulate_each(tabu.within(ceiling, start, patience, setting.until))


def _stagnation(setting: Setting) -> int:
    """Steps with nothing new, after which a phase of the tabu search is over."""
    return 100 * setting.task.instance.size**2


def _tabu_ended(setting: Setting) -> bool:
    return setting.ended or setting.monitor.steps - setting.trials.last_news > _stagnation(setting)


ALGORITHMS = {
    "bb-n": simulate_at_nodes,
    "bb-dq-l": descend_q,
    "bb-tbs": timed_better_solution,
    "bb-i-bs": iterative_best_solution,
    "tabu-tbs": tabu_timed_better_solution,
    "tabu-i-bs": tabu_iterative_best_solution,
}
