"""The arrows between jobs: the project's own links, and what a plan adds to them."""

from collections.abc import Container, Iterable, Iterator
from typing import Literal

from msgspec import Struct
from PySide6.QtGui import QPen

from riskplanner.charts import legend, theme
from riskplanner.formats.notation.jobs import link_ending
from riskplanner.model.project.parts import Link, LinkType
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import Dispatch, LaggedArc, PartialOrder, Plan, Preselective
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.time.dates import Units

Kind = Literal["link", "limit", "arc", "hold", "wait"]

_LOOKS = {
    "link": ("Link", theme.LINK, theme.SOLID),
    "locked": ("Locked order", theme.INK, theme.SOLID),
    "bounded": ("With a maximum lag", theme.MAX_LAG, theme.SOLID),
    "limit": ("Maximum lag only", theme.MAX_LAG, theme.DOTTED),
    "arc": ("Added by the plan", theme.PLAN_ARC, theme.DASHED),
    "hold": ("Held back by the plan", theme.PLAN_ARC, theme.SOLID),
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
    hold: LaggedArc | None = None

    @property
    def ends(self) -> tuple[int, int]:
        return self.tail, self.head

    @property
    def look(self) -> str:
        return look_of(self.link) if self.link else self.kind

    def label(self, units: Units) -> str:
        if self.link:
            return link_ending(self.link, units).strip()
        return self.hold.ending if self.hold else "SS" * (self.type == "SS")


def look_of(link: Link) -> str:
    if link.max_lag is None:
        return "locked" if link.locked else "link"
    return "limit" if link.lag is None else "bounded"


def plan_arcs(plan: Plan | None) -> Iterator[tuple[str, str, LinkType, Kind, int]]:
    """What a plan adds to the links, but for its lagged arcs: tail, head, type, kind, and the number of the wait."""
    for tail, head in plan.arcs if isinstance(plan, PartialOrder | Dispatch) else ():
        yield tail, head, "FS", "arc", 0
    for tail, head in plan.start_arcs if isinstance(plan, Dispatch) else ():
        yield tail, head, "SS", "arc", 0
    for number, wait in enumerate(plan.waits if isinstance(plan, Preselective) else ()):
        for other in wait.any_of:
            yield other, wait.job, "FS", "wait" if len(wait.any_of) > 1 else "arc", number


def edges_of(project: Project, plan: Plan | None, shown: Container[str] | None = None) -> list[Edge]:
    """Between the jobs that are `shown`, if not all. A summary's links go to and from its first and last jobs."""
    place = project.positions()
    if all(link.predecessor in place and link.successor in place for link in project.links):
        links = [(place[link.predecessor], place[link.successor], link) for link in project.links]
    else:
        links = network_of(project).job_links
    edges = [Edge(tail, head, "limit" if link.lag is None else "link", link.type, link) for tail, head, link in links]
    edges += [
        Edge(place[tail], place[head], kind, ends, None, wait) for tail, head, ends, kind, wait in plan_arcs(plan)
    ]
    edges += [
        Edge(place[arc.predecessor], place[arc.successor], "hold", arc.type, hold=arc)
        for arc in (plan.lagged_arcs if plan else ())
    ]
    if shown is None:
        return edges
    kept = [job.id in shown for job in project.jobs]
    return [edge for edge in edges if kept[edge.tail] and kept[edge.head]]


def edge_pen(look: str, width: float = 1) -> QPen:
    _, colour, style = _LOOKS[look]
    return theme.pen(colour, width * (1.5 if style == theme.DOTTED else 1), style)


def edge_legend(looks: Iterable[str]) -> list[legend.Entry]:
    return [(_LOOKS[look][0], edge_pen(look, 1.3)) for look in dict.fromkeys(looks)]
