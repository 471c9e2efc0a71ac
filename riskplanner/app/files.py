"""Opening, saving and exporting from the window."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.runs import Runs
from riskplanner.app.widgets import Answer
from riskplanner.charts.report import write_report
from riskplanner.formats import projects, riskplan, wording
from riskplanner.formats.schedule_csv import write_schedule
from riskplanner.model.errors import InputError
from riskplanner.model.project import Project

_MOST_RECENT = 8


@contextmanager
def _busy() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


class Files:
    def __init__(self, document: Document, runs: Runs, window: QWidget) -> None:
        self._document, self._runs, self._window = document, runs, window
        self._settings = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "riskplanner", "riskplanner")

    def recent(self) -> list[Path]:
        stored = self._settings.value("recent", [], list)
        return [Path(name) for name in stored if Path(name).is_file()] if isinstance(stored, list) else []

    def new(self) -> None:
        if self.may_close():
            self._document.open(Project(jobs=()), None)

    def choose_and_open(self) -> None:
        # Formats are recognised by content, and job shops have no ending.
        kinds = "All files (*);;riskplanner projects (*.riskplan)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Open or import", str(self._folder()), kinds)
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        if self.may_close() and self._attempt(lambda: self._read(path, save_in_place=True)):
            self._remember(path)

    def open_example(self, path: Path) -> None:
        if self.may_close():
            self._attempt(lambda: self._read(path, save_in_place=False))

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save project", "riskplanner projects", riskplan.SUFFIX)
        return path is not None and self._save_to(path)

    def export_csv(self) -> None:
        run = self._runs.current
        if run and (series := run.series) and (path := self._choose_target("Export schedule", "CSV files", ".csv")):
            self._export(lambda: write_schedule(series.result, path), path)

    def export_pdf(self) -> None:
        """The current run in full, and the ticked runs in a comparison."""
        run = self._runs.current
        if run and run.series and (path := self._choose_target("Export report", "PDF files", ".pdf")):
            shown = {
                each: series for each in self._runs.all if (series := each.series) and (each.ticked or each is run)
            }
            self._export(lambda: write_report([(shown[run], list(shown.values()))], path), path)

    def may_close(self) -> bool:
        """Ask about unsaved work, if there is any."""
        widgets.finish_typing()
        if self._document.history.isClean():
            return True
        question = f"Save the changes to “{self._document.title}”?"
        answer = widgets.ask(self._window, question, Answer.Save | Answer.Discard | Answer.Cancel)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def _read(self, path: Path, *, save_in_place: bool) -> None:
        project, format_name, notes = projects.import_file(path)
        own = save_in_place and format_name == projects.NATIVE and path.suffix.lower() in projects.ENDINGS
        self._document.open(project, path if own else None)
        told = f"Opened {path.name}: {format_name}, {wording.size(project)}"
        self._document.noticed.emit(" ".join(map(wording.sentence, (told, *notes))))

    def _save_to(self, path: Path) -> bool:
        widgets.finish_typing()
        document = self._document
        if drafts := len(document.state.drafts):
            cells = wording.counted(drafts, "marked cell")
            question = f"{cells} could not be read, and the file will have the earlier value. Save anyway?"
            if widgets.ask(self._window, question, Answer.Save | Answer.Cancel) != Answer.Save:
                return False
        if not self._attempt(lambda: projects.save(document.project, path)):
            return False
        document.path = path
        document.history.setClean()
        self._remember(path)
        document.noticed.emit(f"Saved {path}")
        return True

    def _export(self, write: Callable[[], None], path: Path) -> None:
        if self._attempt(write):
            self._settings.setValue("folder", str(path.parent))
            self._document.noticed.emit(f"Exported {path}")

    def _attempt(self, do: Callable[[], None]) -> bool:
        try:
            with _busy():
                do()
        except InputError as error:
            widgets.ask(self._window, f"{error}.")
            return False
        return True

    def _folder(self) -> Path:
        return Path(str(self._settings.value("folder", str(Path.home()))))

    def _choose_target(self, title: str, kind: str, suffix: str) -> Path | None:
        document = self._document
        stem = (
            document.path.stem
            if document.path
            else "".join(" " if char in '/\\:*?"<>|' else char for char in document.title)
        )
        name, _ = QFileDialog.getSaveFileName(
            self._window, title, str(self._folder() / f"{stem}{suffix}"), f"{kind} (*{suffix})"
        )
        if not name or name.lower().endswith(suffix):
            return Path(name) if name else None
        path = Path(name + suffix)  # which the dialog has not asked about
        replace = (
            not path.exists()
            or widgets.ask(self._window, f"Replace {path.name}?", Answer.Yes | Answer.No) == Answer.Yes
        )
        return path if replace else None

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self._settings.setValue("recent", [str(each) for each in paths][:_MOST_RECENT])
        self._settings.setValue("folder", str(path.resolve().parent))
