"""Changes to a project that touch more than one of its parts."""

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping
from itertools import count

from msgspec.structs import replace

from riskplanner.model.errors import LoopError
from riskplanner.model.project import Job, Link, Project

NEW_DURATION = 1.0


def fresh_ids(taken: Collection[str]) -> Iterator[str]:
    """Whole numbers above all that are in use."""
    highest = max((int(text) for text in taken if text.isdecimal() and len(text) < 10), default=0)
    return (str(number) for number in count(highest + 1) if str(number) not in taken)


def unique(name: str, taken: Container[str]) -> str:
    return next(text for number in count(1) if (text := name if number == 1 else f"{name} {number}") not in taken)


def insert_jobs(project: Project, place: int, number: int = 1) -> Project:
    ids = fresh_ids(project.positions())
    added = tuple(Job(id=next(ids), duration=NEW_DURATION) for _ in range(number))
    return replace(project, jobs=project.jobs[:place] + added + project.jobs[place:])


def change_jobs(project: Project, ids: Container[str], change: Callable[[Job], Job]) -> Project:
    return replace(project, jobs=tuple(change(job) if job.id in ids else job for job in project.jobs))


def remap_jobs(project: Project, new_ids: Mapping[str, str | None]) -> Project:
    """Give jobs new ids wherever they are named. One whose new id is None goes, with its links."""

    def kept(ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(new for old in ids if (new := new_ids.get(old, old)) is not None)

    jobs = [job if job.id not in new_ids else replace(job, id=new) for job in project.jobs for new in kept([job.id])]
    links = []
    for link in project.links:
        if link.predecessor not in new_ids and link.successor not in new_ids:
            links.append(link)
        elif len(ends := kept((link.predecessor, link.successor))) == 2:
            links.append(replace(link, predecessor=ends[0], successor=ends[1]))
    return replace(
        project,
        jobs=tuple(jobs),
        links=tuple(links),
        risks=tuple(replace(risk, jobs=kept(risk.jobs)) for risk in project.risks),
        correlations=tuple(replace(group, jobs=kept(group.jobs)) for group in project.correlations),
    )


def remove_jobs(project: Project, ids: Iterable[str]) -> Project:
    return remap_jobs(project, dict.fromkeys(ids))


def remove_resources(project: Project, ids: Collection[str]) -> Project:
    def without(job: Job) -> Job:
        demands = {resource: units for resource, units in job.demands.items() if resource not in ids}
        return job if len(demands) == len(job.demands) else replace(job, demands=demands)

    resources = tuple(resource for resource in project.resources if resource.id not in ids)
    return replace(project, resources=resources, jobs=tuple(map(without, project.jobs)))


def add_link(project: Project, link: Link) -> Project:
    """If the link would close loops, the error shows the shortest, beginning with the link."""
    try:
        return replace(project, links=(*project.links, link))
    except LoopError:
        import networkx as nx  # slow to import

        graph = nx.DiGraph([(each.predecessor, each.successor) for each in project.links if each.lag is not None])
        graph.add_node(link.successor)
        raise LoopError([link.predecessor, *nx.shortest_path(graph, link.successor, link.predecessor)]) from None


def remove_link(project: Project, link: Link) -> Project:
    return replace(project, links=tuple(each for each in project.links if each != link))
