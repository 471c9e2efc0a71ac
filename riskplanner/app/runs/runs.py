"""The runs of the open project: waiting, under way and finished."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QColor

from riskplanner.app.document.document import Document
from riskplanner.app.workers import tasks
from riskplanner.app.workers.background import Inquiries, Worker
from riskplanner.app.workers.compiler import Compiler
from riskplanner.app.workers.processes import Call
from riskplanner.charts import theme
from riskplanner.charts.plots.base import Series
from riskplanner.model.project.project import Project, SavedRun
from riskplanner.model.project.what_if import variant
from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.result import Result, restated
from riskplanner.model.validation.errors import InputError
from riskplanner.solvers.monitor import Monitor
from riskplanner.study import precompile, saved_runs
from riskplanner.study.request import Request


@dataclass(eq=False)
class Run:
    """`base` is the project as it was; the request's differs from it by `what_if`. A `restored` one is from a file."""

    label: str
    colour: QColor
    base: Project
    request: Request
    monitor: Monitor
    what_if: str | None = None
    record: SavedRun | None = None
    restored: bool = False
    stage: Literal["waiting", "running", "done", "failed"] = "waiting"
    result: Result | None = None
    failure: str = ""
    out_of_date: bool = False
    ticked: bool = True
    #: The plain rule's answer, for as long as the search is being compiled.
    first_forecast: str = ""

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """The solvers, and their parts, that must be compiled for it."""
        return precompile.CORE if self.restored else precompile.names_for(self.request)

    @property
    def series(self) -> Series | None:
        """None without a plan to show."""
        if self.result is None or self.result.plan is None:
            return None
        return Series(self.label + " (out of date)" * self.out_of_date, self.colour, self.result)


class Runs(QObject):
    """One runs at a time, since each uses all cores."""

    #: The list, the current run, or what a finished run shows.
    changed = Signal()
    progressed = Signal()
    ended = Signal(Run)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.all: list[Run] = []
        self.current: Run | None = None
        self.compiler = Compiler()
        self.inquiries = Inquiries(self, self.compiler.prepare)
        self._document, self._count = document, 0
        self._unshown: list[SavedRun] = []
        self._active: tuple[Run, Worker] | None = None
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self.progressed)
        document.changed.connect(self._follow_project)
        document.opened.connect(self._restore)

    @property
    def running(self) -> Run | None:
        return self._active[0] if self._active else None

    def records(self) -> tuple[SavedRun, ...]:
        """What the project's file keeps of them."""
        now = self._document.project
        kept = (
            replace(run.record, label=run.label, project=None if run.base == now else run.base)
            for run in self.all
            if run.record
        )
        return (*self._unshown, *kept)

    def add(self, request: Request, monitor: Monitor, what_if: str | None = None, base: Project | None = None) -> Run:
        base = base or self._document.project
        name = variant(base, what_if)[0] if what_if else request.solver.name
        return self._enqueue(
            Run(f"{self._count + 1} · {name}", theme.run_colour(self._count), base, request, monitor, what_if)
        )

    def repeat(self, run: Run) -> None:
        self.add(
            run.request,
            Monitor(run.record.time_limit, run.record.max_steps) if run.record else Monitor(),
            run.what_if,
            run.base,
        )

    def choose(self, run: Run | None) -> None:
        self.current = run
        self.changed.emit()

    def tick(self, run: Run, ticked: bool) -> None:
        run.ticked = ticked
        self.changed.emit()

    def rename(self, run: Run, label: str) -> None:
        run.label = label
        self._document.history.resetClean()
        self.changed.emit()

    def remove(self, run: Run) -> None:
        self.all.remove(run)
        if run is self.running:
            self._interrupt()
        self._document.history.resetClean()
        finished = [each for each in self.all if each.result is not None]
        self.choose(self.current if self.current is not run else finished[-1] if finished else None)

    def stop(self) -> None:
        """The run under way ends with its best plan; those waiting are dropped, unless they are from the file."""
        self.all = [run for run in self.all if run.stage != "waiting" or run.restored]
        if self.running and not (self.running.restored and self.running in self.all):
            self._interrupt()
        self.changed.emit()

    def shut_down(self) -> None:
        self.all, self.current = [], None
        self._interrupt()
        self.compiler.cancel()
        self.inquiries.shut_down()
        if self._active:
            self._active[1].conclude()

    def _interrupt(self) -> None:
        """A run that is no longer listed does not get to finish."""
        if self._active:
            run, worker = self._active
            run.monitor.stop()
            worker.given_up.set()
            if run not in self.all:
                worker.abandon()

    def _restore(self) -> None:
        """A saved run that cannot be shown stays in the file."""
        self.all, self.current, self._count, self._unshown = [], None, 0, []
        self.stop()
        project = self._document.project
        for record in self._document.saved_runs:
            try:
                request = saved_runs.request_of(record, project)
            except InputError as error:
                self._unshown.append(replace(record, project=record.project or project))
                self._document.noticed.emit(f"The saved run “{record.label}” cannot be shown: {error}.")
            else:
                colour, base = theme.run_colour(self._count), record.project or project
                self._enqueue(
                    Run(record.label, colour, base, request, Monitor(), record.what_if, record, restored=True)
                )

    def _enqueue(self, run: Run) -> Run:
        self._count += 1
        self.all.append(run)
        self._start_next()
        return run

    def _start_next(self) -> None:
        run = next((run for run in self.all if run.stage == "waiting"), None)
        if run is not None and self._active is None:
            run.stage = "running"
            ready = partial(self.compiler.prepare, run.needs)
            if not (ready() or run.restored):
                self._forecast_meanwhile(run)
            work = (
                partial(tasks.restore, run.record, run.request)
                if run.record
                else partial(tasks.solve, run.request, run.monitor)
            )
            self._active = (run, Worker(Call(work, run.monitor), partial(self._collect, run), self, ready))
            self._active[1].begin()
            self._timer.start()
        self.changed.emit()

    def _forecast_meanwhile(self, run: Run) -> None:
        """A failure is left for the run to report."""

        def take(answer: str | None, _failure: str | None) -> None:
            run.first_forecast = answer or ""

        self.inquiries.ask("first forecast", partial(tasks.first_forecast, run.request), take, (precompile.FORECAST,))

    def _collect(self, run: Run, result: Result | None, failure: str | None) -> None:
        self._active = None
        self._timer.stop()
        self.inquiries.drop("first forecast")
        result = result and restated(result, run.request.project)
        run.result, run.failure, run.stage = result, failure or "", "done" if result else "failed"
        if run in self.all and not (result or failure):
            self.all.remove(run)
        elif run in self.all and result is not None:
            if run.record is None:
                run.record = saved_runs.saved(run.label, run.request, run.monitor, result, run.what_if)
                self._document.history.resetClean()
            self.current = self.current if run.what_if and self.current else run
            self._update(run)
        self._start_next()
        if run in self.all:
            self.ended.emit(run)

    def _follow_project(self) -> None:
        if any([self._update(run) for run in self.all]):  # noqa: C419  # every run, not up to the first
            self.changed.emit()

    def _update(self, run: Run) -> bool:
        """Whether anything about the run has changed."""
        now, before = self._document.project, (run.out_of_date, run.result)
        # A baseline's buffers are made to fit its deadline.
        labels = ("name",) if run.request.objective == STABILITY else ("name", "deadline")
        shown = {field: getattr(now, field) for field in labels}
        if run.result and any(getattr(run.result.project, field) != value for field, value in shown.items()):
            run.result = restated(run.result, replace(run.result.project, **shown))
        fields = (field for field in Project.__struct_fields__ if field not in labels)
        run.out_of_date = any(getattr(run.base, field) != getattr(now, field) for field in fields)
        return before != (run.out_of_date, run.result)
