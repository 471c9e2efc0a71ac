import numpy as np
import pytest

from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import BY_DISPATCH
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.chaining.of_schedule import chain_schedule, schedule_chaining
from tests.builders import project, random_project


def test_a_job_takes_first_from_one_that_it_follows_and_then_from_one_that_has_enough():
    subject = project(dict.fromkeys("abcd", 1), ["ad"], {"crew": (5, {"a": 2, "b": 1, "c": 2, "d": 4})})
    plan = chain(Instance(subject), np.array([0.0, 0, 1, 2]), np.ones(4))
    assert plan.arcs == (("c", "d"),)
    assert [(flow.giver, flow.units) for flow in plan.flows if flow.taker == "d"] == [("a", 2), ("c", 2)]


@pytest.mark.parametrize("by_lot", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_demands_are_met_by_finished_jobs_and_the_ordered_pairs_are_counted(seed, by_lot):
    instance = Instance(random_project(seed, jobs=150, plain_links=True, durations=(1, 2, 5)))
    demands, links, durations = instance.demands, instance.links, instance.planned
    starts = schedules(instance.links_only._replace(method=BY_DISPATCH), durations).start[:, 0]
    chaining = schedule_chaining(demands, 0.0)._replace(luck=np.random.default_rng(seed).random(151 * by_lot))
    chain_schedule(chaining, instance.links_only.incoming, np.argsort(starts), starts, durations)

    needed, taken, given = np.zeros((3, 151, len(demands.capacity)))
    needed[demands.owners, demands.resource] = demands.amount
    for giver, taker, resource, units in chaining.chains.flow.hand_overs():
        taken[taker, resource] += units
        given[giver, resource] += units
    assert taken == pytest.approx(needed)
    assert np.all(given <= np.vstack((needed[:-1], demands.capacity)) + 1e-9)

    (givers, takers), before = chaining.chains.flow.arcs().T, np.zeros((150, 150), bool)
    assert np.all((starts + durations)[givers] <= starts[takers])
    before[givers, takers] = before[links.tail, links.head] = True
    for middle in range(150):
        before |= np.outer(before[:, middle], before[middle])
    assert chaining.ordered_pairs == before.sum()
