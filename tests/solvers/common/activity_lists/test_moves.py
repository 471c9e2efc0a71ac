import numpy as np

from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.activity_lists.moves import push_ahead, swap_two
from tests.builders import random_project


def test_the_moves_keep_every_job_after_its_predecessors():
    rng = np.random.default_rng(0)
    for seed in range(10):
        instance = Instance(random_project(seed, jobs=12))
        links, order = instance.links_only, instance.links_only.order.copy()
        for _ in range(30):
            before = order.copy()
            swap_two(links.incoming, links.outgoing, order, rng.random(), rng.random())
            assert np.count_nonzero(order != before) == 2
            target, place = sorted(rng.choice(12, 2, replace=False))
            job = order[place]
            push_ahead(links.incoming, order, job, target)
            rank = np.argsort(order)
            assert sorted(order) == list(range(12))
            assert target <= rank[job] <= place
            assert np.all(rank[instance.links.tail] < rank[instance.links.head])
