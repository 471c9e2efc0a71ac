import pytest

import riskplanner as rp
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.auto.deterministic.genetic import genetic_search
from riskplanner.solvers.monitor import Monitor
from tests import twins
from tests.builders import random_project
from tests.solvers.auto.projects import many_resources, with_forward_lags


@pytest.mark.parametrize("seed", range(10))
def test_it_finds_the_shortest_schedule_of_a_small_project(seed):
    subject = random_project(seed, jobs=9, durations=(1, 2, 3, 5))
    subject = many_resources(with_forward_lags(subject)) if seed % 2 else subject
    instance = Instance(subject)
    starts = genetic_search(instance, instance.planned, Monitor(max_steps=3000), seed, 0)
    assert twins.violations(subject, twins.by_job(subject, instance.planned), twins.by_job(subject, starts)) == []
    best = rp.solve(subject, "cp-sat", max_steps=2000).objective.bound
    assert (starts + instance.planned).max() == pytest.approx(best)
