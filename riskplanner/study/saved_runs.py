"""Runs as a project file keeps them. Importing this does not import numba."""

from msgspec.structs import replace

from riskplanner.model.objective import Objective
from riskplanner.model.project import Project, SavedRun
from riskplanner.model.result import Result
from riskplanner.model.what_if import variant
from riskplanner.solvers.contract import Outcome
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import Request, named_request


def saved(label: str, request: Request, monitor: Monitor, result: Result, what_if: str | None = None) -> SavedRun:
    return SavedRun(
        label=label,
        what_if=what_if,
        solver=request.solver.name,
        objective=request.objective.name,
        options=request.solver.read_options(request.options),
        seed=request.seed,
        scenarios=request.scenarios,
        time_limit=None if monitor.time_limit == float("inf") else monitor.time_limit,
        max_steps=monitor.max_steps,
        status=result.status,
        seconds=round(result.seconds, 3),
        search_value=result.objective.search_value,
        bound=result.objective.bound,
        notes=result.notes,
        findings=result.findings,
        history=result.history,
        plan=result.plan,
    )


def with_run(stored: Project, solved: Project, run: SavedRun) -> Project:
    """The project that was solved, with the run. Earlier runs keep the project that they were made on."""
    before = replace(stored, runs=())
    same = before == replace(solved, runs=())
    return replace(
        solved, runs=(*(each if same else replace(each, project=each.project or before) for each in stored.runs), run)
    )


def request_of(run: SavedRun, project: Project) -> Request:
    """What repeats the run. `project` is the one that holds it."""
    base = replace(run.project or project, runs=())
    subject = variant(base, run.what_if)[1] if run.what_if else base
    return named_request(subject, run.solver, run.objective, run.seed, run.scenarios, run.options)


def judge_again(run: SavedRun, request: Request) -> Result:
    """The plan and the seed give the same figures as before, so a file need not hold any."""
    from riskplanner.simulation.instance import Instance
    from riskplanner.study.judge import judge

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
        trusted=False,
    )
