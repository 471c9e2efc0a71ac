"""A project as a shop: machines, and orders that pass through them step by step."""

import os
from collections import Counter
from collections.abc import Sequence
from itertools import count, filterfalse, pairwise
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.model.project import edits
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import Duration


class Order(NamedTuple):
    """Jobs that are linked to each other. Its id is that of a summary that holds just these, or of the first.

    It `is_routing` if they follow each other by plain links, each on one resource at most. `jobs` are then in turn.
    """

    id: str
    label: str
    jobs: tuple[Job, ...]
    is_routing: bool


class Step(NamedTuple):
    """`machine` is a resource's name or id. A step may need none, as when a part cools."""

    machine: str | None
    duration: Duration


def machines_of(project: Project) -> list[Resource]:
    """The resources that are in use, and never serve two jobs at once."""
    least: dict[str, float] = {}
    for job in project.jobs:
        for resource, units in job.demands.items():
            if units:
                least[resource] = min(units, least.get(resource, units))
    return [each for each in project.resources if 2 * least.get(each.id, 0) > each.capacity]


def has_only_machines(project: Project) -> bool:
    used = {resource for job in project.jobs for resource, units in job.demands.items() if units}
    return bool(used) and len(machines_of(project)) == len(used)


def is_shop(project: Project) -> bool:
    """Whether several orders compete, and for machines only."""
    return has_only_machines(project) and 1 < len(orders_of(project)) < len(project.jobs)


def has_only_routings(project: Project) -> bool:
    """As in a job shop or on a single machine, and not on a site that happens to have one crew of each trade."""
    orders = orders_of(project) if has_only_machines(project) else []
    return len(orders) > 1 and all(order.is_routing for order in orders)


def orders_of(project: Project) -> list[Order]:
    jobs = {job.id: job for job in project.jobs}
    links: dict[str, list[Link]] = {job: [] for job in jobs}
    for link in project.links:
        if link.predecessor in jobs and link.successor in jobs:
            links[link.predecessor].append(link)
            links[link.successor].append(link)
    summaries = {summary.id: summary for summary in project.summaries}
    held = Counter([job.parent for job in project.jobs] + [summary.parent for summary in project.summaries])
    orders, seen = [], set[str]()
    for first in (job for job in jobs if job not in seen):
        members = [first]
        seen.add(first)
        for member in members:  # which grows on the way
            new = {end: None for link in links[member] for end in (link.predecessor, link.successor) if end not in seen}
            members += new
            seen.update(new)
        routing = _in_turn(members, links)
        own, parent = tuple(jobs[job] for job in routing or members), jobs[first].parent
        is_routing = bool(routing) and all(list(job.demands.values()) in ([], [1]) for job in own)
        if parent is not None and held[parent] == len(own) and all(job.parent == parent for job in own):
            orders.append(Order(parent, summaries[parent].label, own, is_routing))
        else:
            orders.append(Order(own[0].id, _shared_name(own), own, is_routing))
    return orders


def _in_turn(members: list[str], links: dict[str, list[Link]]) -> list[str]:
    """The jobs from first to last, if they form one chain of plain links."""
    own = {link for job in members for link in links[job]}
    following = {link.predecessor: link.successor for link in own}
    plain = all(link == Link(predecessor=link.predecessor, successor=link.successor) for link in own)
    if not plain or len(set(following.values())) != len(own):
        return []
    chain = list(set(members) - set(following.values()))
    while chain[-1] in following:
        chain.append(following[chain[-1]])
    return chain


def _shared_name(jobs: Sequence[Job]) -> str:
    """`Shafts` for `Shafts: saw` and `Shafts: turn`."""
    prefix = os.path.commonprefix([job.name for job in jobs])  # noqa: RUF071  # these are not paths
    if len(jobs) > 1:
        cut = max(prefix.rfind(mark) for mark in (": ", ", ", " - "))
        prefix = prefix[: cut if cut > 0 else max(prefix.rfind(" "), 0)]
    return prefix.strip() or jobs[0].label


def with_routing(project: Project, order: Order | None, name: str, steps: Sequence[Step]) -> Project:
    """With a new order, or a changed one, as a summary of its steps. A new name for a machine makes one.

    A step that stays on its machine keeps its id and all that the job table says of it.
    """
    machines = []
    for machine, _ in steps:
        project, resource = (project, None) if machine is None else _with_machine(project, machine)
        machines.append(resource)
    taken, old = project.ids(), list(order.jobs) if order else []
    has_summary = order is not None and order.id != order.jobs[0].id
    summary = order.id if order and has_summary else next(edits.fresh_ids(taken))
    fresh = filterfalse(taken.__contains__, (f"{summary}.{number}" for number in count(1)))
    rows, levels = edits.rows_of(project)
    gone = {summary, *(job.id for job in old)}
    place = next((number for number, row in enumerate(rows) if row.id in gone), len(rows))
    level = levels[place] if order else 0

    new = []
    for resource, (_, duration) in zip(machines, steps, strict=True):
        demands = {resource.id: 1.0} if resource else {}
        job = next((job for job in old if job.demands == demands), None)
        if order and job:
            old.remove(job)
            text = name + job.name.removeprefix(order.label) if job.name.startswith(order.label) else job.name
            new.append(replace(job, name=text, duration=duration))
        else:
            text = f"{name}: {resource.label if resource else 'wait'}"
            new.append(Job(id=next(fresh), name=text, duration=duration, demands=demands))
    # The steps that are dropped stay for a moment, so that risks and correlations can let go of them.
    placed = [(row, depth) for row, depth in zip(rows, levels, strict=True) if row.id not in gone]
    placed[place:place] = [(Job(id=summary, name=name, duration=0), level), *((job, level + 1) for job in new + old)]
    links = [link for link in project.links if not {link.predecessor, link.successor} <= gone]
    links += [Link(predecessor=one.id, successor=other.id) for one, other in pairwise(new)]
    project = with_outline(project, [row for row, _ in placed], [depth for _, depth in placed], links)
    return edits.remove_jobs(project, {job.id for job in old}) if old else project


def _with_machine(project: Project, name: str) -> tuple[Project, Resource]:
    if resource := edits.resource_named(project.resources, name):
        return project, resource
    resource = Resource(id=name)
    return replace(project, resources=(*project.resources, resource)), resource
