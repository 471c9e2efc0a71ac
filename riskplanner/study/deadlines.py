"""What a later deadline buys: a baseline's stability cost when it is planned again for other deadlines."""

import math
from itertools import accumulate

from msgspec.structs import replace

from riskplanner.model.project.project import Project
from riskplanner.model.results.deadline_curve import DeadlineCurve
from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.plans import PartialOrder, Plan
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.measures.stability import exact_cost, sampled_costs
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.common.baselines import BaselineBuilder
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.replaying import affordable
from riskplanner.study.searching import run_search

_POINTS = 12
_EFFORT = 5_000_000
_STEPS = 20_000


def deadline_curve(result: Result) -> DeadlineCurve:
    """The plan's order gets new buffers for each deadline. A solver that is made for stability also searches anew."""
    project, plan, own = result.project, result.plan, result.project.deadline
    if not isinstance(plan, PartialOrder) or own is None or result.stability_cost is None:
        raise InputError("the run has no buffered plan with a deadline")
    exact = Instance(project)
    simple = exact.for_search()
    shortest = BaselineBuilder(simple, exact, own).shortest(plan)
    deadlines = _deadlines(project, min(shortest, own), own)
    search, judge = simple.source(result.seed, Stream.SEARCH), exact.source(result.seed, Stream.JUDGE)
    count, solver = affordable(result, exact, 2 * _POINTS), SOLVERS.get(result.solver or "")
    specialist = solver if solver and solver.objective == "stability" else None

    def cost(candidate: Plan) -> float:
        policy = compile_plan(exact, candidate)
        known = exact_cost(exact, policy)
        return float(sampled_costs(exact, policy, judge, count).mean()) if known is None else known

    def least_cost(deadline: float) -> float:
        if deadline == own:
            return cost(plan)
        baseline = BaselineBuilder(simple, exact, deadline).baseline(plan, search, _EFFORT)
        plans: list[Plan | None] = [baseline.plan if baseline else None]
        if specialist:
            instance, options = Instance(replace(project, deadline=deadline)), specialist.read_options({})
            aim, monitor = STABILITY, Monitor(max_steps=_STEPS)
            plans.append(run_search(specialist, instance, aim, result.seed, options, monitor).plan)
        return min((cost(each) for each in plans if each), default=math.inf)

    # A plan for one deadline serves every later one too.
    points = [
        pair for pair in zip(deadlines, accumulate(map(least_cost, deadlines), min), strict=True) if pair[1] < math.inf
    ]
    kept = [deadline for deadline, _ in points]
    return DeadlineCurve(kept, [value for _, value in points], kept.index(own), specialist is None)


def _deadlines(project: Project, shortest: float, own: float) -> list[float]:
    """In round steps to both sides of the project's own, and for days always one more."""
    last = own + max(own - shortest, 0.2 * shortest) or 1
    least = (last - shortest) / _POINTS
    power = 10 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    if project.unit == "days" and last - shortest >= 3:
        step = max(step, 1)
    steps = range(math.ceil((shortest - own) / step + 0.01), math.ceil((last - own) / step) + 1)
    return sorted({shortest, own + min(step, 1 if project.unit == "days" else step), *(own + n * step for n in steps)})
