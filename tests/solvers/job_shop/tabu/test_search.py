"""The tabu search on fixed durations."""

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.job_shop.deterministic import deterministic_problem
from riskplanner.solvers.job_shop.orders import order_by_rule
from riskplanner.solvers.job_shop.tabu.search import TabuSearch
from riskplanner.solvers.monitor import Monitor
from tests.builders import project, random_project, random_shop
from tests.solvers.job_shop import brute


def on_machines(subject):
    """With every link type and lead, and jobs that need none, one or several machines."""
    jobs = tuple(replace(job, demands=dict.fromkeys(job.demands, 1)) for job in subject.jobs)
    return replace(subject, jobs=jobs, resources=tuple(replace(each, capacity=1) for each in subject.resources))


def walk(subject, steps, jobs=None):
    """One run, from a priority rule's order or from that of a list of the jobs."""
    instance = Instance(subject)
    start = order_by_rule(instance, instance.planned)
    start = start if jobs is None else start._replace(jobs=jobs)
    tabu = TabuSearch(instance, deterministic_problem(instance, instance.planned), Monitor(max_steps=steps), start)
    return tabu.within(np.inf, start, patience=20)


def test_every_move_leaves_a_feasible_order_with_the_makespan_worked_out_afresh():
    moves = 0
    for seed in range(20):
        subject = on_machines(random_project(seed, jobs=9, durations=(0, 0.1, 1, 2.5, 4, 7)))
        durations, pairs, met = Instance(subject).planned, brute.forbidden_sets(subject), set()
        for found in walk(subject, 100):
            arcs, place = list(map(tuple, found.order.arcs.tolist())), np.argsort(found.order.jobs)
            assert all(place[a] < place[b] for a, b, *_ in arcs + brute.links_of(subject)), seed
            met.add(order := brute.sure_order(subject, arcs))
            assert all((a, b) in order or (b, a) in order for a, b in pairs), seed
            assert found.makespan == pytest.approx(brute.makespan(subject, arcs, durations)), seed
        moves += len(met) - 1
    assert moves > 40


def test_a_move_swaps_two_critical_neighbours_at_the_edge_of_a_block_and_is_not_undone_at_once():
    durations = np.random.default_rng(0).uniform(1, 99, 1000).tolist()  # so that one path alone is critical
    subject = random_shop(1, orders=8, machines=8, durations=durations)
    planned, orders = Instance(subject).planned, []
    for found in walk(subject, 69):
        arcs = set(map(tuple, found.order.arcs.tolist()))
        if arcs not in orders[-1:]:
            orders.append(arcs)
    assert len(orders) > 15
    for before, after, then in zip(orders, orders[1:], orders[2:], strict=False):
        ((one, other),) = [(a, b) for a, b in before if (b, a) in after]
        through = brute.heads(subject, before, planned) + planned + brute.tails(subject, before, planned)
        critical = set(np.flatnonzero(through > through.max() - 1e-9).tolist())
        heads = brute.heads(subject, before, planned)
        tight = [(a, b) for a, b in before if {a, b} <= critical and heads[b] - heads[a] - planned[a] < 1e-9]
        assert (one, other) in tight
        assert not (one in {b for _, b in tight} and other in {a for a, _ in tight})
        assert then != before


@pytest.mark.parametrize("seed", range(10))
def test_small_projects_on_machines_reach_the_optimum_of_brute_force(seed):
    subject = on_machines(random_project(seed, jobs=6, durations=(0, 1, 2.5, 4, 7)))
    durations = Instance(subject).planned
    shortest = min(brute.makespan(subject, order, durations) for order in brute.every_order(subject))
    assert rp.solve(subject, "tabu-tbs", max_steps=5000, scenarios=1).objective.value == pytest.approx(shortest)


@pytest.mark.parametrize("seed", range(10))
def test_small_projects_reach_that_optimum_from_a_poor_order_by_the_moves_of_one_run(seed):
    """New starts alone would find the optimum of so small a shop."""
    subject = random_shop(seed, durations=range(1, 30))
    durations, one_by_one = Instance(subject).planned, np.arange(9)
    shortest = min(brute.makespan(subject, order, durations) for order in brute.every_order(subject))
    assert min(found.makespan for found in walk(subject, 500, one_by_one)) == shortest
    assert shortest < brute.makespan(subject, brute.forbidden_sets(subject), durations)


def test_ft10_comes_within_one_percent_of_its_optimum(data):
    result = rp.solve(rp.load(data / "jobshop" / "ft10"), "tabu-i-bs", max_steps=500_000, scenarios=1)
    assert 930 <= result.objective.value <= 939


def test_it_stops_at_a_makespan_that_meets_the_bound(data):
    result = rp.solve(rp.load(data / "jobshop" / "la31"), "tabu-tbs", max_steps=10**9, scenarios=1)
    assert (result.status, result.objective.value) == ("optimal", 1784)


def test_only_a_resource_that_runs_short_and_serves_two_jobs_at_once_is_refused():
    def with_crew(capacity):
        return project(dict.fromkeys("abc", 1), resources={"crew": (capacity, {"a": 2, "b": 2, "c": 3})})

    assert [rp.solve(with_crew(size), "tabu-tbs", max_steps=50).objective.value for size in (3.5, 7)] == [3, 1]
    with pytest.raises(rp.InputError, match="resource 'crew' can serve two jobs at once; use bb-i-bs"):
        rp.solve(with_crew(4), "tabu-tbs")
