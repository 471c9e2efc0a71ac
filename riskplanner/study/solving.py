"""Finding a plan."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike

from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result
from riskplanner.model.time.lag_cycles import planned_contradiction
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.warm_up import warm_up
from riskplanner.solvers.contract import Outcome, Refusal
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.registry import compile_part
from riskplanner.study.in_force import plan_in_force
from riskplanner.study.judge import judge
from riskplanner.study.overrun_factors import drawn_factors, even_factors
from riskplanner.study.request import DEFAULT_SCENARIOS, Request, named_request
from riskplanner.study.searching import run_search


def solve(
    project: Project,
    solver: str = "auto",
    *,
    objective: str | None = None,
    time_limit: float | None = None,
    max_steps: int | None = None,
    seed: int = 0,
    scenarios: int = DEFAULT_SCENARIOS,
    options: Mapping[str, object] | None = None,
    replan_from: Result | Mapping[str, object] | str | PathLike[str] | None = None,
) -> Result:
    """Search for a plan, then judge it on `scenarios` that the search has not seen.

    `objective` is `mean`, a percentile such as `p80`, `on-time` or `stability`; left out, it is the solver's own.
    The search has 10 seconds unless a limit is given. With `max_steps`, a seed always gives the same plan.

    `replan_from` is the plan in force, which then changes only for a clear gain: an earlier result, its JSON as a
    dictionary, or a file with that JSON or with a saved run. The project may have been edited since.
    """
    in_force = None if replan_from is None else plan_in_force(replan_from)
    request = named_request(project, solver, objective, seed, scenarios, options or {}, in_force=in_force)
    return carry_out(request, Monitor(time_limit, max_steps))


def prepare(request: Request) -> None:
    """Compile or load all the kernels that the search will use."""
    warm_up(request.project)
    request.solver.load()
    for part in request.solver.parts(request.project, request.objective):
        compile_part(part)


def find_plan(request: Request, monitor: Monitor) -> tuple[Instance, Outcome]:
    solver = request.solver
    prepare(request)
    overrun = even_factors(request.project, request.basis)
    monitor.start()
    instance = Instance(request.project)
    options = solver.read_options(request.options)
    try:
        outcome = run_search(
            solver, instance, request.objective, int(request.seed), options, monitor, overrun, request.in_force
        )
    except Refusal as reason:
        raise Refusal(f"solver '{solver.name}' cannot take this: {reason}") from None
    if found := planned_contradiction(request.project):
        outcome = replace(outcome, notes=(f"On planned durations, {found.text}.", *outcome.notes))
    monitor.ended = True
    return instance, outcome


def carry_out(request: Request, monitor: Monitor) -> Result:
    instance, outcome = find_plan(request, monitor)
    return judge(
        instance,
        outcome,
        request.objective,
        solver=request.solver.name,
        seed=int(request.seed),
        scenarios=int(request.scenarios),
        seconds=monitor.seconds,
        history=monitor.history,
        overrun=drawn_factors(request.project, int(request.seed), int(request.scenarios), request.basis),
    )
