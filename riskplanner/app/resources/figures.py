"""What the resource table says of each resource, beside what was typed."""

from collections.abc import Callable
from functools import partial

from riskplanner.app.document.document import Document
from riskplanner.app.resources.loads import Loads
from riskplanner.app.resources.resource_sheet import SAVES, TRY
from riskplanner.app.runs.run import Run
from riskplanner.app.runs.runs import Runs
from riskplanner.app.workers import tasks
from riskplanner.formats.notation.jobs import number_text
from riskplanner.model.project import what_if
from riskplanner.model.project.parts import Resource
from riskplanner.model.results.drivers import Saving
from riskplanner.model.results.result import Result
from riskplanner.reports import wording
from riskplanner.reports.changes import gain


class ResourceFigures:
    def __init__(self, document: Document, runs: Runs) -> None:
        self._document, self._runs = document, runs
        self._loads: tuple[object, Loads] | None = None
        self._asked_for: object = None
        self._savings: dict[str, float] | str = {}

    @property
    def run(self) -> Run | None:
        """The current one, if it has a plan for the project as it is."""
        run = self._runs.current
        return run if run and run.series and not (run.out_of_date or run.what_if) else None

    @property
    def _result(self) -> Result | None:
        return self.run.result if self.run else None

    @property
    def loads(self) -> Loads:
        """Under the run's plan, or else on the planner's own dates."""
        timings, result = self._document.timings, self._result
        project, schedule = (result.project, result.driving) if result else (timings.project, timings.driving)
        if self._loads is None or self._loads[0] is not schedule:
            self._loads = schedule, Loads(project, schedule)
        return self._loads[1]

    def ask_for_savings(self, tell: Callable[[], None]) -> None:
        result = self._result
        if result is None or result.makespan is self._asked_for:
            return

        def take(savings: list[Saving] | None, failure: str | None) -> None:
            self._savings = failure or {each.id: each.saved for each in savings or ()}
            tell()

        self._asked_for, self._savings = result.makespan, {}
        self._runs.inquiries.drop("savings")
        if result.without_resources is not None:
            self._savings = "working it out…"
            self._runs.inquiries.ask("savings", partial(tasks.resource_savings, result), take)

    def advice(self) -> str:
        """Whose next unit saves most, once that is known."""
        result, savings = self._result, self._savings
        if result is None or result.makespan is not self._asked_for or isinstance(savings, str):
            return ""
        best = max(result.project.resources, key=lambda each: savings.get(each.id, 0), default=None)
        return (
            f"One more {wording.shortened(best.label, 30)} saves most."
            if best and savings.get(best.id, 0) >= 0.05
            else ""
        )

    def trial(self, resource: Resource) -> Run | None:
        """The latest run with one more of it than the project has now."""
        text, latest = what_if.one_more(resource), reversed(self._runs.all)
        return next((run for run in latest if run.what_if == text and not (run.out_of_date or run.failure)), None)

    def text(self, resource: Resource, column: str) -> str:
        load, span = self.loads.of(resource.id), self.loads.span
        if not load.peak:
            return ""
        if column == "Peak":
            return number_text(load.peak, 4)
        if column == "Used":
            return wording.share(load.work / (resource.capacity * span)) if resource.capacity and span else ""
        tried = self.trial(resource)
        if column == TRY:
            return "Try one more" if tried is None else f"Keep {resource.capacity + 1:g}" * bool(tried.series)
        return "" if column != SAVES else self._outcome(tried) if tried else self._estimate(resource)

    def _outcome(self, tried: Run) -> str:
        """Against the same solver on the project as it is."""
        if tried.result is None:
            return "trying…"
        plain = (run for run in reversed(self._runs.all) if not (run.what_if or run.out_of_date))
        base = next((run.result for run in plain if run.series and run.has_settings_of(tried)), None)
        gained = base and gain(tried.result, base)
        return f"tried: {gained.text if gained else wording.sure_by(tried.result, 80) or 'no plan'}"

    def _estimate(self, resource: Resource) -> str:
        result = self._result
        if result is None or result.makespan is not self._asked_for:
            return "needs a run"
        if isinstance(self._savings, str):
            return self._savings
        saved = round(self._savings.get(resource.id, 0), 1)
        return f"about {wording.change(result.project, saved)[1:]}" if saved else "nothing"
