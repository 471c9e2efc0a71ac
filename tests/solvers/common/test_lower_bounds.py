from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.lower_bounds import workload_bounds
from tests.builders import project


def bound(durations, links, resources):
    instance = Instance(project(durations, links, resources))
    return workload_bounds(instance, instance.planned[:, None]).item()


def test_a_resources_work_lies_between_the_least_head_and_the_least_tail():
    links = [pair for job in "abc" for pair in (("open", job), (job, "close"))]
    durations = {"open": 1, "a": 4, "b": 4, "c": 4, "close": 2}
    assert bound(durations, links, {"crew": (2, dict.fromkeys("abc", 1))}) == 1 + 12 / 2 + 2


def test_jobs_of_which_no_two_fit_together_take_turns():
    assert bound({"a": 4, "b": 4, "c": 1}, (), {"crew": (5, {"a": 3, "b": 3, "c": 1})}) == 8


def test_with_no_scarce_resource_it_is_the_critical_path():
    assert bound({"a": 4, "b": 3}, [("a", "b", "SS", 2)], {}) == 5
