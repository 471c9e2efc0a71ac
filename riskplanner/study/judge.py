"""The one judge: every plan is scored by the same core, on scenarios that no solver has searched on."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import STABILITY, Measure, Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.result import Once, Result, Score
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.locks import missed_locks
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.measures.job_statistics import job_figures
from riskplanner.simulation.measures.overload import refuse_overload
from riskplanner.simulation.measures.stability import exact_cost, sampled_costs
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.contract import Outcome
from riskplanner.study.last_finishes import as_makespans, ends_on_a_start, overrun_finishes
from riskplanner.study.locks import judged_locks


def judge(
    instance: Instance,
    outcome: Outcome,
    objective: Objective,
    *,
    solver: str | None,
    seed: int,
    scenarios: int,
    seconds: float,
    history: Sequence[tuple[float, float]] = (),
    trusted: bool = True,
    overrun: Factors | None,
) -> Result:
    """A plan that is not `trusted`, since it comes from a file, is first checked against the capacities."""
    project, plan = instance.project, outcome.plan
    result = partial(
        Result,
        project=project,
        solver=solver,
        status=outcome.status,
        seconds=seconds,
        seed=seed,
        notes=outcome.notes,
        findings=outcome.findings,
        history=tuple(history),
    )
    if plan is None:
        return result(objective=Score(objective.name, None, outcome.search_value, outcome.bound))

    policy, source = compile_plan(instance, plan), instance.source(seed, Stream.JUDGE)
    if not trusted:
        refuse_overload(instance, policy, source)
    is_baseline = len(plan.not_before) == instance.size
    if objective == STABILITY and not is_baseline:
        raise InputError("the objective stability needs a plan with a not_before time for every job")
    finishes, lag_broken, _ = outcomes(policy, source, scenarios)
    makespan, minutes = unstretched = as_makespans(instance, finishes)
    ends = finishes
    if overrun:
        ends = overrun_finishes(instance, policy, source, overrun, finishes, range(instance.size))
        makespan, minutes = as_makespans(instance, ends)
    cost, measures, reference = None, {}, partial(_ignoring_resources, project, seed, scenarios, overrun)
    if is_baseline:
        measures[Measure.DELAY_COST] = sampled_costs(instance, policy, source, scenarios)
        if (cost := exact_cost(instance, policy)) is None:
            cost = float(measures[Measure.DELAY_COST].mean())
    exact = {Objective("mean"): makespan.mean, STABILITY: cost}
    if (value := exact.get(objective)) is None:
        value = objective.value(measures.get(objective.measure, makespan.samples), project.deadline)
    locks = judged_locks(instance, policy, source, scenarios)
    return result(
        notes=tuple(dict.fromkeys((*missed_locks(project, locks), *outcome.notes))),
        locks=locks,
        objective=Score(objective.name, value, outcome.search_value, outcome.bound),
        plan=plan,
        makespan=makespan,
        lag_broken=float(lag_broken.mean()),
        stability_cost=cost,
        _measures=measures,
        _finish_minutes=minutes,
        factors=overrun,
        _unstretched=unstretched if overrun else None,
        _ends_on_a_start=Once(partial(ends_on_a_start, instance, policy, source, finishes)) if project.start else None,
        _reference=Once(reference) if instance.has_conflicts else None,
        _details=Once(partial(job_figures, instance, plan, policy, source, ends, overrun)),
    )


def without_resources(project: Project) -> Project:
    return replace(project, resources=(), jobs=tuple(replace(job, demands={}) for job in project.jobs))


def _ignoring_resources(project: Project, seed: int, scenarios: int, overrun: Factors | None) -> Result:
    instance, outcome = Instance(without_resources(project)), Outcome("feasible", PartialOrder(arcs=()))
    return judge(
        instance, outcome, Objective("mean"), solver=None, seed=seed, scenarios=scenarios, seconds=0, overrun=overrun
    )
