"""The best buffers for an order, as the dual of a minimum-cost flow (section 3.5).

Nodes are positions, and one more for the deadline. Between two of them lies a multi-arc: for each disruption
length of the earlier job, an arc with that profit and the capacity chance x delay cost; then one without limit,
whose profit is the least buffer. The idle times are the nodes' potentials.

Any idle times and flows will do to start from. Each arc is given a flow that suits the idle times, and what then
does not balance is sent along shortest paths. So a network that has just solved a similar order has little to
do, and one that is interrupted holds feasible buffers and can go on.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.single_machine.machine import Disruptions, Machine, weighted_delays

#: Times and flows that differ by less than this share are equal.
CLOSE = 1e-12


class FlowNetwork(NamedTuple):
    """By position. `gap` is the least buffer before it.

    Of the multi-arc from i to j, `full[i, j]` arcs are saturated and the next carries `part[i, j]`.
    `gain[a, b]` is the profit of one more unit from a to b, in either direction. `work` counts arcs looked at.
    """

    disruptions: Disruptions
    cost: Floats
    gap: Floats
    idle: Floats
    positions: Ints
    full: Ints
    part: Floats
    gain: Floats
    excess: Floats
    distance: Floats
    previous: Ints
    reached: Flags
    work: Ints


def empty_network(jobs: int, lengths: int) -> FlowNetwork:
    nodes = jobs + 1
    return FlowNetwork(
        disruptions=Disruptions(np.zeros((nodes, lengths)), np.zeros((nodes, lengths)), np.zeros(nodes)),
        cost=np.zeros(nodes),
        gap=np.zeros(nodes),
        idle=np.zeros(nodes),
        positions=np.arange(nodes, dtype=np.int64),
        full=np.zeros((nodes, nodes), np.int64),
        part=np.zeros((nodes, nodes)),
        gain=np.zeros((nodes, nodes)),
        excess=np.zeros(nodes),
        distance=np.zeros(nodes),
        previous=np.zeros(nodes, np.int64),
        reached=np.zeros(nodes, np.bool_),
        work=np.zeros(1, np.int64),
    )


@inlined
def place(network: FlowNetwork, position: int, machine: Machine, job: int, gap: float) -> None:
    for scenario in range(machine.disruptions.length.shape[1]):
        network.disruptions.length[position, scenario] = machine.disruptions.length[job, scenario]
        network.disruptions.chance[position, scenario] = machine.disruptions.chance[job, scenario]
    network.disruptions.beyond[position] = machine.disruptions.beyond[job]
    network.cost[position], network.gap[position] = machine.cost[job], gap


@inlined
def _arc(network: FlowNetwork, tail: int, head: int, number: int) -> tuple[float, float]:
    """The profit and capacity of one arc of a multi-arc."""
    least = network.gap[head] if head == tail + 1 else 0.0
    length = network.disruptions.length[tail, number]
    if length <= least or network.cost[head] == 0:
        return least, np.inf
    return length, network.disruptions.chance[tail, number] * network.cost[head]


@inlined
def _set_flow(network: FlowNetwork, tail: int, head: int, full: int, part: float) -> None:
    """Only two arcs matter: the best with room, and the worst with flow."""
    profit, _ = _arc(network, tail, head, full)
    network.full[tail, head], network.part[tail, head], network.gain[tail, head] = full, part, profit
    if part > 0:
        network.gain[head, tail] = -profit
    else:
        network.gain[head, tail] = -network.disruptions.length[tail, full - 1] if full else -np.inf


@inlined
def _fit_idle_times(network: FlowNetwork, end: int, spare: float) -> None:
    idle, gap = network.idle, network.gap
    idle[0], idle[end], gap[end], network.cost[end] = 0.0, spare, 0.0, 0.0
    for position in range(1, end):
        idle[position] = max(idle[position], idle[position - 1] + gap[position])
    for position in range(end - 1, 0, -1):
        idle[position] = min(idle[position], idle[position + 1] - gap[position + 1])


@inlined
def _fit_flows(network: FlowNetwork, end: int, spare: float) -> float:
    """Complementary slackness, keeping the old flow where it leaves a choice. Returns the sum of the flows."""
    total, close = 0.0, CLOSE * spare
    network.excess[: end + 1] = 0
    for tail in range(end):
        for head in range(tail + 1, end + (tail > 0)):
            buffer = network.idle[head] - network.idle[tail]
            old_full, part = network.full[tail, head], network.part[tail, head]
            full, flow = 0, 0.0
            profit, capacity = _arc(network, tail, head, full)
            while capacity < np.inf and profit > buffer + (-close if full < old_full else close):
                full, flow = full + 1, flow + capacity
                profit, capacity = _arc(network, tail, head, full)
            if full != old_full or profit < buffer - close or part >= capacity:
                part = 0.0
            _set_flow(network, tail, head, full, part)
            network.excess[tail] -= flow + part
            network.excess[head] += flow + part
            total += flow + part
    # The return arc. It holds the first position and the deadline exactly `spare` apart, so it has no limits.
    network.gain[0, end], network.gain[end, 0] = spare, -spare
    network.excess[0] += network.excess[end]
    network.excess[end] = 0
    return total


@inlined
def _nearest_shortage(network: FlowNetwork, end: int, source: int, crumb: float) -> int:
    """Dijkstra's search from the source. The idle times then move, so that the path found has no slack."""
    idle, distance, reached = network.idle, network.distance, network.reached
    distance[: end + 1] = np.inf
    reached[: end + 1] = False
    node, distance[source] = source, 0.0
    while network.excess[node] >= -crumb:
        reached[node] = True
        nearest, least, base = -1, np.inf, distance[node] - idle[node]
        for other in range(end + 1):
            if not reached[other]:
                through = base + idle[other] - network.gain[node, other]
                if through < distance[other]:
                    distance[other], network.previous[other] = through, node
                if distance[other] < least or (distance[other] == least and network.excess[other] < -crumb):
                    nearest, least = other, distance[other]
        network.work[0] += end
        if nearest < 0:
            return -1
        node = nearest
    for other in range(end + 1):
        if reached[other]:
            idle[other] += distance[node] - distance[other]
    return node


@inlined
def _room(network: FlowNetwork, origin: int, target: int) -> float:
    tail, head = min(origin, target), max(origin, target)
    full, part = network.full[tail, head], network.part[tail, head]
    if origin < target:
        return float(_arc(network, tail, head, full)[1] - part)
    return float(part) if part > 0 else _arc(network, tail, head, full - 1)[1]


@inlined
def _send(network: FlowNetwork, origin: int, target: int, amount: float) -> None:
    tail, head = min(origin, target), max(origin, target)
    full, part, room = network.full[tail, head], network.part[tail, head], _room(network, origin, target)
    if origin > target:
        full, part = full - (part <= 0), room - amount
    elif amount < room:
        part += amount
    else:
        full, part = full + 1, 0.0
    _set_flow(network, tail, head, full, part)


@inlined
def _augment(network: FlowNetwork, end: int, source: int, sink: int) -> None:
    amount, node = min(network.excess[source], -network.excess[sink]), sink
    while node != source:
        before = network.previous[node]
        if abs(node - before) != end:
            amount = min(amount, _room(network, before, node))
        node = before
    node = sink
    while node != source:
        before = network.previous[node]
        if abs(node - before) != end:
            _send(network, before, node, amount)
        node = before
    network.excess[source] -= amount
    network.excess[sink] += amount


@leaf
def least_cost(network: FlowNetwork, size: int, spare: float, price: float, effort: int) -> float:
    """The cost of the first `size` positions with the best buffers, or -1 if `effort` did not suffice.

    Their gaps must fit into `spare`. Each unit of idle time that they use is charged at `price`.
    """
    _fit_idle_times(network, size, spare)
    crumb = CLOSE * (_fit_flows(network, size, spare) + price)
    excess, limit = network.excess, network.work[0] + effort
    excess[0] += price
    excess[size - 1] -= price
    while network.work[0] < limit:
        source = 0
        for node in range(size + 1):
            source = node if excess[node] > excess[source] else source
        if excess[source] <= crumb:
            limit = -1
            break
        sink = _nearest_shortage(network, size, source, crumb / (size + 1))
        if sink < 0:
            excess[source] = 0
        else:
            _augment(network, size, source, sink)
    network.work[0] += 4 * size * size
    for node in range(size, -1, -1):
        network.idle[node] -= network.idle[0]
    if limit >= 0:
        return -1.0
    delays = weighted_delays(network.disruptions, network.cost, network.positions[:size], network.idle)
    return delays + price * float(network.idle[size - 1])
