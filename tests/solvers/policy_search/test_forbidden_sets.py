import pytest

import riskplanner as rp
from riskplanner.model.results.objective import Objective
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.bit_sets import members_of
from riskplanner.solvers.policy_search import BY_NAME
from riskplanner.solvers.policy_search.forbidden_sets import minimal_forbidden_sets
from riskplanner.solvers.policy_search.sampled_network import contracted, sampled_project
from tests.builders import project, random_project
from tests.solvers.policy_search import brute_force

ON_SETS = ["prs-fs", "lin-fs", "es-fs", "lin-pt"]


def listed(subject):
    instance = Instance(subject)
    sampled = contracted(sampled_project(instance, instance.planned[:, None], instance.links_only.order))
    return [
        frozenset(instance.ids(sampled.jobs[members_of(bits)])) for bits in minimal_forbidden_sets(sampled).tolist()
    ]


def crowd(jobs, capacity):
    ids = [f"j{number}" for number in range(jobs)]
    return project(dict.fromkeys(ids, 1), (), {"crew": (capacity, dict.fromkeys(ids, 1))})


def test_every_minimal_forbidden_set_is_listed_once():
    count = 0
    for seed in range(40):
        subject = random_project(seed, jobs=9)
        found, expected = listed(subject), brute_force.forbidden_sets(subject)
        assert (len(found), set(found)) == (len(expected), set(expected))
        count += len(found)
    assert count > 400


@pytest.mark.parametrize(("jobs", "capacity", "count"), [(16, 7, 12870), (60, 59, 1), (60, 1, 1770), (5, 5, 0)])
def test_equal_jobs_have_a_set_for_each_choice_of_one_too_many(jobs, capacity, count):
    assert len(listed(crowd(jobs, capacity))) == count


@pytest.mark.parametrize("name", ON_SETS)
def test_too_many_sets_are_refused_with_a_pointer(name):
    with pytest.raises(rp.InputError, match=r"more than 20,000 groups of jobs.*use jbp-pt or auto"):
        rp.solve(crowd(40, 20), name, max_steps=1)


def test_too_many_jobs_are_refused_at_a_glance():
    mean = Objective("mean")
    assert BY_NAME["lin-fs"].refusal(crowd(61, 1), mean).endswith("not 61; use jbp-pt or auto")
    assert BY_NAME["lin-fs"].refusal(crowd(61, 61), mean) is None
    assert BY_NAME["jbp-pt"].refusal(crowd(2000, 1), mean) is None
    assert BY_NAME["jbp-pt"].refusal(crowd(2001, 1), mean).endswith("has 2,001; use auto")


@pytest.mark.parametrize("name", ON_SETS)
def test_waits_with_many_members_are_evaluated(name):
    """One of twelve jobs must wait, and best the shortest for the next shortest."""
    lengths = dict(zip("abcdefghijkl", (10, 9, 10, 9, 10, 9, 8, 10, 9, 9, 6, 5), strict=True))
    outcome = brute_force.search(name, project(lengths, (), {"crew": (11, dict.fromkeys(lengths, 1))}))
    assert (outcome.status, outcome.search_value) == ("optimal", 11)
