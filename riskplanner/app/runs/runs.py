"""The runs of the open project: waiting, under way and finished."""

import dataclasses
import re
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal

from riskplanner.app.document.document import Document
from riskplanner.app.runs.run import Run
from riskplanner.app.workers import tasks
from riskplanner.app.workers.background import Inquiries, Worker
from riskplanner.app.workers.compiler import Compiler
from riskplanner.app.workers.processes import Call
from riskplanner.model.project.project import Forecast, Project, SavedRun
from riskplanner.model.project.what_if import variant
from riskplanner.model.results.forecasts import is_tracked, with_forecast
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import Result, restated
from riskplanner.model.validation.errors import InputError
from riskplanner.solvers.monitor import Monitor
from riskplanner.study import precompile, saved_runs
from riskplanner.study.request import Request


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
        self.pinned: Run | None = None
        #: One for each status date: that of the last run that was shown while it was up to date.
        self.forecasts: tuple[Forecast, ...] = ()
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

    @property
    def reference(self) -> Run | None:
        """What the others are compared with: the pinned run, or else the first that is ticked."""
        hopeful = [run for run in self.all if run.series or run.stage in ("waiting", "running")]
        return self.pinned or next((run for run in hopeful if run.ticked), next(iter(hopeful), None))

    @property
    def in_force(self) -> Run | None:
        """What the next run replans from, if the project has changed since: the pinned run, or else the current one.

        A forecast as it stands has decided nothing, so it counts only if it is pinned.
        """
        run = self.pinned or (None if self.current and self.current.as_it_stands else self.current)
        return run if run and run.series and run.out_of_date and not run.what_if else None

    def before(self, run: Run) -> Run | None:
        """The pinned run, or else the last one before this that was no what-if."""
        earlier = (each for each in reversed(self.all[: self.all.index(run)]) if each.series and not each.what_if)
        return next(earlier, None) if self.pinned is None else None if self.pinned is run else self.pinned

    def records(self) -> tuple[SavedRun, ...]:
        """What the project's file keeps of them."""
        deadline = self._document.project.deadline
        kept = (
            replace(
                run.record,
                label=run.label,
                what_if=run.what_if,
                pinned=run is self.pinned,
                ticked=run.ticked,
                project=run.base if run.out_of_date or run.base.deadline != deadline else None,
            )
            for run in self.all
            if run.record
        )
        return (*self._unshown, *kept)

    def kept_forecasts(self) -> tuple[Forecast, ...]:
        """For the project's file. That of the start alone is kept only once the project is tracked."""
        document = self._document
        return self.forecasts if document.saved_forecasts or is_tracked(document.project) else ()

    def forget(self, forecast: Forecast) -> None:
        self.forecasts = tuple(each for each in self.forecasts if each != forecast)
        self._announce(to_save=True)

    def _keep_forecast(self, run: Run) -> None:
        """A run that is out of date or from the file only fills a gap, and none that a planner has made in the file."""
        is_known = run.restored and run.out_of_date and self._document.saved_forecasts
        if run.result is not None and not run.what_if and run.result.project.start and not is_known:
            self.forecasts = with_forecast(self.forecasts, run.result, replacing=not (run.restored or run.out_of_date))

    def add(self, request: Request, monitor: Monitor, what_if: str | None = None, base: Project | None = None) -> Run:
        self._count += 1
        self.all.append(run := Run(self._count, base or self._document.project, request, monitor, what_if))
        run.follow(self._document.project)
        self._start_next()
        return run

    def add_plan(self, source: Run, plan: Plan, name: str) -> None:
        """A plan that was made of the source's, to be judged like it."""
        assert source.record is not None
        self._count += 1
        request, label = dataclasses.replace(source.request, in_force=None), f"{self._count} · {name}"
        record = saved_runs.with_plan(source.record, plan, f"This is the plain rule with {name}.")
        run = Run(self._count, source.base, request, Monitor(), source.what_if, record, label=label, is_named=True)
        run.follow(self._document.project)
        self.all.append(run)
        self._start_next()

    def repeat(self, run: Run) -> None:
        """On the project as it was."""
        self.add(run.request, Monitor(*run.limits), run.what_if, run.base)

    def adopt(self, run: Run) -> None:
        """Make a what-if the project, in one step that can be undone."""
        if run.what_if and not run.out_of_date:
            name, run.base = variant(self._document.project, run.what_if)
            run.what_if, self.current = None, run
            self._document.edit(f"keep {name}", run.base)
            run.request = dataclasses.replace(run.request, project=run.base, basis=None)
            if run.base.overrun is not None:  # which was fitted to the project without the what-if
                run.stage = "waiting"
            self._start_next()

    def choose(self, run: Run | None) -> None:
        self.current = run
        self._announce()

    def tick(self, run: Run, ticked: bool) -> None:
        run.ticked = ticked
        self._announce(to_save=True)

    def toggle_pin(self, run: Run) -> None:
        if run.series:
            self.pinned, run.ticked = None if run is self.pinned else run, True
            self._announce(to_save=True)

    def rename(self, run: Run, label: str) -> None:
        """With no label, it is named by what differs again."""
        run.label, run.is_named = label, bool(label)
        self._announce(to_save=True)

    def remove(self, run: Run) -> None:
        self.all.remove(run)
        if run is self.running:
            self._interrupt()
        if run is self.pinned:
            self.pinned = None
        self._announce(to_save=True)

    def _announce(self, *, to_save: bool = False) -> None:
        if self.current is not None and self.current not in self.all:
            self.current = next((run for run in reversed(self.all) if run.result is not None), None)
        reference = self.reference
        present = (run for run in (self.current, *reversed(self.all)) if run and run.series and not run.out_of_date)
        if shown := next((run for run in present if not run.what_if), None):
            self._keep_forecast(shown)
        for run in self.all:
            if not run.is_named:
                run.label = run.name_against(reference or run)
        if to_save:
            self._document.history.resetClean()
        self.changed.emit()

    def stop(self) -> None:
        """The run under way ends with its best plan; those waiting are dropped, unless they are from the file."""
        self.all = [run for run in self.all if run.stage != "waiting" or run.restored]
        if self.running and not (self.running.restored and self.running in self.all):
            self._interrupt()
        self._announce()

    def shut_down(self) -> None:
        self.all, self.current, self.pinned = [], None, None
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
        self.all, self.current, self.pinned, self._count, self._unshown = [], None, None, 0, []
        self.forecasts = self._document.saved_forecasts
        self.stop()
        project = self._document.project
        for record in self._document.saved_runs:
            try:
                request = saved_runs.request_of(record, project)
            except InputError as error:
                self._unshown.append(replace(record, project=record.project or project))
                self._document.noticed.emit(f"The saved run “{record.label}” cannot be shown: {error}.")
            else:
                given = re.match(r"([1-9][0-9]{0,5}) · ", record.label)
                self._count = max(self._count + 1, int(given[1]) if given else 0)
                run = Run(self._count, record.project or project, request, Monitor(), record.what_if, record, True)
                run.label, run.ticked = record.label, record.ticked
                run.follow(project)
                self.all.append(run)
                self.pinned = run if record.pinned else self.pinned
        for run in self.all:
            run.is_named = run.label != run.name_against(self.reference or run)
        self._start_next()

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
        self._announce()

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
            if not (run.what_if and self.current and self.current.what_if != run.what_if):
                self.current = run
            run.follow(self._document.project)
            self._keep_forecast(run)
        self._start_next()
        if run in self.all:
            self.ended.emit(run)

    def _follow_project(self) -> None:
        now = self._document.project
        if any([run.follow(now) for run in self.all]):  # noqa: C419  # every run, not up to the first
            self._announce()
