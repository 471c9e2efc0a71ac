"""The open project, its undo history, and the job that is selected in every view."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from riskplanner.app.document.state import Problem, State, problems
from riskplanner.app.document.timings import Timings
from riskplanner.app.workers.background import Inquiries
from riskplanner.formats.io.overwriting import UsedFile
from riskplanner.formats.planners.source import Imported
from riskplanner.model.project import filters
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.outline import row_numbers
from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Forecast, Project, SavedRun
from riskplanner.model.results.result import Result

# With more jobs, whatever can wait is not worked out with each edit.
_MOST_JOBS_AT_ONCE = 200


class Origin(NamedTuple):
    """Where Save writes, and the fingerprint of what was last read or written there."""

    path: Path
    fingerprint: str


def title_of(project: Project, origin: Origin | None) -> str:
    return project.name or (origin.path.stem if origin else "Untitled project")


class _Step(QUndoCommand):
    """States are frozen and share what did not change, so keeping both is exact and cheap."""

    def __init__(self, document: "Document", name: str, after: State) -> None:
        super().__init__(name)
        self._show, self._before, self._after = document.show_state, document.state, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class Document(QObject):
    changed = Signal()
    opened = Signal()
    selected = Signal()
    refolded = Signal()
    #: The filter, or what it lets through. An edit changes `shown` too, and emits only `changed`.
    filtered = Signal()
    #: A sentence for the status bar.
    noticed = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.state = State(Project(jobs=()))
        self.problems: list[Problem] = []
        self.origin: Origin | None = None
        #: For questions about the project that need no kernels.
        self.inquiries = Inquiries(self)
        self.timings = Timings(self.inquiries, self)
        self.filter = JobFilter()
        #: The jobs that the filter let through, with the summaries above them; None without a filter. An edit hides
        #: none of them, and adds the jobs that it makes. Then the filter lags, until it is applied again.
        self.shown: frozenset[str] | None = None
        self.filter_lags = self._filter_waits = False
        self.timings.changed.connect(self._end_wait)
        #: The current run's, while that is up to date.
        self.result: Result | None = None
        self.selection: str | None = None
        #: The summaries whose rows are hidden, in the job table and the Gantt chart alike.
        self.folded: frozenset[str] = frozenset()
        #: The report on the file that the project was imported from.
        self.imported: Imported | None = None
        #: The files that it was read from, which no export may replace.
        self.inputs: list[UsedFile] = []
        #: The runs that its file had. They are kept apart from the project, and from undo.
        self.saved_runs: tuple[SavedRun, ...] = ()
        #: Likewise the forecasts at its status dates.
        self.saved_forecasts: tuple[Forecast, ...] = ()

    @property
    def project(self) -> Project:
        return self.state.project

    @property
    def selected_job(self) -> Job | None:
        return next((job for job in self.project.jobs if job.id == self.selection), None)

    @property
    def title(self) -> str:
        return title_of(self.project, self.origin)

    @property
    def stem(self) -> str:
        """For the names of its files."""
        return self.origin.path.stem if self.origin else re.sub(r'[/\\:*?"<>|\s]', " ", self.title)

    @property
    def is_large(self) -> bool:
        return len(self.project.jobs) > _MOST_JOBS_AT_ONCE

    def open(self, project: Project, origin: Origin | None, imported: Imported | None = None) -> None:
        """A new or imported project has no `origin`."""
        self.origin, self.imported, self.saved_runs = origin, imported, project.runs
        self.inputs, self.saved_forecasts = [], project.forecasts
        self.result = None
        self.set_filter(JobFilter())
        self.timings.forget()
        self.fold(())
        self.select(None)
        self.history.clear()
        self.show_state(
            State(replace(project, runs=(), forecasts=()) if project.runs or project.forecasts else project)
        )
        self.opened.emit()

    def edit(self, name: str, after: State | Project) -> None:
        """One step that can be undone."""
        state = self.state.with_project(after) if isinstance(after, Project) else after.with_project(after.project)
        if state != self.state:
            self.history.push(_Step(self, name, state))

    def show_state(self, state: State) -> None:
        before, self.state, self.problems = self.project, state, list(problems(state))
        self.timings.follow(state.project, at_once=not self.is_large)
        if self.shown is not None or self.folded:
            self._uncover(row_numbers(state.project).keys() - before.ids())
        self.filter_lags = self.shown is not None
        if self.selection is not None and self.selection not in row_numbers(state.project):
            self.select(None)
        self.changed.emit()

    def select(self, job: str | None) -> None:
        if job != self.selection:
            self.selection = job
            if job is not None:
                self.reveal(job)
            self.selected.emit()

    def fold(self, summaries: Iterable[str]) -> None:
        self.folded = frozenset(summaries)
        self.refolded.emit()

    def reveal(self, job: str) -> None:
        """Unfold the summaries above it, and let it through the filter."""
        folded, shown = self.folded, self.shown
        if folded or (shown is not None and job not in shown):
            self._uncover({job})
        if self.shown != shown:
            self.filter_lags = True
            self.filtered.emit()
        if self.folded != folded:
            self.refolded.emit()

    def set_filter(self, wanted: JobFilter) -> None:
        """What the project no longer has is dropped from it. The summaries above its jobs are unfolded.

        One that needs dates which a helper is still working out takes effect when they come.
        """
        project, folded = self.project, self.folded
        self.filter = wanted = filters.fitted(wanted, project)
        self._filter_waits = self.timings.lags and filters.needs_early_dates(wanted, self.result)
        if self._filter_waits:
            return
        early = self.timings.known, self.timings.driving
        self.shown, self.filter_lags = filters.kept(project, wanted, self.result, early) if wanted else None, False
        if self.shown is not None:
            self.folded -= self.shown
            if self.selection not in self.shown:
                self.select(None)
        self.filtered.emit()
        if self.folded != folded:
            self.refolded.emit()

    def filter_again(self) -> None:
        self.set_filter(self.filter)

    def _end_wait(self) -> None:
        if self._filter_waits:
            self.filter_again()

    def take_result(self, result: Result | None, *, is_typing: bool) -> None:
        """No row moves from under a planner who is typing."""
        is_new, self.result = result is not None and result is not self.result, result
        if is_new and (self.filter.critical or self.filter.moved or self.filter.path_to):
            self.filter_lags = True
            if not is_typing:
                self.filter_again()

    def _uncover(self, ids: set[str]) -> None:
        whole = filters.with_summaries(self.project, ids)
        self.folded -= whole - ids
        if self.shown is not None:
            self.shown = filters.with_summaries(self.project, self.shown | whole)
