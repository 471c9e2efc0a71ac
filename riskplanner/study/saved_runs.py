"""Runs as a project file keeps them. Importing this does not import numba."""

from msgspec.structs import replace

from riskplanner.model.project.project import Project, SavedRun
from riskplanner.model.project.what_if import variant
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import Result
from riskplanner.solvers.contract import Outcome
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import Request, named_request


def _record(label: str, request: Request, monitor: Monitor, outcome: Outcome) -> SavedRun:
    time_limit, max_steps = monitor.limits
    return SavedRun(
        label=label,
        solver=request.solver.name,
        objective=request.objective.name,
        options=request.solver.read_options(request.options),
        seed=request.seed,
        scenarios=request.scenarios,
        time_limit=time_limit,
        max_steps=max_steps,
        status=outcome.status,
        seconds=round(monitor.seconds, 3),
        search_value=outcome.search_value,
        bound=outcome.bound,
        notes=outcome.notes,
        findings=outcome.findings,
        history=tuple(monitor.history),
        plan=outcome.plan,
        in_force=request.in_force,
    )


def saved(label: str, request: Request, monitor: Monitor, result: Result, what_if: str | None = None) -> SavedRun:
    score = result.objective
    outcome = Outcome(result.status, result.plan, score.search_value, score.bound, result.notes, result.findings)
    record = _record(label, request, monitor, outcome)
    return replace(record, what_if=what_if, seconds=round(result.seconds, 3), history=result.history)


def with_plan(run: SavedRun, plan: Plan, note: str) -> SavedRun:
    """With its settings, and nothing of its search."""
    unsearched = replace(run, seconds=0, search_value=None, bound=None, findings=(), history=(), in_force=None)
    return replace(unsearched, status="feasible", plan=plan, notes=(note,))


def search_for_record(request: Request, monitor: Monitor) -> SavedRun:
    """The search alone, with its plan not yet judged."""
    from riskplanner.study.solving import find_plan

    return _record(request.solver.name, request, monitor, find_plan(request, monitor)[1])


def with_run(stored: Project, solved: Project, run: SavedRun) -> Project:
    """The project that was solved, with the run. Earlier runs keep the project that they were made on."""
    before = replace(stored, runs=(), forecasts=())
    same = before == replace(solved, runs=(), forecasts=())
    return replace(
        solved, runs=(*(each if same else replace(each, project=each.project or before) for each in stored.runs), run)
    )


def request_of(run: SavedRun, project: Project) -> Request:
    """What repeats the run. `project` is the one that holds it."""
    base = replace(run.project or project, runs=())
    subject, basis = (variant(base, run.what_if)[1], base) if run.what_if else (base, None)
    return named_request(subject, run.solver, run.objective, run.seed, run.scenarios, run.options, basis, run.in_force)


def judge_again(run: SavedRun, request: Request, *, trusted: bool = False) -> Result:
    """The plan and the seed give the same figures as before, so a file need not hold any."""
    from riskplanner.simulation.instance.instance import Instance
    from riskplanner.study.judge import judge
    from riskplanner.study.overrun_factors import drawn_factors

    outcome = Outcome(run.status, run.plan, run.search_value, run.bound, run.notes, run.findings)
    instance, objective = Instance(request.project), Objective.parse(run.objective)
    return judge(
        instance,
        outcome,
        objective,
        solver=run.solver,
        seed=run.seed,
        scenarios=run.scenarios,
        seconds=run.seconds,
        history=run.history,
        trusted=trusted,
        overrun=drawn_factors(request.project, run.seed, run.scenarios, request.basis),
    )
