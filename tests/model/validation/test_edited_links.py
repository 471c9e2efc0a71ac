import random
from graphlib import CycleError, TopologicalSorter

from msgspec.structs import replace

from riskplanner.model.project.parts import Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.validation.errors import LoopError


def has_loop(links):
    sorter = TopologicalSorter()
    for link in links:
        sorter.add(link.successor, link.predecessor)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False


def test_through_many_small_edits_just_the_links_that_close_a_loop_are_refused():
    rng, refused = random.Random(0), 0
    ids = list(map(str, range(60)))
    pairs = (sorted(rng.sample(range(60), 2)) for _ in range(130))
    links = tuple(Link(predecessor=ids[one], successor=ids[other]) for one, other in pairs)
    project = Project(jobs=tuple(Job(id=name, duration=1) for name in ids), links=links)
    for _ in range(300):
        added = [Link(predecessor=one, successor=other) for one, other in (rng.sample(ids, 2), rng.sample(ids, 2))]
        links = (*rng.sample(project.links, 128), *added)
        try:
            project = replace(project, links=links)
        except LoopError:
            refused += 1
        assert (project.links is not links) == has_loop(links)
    assert 50 < refused < 250
