"""Fixed orders in which a job hands its resources to its own predecessor.

A start-to-finish link or a lead can let the successor go wholly first. The hand-over then closes a cycle with the
link, and the plan has a schedule as long as that cycle is no longer than 0, whatever the durations.
"""

import math

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import FROM_START, RELATIVE, TO_FINISH, ArcList, Flags, floats
from riskplanner.simulation.instance.instance import Instance

_CLOSE = 1e-9
_UNBOUNDED = 1e12


def _longest_lags(arcs: ArcList, spans: Floats) -> Floats:
    longest = np.where(arcs.lag > 0, spans[arcs.tail, 1], spans[arcs.tail, 0])
    return np.where(arcs.ends & RELATIVE, arcs.lag * longest, arcs.lag)


def loose(links: ArcList) -> Flags:
    """Those that can let their successor start before their predecessor does."""
    return np.asarray((links.ends & TO_FINISH > 0) | (links.lag < 0))


def harmless_cycles(instance: Instance, arcs: ArcList) -> Flags | None:
    """Which arcs may be taken to run back, if no cycle can be longer than 0.

    Across calendars, in weather and beside waits nothing is sure, so there no cycle is harmless.
    """
    if instance.choices or not loose(instance.links).any():
        return None
    import networkx as nx  # slow to import

    part, jobs = np.zeros(instance.size, np.int64), instance.project.jobs
    graph: nx.DiGraph[int] = nx.DiGraph(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
    for number, members in enumerate(nx.strongly_connected_components(graph)):
        part[list(members)] = number
    inside = part[arcs.tail] == part[arcs.head]
    cycle, calendars = ArcList._make(column[inside] for column in arcs), np.array(instance.network.calendars)
    own = calendars[cycle.tail]
    if (
        any(jobs[job].weather or jobs[job].actual_start for job in cycle.tail.tolist())
        or (own != calendars[cycle.head]).any()
        or (own != cycle.calendar)[cycle.lag != 0].any()
    ):
        return None
    # A job is entered at one end and left at one end. Lengths are negated, and so a cycle must not be negative.
    spans = floats(instance.network.duration_spans()).clip(max=_UNBOUNDED)
    points: nx.MultiDiGraph[tuple[int, str, bool]] = nx.MultiDiGraph()
    for job in np.unique(cycle.tail).tolist():
        for entered, left, length in ((0, 0, 0), (1, 1, 0), (0, 1, spans[job, 1]), (1, 0, -spans[job, 0])):
            points.add_edge((job, "in", bool(entered)), (job, "out", bool(left)), weight=-length)
    lags = _longest_lags(cycle, spans).tolist()
    for tail, head, ends, lag in zip(cycle.tail.tolist(), cycle.head.tolist(), cycle.ends.tolist(), lags, strict=True):
        points.add_edge((tail, "out", not ends & FROM_START), (head, "in", ends & TO_FINISH > 0), weight=_CLOSE - lag)
    return None if nx.negative_edge_cycle(points) else inside & loose(arcs)


def can_overtake(instance: Instance) -> bool:
    """Whether some job that needs resources may hand them to a predecessor, direct or not, in a fixed order."""
    links, needy = instance.links, instance.demands.users
    if not (len(needy) and loose(links).any()):
        return False
    spans = floats(instance.network.duration_spans()).clip(max=_UNBOUNDED)
    lags, rank = _longest_lags(links, spans), np.argsort(instance.links_only.order)
    by_head = np.argsort(rank[links.head], kind="stable").tolist()
    for sources in np.array_split(needy, math.ceil(len(needy) / 256)):
        # The longest way from each source's start to each job's start and finish.
        reach, own = np.full((2, instance.size, len(sources)), -np.inf), np.arange(len(sources))
        reach[0, sources, own], reach[1, sources, own] = 0, spans[sources, 1]
        for arc in by_head:
            head, ends = links.head[arc], links.ends[arc]
            time = reach[int(not ends & FROM_START), links.tail[arc]] + lags[arc]
            times = (time - spans[head, 0], time) if ends & TO_FINISH else (time, time + spans[head, 1])
            reach[:, head] = np.maximum(reach[:, head], times)
        reach[1, sources, own] = -np.inf
        if ((reach[1, needy] > -np.inf) & (reach[1, needy] <= _CLOSE)).any():
            return True
    return False
