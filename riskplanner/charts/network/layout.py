"""Placing a network in layers, from left to right."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats

if TYPE_CHECKING:
    import networkx as nx

NODE_WIDTH, NODE_HEIGHT = 140, 58
COLUMN = NODE_WIDTH + 56
ROW = NODE_HEIGHT + 20
_LANE = 12  # the room for an arrow that passes through a layer
# Beyond this many crossings of a layer, long arrows are drawn straight: routing them would take seconds.
_MOST_BENDS = 6000

Pair = tuple[int, int]


class Layout(NamedTuple):
    """Each job's centre, and for each long arrow the points where it passes through a layer.

    The centre of a job that is not shown is NaN.
    """

    centres: Floats
    bends: dict[Pair, list[tuple[float, float]]]


def lay_out(
    jobs: int,
    pairs: Iterable[Pair],
    added: Iterable[Pair] = (),
    times: Sequence[tuple[float, float]] = (),
    shown: Iterable[int] | None = None,
) -> Layout:
    """The pairs must form no loop, but those `added` by a plan may. Parts that are not linked go below each other."""
    import networkx as nx  # slow to import

    graph = _without_cycles(nx.DiGraph(list(pairs)), list(added), times)
    depth = {job: number for number, layer in enumerate(nx.topological_generations(graph)) for job in layer}
    if sum(depth[head] - depth[tail] - 1 for tail, head in graph.edges) > _MOST_BENDS:
        graph.remove_edges_from([(tail, head) for tail, head in graph.edges if depth[head] > depth[tail] + 1])

    layout, top = Layout(np.full((jobs, 2), np.nan), {}), 0.0
    for part in sorted(map(sorted, nx.weakly_connected_components(graph))):
        top = _lay_out_part(graph, part, top, layout)
    loose = [job for job in (range(jobs) if shown is None else shown) if job not in graph]
    columns = max(max(depth.values(), default=0) + 1, round((len(loose) / 2) ** 0.5), 1)
    for number, job in enumerate(loose):
        layout.centres[job] = (number % columns * COLUMN, top + (number // columns + 0.5) * ROW)
    return layout


def _without_cycles(
    links: "nx.DiGraph[int]", added: list[Pair], times: Sequence[tuple[float, float]]
) -> "nx.DiGraph[int]":
    """Either-or waits may form cycles, and so may a hand-over to a job's own predecessor.

    Every link stays, and so does every added pair that is on no cycle. Within a cycle the planned `times` decide.
    """
    import networkx as nx

    if not added:
        return links
    graph = links.copy()
    graph.add_edges_from(added)
    for part in [each for each in nx.strongly_connected_components(graph) if len(each) > 1]:
        links.add_nodes_from(part)
        order = nx.lexicographical_topological_sort(links.subgraph(part), key=lambda job: (times[job], job))
        rank = {job: number for number, job in enumerate(order)}
        graph.remove_edges_from([(tail, head) for tail, head in graph.subgraph(part).edges if rank[tail] > rank[head]])
    return graph


def _lay_out_part(graph: "nx.DiGraph[int]", part: list[int], top: float, layout: Layout) -> float:
    """Return the bottom. The library picks layers and their order; its own coordinates sprawl."""
    from fast_sugiyama import from_edges

    if len(part) == 1:
        layout.centres[part[0]] = (0, top + ROW / 2)
        return top + ROW
    local = {job: number for number, job in enumerate(part)}
    edges = [(local[tail], local[head]) for tail, head in graph.edges(part)]
    small = len(edges) < 400
    placed, _, _, steps = from_edges(
        edges,
        vertex_spacing=10,
        dummy_vertices=True,
        ranking_type="minimize" if small else "up",
        transpose=small,
        check_layout=False,
    )[0]
    number_of = {node: number for number, (node, _) in enumerate(placed)}
    is_job = np.array([int(node) < len(part) for node, _ in placed])
    across, along = np.array([point for _, point in placed]).T
    layer = np.unique(-along, return_inverse=True)[1]
    segments = np.array([(number_of[tail], number_of[head]) for tail, head in steps or ()])
    heights = np.where(is_job, ROW, _LANE)
    y = _compact(layer, across, heights, segments)
    y += top - (y - heights / 2).min()

    jobs = {number: part[int(placed[number][0])] for number in np.flatnonzero(is_job).tolist()}
    onward = dict(segments.tolist())
    for number, job in jobs.items():
        layout.centres[job] = (layer[number] * COLUMN, y[number])
    for tail, head in segments.tolist():
        if is_job[tail] and not is_job[head]:
            points = []
            while not is_job[head]:
                points.append((float(layer[head] * COLUMN), float(y[head])))
                head = onward[head]
            layout.bends[jobs[tail], jobs[head]] = points
    return float((y + heights / 2).max())


def _compact(layer: np.ndarray, across: Floats, heights: Floats, segments: np.ndarray) -> Floats:
    """Pull each node towards its neighbours, as far as its layer's order and spacing allow."""
    order = np.lexsort((across, layer))
    bounds = np.searchsorted(layer[order], np.arange(layer.max() + 2))
    members = [order[first:end] for first, end in pairwise(bounds)]
    stacked = [np.cumsum(heights[nodes]) - heights[nodes] / 2 for nodes in members]
    y = np.zeros(len(layer))
    for nodes, offsets in zip(members, stacked, strict=True):
        y[nodes] = offsets - offsets[-1] / 2
    ends, others = segments.ravel(), segments[:, ::-1].ravel()
    degree = np.bincount(ends, minlength=len(y))
    for _ in range(min(30, 6000 // len(members) + 1)):
        wanted = (y + np.bincount(ends, y[others], len(y)) / degree) / 2
        for nodes, offsets in zip(members, stacked, strict=True):
            y[nodes] = offsets + _ascending(wanted[nodes] - offsets)
    return y


def _ascending(values: Floats) -> Floats:
    """The nearest sequence that never falls, by pooling neighbours that do."""
    pools: list[tuple[float, int]] = []
    for value in values.tolist():
        mean, size = value, 1
        while pools and pools[-1][0] > mean:
            before, count = pools.pop()
            mean, size = (mean * size + before * count) / (size + count), size + count
        pools.append((mean, size))
    return np.repeat([mean for mean, _ in pools], [size for _, size in pools])
