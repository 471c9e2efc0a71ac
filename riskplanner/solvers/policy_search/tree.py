"""Depth-first paths through a search tree, kept in arrays so that a kernel can leave off and go on."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined
from riskplanner.solvers.policy_search.bounds import Machines, Sums
from riskplanner.solvers.policy_search.incumbent import Incumbent
from riskplanner.solvers.policy_search.sampled_network import SampledNetwork

#: In place of a job: the root, or a node that only follows up what its parent found to be forced.
NO_JOB = -1
# The columns of `Tree.levels`. A level's nodes lie from FIRST up to END, and those from NEXT on are open.
# MARK is how many waits their parent has.
FIRST, NEXT, END, MARK = range(4)
# The columns of `Tree.nodes`. A node makes JOB wait for one of MEMBERS to resolve the forbidden set CONFLICT,
# or it appends JOB to a list. Siblings are sorted by RANK, and their BOUND does not fall in that order.
JOB, MEMBERS, CONFLICT, BOUND, RANK = range(5)


class Tree(NamedTuple):
    """`depth[0]` is the deepest level in use, or -1 once the path has nothing left to do."""

    depth: Ints
    levels: Ints
    nodes: Ints


class Rules(NamedTuple):
    """The class of policy, the branching scheme, and the ingredients. A node looks ahead at `window` sets."""

    policies: int
    by_lists: bool
    dominance: bool
    jensen: bool
    window: int


PRESELECTIVE, LINEAR, EARLIEST_START, JOB_BASED = range(4)


class Problem(NamedTuple):
    """What all paths of a search share."""

    network: SampledNetwork
    sums: Sums
    machines: Machines
    incumbent: Incumbent
    rules: Rules


def new_tree(levels: int, nodes: int) -> Tree:
    """With the root open, and room for so many levels and nodes below it."""
    tree = Tree(np.zeros(1, np.int64), np.zeros((levels + 2, 4), np.int64), np.zeros((nodes + 2, 5), np.int64))
    tree.levels[0, END], tree.nodes[0, JOB] = 1, NO_JOB
    return tree


@inlined
def next_node(tree: Tree, cutoff: int) -> int:
    """Move on to the next open node whose bound is below the cutoff. It is -1 if there is none."""
    while tree.depth[0] >= 0:
        depth = tree.depth[0]
        node = tree.levels[depth, NEXT]
        if node < tree.levels[depth, END] and tree.nodes[node, BOUND] < cutoff:
            tree.levels[depth, NEXT] += 1
            return int(node)
        tree.depth[0] -= 1
    return -1


@inlined
def open_level(tree: Tree, mark: int) -> None:
    """Begin the children of the current node."""
    depth, levels = tree.depth[0] + 1, tree.levels
    levels[depth, FIRST] = levels[depth, NEXT] = levels[depth, END] = levels[depth - 1, END]
    levels[depth, MARK], tree.depth[0] = mark, depth


@inlined
def add_child(tree: Tree, child: tuple[int, int, int, int, int]) -> None:
    """`child` is a row of `nodes`."""
    depth, nodes = tree.depth[0], tree.nodes
    place = tree.levels[depth, END]
    tree.levels[depth, END] += 1
    while place > tree.levels[depth, FIRST] and nodes[place - 1, RANK] > child[RANK]:
        for column in range(RANK + 1):
            nodes[place, column] = nodes[place - 1, column]
        place -= 1
    for column in range(RANK + 1):
        nodes[place, column] = child[column]


class Path(NamedTuple):
    """`state` is whatever the branching scheme keeps beside the tree."""

    tree: Tree
    state: tuple[Any, ...]


class FlexibleSearch:
    """Section 6.5: several paths by turns. If they are too few, a new one takes the best open nodes of another."""

    def __init__(self, root: Path, visit: Callable[[Path, int], int], width: int) -> None:
        self._paths, self._visit, self._width = [root], visit, width

    @property
    def finished(self) -> bool:
        return not self._paths

    def advance(self, nodes: int, cutoff: int) -> int:
        """Give the next path its turn, and say how many nodes it visited."""
        if len(self._paths) < self._width:
            self._split(cutoff)
        path = self._paths.pop(0)
        visited = self._visit(path, nodes)
        if path.tree.depth[0] >= 0:
            self._paths.append(path)
        return visited

    def bound(self, cutoff: int) -> int:
        """No policy costs less."""
        return min((int(_open_levels(path.tree)[1].min(initial=cutoff)) for path in self._paths), default=cutoff)

    def _split(self, cutoff: int) -> None:
        """A level's priority adds the share of the gap that its bound has closed to its share of the depth."""
        least, choices = self.bound(cutoff), []
        for number, (tree, _) in enumerate(self._paths):
            depths, bounds = _open_levels(tree)
            spare = (depths < tree.depth[0]) & (bounds < cutoff)
            if spare.any():
                priority = (bounds[spare] - least) / (cutoff - least) + depths[spare] / tree.depth[0]
                choices.append((priority.min(), number, depths[spare][priority.argmin()]))
        if choices:
            _, number, depth = min(choices)
            old = self._paths[number]
            new = Path(_down_to(old.tree, depth), deepcopy(old.state))
            old.tree.levels[depth, END] = old.tree.levels[depth, NEXT]
            self._paths.insert(0, new)


def _open_levels(tree: Tree) -> tuple[Ints, Ints]:
    """The depths at which nodes are open, and the least bound at each."""
    levels = tree.levels[: tree.depth[0] + 1]
    depths = np.flatnonzero(levels[:, NEXT] < levels[:, END])
    return depths, tree.nodes[levels[depths, NEXT], BOUND]


def _down_to(tree: Tree, depth: int) -> Tree:
    """A copy in which only the nodes at this depth are open. Room that is not in use is not touched."""
    copy = Tree(np.full(1, depth, np.int64), tree.levels.copy(), np.zeros(tree.nodes.shape, np.int64))
    used = tree.levels[depth, END]
    copy.nodes[:used], copy.levels[:depth, END] = tree.nodes[:used], tree.levels[:depth, NEXT]
    return copy
