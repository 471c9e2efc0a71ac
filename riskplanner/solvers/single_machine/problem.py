"""A project as the paper's problem, and the best baseline found for it as a plan."""

import math
from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.runs import Finding
from riskplanner.model.results.statistics import Floats
from riskplanner.model.uncertainty.distributions import Duration
from riskplanner.simulation.instance.arrays import Ints, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.precedence import closure
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.contract import Outcome
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.single_machine.disruption_lengths import as_disruptions, as_lengths, common_step, is_continuous
from riskplanner.solvers.single_machine.machine import Machine, stability_cost
from riskplanner.solvers.single_machine.rules import expected_weighted_disruption_lengths
from riskplanner.solvers.single_machine.suitability import spare_time


class Problem:
    """It reports each better baseline that it is offered to the monitor, and keeps it."""

    def __init__(self, instance: Instance, samples: int, monitor: Monitor) -> None:
        self._instance, self._samples, self._monitor = instance, samples, monitor
        project = instance.project
        exposed = [job.disruption if project.disrupted_jobs and job.takes_time else None for job in project.jobs]
        weights = floats([each.weight if each else 0 for each in exposed])
        self._lengths: list[Duration] = [each.length if each and each.weight else 0.0 for each in exposed]
        self._struck = min(project.disrupted_jobs, int(np.count_nonzero(weights)))
        self.machine = self._machine(weights / (weights.sum() or 1))
        self.cost, self.plan = math.inf, PartialOrder(arcs=())

    def _machine(self, chances: Floats) -> Machine:
        instance, spare = self._instance, spare_time(self._instance.project)
        lengths = as_lengths(self._lengths, self._samples)
        disruptions = as_disruptions(lengths, chances, spare)
        linked = np.zeros((instance.size, instance.size), np.bool_)
        linked[instance.links.tail, instance.links.head] = True
        given = np.concatenate([[1.0], *(values for values, _ in lengths)])
        return Machine(
            disruptions=disruptions,
            exposure=chances * floats([values @ probabilities for values, probabilities in lengths]),
            cost=floats([job.delay_cost for job in instance.project.jobs]),
            linked=linked,
            spare=spare,
            step=common_step(spare, np.unique(disruptions.length).tolist()),
            grain=common_step(spare, np.unique(given).tolist()),
        )

    def ewdl_order(self) -> Ints:
        return linked_order(self._instance, expected_weighted_disruption_lengths(self.machine))

    def listed_order(self) -> Ints:
        return linked_order(self._instance, np.zeros(self._instance.size))

    def offer(self, order: Ints, idle: Floats) -> None:
        """Spare time that is left over is spread evenly, where it can only help against what was left out."""
        spare, grain = self.machine.spare, self.machine.grain
        idle = np.maximum.accumulate(np.clip(idle, 0, spare))
        idle += np.linspace(0, spare - idle[-1], len(idle))
        if grain:  # the offset keeps equal halves from being rounded apart
            idle = np.floor(idle / grain + 0.4999) * grain
        if (cost := stability_cost(self.machine, order, idle)) < self.cost:
            self.cost, self.plan = cost, self._as_plan(order, idle)
            self._monitor.report(cost, self.plan)

    def _as_plan(self, order: Ints, idle: Floats) -> PartialOrder:
        instance, rank = self._instance, np.argsort(order)
        starts = idle + np.concatenate(([0], np.cumsum(instance.planned[order])[:-1]))
        ids, linked = instance.ids(np.arange(instance.size)), self.machine.linked
        return replace(
            chain(instance, floats(rank), np.ones(instance.size)),
            arcs=tuple((ids[one], ids[other]) for one, other in pairwise(order) if not linked[one, other]),
            not_before={job: float(f"{start:.13g}") for job, start in zip(ids, starts[rank], strict=True)},
        )

    def outcome(self, bound: float | None = None, notes: tuple[str, ...] = ()) -> Outcome:
        """`bound` is for the paper's problem. Further disruptions only add to a cost, so it holds for them too."""
        note = "Milestones such as '{}' were given a turn on the machine, although they need none."
        left_out = tuple(map(note.format, self._milestones_in_between()[:1]))
        bound = None if left_out or bound is None else min(bound, self.cost)
        proved = bound == self.cost and self._struck <= 1
        if self._struck > 1:
            notes += (f"The search planned for one disrupted job; the plan is judged with {self._struck}.",)
        if any(map(is_continuous, self._lengths)):
            notes += (f"The search took each continuous disruption length as {self._samples} values.",)
        if not self._struck:
            notes += ("No job is ever disrupted, so the spare time is spread evenly.",)
        spare = Finding(name="spare_time", label="Time for buffers", value=float(f"{self.machine.spare:.12g}"))
        return Outcome("optimal" if proved else "feasible", self.plan, self.cost, bound, left_out + notes, (spare,))

    def _milestones_in_between(self) -> list[str]:
        """Those that follow some of the work but not all, and so might be better off during another job."""
        instance, timed = self._instance, self._instance.project.timed_jobs()
        work = sum(1 << instance.positions[job] for job in timed)
        before, jobs = closure(instance.links_only.incoming, instance.links_only.order), instance.project.jobs
        between = (jobs[job] for job in instance.links_only.order.tolist() if before[job] & work not in (0, work))
        return [job.id for job in between if job.id not in timed and job.delay_cost]
