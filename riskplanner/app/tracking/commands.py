"""The Project menu's commands for following the work. Each is one step to undo."""

from datetime import datetime
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.document.files import Files
from riskplanner.app.editors.jobs_page import JobsPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.tracking.baseline_dialog import BaselineDialog
from riskplanner.app.tracking.progress_dialog import ProgressDialog
from riskplanner.app.tracking.update_dialog import UpdateDialog
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.workers import waiting
from riskplanner.model.project.baselines import Dates, own_dates, plan_dates, with_baseline
from riskplanner.model.project.project import Project
from riskplanner.model.project.updating import matches
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports import wording


class Tracking:
    def __init__(self, document: Document, runs: Runs, files: Files, jobs: JobsPage, window: QWidget) -> None:
        self._document, self._runs, self._files, self._jobs, self._window = document, runs, files, jobs, window
        #: The status date up to which progress is known. One that is only typed under Project settings is later.
        self._recorded: datetime | None = None
        self.record, self.update, self.set_baseline, self.clear_baseline = self.commands = [
            widgets.action(window, title, partial(waiting.attempt, window, do), icon, keys)
            for title, do, icon, keys in (
                ("Record &progress…", self._record, "calendar-check-outline", "Ctrl+U"),
                ("&Update from a newer export…", self._update, "file-refresh-outline", "Ctrl+Shift+U"),
                ("Set the &baseline…", self._set_baseline, "flag-outline", ""),
                ("C&lear the baseline", self._clear_baseline, "", ""),
            )
        ]
        document.opened.connect(self._note_status)

    def refresh(self) -> None:
        self.clear_baseline.setVisible(self._document.project.baseline_finish is not None)

    def _note_status(self) -> None:
        self._recorded = self._document.project.status_date

    def _dated(self) -> Project:
        widgets.finish_typing()
        project = self._document.project
        if project.start is None or not project.jobs:
            raise InputError("This needs jobs, and a start date in the project's settings")
        return project

    def _sources(self, project: Project) -> dict[str, Dates]:
        """The current run's plan comes first, as in the Gantt chart, if it is of this project and has other dates."""
        run, own = self._runs.current, own_dates(project)
        is_of_it = run and run.result and run.series and not run.what_if and not run.changes_to(project)
        planned = plan_dates(run.result) if run and run.result and is_of_it else own
        return ({f"The plan of run {run.number}": planned} if run and planned != own else {}) | {"Your own dates": own}

    def _record(self) -> None:
        project = self._dated()
        since = min(project.status_date, self._recorded, key=lambda each: each or datetime.min)
        dialog = ProgressDialog(project, since, self._sources(replace(project, status_date=since)), self._window)
        if widgets.accepted(dialog):
            self._document.edit("record progress", dialog.draft.recorded)
            self._note_status()

    def _update(self) -> None:
        widgets.finish_typing()
        title, imported = self._files.read_another("Update from a newer export")
        with located(title):
            dialog = UpdateDialog(self._document.project, imported, title, self._window)
        if widgets.accepted(dialog):
            self._document.edit(f"update from {title}", dialog.updated)
            self._note_status()

    def _set_baseline(self) -> None:
        project, view = self._dated(), self._jobs.view
        selected = view.sheet.under(view.selected_rows()) & project.positions().keys()
        dialog = BaselineDialog(project, self._sources(project), selected, self._window)
        if widgets.accepted(dialog):
            ids, dates = dialog.ids, dialog.dates
            dates = self._dates_of_a_file(project) if dates is None else dates
            self._document.edit("set the baseline", with_baseline(project, dates, ids))
            lacking = f" The file lacks {len(ids - dates.keys()):,}." * bool(ids - dates.keys())
            self._document.noticed.emit(
                f"Set the baseline of {wording.counted(len(ids & dates.keys()), 'job')}.{lacking}"
            )

    def _dates_of_a_file(self, project: Project) -> Dates:
        title, imported = self._files.read_another("The file with the baseline's dates")
        theirs = {**own_dates(imported.project)}
        theirs |= {
            job: (start, end) for job, (start, end), _, _ in imported.differences if start and end and start <= end
        }
        dates = {ours: theirs[other] for ours, other in matches(project, imported.project).items() if other in theirs}
        if not dates:
            raise InputError(f"{title}: it has no dates for any of the project's jobs")
        return dates

    def _clear_baseline(self) -> None:
        widgets.finish_typing()
        self._document.edit("clear the baseline", with_baseline(self._document.project, {}))
