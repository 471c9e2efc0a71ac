"""Exporting from the window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from riskplanner.app.document import targets
from riskplanner.app.document.caveats import Caveats
from riskplanner.app.document.document import Document
from riskplanner.app.document.report_dialog import ReportDialog
from riskplanner.app.runs.runs import Runs
from riskplanner.app.shell.preferences import Preferences
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.workers import tasks, waiting
from riskplanner.formats.notes import Note
from riskplanner.formats.saving import write_project
from riskplanner.model.project import filters
from riskplanner.model.project.what_if import variant
from riskplanner.reports import wording
from riskplanner.reports.report_options import OUT_OF_DATE, ReportOptions, what_if_proviso


class Exports:
    def __init__(
        self, document: Document, runs: Runs, caveats: Caveats, preferences: Preferences, window: QWidget
    ) -> None:
        self._caveats = caveats
        self._sections: frozenset[str] | None = None
        self._document, self._runs, self._preferences, self._window = document, runs, preferences, window

    def table(self, kind: str, ending: str) -> None:
        """The current run's schedule, or the project itself if there is no run that is up to date."""
        widgets.finish_typing()
        run, project = self._runs.current, self._document.project
        result = run.result if run and run.series and not run.out_of_date else None
        if path := self._choose("Export schedule" if result else "Export project", kind, ending):
            write = partial(tasks.schedule, result, self._read_from()) if result else partial(write_project, project)
            self._write(partial(write, path, ending), path)

    def report(self) -> None:
        """The current run in full, and the ticked runs in a comparison."""
        widgets.finish_typing()
        run, preferences = self._runs.current, self._preferences
        if not (run and run.series):
            return
        provisos = [what_if_proviso(variant(run.base, run.what_if)[0])] if run.what_if else []
        provisos += [OUT_OF_DATE] * run.out_of_date
        question = "\n\n".join([f"The report of “{run.label}” will say on its first page:", *provisos])
        if provisos and widgets.choose(self._window, question, "Export it anyway") is None:
            return
        shown = {
            each: (series.label, series.colour.name(), series.result)
            for each in self._runs.all
            if (series := each.series) and (each.ticked or each is run)
        }
        result, last = run.series.result, ReportOptions(preferences.paper, preferences.text_size, self._sections)
        last = last._replace(provisos=tuple(provisos), forecasts=self._runs.forecasts)
        wanted = filters.fitted(self._document.filter, result.project)
        if not widgets.accepted(dialog := ReportDialog(result, last, wanted, len(shown), self._window)):
            return
        options = dialog.options()._replace(provisos=last.provisos, forecasts=last.forecasts)
        self._sections = options.sections
        preferences.keep("paper", options.paper)
        preferences.keep("text-size", options.text_size)
        if path := self._choose("Export report", "PDF files", ".pdf"):
            main = list(shown).index(run)
            self._write(partial(tasks.report, list(shown.values()), main, self._read_from(), path, options), path)

    def _read_from(self) -> tasks.ReadFrom:
        return self._document.imported, self._caveats.kept

    def _choose(self, title: str, kind: str, ending: str) -> Path | None:
        suggestion = self._preferences.folder / f"{self._document.stem}{ending}"
        path = targets.choose_target(self._window, title, kind, suggestion)
        return path and path.absolute()

    def _write(self, write: Callable[[], Sequence[Note]], path: Path) -> None:
        window, notes = self._window, list[Note]()

        def wait() -> None:
            written = waiting.wait_for(window, f"Writing {path.name}…", write)
            notes.extend(written)

        if waiting.attempt(window, wait):
            self._preferences.keep("folder", str(path.parent))
            self._document.noticed.emit(f"Exported {path}")
            if notes:
                told = (wording.sentence(wording.shortened(wording.without_flags(str(note)), 450)) for note in notes)
                widgets.ask(window, "\n\n".join([f"{path.name} is written.", *told]), kind=QMessageBox.Icon.Information)
