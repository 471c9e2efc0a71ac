"""A project's overrun as factors. They depend on no plan, so that all its plans meet the same."""

import numpy as np

from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import Dispatch
from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats
from riskplanner.model.time.clock import clock_of, status_time
from riskplanner.model.uncertainty.overrun import Factors, History, ReferenceClass, reference_class, top_up
from riskplanner.model.validation import checks
from riskplanner.model.validation.progress_checks import last_actual
from riskplanner.simulation.execution.run import outcomes, schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream, chances, quantiles
from riskplanner.solvers.common.priority_rules import rule_order

_SEARCH_FACTORS = 250


def drawn_factors(project: Project, seed: int, count: int, basis: Project | None = None) -> Factors | None:
    """One for each of the judge's scenarios. A what-if has those of its `basis`, or they would undo its change."""
    return None if project.overrun is None else _factors(project, basis, chances(f"{seed}:overrun", count))


def even_factors(project: Project, basis: Project | None = None) -> Factors | None:
    """At even steps of chance, for a search."""
    return _factors(project, basis, (np.arange(_SEARCH_FACTORS) + 0.5) / _SEARCH_FACTORS)


def _factors(project: Project, basis: Project | None, met: Floats) -> Factors | None:
    if (overrun := project.overrun) is None:
        return None
    if not isinstance(overrun, str | History):
        return Factors(status_time(project), quantiles([overrun], met)[0])
    reference = reference_class(overrun)
    assert reference is not None
    measured = project if basis is None or any(checks.errors(basis)) else basis
    return Factors(_now(project), _topped_up(measured, reference, met))


def _now(project: Project) -> float:
    """A reference class is about work still to come, so without a status date it goes by the last actual date."""
    if project.status_date or not any(job.actual_start for job in project.jobs):
        return status_time(project)
    clock = clock_of(project)
    return clock.working(clock.of(last_actual(project)[0]))


def _topped_up(project: Project, reference: ReferenceClass, met: Floats) -> Floats:
    """What the forecast has already is measured under the lft rule, on scenarios that are the same for every seed."""
    instance, now = Instance(project), _now(project)
    policy = instance.links_only
    if instance.has_conflicts:
        simple = instance.for_search()
        policy = compile_plan(instance, Dispatch(order=simple.ids(rule_order(simple, "lft", simple.planned))))
    left = float(instance.working(schedules(policy, instance.planned).finish.max(axis=0))[0]) - now
    if left <= 1e-6 + TIME_TOLERANCE * now:
        return np.ones(len(met))
    count = min(max(1_000_000 // instance.size, 100), 4000) if project.is_uncertain else 1
    finishes = instance.working(outcomes(policy, instance.source(0, Stream.OVERRUN), count).makespan)
    return top_up(reference, (finishes - now) / left).factors(met)
