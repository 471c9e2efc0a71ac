"""One run, and its name."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from msgspec.structs import replace
from PySide6.QtGui import QColor

from riskplanner.charts import theme
from riskplanner.charts.plots.base import Series
from riskplanner.model.project.changes import Change, changes
from riskplanner.model.project.project import Project, SavedRun
from riskplanner.model.project.what_if import variant
from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.result import Result, restated
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.changes import summary
from riskplanner.solvers.monitor import Monitor
from riskplanner.study import precompile
from riskplanner.study.request import Request

#: The solver and options that make no search: when resources are short, the job with the earlier date goes first.
AS_IT_STANDS = ("lft", {"rule": "est"})


@dataclass(eq=False)
class Run:
    """`base` is the project as it was; the request's differs from it by `what_if`. A `restored` one is from a file."""

    number: int
    base: Project
    request: Request
    monitor: Monitor
    what_if: str | None = None
    record: SavedRun | None = None
    restored: bool = False
    label: str = ""
    #: Whether the planner has given the label. Otherwise it follows the run that this one is compared with.
    is_named: bool = False
    stage: Literal["waiting", "running", "done", "failed"] = "waiting"
    result: Result | None = None
    failure: str = ""
    out_of_date: bool = False
    ticked: bool = True
    #: The plain rule's answer, for as long as the search is being compiled.
    first_forecast: str = ""
    _followed: tuple[Project, bool] | None = field(default=None, repr=False)
    _difference: tuple[Project, Project, str] | None = field(default=None, repr=False)

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """The solvers, and their parts, that must be compiled for it."""
        return precompile.CORE if self.restored else precompile.names_for(self.request)

    @cached_property
    def colour(self) -> QColor:
        return theme.run_colour(self.number - 1)

    @property
    def project(self) -> Project:
        """The one that was run, with the names that it has had since."""
        return self.result.project if self.result else self.request.project

    @property
    def series(self) -> Series | None:
        """None without a plan to show."""
        if self.result is None or self.result.plan is None:
            return None
        return Series(self.label + " (out of date)" * self.out_of_date, self.colour, self.result)

    @property
    def options(self) -> dict[str, object]:
        return dict(self.request.solver.read_options(self.request.options))

    @property
    def as_it_stands(self) -> bool:
        return (self.request.solver.name, self.options) == AS_IT_STANDS

    @property
    def method(self) -> str:
        return "as it stands" if self.as_it_stands else self.request.solver.name

    @property
    def limits(self) -> tuple[float | None, int | None]:
        return (self.record.time_limit, self.record.max_steps) if self.record else self.monitor.limits

    def has_settings_of(self, other: "Run") -> bool:
        own, theirs = ((run.method, run.options, run.request.objective, run.request.seed) for run in (self, other))
        return own == theirs

    def changes_to(self, now: Project) -> list[Change]:
        """A baseline's buffers are made to fit its deadline."""
        moved = self.request.objective == STABILITY and self.base.deadline != now.deadline
        return [*changes(self.base, now), *[Change(None, "deadline", self.base.deadline, now.deadline)] * moved]

    def follow(self, now: Project) -> bool:
        """Whether anything about the run has changed. It takes the project's new names, and its new deadline."""
        before, is_baseline = (self.out_of_date, self.result), self.request.objective == STABILITY
        if self._followed and self._followed[0] is now and self._followed[1] == bool(self.result):
            return False
        self._followed = now, bool(self.result)
        self.out_of_date = any(changes(self.base, now)) or (is_baseline and self.base.deadline != now.deadline)
        if self.result is not None:
            was = self.result.project
            if (shown := None if self.out_of_date else self._subject(now)) is None:
                labels = {"name": now.name, "deadline": was.deadline if is_baseline else now.deadline}
                shown = was if (was.name, was.deadline) == tuple(labels.values()) else replace(was, **labels)
            if shown is not was and shown != was:
                self.result = restated(self.result, shown)
        return before != (self.out_of_date, self.result)

    def _subject(self, now: Project) -> Project | None:
        try:
            return variant(now, self.what_if)[1] if self.what_if else now
        except InputError:  # it names a resource that no job needed, and that is gone
            return None

    def name_against(self, other: "Run") -> str:
        """What differs from the other, or else the solver."""
        own, theirs = self.request, other.request
        if self.what_if and (other is self or not (other.what_if or any(changes(other.base, self.base)))):
            differs = variant(self.base, self.what_if)[0]
        else:
            differs = self._difference_from(other.project)
        same_method, known = self.method == other.method, other.options
        is_moved = own.objective == STABILITY and self.base.deadline != other.base.deadline
        parts = [
            self.method * (not same_method or not differs),
            differs,
            *(f"{key} {value}" for key, value in self.options.items() if same_method and value != known.get(key)),
            own.objective.label * (own.objective != theirs.objective),
            f"deadline {self.base.deadline or 0:g}" * is_moved,
            "replanned" * (own.in_force is not None),
            f"seed {own.seed}" * (own.seed != theirs.seed),
        ]
        return f"{self.number} · {', '.join(filter(None, parts))}"

    def _difference_from(self, old: Project) -> str:
        new, known = self.project, self._difference
        if known is None or known[0] is not old or known[1] is not new:
            known = self._difference = old, new, summary(list(changes(old, new)), old, new)
        return known[2]
