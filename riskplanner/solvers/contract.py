"""What a solver is. Menus, option forms, help and the tests of all solvers are built from this."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from riskplanner.model.project.features import AFTERWARDS, FEATURES, OVERRUN
from riskplanner.model.project.project import Project
from riskplanner.model.results.in_force import PlanInForce
from riskplanner.model.results.objective import Measure, Objective
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.runs import Finding, OptionValue, Status
from riskplanner.model.results.statistics import Floats
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.model.validation.errors import InputError
from riskplanner.solvers.monitor import Monitor

if TYPE_CHECKING:
    from riskplanner.simulation.instance.instance import Instance


@dataclass(frozen=True)
class Choice:
    """An option with a few named values, each with its meaning."""

    name: str
    label: str
    default: str
    meanings: Mapping[str, str]

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.meanings)

    def read(self, value: object) -> str | None:
        text = str(value).strip().lower()
        return text if text in self.meanings else None


@dataclass(frozen=True)
class Count:
    """An option that is a whole number."""

    name: str
    label: str
    default: int
    least: int
    most: int

    @property
    def allowed(self) -> str:
        return f"a whole number from {self.least} to {self.most}"

    def read(self, value: object) -> int | None:
        number = _number(value)
        return int(number) if self.least <= number <= self.most and number.is_integer() else None


@dataclass(frozen=True)
class Number:
    """An option that is any number in a range."""

    name: str
    label: str
    default: float
    least: float
    most: float

    @property
    def allowed(self) -> str:
        return f"a number from {self.least:g} to {self.most:g}"

    def read(self, value: object) -> float | None:
        number = _number(value)
        return number if self.least <= number <= self.most else None


@dataclass(frozen=True)
class Switch:
    """An option that is on or off."""

    name: str
    label: str
    default: bool = True

    @property
    def allowed(self) -> str:
        return "on or off"

    def read(self, value: object) -> bool | None:
        text = str(value).strip().lower()
        return True if text in ("on", "true", "yes", "1") else False if text in ("off", "false", "no", "0") else None


def _number(value: object) -> float:
    try:
        return float(str(value))
    except ValueError:
        return math.nan


Option = Choice | Count | Number | Switch


@dataclass(frozen=True)
class Task:
    """`instance` is the one to search on. Where that had to be simplified, only `exact` gives a plan's true dates.

    `overrun` is for a solver that searches with it, and `in_force` for one that replans.
    """

    instance: "Instance"
    exact: "Instance"
    objective: Objective
    seed: int
    options: Mapping[str, OptionValue]
    overrun: Factors | None = None
    in_force: PlanInForce | None = None

    def value(self, makespans: Floats) -> float:
        """The objective's, after the overrun."""
        finishes = self.overrun.crossed(makespans) if self.overrun else makespans
        return self.objective.value(finishes, self.exact.project.deadline)


@dataclass(frozen=True)
class Outcome:
    """`notes` say what the search left out of the project, since no solver may do that in silence.

    If it is `general`, its status, bound and findings hold for the exact instance, and allow for fixed orders in which
    a job overtakes its predecessor. Otherwise they are withdrawn where either of these matters. If it is `exact`,
    the search had no use for the simplified instance.
    """

    status: Status
    plan: Plan | None = None
    search_value: float | None = None
    bound: float | None = None
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    general: bool = False
    exact: bool = False


class Refusal(InputError):
    """A search's reason for not taking a project, where finding that out is too much work for `Solver.refusal`."""


Search = Callable[[Task, Monitor], Outcome]


@dataclass(frozen=True, kw_only=True)
class Solver:
    """A description that is cheap to import.

    `load` imports the search and compiles its kernels, before the clock starts. Kernels that only some projects
    need are in the modules that `parts` names, each with a `compile_kernels`.

    Of the `FEATURES`, it `searches_with` some and `tolerates` others: its plans are still valid, but its result says
    that it did not look at them. It refuses the rest, and objectives on a measure that it does not aim at. `limits`
    gives any further reason why it cannot take a project.
    """

    name: str
    title: str
    summary: str
    source: str
    load: Callable[[], Search]
    objective: str
    options: tuple[Option, ...] = ()
    aims_at: tuple[Measure, ...] = (Measure.MAKESPAN,)
    searches_with: tuple[str, ...]
    tolerates: tuple[str, ...] = ()
    limits: Callable[[Project, Objective], str | None] = lambda _project, _objective: None
    parts: Callable[[Project, Objective], tuple[str, ...]] = lambda _project, _objective: ()
    #: What the values that it reports are, where they are not the objective's.
    measure: str | None = None
    #: Whether its proofs are about that measure alone, and so hold whatever it has overlooked.
    proves_its_measure: bool = False
    #: The measures for which it can start from a plan in force, and stay near it.
    replans: tuple[Measure, ...] = ()

    def refusal(self, project: Project, objective: Objective) -> str | None:
        """The reason why it cannot take the project, if there is one."""
        advice = "; use auto" * (not self.name.startswith("auto"))
        for feature, uses in FEATURES.items():
            if feature not in (*self.searches_with, *self.tolerates, *AFTERWARDS) and (
                use := next(uses(project), None)
            ):
                return f"it takes no {feature}, and {use}{advice}"
        if objective.measure not in self.aims_at:
            own = f"{self.aims_at[0].value} (the objective {self.objective})"
            return f"it aims at {own}, not at {objective.measure.value}{advice}"
        return self.limits(project, objective)

    def overlooked(self, project: Project) -> list[str]:
        """The features of the project that it only tolerates."""
        return [feature for feature in self.tolerates if any(FEATURES[feature](project))]

    def misses_overrun(self, project: Project, objective: Objective) -> bool:
        """Whether the values that it reports are the objective's, but as they are before the project's overrun."""
        counts = project.overrun is not None and objective.measure is Measure.MAKESPAN
        return counts and OVERRUN not in self.searches_with and self.measure is None

    def read_options(self, given: Mapping[str, object]) -> dict[str, OptionValue]:
        """Every option's value, typed."""
        known = {option.name: option for option in self.options}
        values: dict[str, OptionValue] = {name: option.default for name, option in known.items()}
        for name, value in given.items():
            if name not in known:
                raise InputError(f"solver '{self.name}' has no option '{name}' (it has: {', '.join(known) or 'none'})")
            typed = known[name].read(value)
            if typed is None:
                raise InputError(f"option '{name}' of solver '{self.name}' is {known[name].allowed}, not '{value}'")
            values[name] = typed
        return values
