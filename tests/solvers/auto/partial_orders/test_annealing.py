import numpy as np

from riskplanner.solvers.auto.partial_orders.annealing import Accepted, anneal
from tests.solvers.common.chaining.twin import chained, smooth_case, twin_chaining


def test_cold_annealing_keeps_the_links_in_order_and_only_improves():
    gains = []
    for seed in range(20):
        instance, durations = smooth_case(seed)
        spare, links = chained(instance, durations), instance.links
        order = instance.links_only.order.copy()
        before = (twin_chaining(instance, order, durations) + durations).max(axis=0).mean()
        dice = np.random.default_rng(seed).random((200, 5))
        accepted = Accepted(order, spare.sample.times, spare.chains.flow)
        anneal(instance.links_only, chained(instance, durations), accepted, dice, 0.0, 0.0)
        assert sorted(order) == list(range(14))
        assert np.all(np.argsort(order)[links.tail] < np.argsort(order)[links.head])
        gains.append(before - (twin_chaining(instance, order, durations) + durations).max(axis=0).mean())
    assert min(gains) >= -1e-9
    assert max(gains) > 1
