"""Minimum flows against every subset of jobs."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.common.antichains import empty_transfers, forbidden_set, heaviest_antichain, with_flows
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.precedence import earliest_starts, finished_before
from tests.builders import project, random_project


def closed(before):
    before = before.copy()
    for middle in range(len(before)):
        before |= np.outer(before[:, middle], before[middle])
    return before


def growing_orders(seed):
    """Demands, and three orders of which each holds the last."""
    rng = np.random.default_rng(seed)
    jobs = rng.integers(1, 10)
    chances, shuffle = rng.random((jobs, jobs)), rng.permutation(jobs)
    orders = [closed(np.triu(chances < density, 1)[np.ix_(shuffle, shuffle)]) for density in (0.1, 0.3, 0.5)]
    return rng.choice([0, 0.1, 0.2, 0.7, 1, 3], jobs), orders


def unordered(before, jobs):
    return not any(before[a, b] or before[b, a] for a, b in combinations(jobs, 2))


def heaviest(before, demand):
    subsets = (jobs for size in range(len(demand) + 1) for jobs in combinations(range(len(demand)), size))
    return max(demand[list(jobs)].sum() for jobs in subsets if unordered(before, jobs))


@pytest.mark.parametrize("resume", [False, True])
def test_the_antichain_is_the_heaviest_and_the_flow_needs_no_more(resume):
    for seed in range(60):
        demand, orders = growing_orders(seed)
        flow = empty_transfers(len(demand))
        for number, before in enumerate(orders):
            members = flow.members[: heaviest_antichain(before, demand, flow, resume and number > 0)]
            assert unordered(before, members)
            assert [demand[members].sum(), flow.fresh.sum()] == pytest.approx([heaviest(before, demand)] * 2)
            assert flow.passed.sum(axis=1) + flow.fresh == pytest.approx(demand)
            assert flow.passed.sum(axis=0) + flow.spare == pytest.approx(demand)
            assert not flow.passed[~before.T].any()


def test_a_forbidden_set_is_minimal_and_found_whenever_there_is_one():
    for seed in range(60):
        demand, (_, before, _) = growing_orders(seed)
        flow, most = empty_transfers(len(demand)), heaviest(before, demand)
        assert forbidden_set(before, demand, round(most, 1), flow, False) == 0
        for capacity in (0.43 * most, 0.99 * most) if most else ():
            members = flow.members[: forbidden_set(before, demand, capacity, flow, False)]
            assert unordered(before, members)
            assert demand[members].sum() - demand[members].min() <= capacity < demand[members].sum()


def test_feasible_arcs_get_balanced_flows_and_no_further_order():
    for seed in range(30):
        subject = random_project(seed, jobs=10)
        instance = Instance(subject)
        given = chain(instance, earliest_starts(instance, instance.planned), instance.planned)
        plan = with_flows(instance, [(instance.positions[a], instance.positions[b]) for a, b in given.arcs])
        before = finished_before(compile_plan(instance, plan))
        assert np.all(before <= finished_before(compile_plan(instance, given)))
        taken, handed = Counter(), Counter()
        for flow in plan.flows:
            taken[flow.taker, flow.resource] += flow.units
            handed[flow.giver, flow.resource] += flow.units
            assert flow.giver is None or before[instance.positions[flow.giver], instance.positions[flow.taker]]
        held = {(job.id, name): units for job in subject.jobs if job.takes_time for name, units in job.demands.items()}
        assert taken == pytest.approx(held)
        held |= {(None, resource.id): resource.capacity for resource in subject.resources}
        assert all(units <= held[giver] + 1e-9 for giver, units in handed.items())


def test_arcs_that_leave_a_conflict_are_an_error():
    instance = Instance(project({"a": 1, "b": 1, "c": 1}, (), {"crane": (1, {"a": 1, "b": 1, "c": 1})}))
    with pytest.raises(ValueError, match="resource 'crane' overloaded"):
        with_flows(instance, [(0, 1), (0, 2)])
