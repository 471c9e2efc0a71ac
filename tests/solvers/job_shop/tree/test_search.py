"""The tree search on fixed durations."""

import random
from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.job_shop.deterministic import deterministic_problem
from riskplanner.solvers.job_shop.tree.search import TreeSearch
from riskplanner.solvers.monitor import Monitor
from tests.builders import link, project, random_project, random_shop
from tests.solvers.job_shop import brute

FIXED = (0, 1, 2, 2.5, 3, 4, 7, 0.1, 9.3)


def tree_of(subject):
    instance = Instance(subject)
    return TreeSearch(instance, deterministic_problem(instance, instance.planned), Monitor(max_steps=10**7))


def leaves(subject, limit):
    tree = tree_of(subject)
    found = list(tree.leaves(tree.problem.at_most(limit)))
    assert tree.exhausted
    return [(brute.sure_order(subject, map(tuple, each.order.arcs.tolist())), each.makespan) for each in found]


def root_margins(subject, limit):
    """Heads and tails after propagation, or None at a dead end."""
    tree = tree_of(subject)
    found = next(tree.leaves(tree.problem.at_most(limit), nodes=1), None)
    return None if tree.exhausted and not found else tree._node.margin


def limits_and_orders(subject):
    durations = Instance(subject).planned
    lengths = {order: brute.makespan(subject, order, durations) for order in brute.every_order(subject)}
    for limit in np.quantile(list(lengths.values()), [0, 0.1, 0.5, 1], method="lower"):
        yield limit, {order: length for order, length in lengths.items() if length <= limit + 1e-9}


@pytest.mark.parametrize("seed", range(12))
def test_a_shop_gives_exactly_its_orders_within_a_limit_each_once(seed):
    subject = random_shop(seed, durations=FIXED)
    for limit, expected in limits_and_orders(subject):
        found = leaves(subject, limit)
        assert len(found) == len(expected)
        assert dict(found) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(40))
def test_with_any_resources_and_links_every_order_within_a_limit_extends_a_leaf(seed):
    subject = random_project(seed, jobs=5, plain_links=seed % 2 == 0, durations=FIXED)
    forbidden, durations = brute.forbidden_sets(subject), Instance(subject).planned
    for limit, expected in limits_and_orders(subject):
        found = dict(listed := leaves(subject, limit))
        assert len(found) == len(listed)
        assert all(any(leaf <= order for leaf in found) for order in expected)
        for leaf, length in found.items():
            assert all(any(a in jobs and b in jobs for a, b in leaf) for jobs in forbidden)
            assert limit + 1e-9 >= length == pytest.approx(brute.makespan(subject, leaf, durations))


@pytest.mark.parametrize("seed", range(30))
def test_no_propagator_cuts_into_the_windows_of_a_planted_order(seed):
    """On projects too large to enumerate. Some of the order's arcs are links, as if the search had chosen them."""
    rng = random.Random(seed)
    if seed % 2:
        subject = random_shop(seed, orders=9, machines=4, durations=range(1, 30))
    else:
        subject = random_project(seed, jobs=20, plain_links=seed % 4 == 0, durations=FIXED)
    place, durations = subject.positions(), Instance(subject).planned
    arcs = rp.solve(subject, "bb-i-bs", max_steps=300, scenarios=1).plan.arcs
    order = [(place[a], place[b]) for a, b in arcs]
    true = np.array([brute.heads(subject, order, durations), brute.tails(subject, order, durations)])
    for share in (0, 0.3, 0.6, 0.9):
        decided = replace(subject, links=(*subject.links, *(link(*arc) for arc in arcs if rng.random() < share)))
        assert np.all(root_margins(decided, brute.makespan(subject, order, durations)) <= true + 1e-9)


def in_windows(windows, capacity, limit, links=()):
    """Heads and tails of jobs on one resource, each given as its head, duration, tail and demand."""
    durations = {job: each[1] for job, each in windows.items()} | {"begin": 0, "end": 0}
    links = [*links, *(("begin", job, "FS", each[0]) for job, each in windows.items())]
    links += [(job, "end", "FS", each[2]) for job, each in windows.items()]
    subject = project(durations, links, {"r": (capacity, {job: each[3] for job, each in windows.items()})})
    return dict(zip(windows, root_margins(subject, limit).T.round(6).tolist(), strict=False))


def test_edge_finding_puts_a_job_after_a_set_that_no_pair_would():
    assert in_windows({"a": (0, 4, 0, 1), "b": (1, 4, 10, 1), "c": (1, 4, 10, 1)}, 1, 20)["a"] == [9, 0]
    assert in_windows({"a": (0, 4, 0, 1), "b": (10, 4, 1, 1), "c": (10, 4, 1, 1)}, 1, 20)["a"] == [0, 9]


def test_the_timetable_moves_a_job_past_a_time_that_others_are_sure_to_fill():
    assert in_windows({"a": (0, 4, 0, 1), "b": (2, 4, 13, 1), "c": (2, 5, 12, 1)}, 2, 20)["a"] == [6, 0]


def test_the_balance_waits_for_one_of_the_jobs_that_have_begun():
    windows = {"a": (0, 4, 0, 1), "b": (0, 3, 0, 1), "c": (0, 5, 0, 1)}
    assert in_windows(windows, 2, 50, [("b", "a", "SS"), ("c", "a", "SS")])["a"] == [3, 0]


def test_a_job_waits_for_all_the_work_that_is_ordered_before_it():
    windows = dict.fromkeys("abcde", (0, 4, 0, 1))
    assert in_windows(windows, 2, 50, [(job, "a") for job in "bcde"])["a"] == [8, 0]


def test_a_lower_limit_cuts_the_rest_of_a_running_search():
    subject = random_shop(3, orders=4, durations=range(1, 20))
    tree, lengths = tree_of(subject), []
    for found in tree.leaves(np.inf):
        lengths.append(found.makespan)
        tree.limit = tree.problem.below(found.makespan)
    assert len(lengths) > 1
    assert all(a > b for a, b in pairwise(lengths))
    assert lengths[-1] == rp.solve(subject, "cp-sat", max_steps=1000, scenarios=1).objective.bound


@pytest.mark.parametrize(("name", "optimum"), [("ft06", 55), ("la01", 666), ("la16", 945)])
def test_published_optima_are_proved(data, name, optimum):
    result = rp.solve(rp.load(data / "jobshop" / name), "bb-i-bs", max_steps=100_000, scenarios=1)
    assert (result.status, result.objective.value, result.objective.bound) == ("optimal", optimum, optimum)


def test_a_search_that_is_cut_short_claims_no_proof(data):
    result = rp.solve(rp.load(data / "jobshop" / "ft10"), "bb-n", max_steps=500, scenarios=1)
    assert result.status == "feasible"
    assert 655 < result.objective.bound < 930 <= result.objective.value
