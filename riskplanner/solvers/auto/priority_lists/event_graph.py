"""A project in the form that bit-set dispatching takes: nodes that wait for each other's starts and finishes.

The nodes are the jobs, then a wait for each link that is not plain, then a chain of waits for the jobs' dates. This
is exact, except that a lead cannot put a job in the past, and that odd fractions of a resource are rounded up.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import RELATIVE, ArcList, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.auto.packed_demands import integer_demands, packed
from riskplanner.solvers.common.precedence import release_dates, standardised

Small = NDArray[np.int32]

NEVER = 2**31 - 1
#: The tables grow with the square of this.
MOST_NODES = 16_000
_MOST_ROWS = 2**15 - 8


class EventGraph(NamedTuple):
    """Node n's finish frees the `successors` from `first[2n]` on, and its start those from `first[2n + 1]` on.

    They come in threes, filled up with the number of nodes. Four resources share a word, 16 bits each. An amount
    stands for twice its row in the table of nodes that fit: `stock` is the capacity's, and `floors` are those of 0.
    """

    jobs: int
    first: Small
    successors: Small
    predecessors: Small
    backwards: Small
    needy: Small
    demand: Ints
    stock: Ints
    floors: Ints


class EventProject:
    def __init__(self, instance: Instance) -> None:
        links, policy, jobs = instance.links, instance.links_only, instance.size
        plain = (links.ends == 0) & (links.lag == 0)
        lagged = ArcList._make(column[~plain] for column in links)
        after_finish = (lagged.ends & ~RELATIVE == 0) & (lagged.lag >= 0)
        gaps = standardised(lagged)
        self._gaps = gaps._replace(of_tail=gaps.of_tail - after_finish)
        floors = release_dates(instance, instance.planned)
        dates = np.unique(floors[floors > 0])
        self._pauses, first_date = np.diff(dates, prepend=0), jobs + len(lagged.lag)
        nodes = first_date + len(dates)

        freed: list[list[int]] = [[] for _ in range(2 * nodes)]
        pairs = [(2 * links.tail[plain], links.head[plain])]
        waits, held = np.arange(jobs, first_date), np.flatnonzero(floors > 0)
        pairs += [(2 * lagged.tail + ~after_finish, waits), (2 * waits, lagged.head)]
        pairs += [(2 * np.arange(first_date, nodes - 1), np.arange(first_date + 1, nodes))]
        pairs += [(2 * (first_date + np.searchsorted(dates, floors[held])), held)]
        events, heads = (np.concatenate(column) for column in zip(*pairs, strict=True))
        for event, head in zip(events.tolist(), heads.tolist(), strict=True):
            freed[event].append(head)
        for event, own in enumerate(freed):
            own += [nodes] * (-len(own) % 3 if own or event % 2 else 3)
        rank = np.argsort(policy.order)
        forward = np.concatenate((rank, rank[lagged.tail] + 0.5, np.arange(len(dates)) - len(dates)))

        resources = len(np.unique(instance.demands.resource)) + 3
        capacity, amounts = integer_demands(instance, max(min(_MOST_ROWS // resources - 1, 240), 1))
        rows = np.concatenate(([0], np.cumsum(capacity + 1)))
        amounts = np.pad(amounts, ((0, nodes - jobs), (0, 0)))
        self.fits = nodes <= MOST_NODES and rows[-1] <= _MOST_ROWS
        self.graph = EventGraph(
            jobs=jobs,
            first=np.cumsum([0, *map(len, freed)]).astype(np.int32),
            successors=np.array([node for own in freed for node in own], np.int32),
            predecessors=np.append(np.bincount(heads, minlength=nodes), NEVER).astype(np.int32),
            backwards=np.argsort(-forward).astype(np.int32),
            needy=np.asarray(amounts.any(axis=1), np.int32),
            demand=packed(2 * amounts),
            stock=packed(2 * (rows[1:] - 1)),
            floors=rows,
        )

    def lengths(self, durations: Floats) -> Floats:
        """From jobs x scenarios to scenarios x nodes."""
        if len(self.graph.needy) == len(durations):
            return durations.T
        pauses = np.broadcast_to(self._pauses, (durations.shape[1], len(self._pauses)))
        return np.hstack((durations.T, np.maximum(self._gaps.at(durations).T, 0), pauses))
