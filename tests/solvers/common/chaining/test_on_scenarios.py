import pytest

from riskplanner.solvers.common.chaining.on_scenarios import chain_on_scenarios
from tests.solvers.common.chaining.twin import chained, smooth_case, twin_chaining


def test_chaining_on_a_sample_equals_its_twin():
    for seed in range(40):
        instance, durations = smooth_case(seed)
        chaining, order = chained(instance, durations), instance.links_only.order
        chain_on_scenarios(chaining, order)
        assert chaining.sample.times.start == pytest.approx(twin_chaining(instance, order, durations)), seed
