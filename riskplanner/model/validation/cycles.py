"""Finding links that lead back to where they began."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, groupby
from typing import NamedTuple, TypeVar

from riskplanner.model.project.parts import Link
from riskplanner.model.validation.errors import LoopError

# A summary is two nodes: its way in, which is its id, and its way out, which no id can be.
Node = str | tuple[str]
Item = TypeVar("Item")


def order_graph(links: Sequence[Link], parents: Mapping[str, str], summaries: set[str]) -> dict[Node, list[Node]]:
    """Each node's predecessors. A link to or from a summary orders all that the summary holds."""
    graph: dict[Node, list[Node]] = {}
    for link in links:
        if link.lag is not None or link.predecessor == link.successor:
            graph.setdefault(link.successor, []).append(
                (link.predecessor,) if link.predecessor in summaries else link.predecessor
            )
    is_linked = any(link.predecessor in summaries for link in links) or not summaries.isdisjoint(graph)
    for child, parent in parents.items() if is_linked else ():
        graph.setdefault(child, []).append(parent)
        graph.setdefault((parent,), []).append((child,) if child in summaries else child)
    return graph


def can_be_ordered(predecessors: Mapping[Item, Iterable[Item]]) -> bool:
    """Every edit asks this, and graphlib takes three times as long."""
    successors = Counter(chain.from_iterable(predecessors.values()))
    free = [node for node in predecessors if node not in successors]
    for node in free:
        for earlier in predecessors.get(node, ()):
            successors[earlier] = left = successors[earlier] - 1
            if not left:
                free.append(earlier)
    return not successors.total()


def check_acyclic(predecessors: Mapping[Node, Iterable[Node]]) -> None:
    if can_be_ordered(predecessors):
        return
    try:
        TopologicalSorter(predecessors).prepare()
    except CycleError as error:
        ids = [name for name, _ in groupby(node if isinstance(node, str) else node[0] for node in error.args[1])]
        raise LoopError(ids if len(ids) > 1 else ids * 2) from None


class _Sound(NamedTuple):
    """Links that have no loop, in a graph that may have more. `parents` are there if they mattered."""

    links: tuple[Link, ...]
    summaries: set[str]
    parents: Mapping[str, str] | None
    graph: dict[Node, list[Node]]


# An edit adds a link or two at most, so the last sound ones are kept: unless so few that they are soon checked again.
_sound, _FEW, _MOST_ADDED = _Sound((), set(), None, {}), 100, 4


def check_order(links: tuple[Link, ...], parents: Mapping[str, str], summaries: set[str]) -> None:
    global _sound
    known = _sound
    is_alike = summaries == known.summaries and known.parents in (None, parents)
    graph = _extended(known, links) if is_alike else None
    if graph is None:
        check_acyclic(graph := order_graph(links, parents, summaries))
    if len(links) > _FEW:
        _sound = _Sound(links, summaries, parents if any((name,) in graph for name in summaries) else None, graph)


def _extended(known: _Sound, links: tuple[Link, ...]) -> dict[Node, list[Node]] | None:
    """Its graph with the new links, if they are few, join jobs, and close no loop."""
    if links is known.links:
        return known.graph
    old = set(map(id, known.links))
    added, graph = [link for link in links if id(link) not in old], dict(known.graph)
    if len(added) > _MOST_ADDED:
        return None
    for link in added:
        if known.summaries & {link.predecessor, link.successor} or _leads_to(graph, link.successor, link.predecessor):
            return None
        graph[link.successor] = [*graph.get(link.successor, ()), link.predecessor]
    return graph


def _leads_to(predecessors: Mapping[Node, list[Node]], first: Node, last: Node) -> bool:
    seen, front = {last}, {last}
    while front and first not in front:
        front = set(chain.from_iterable(filter(None, map(predecessors.get, front)))) - seen
        seen |= front
    return bool(front)
