"""The odds of a given plan."""

from collections.abc import Mapping
from dataclasses import replace

from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import PartialOrder, Plan
from riskplanner.model.results.result import Result
from riskplanner.model.validation.decoding import plan_from
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers import registry
from riskplanner.solvers.contract import Outcome
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.judge import judge, without_resources
from riskplanner.study.overrun_factors import drawn_factors
from riskplanner.study.request import DEFAULT_SCENARIOS, check_objective, check_sampling
from riskplanner.study.searching import run_search


def simulate(
    project: Project,
    plan: Plan | Mapping[str, object] | None = None,
    *,
    scenarios: int = DEFAULT_SCENARIOS,
    seed: int = 0,
    objective: str = "mean",
    ignore_resources: bool = False,
) -> Result:
    """Run a plan on many scenarios: a result's plan, its JSON as a dictionary, or by default the lft rule."""
    aim = Objective.parse(objective)
    check_sampling(seed, scenarios)
    check_objective(project, aim)
    if not ignore_resources:
        return forecast(project, plan, aim, int(seed), int(scenarios))
    result = forecast(without_resources(project), plan, aim, int(seed), int(scenarios), basis=project)
    return replace(result, notes=("Resource limits were ignored.",))


def forecast(
    project: Project,
    plan: Plan | Mapping[str, object] | None,
    aim: Objective,
    seed: int,
    scenarios: int,
    basis: Project | None = None,
) -> Result:
    """`basis` is the project of which this one is a what-if."""
    instance = Instance(project)
    if plan is not None:
        outcome = Outcome("feasible", plan_from(plan) if isinstance(plan, Mapping) else plan)
    elif instance.has_conflicts:
        rule = registry.find("lft")
        outcome = run_search(rule, instance, aim, seed, rule.read_options({}), Monitor())
    else:  # every rule starts every job as soon as its links allow
        outcome = Outcome("feasible", PartialOrder(arcs=()))
    solver = "lft" if plan is None else None
    return judge(
        instance,
        outcome,
        aim,
        solver=solver,
        seed=seed,
        scenarios=scenarios,
        seconds=0.0,
        trusted=plan is None,
        overrun=drawn_factors(project, seed, scenarios, basis),
    )
