"""The arrows between jobs: the project's own links, and what a plan adds to them."""

from typing import Literal

from msgspec import Struct
from PySide6.QtGui import QPen

from riskplanner.charts import legend, theme
from riskplanner.model.project.parts import Link, LinkType
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import Dispatch, PartialOrder, Plan, Preselective
from riskplanner.model.time.critical_path import network_of

Kind = Literal["link", "limit", "arc", "wait"]

_LOOKS = {
    "link": ("Link", theme.LINK, theme.SOLID),
    "bounded": ("With a maximum lag", theme.MAX_LAG, theme.SOLID),
    "limit": ("Maximum lag only", theme.MAX_LAG, theme.DOTTED),
    "arc": ("Added by the plan", theme.PLAN_ARC, theme.DASHED),
    "wait": ("Waits for any one of", theme.PLAN_WAIT, theme.DOTTED),
}


class Edge(Struct, frozen=True, gc=False):
    """`tail` and `head` are places in the project. The edges of one either-or wait share its `wait`."""

    tail: int
    head: int
    kind: Kind
    type: LinkType = "FS"
    link: Link | None = None
    wait: int = 0

    @property
    def ends(self) -> tuple[int, int]:
        return self.tail, self.head

    @property
    def look(self) -> str:
        return "bounded" if self.kind == "link" and self.link and self.link.max_lag is not None else self.kind


def places_of(project: Project) -> dict[str, int]:
    """Summaries are numbered on from the jobs."""
    return project.positions() | {each.id: place for place, each in enumerate(project.summaries, len(project.jobs))}


def edges_of(project: Project, plan: Plan | None, *, between_jobs: bool) -> list[Edge]:
    """With `between_jobs`, a summary's links go to and from its first and last jobs."""
    place = places_of(project)
    summaries = {each.id for each in project.summaries} if between_jobs else set()
    if summaries and any(link.predecessor in summaries or link.successor in summaries for link in project.links):
        links = network_of(project).job_links
    else:
        links = [(place[link.predecessor], place[link.successor], link) for link in project.links]
    edges = [Edge(tail, head, "limit" if link.lag is None else "link", link.type, link) for tail, head, link in links]
    if isinstance(plan, PartialOrder | Dispatch):
        edges += [Edge(place[tail], place[head], "arc") for tail, head in plan.arcs]
    if isinstance(plan, Dispatch):
        edges += [Edge(place[tail], place[head], "arc", "SS") for tail, head in plan.start_arcs]
    for number, wait in enumerate(plan.waits if isinstance(plan, Preselective) else ()):
        kind: Kind = "wait" if len(wait.any_of) > 1 else "arc"
        edges += [Edge(place[other], place[wait.job], kind, wait=number) for other in wait.any_of]
    return edges


def edge_pen(look: str, width: float = 1) -> QPen:
    _, colour, style = _LOOKS[look]
    return theme.pen(colour, width * (1.5 if style == theme.DOTTED else 1), style)


def edge_legend(edges: list[Edge]) -> list[legend.Entry]:
    return [(_LOOKS[look][0], edge_pen(look, 1.3)) for look in dict.fromkeys(edge.look for edge in edges)]
