"""What can be decided without a search (section 3.4.4)."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, ints
from riskplanner.solvers.single_machine.machine import Baseline, Machine, stability_cost


class Split(NamedTuple):
    """The jobs that go first, those left to the search, and those that go last."""

    first: Ints
    open: Ints
    last: Ints

    def whole(self, baseline: Baseline) -> tuple[Ints, Floats]:
        """The order and idle times of all jobs, from a baseline of the open ones."""
        order = np.concatenate((self.first, self.open[baseline.order], self.last))
        end = np.full(len(self.last), baseline.idle.max(initial=0))
        return order, np.concatenate((np.zeros(len(self.first)), baseline.idle, end))


def set_aside_harmless_jobs(machine: Machine, order: Ints) -> Split:
    """A job that delays none goes first, and one whose delay is free goes last, where links allow.

    `order` must keep the links, and the open jobs stay in it.
    """
    is_open, first, last = np.ones(len(order), np.bool_), [], []
    for job in order.tolist():
        if machine.exposure[job] == 0 and not machine.linked[is_open, job].any():
            is_open[job] = False
            first.append(job)
    for job in reversed(order.tolist()):
        if is_open[job] and machine.cost[job] == 0 and not machine.linked[job, is_open].any():
            is_open[job] = False
            last.append(job)
    return Split(ints(first), order[is_open[order]], ints(last[::-1]))


def kinds_of_job(machine: Machine) -> Ints:
    """Twins share a number. They differ only in duration, and so can trade places at no cost."""
    numbers: dict[bytes, int] = {}
    rows = np.column_stack((*machine.disruptions, machine.cost, machine.linked, machine.linked.T))
    return ints([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows])


def with_twins_linked(machine: Machine, kinds: Ints) -> Machine:
    """One order of each set of twins is enough."""
    linked, by_kind = machine.linked.copy(), np.argsort(kinds, kind="stable")
    linked[by_kind[:-1], by_kind[1:]] |= np.diff(kinds[by_kind]) == 0
    return machine._replace(linked=linked)


def easy_case(machine: Machine) -> Baseline | None:
    """A best baseline, if there is no spare time or enough for every disruption. Jobs must be in EWDL order."""
    if machine.linked.any():
        return None
    order, idle = np.arange(len(machine.cost), dtype=np.int64), np.zeros(len(machine.cost))
    if machine.spare > 0:
        longest = np.where(machine.disruptions.beyond > 0, np.inf, machine.disruptions.length[:, 0])
        last = int(longest.argmax())
        order = np.append(np.delete(order, last), last)
        idle[1:] = np.cumsum(longest[order[:-1]])
        if idle[-1] > machine.spare * (1 + 1e-12):
            return None
    return Baseline(order, idle, stability_cost(machine, order, idle))
