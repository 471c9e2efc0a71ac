"""A plan's lagged arcs on a project's clock."""

from collections.abc import Iterable
from typing import NamedTuple

from riskplanner.model.results.plans import LaggedArc
from riskplanner.model.time.critical_path import TemporalNetwork, TimeLag


class Holds(NamedTuple):
    """`lags` count from events that are still to come. One from an actual date gives its job a time in `floors`."""

    lags: list[TimeLag]
    floors: dict[int, float]


def resolved(network: TemporalNetwork, arcs: Iterable[LaggedArc]) -> Holds:
    """Lags are working time on the project's calendar. An arc to a job that has started holds nothing back."""
    jobs, places, clock, holds = network.project.jobs, network.project.positions(), network.clock, Holds([], {})
    for arc in arcs:
        tail, head = places[arc.predecessor], places[arc.successor]
        if jobs[head].actual_start:
            continue
        if happened := jobs[tail].actual_start if arc.type == "SS" else jobs[tail].actual_finish:
            time = clock.shift(0, clock.of(happened), arc.lag, finish=True) if arc.lag else clock.of(happened)
            holds.floors[head] = max(holds.floors.get(head, 0), time)
        else:
            holds.lags.append(TimeLag(tail, head, arc.type, arc.lag, False, 0))
    return holds
