"""What a run is asked to do, and whether it can. Importing this does not import numba."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral

from riskplanner.model.project.project import Project
from riskplanner.model.results.in_force import PlanInForce
from riskplanner.model.results.objective import Objective
from riskplanner.model.validation import checks
from riskplanner.model.validation.errors import InputError
from riskplanner.solvers import registry
from riskplanner.solvers.contract import Solver

DEFAULT_SCENARIOS = 10_000
MOST_SCENARIOS = 20_000_000


def check_sampling(seed: int, scenarios: int) -> None:
    if not isinstance(seed, Integral):
        raise InputError(f"the seed ({seed!r}) must be a whole number")
    if not isinstance(scenarios, Integral) or not 1 <= scenarios <= MOST_SCENARIOS:
        raise InputError(f"the number of scenarios ({scenarios!r}) must be a whole number from 1 to {MOST_SCENARIOS:,}")


def check_objective(project: Project, objective: Objective) -> None:
    if objective.kind == "on-time" and project.deadline is None:
        raise InputError("the objective on-time needs a deadline, and the project has none")


@dataclass(frozen=True, kw_only=True)
class Request:
    """One that exists can be run. `basis` is the project of which this one is a what-if."""

    project: Project
    solver: Solver
    objective: Objective
    seed: int = 0
    scenarios: int = DEFAULT_SCENARIOS
    options: Mapping[str, object] = field(default_factory=dict)
    basis: Project | None = None
    in_force: PlanInForce | None = None

    def __post_init__(self) -> None:
        check_sampling(self.seed, self.scenarios)
        self.solver.read_options(self.options)
        checks.refuse(checks.errors(self.project))
        check_objective(self.project, self.objective)
        if reason := self.solver.refusal(self.project, self.objective):
            raise InputError(f"solver '{self.solver.name}' cannot take this: {reason}")
        if self.in_force and not self.can_replan:
            raise InputError("only the solvers auto and auto-pos replan from a plan, and not for stability")
        if self.in_force and not self.in_force.suits(self.project.ids()):
            raise InputError("the plan to replan from has none of this project's jobs")

    @property
    def can_replan(self) -> bool:
        return self.objective.measure in self.solver.replans

    def __reduce__(self) -> tuple[object, ...]:
        """Another process looks the solver up by its name."""
        names = (self.solver.name, self.objective.name)
        return named_request, (
            self.project,
            *names,
            self.seed,
            self.scenarios,
            dict(self.options),
            self.basis,
            self.in_force,
        )


def named_request(
    project: Project,
    solver: str,
    objective: str | None,
    seed: int,
    scenarios: int,
    options: Mapping[str, object],
    basis: Project | None = None,
    in_force: PlanInForce | None = None,
) -> Request:
    chosen = registry.find(solver)
    aim = Objective.parse(chosen.objective if objective is None else objective)
    return Request(
        project=project,
        solver=chosen,
        objective=aim,
        seed=seed,
        scenarios=scenarios,
        options=options,
        basis=basis,
        in_force=in_force,
    )
