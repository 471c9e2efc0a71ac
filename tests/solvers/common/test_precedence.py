import networkx as nx
import numpy as np
import pytest

from riskplanner.simulation.instance.arrays import floats, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common import precedence
from tests.builders import project, random_project


@pytest.mark.parametrize(("kind", "lag"), [("FS", 6), ("SS", 1), ("FF", 3), ("SF", -2)])
def test_each_type_of_link_becomes_a_lag_between_starts(kind, lag):
    instance = Instance(project({"a": 5, "b": 3}, [("a", "b", kind, 1)]))
    assert precedence.start_lags(instance.links, instance.planned).tolist() == [lag]
    assert precedence.finish_lags(instance.links, instance.planned).tolist() == [lag - 5]


def test_heads_and_tails_are_worked_out_for_each_scenario():
    instance = Instance(project({"a": 1, "b": 1, "c": 1}, [("a", "b", "SS", 2), ("b", "c")]))
    durations = floats([[5, 9], [3, 1], [4, 2]])
    assert precedence.earliest_starts(instance, durations).tolist() == [[0, 0], [2, 2], [5, 3]]
    assert precedence.tails(instance, durations).tolist() == [[4, 0], [4, 2], [0, 0]]
    assert precedence.latest_starts(instance, durations[:, 0]).tolist() == [-9, -7, -4]


@pytest.mark.parametrize("seed", range(5))
def test_the_closure_holds_every_path_and_only_finish_to_start_paths_keep_jobs_apart(seed):
    subject = random_project(seed, jobs=16)
    instance, among = Instance(subject), ints([9, 2, 4])
    policy = instance.links_only

    def paths(links):
        graph = nx.DiGraph((instance.positions[each.predecessor], instance.positions[each.successor]) for each in links)
        return sorted(map(list, nx.transitive_closure(graph).edges))

    before = precedence.precedes(policy)
    assert np.argwhere(before).tolist() == paths(subject.links)
    apart = [each for each in subject.links if each.type == "FS" and each.lag >= 0]
    assert np.argwhere(precedence.finished_before(policy)).tolist() == paths(apart)
    assert precedence.closure(policy.incoming, policy.order, among=among) == (before[among].T @ [1, 2, 4]).tolist()
