"""Finding links that lead back to where they began."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, groupby
from typing import TypeVar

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


# Most edits leave the links alone. The last that had no loop, with the summaries, and the parents if they mattered.
_sound: tuple[object, set[str], Mapping[str, str] | None] = (None, set(), None)


def check_order(links: tuple[Link, ...], parents: Mapping[str, str], summaries: set[str]) -> None:
    global _sound
    known = _sound
    if links is not known[0] or summaries != known[1] or known[2] not in (None, parents):
        check_acyclic(graph := order_graph(links, parents, summaries))
        _sound = (links, summaries, parents if any((name,) in graph for name in summaries) else None)
