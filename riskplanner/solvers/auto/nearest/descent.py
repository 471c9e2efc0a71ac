"""Local search on the deviation plus a price times the loss."""

import math

import numpy as np

from riskplanner.simulation.instance.arrays import Flags
from riskplanner.solvers.auto.nearest.moves import Move, made, moves
from riskplanner.solvers.auto.nearest.trials import Candidate, Trials
from riskplanner.solvers.common.lists_with_arcs import restrictions

# What a day of loss is worth, in days by which every job is moved.
_PRICES = (1, 8, 64)
# An arc must buy this share of the allowed loss.
_ARC = 0.1
# A decision moves much if undoing it leaves less than this share of the deviation.
_MUCH = 0.99


def approach(trials: Trials, allowed: float) -> None:
    """From a plan that is good enough, and which stays so. The changes that cost least for their gain come first."""
    costs: dict[Move, float] = {}
    for price in _PRICES[::-1] if allowed else _PRICES[:1]:
        _descend(trials, allowed, price, costs, allowed, None)


def replace_decisions(trials: Trials, allowed: float) -> None:
    """Undo a decision that moves much although that loses too much, and look for others that win it back."""
    tried: set[Move] = set()
    while not trials.monitor.expired:
        kept = trials.state
        fresh = (move for move, _ in moves(trials) if move not in tried and move.how != "arc")
        options = ((move, made(trials, move)) for move in fresh)
        nearer = {move: each for move, each in options if each and each.deviation < _MUCH * kept[0].deviation}
        if not nearer:
            return
        tried.add(move := min(nearer, key=lambda move: nearer[move].deviation))
        trials.attempt(nearer[move], math.inf)
        moved, costs = _moved(kept[0], trials.current), dict.fromkeys(_undoing(trials, move), math.inf)
        win_back(trials, allowed, costs, moved, kept[0].deviation)
        if trials.loss <= allowed + 1e-9 and trials.current.deviation < kept[0].deviation:
            _descend(trials, allowed, _PRICES[1], costs, allowed, _moved(kept[0], trials.current))
        else:
            trials.state = kept


def win_back(
    trials: Trials,
    allowed: float,
    costs: dict[Move, float] | None = None,
    among: Flags | None = None,
    most_deviation: float = math.inf,
) -> None:
    """From a plan that loses too much. The changes that move least for their gain come first."""
    for price in _PRICES:
        if trials.loss > allowed + 1e-9 and trials.current.deviation < most_deviation:
            _descend(trials, allowed, price, {} if costs is None else costs, math.inf, among)


def _undoing(trials: Trials, move: Move) -> list[Move]:
    if move.dropped is None:
        return [Move(how, move.second, move.first) for how in ("up", "down")]
    _, arc = move.dropped
    return (
        [Move("arc", trials.instance.positions[arc[0]], trials.instance.positions[arc[1]])]
        if isinstance(arc, tuple)
        else []
    )


def _moved(before: Candidate, after: Candidate) -> Flags:
    return np.abs(before.planned.start - after.planned.start)[:, 0] > 1e-6


def _descend(
    trials: Trials, allowed: float, price: float, costs: dict[Move, float], ceiling: float, among: Flags | None
) -> None:
    """`costs` has what each move added to the loss when it was last tried. One of a move's jobs is `among` these."""
    began = None
    while trials.current is not began:
        began = trials.current
        found = list(moves(trials))
        for move, may_shorten in found if among is None else trials.random.sample(found, len(found)):
            if trials.monitor.expired:
                return
            if not (among is None or move.dropped or among[move.first] or among[move.second]):
                continue
            if (tried := made(trials, move)) is None:
                continue
            current, loss = trials.current, trials.loss
            gain = (current.deviation - tried.deviation) / (price * trials.instance.size)
            gain -= _ARC * allowed * (len(restrictions(tried.rules)) - len(restrictions(current.rules)))
            if gain <= 1e-9 and not (move.how == "drop" and gain == 0):
                if not (may_shorten and loss > allowed / 2 + 1e-9):
                    continue
                gain -= _ARC * allowed / 2 + 1e-6
            most = min(gain, max(ceiling - loss, 0))
            if costs.get(move, -math.inf) <= most + 1e-9:
                costs[move] = trials.attempt(tried, loss + most) - loss
