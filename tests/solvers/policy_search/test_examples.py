"""The paper's examples, over all their scenarios where those are few."""

import math
from itertools import product

import numpy as np
import pytest

from riskplanner.model.results.plans import Wait
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.simulation.instance.arrays import ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.solvers.policy_search.bounds import SUM, jensen_bound, sums_of
from riskplanner.solvers.policy_search.sampled_network import sampled_project
from riskplanner.solvers.policy_search.selection import add_wait, empty_selection
from tests.builders import project
from tests.solvers.policy_search import brute_force
from tests.solvers.policy_search.brute_force import CLASSES, best, search

# Nothing but the root is visited.
AT_THE_ROOT = {"steps": 2, "local_search": False}


def example(durations, links, forbidden):
    """A resource for each minimal forbidden set, one unit too small for it. Jobs are numbered from 1."""
    resources = {jobs: (len(jobs) - 1, dict.fromkeys(jobs, 1)) for jobs in forbidden}
    return project({str(job): duration for job, duration in enumerate(durations, 1)}, links, resources)


def scenarios(*values):
    return np.array(list(product(*(np.atleast_1d(each) for each in values))), float).T


def first_example(durations):
    return example(durations, ["14", "35"], ["15", "234", "245"])


def test_example_1_orders_the_classes():
    subject = first_example([Uniform(mean - math.sqrt(6), mean + math.sqrt(6)) for mean in (3, 5, 3, 5, 6)])
    drawn = brute_force.searched_durations(subject, 2000)
    found = {name: search(name, subject, samples=2000).search_value for name in CLASSES}
    assert found == pytest.approx({name: best(policies(subject, drawn)) for name, policies in CLASSES.items()})
    assert found["prs-fs"] == found["lin-fs"] == found["lin-pt"] < found["es-fs"] < found["jbp-pt"]
    assert found["prs-fs"] == pytest.approx(11.026, abs=0.15)


@pytest.mark.parametrize("name", CLASSES)
def test_with_fixed_durations_every_class_reaches_the_shortest_schedule(name):
    outcome = search(name, first_example((3, 5, 3, 5, 6)))
    assert (outcome.status, outcome.search_value) == ("optimal", 10)


@pytest.mark.parametrize("name", ["prs-fs", "lin-fs", "lin-pt"])
def test_example_2_has_another_optimum_than_its_mean_durations(name):
    subject = example((10, 11, 10, 10, 10, 10), ["14", "15", "25", "35", "36"], ["123"])
    outcome = search(name, subject, durations=scenarios(10, 11, 10, (5, 15), 10, (5, 15)))
    assert (outcome.search_value, outcome.plan.waits) == (31, (Wait(job="2", any_of=("1", "3")),))
    on_means = search(name, subject)
    assert on_means.search_value == 30
    assert on_means.plan.waits[0].job != "2"


def test_example_3_lets_the_dominance_rule_beat_every_linear_policy():
    """Jobs 6 to 9 make 1, 2, 3 the order. Selection (2, 3, 5, 3) then ends at 12 or 16; (2, 3, 5, 5) at 13 or 16."""
    subject = example([1] * 9, ["16", "27", "38", "93"], ["12", "23", "345", "135"])
    drawn = scenarios(2, 2, 1, (0.5, 12), 11, 10, 8, 7, 4)
    in_order = {"durations": drawn, "lookahead": False, "sorting": False}
    assert search("prs-fs", subject, durations=drawn).search_value == 14
    assert search("lin-pt", subject, durations=drawn).search_value == 14.5
    assert search("lin-fs", subject, **in_order).search_value == 14
    assert search("lin-fs", subject, **in_order, dominance=False).search_value == 14.5


@kernel
def bound_with_job_2_waiting(network, sums, waits, order):
    add_wait(waits, 4, 0b01100, 0)
    return jensen_bound(network, sums, waits, order)


def test_example_4_takes_a_minimum_on_least_durations():
    """Job 2 finishes at 4.5 on average. Lemma 6 as printed gives 6.5; on least durations it is 1 + 1 + 0.5."""
    subject = example([1] * 5, ["14", "35"], ["245"])
    order = ints([0, 2, 3, 4, 1])
    sampled = sampled_project(Instance(subject), scenarios((1, 9), 0.5, (1, 9), 1, 1), order)
    sums = sums_of(sampled)

    bound = bound_with_job_2_waiting(sampled.network, sums, empty_selection(5, 1), np.arange(5))
    assert np.divide([sums.finish[4, SUM], bound], 4 * sampled.ticks_per_unit).tolist() == [2.5, 6]


def test_example_5_has_its_critical_path_bound_and_its_optimum():
    subject, drawn = first_example([10] * 5), scenarios(*[(7, 13)] * 5)
    assert search("jbp-pt", subject, durations=drawn, machine_bound=False, **AT_THE_ROOT).bound == 22.25
    for name in ("prs-fs", "lin-fs", "lin-pt"):
        outcome = search(name, subject, durations=drawn)
        assert (outcome.status, outcome.search_value) == ("optimal", 23.375)  # misprinted as 22.8125


@pytest.mark.parametrize("name", ["lin-pt", "jbp-pt"])
def test_the_single_machine_bound_of_section_6_3(name):
    subject, drawn = example([3] * 4, ["13", "24"], ["34"]), scenarios((1, 5), (1, 5), 3, 3)
    options = AT_THE_ROOT | ({"lookahead": False} if name == "lin-pt" else {})
    bounds = [search(name, subject, durations=drawn, machine_bound=on, **options).bound for on in (False, True)]
    assert bounds == [7, 9]
    assert search(name, subject, durations=drawn).search_value == 9.25
