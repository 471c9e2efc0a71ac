"""Opening, saving and exporting from the window."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QLocale, QSettings, Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox, QWidget

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.import_dialog import ENCODINGS, ImportDialog
from riskplanner.app.runs import Runs
from riskplanner.app.widgets import Answer
from riskplanner.charts.pages import Paper
from riskplanner.charts.report import write_report
from riskplanner.formats import projects, riskplan, wording
from riskplanner.formats.files import read_bytes
from riskplanner.formats.notes import Note
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.saving import NATIVE_ENDINGS, save, write_project
from riskplanner.model.errors import InputError, located
from riskplanner.model.project import Project
from riskplanner.study.exporting import write_schedule

_MOST_RECENT = 8


@contextmanager
def _cursor(shape: Qt.CursorShape) -> Iterator[None]:
    QApplication.setOverrideCursor(shape)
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

    @property
    def paper(self) -> Paper:
        """Letter where it is usual, until the planner chooses."""
        usual = (
            "letter"
            if QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)
            else "a4"
        )
        return "letter" if self._settings.value("paper", usual) == "letter" else "a4"

    def choose_paper(self, paper: Paper) -> None:
        self._settings.setValue("paper", paper)

    def new(self) -> None:
        if self.may_close():
            self._document.open(Project(jobs=()), None)

    def choose_and_open(self) -> None:
        if path := self._choose_source():
            self.open(path)

    def open(self, path: Path) -> None:
        if self.may_close() and self._attempt(lambda: self._read(path, save_in_place=True)):
            self._remember(path)

    def open_example(self, path: Path) -> None:
        if self.may_close():
            self._attempt(lambda: self._read(path, save_in_place=False))

    def import_clipboard(self) -> None:
        text = QApplication.clipboard().text()
        if self.may_close():
            self._attempt(lambda: self._import(text.encode(errors="replace"), "clipboard", "", None))

    def open_with_encoding(self) -> None:
        """For a file whose encoding was guessed wrongly."""
        title, chosen = QInputDialog.getItem(
            self._window, "Text encoding", "The file is written in:", list(ENCODINGS), editable=False
        )
        if chosen and (path := self._choose_source()) and self.may_close():
            self._attempt(lambda: self._read(path, save_in_place=True, encoding=ENCODINGS[title]))

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save project", "riskplanner projects", riskplan.SUFFIX)
        return path is not None and self._save_to(path)

    def export(self, kind: str, ending: str) -> None:
        """The current run's schedule, or the project itself if there is no run that is up to date."""
        widgets.finish_typing()
        run, project = self._runs.current, self._document.project
        result = run.result if run and run.series and not run.out_of_date else None
        if path := self._choose_target("Export schedule" if result else "Export project", kind, ending):
            self._export(
                lambda: write_schedule(result, path, ending) if result else write_project(project, path, ending), path
            )

    def export_pdf(self) -> None:
        """The current run in full, and the ticked runs in a comparison."""
        run = self._runs.current
        if run and run.series and (path := self._choose_target("Export report", "PDF files", ".pdf")):
            shown = {
                each: series for each in self._runs.all if (series := each.series) and (each.ticked or each is run)
            }
            self._export(lambda: write_report([(shown[run], list(shown.values()))], path, self.paper), path)

    def may_close(self) -> bool:
        """Ask about unsaved work, if there is any."""
        widgets.finish_typing()
        if self._document.history.isClean():
            return True
        question = f"Save the changes to “{self._document.title}”?"
        answer = widgets.ask(self._window, question, Answer.Save | Answer.Discard | Answer.Cancel)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def _choose_source(self) -> Path | None:
        # Formats are recognised by content, and job shops have no ending.
        kinds = (
            "All files (*);;riskplanner (*.riskplan);;Planning tools "
            "(*.xml *.mpp *.xer *.gan);;Task lists (*.xlsx *.csv *.txt)"
        )
        name, _ = QFileDialog.getOpenFileName(self._window, "Open or import", str(self._folder()), kinds)
        return Path(name) if name else None

    def _read(self, path: Path, *, save_in_place: bool, encoding: str | None = None) -> None:
        with located(path):
            own = path if save_in_place and path.suffix.lower() in NATIVE_ENDINGS else None
            self._import(read_bytes(path), path.name, projects.name_of(path), own, encoding)

    def _import(self, data: bytes, title: str, name: str, path: Path | None, encoding: str | None = None) -> None:
        if projects.is_task_list(data):
            with _cursor(Qt.CursorShape.ArrowCursor):
                dialog = ImportDialog(data, title, name, self._window)
                imported = dialog.imported if widgets.accepted(dialog) else None
        else:
            imported = projects.import_data(data, name, ReadingOptions(encoding=encoding))
        if imported is not None:
            is_own = imported.format == projects.NATIVE
            self._document.open(imported.project, path if is_own else None, None if is_own else imported)

    def _save_to(self, path: Path) -> bool:
        widgets.finish_typing()
        document = self._document
        if drafts := len(document.state.drafts):
            cells = wording.counted(drafts, "marked cell")
            question = f"{cells} could not be read, and the file will have the earlier value. Save anyway?"
            if widgets.ask(self._window, question, Answer.Save | Answer.Cancel) != Answer.Save:
                return False
        if not self._attempt(lambda: save(replace(document.project, runs=self._runs.records()), path)):
            return False
        document.path = path
        document.history.setClean()
        self._remember(path)
        document.noticed.emit(f"Saved {path}")
        return True

    def _export(self, write: Callable[[], Sequence[Note] | None], path: Path) -> None:
        notes: list[Note] = []
        if self._attempt(lambda: notes.extend(write() or ())):
            self._settings.setValue("folder", str(path.parent))
            self._document.noticed.emit(f"Exported {path}")
            if notes:
                told = (wording.sentence(textwrap.shorten(wording.without_flags(str(note)), 300)) for note in notes)
                widgets.ask(
                    self._window, "\n\n".join([f"{path.name} is written.", *told]), kind=QMessageBox.Icon.Information
                )

    def _attempt(self, do: Callable[[], None]) -> bool:
        try:
            with _cursor(Qt.CursorShape.WaitCursor):
                do()
        except InputError as error:
            widgets.ask(self._window, wording.without_flags(f"{error}."))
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
        return widgets.choose_target(self._window, title, kind, self._folder() / f"{stem}{suffix}")

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self._settings.setValue("recent", [str(each) for each in paths][:_MOST_RECENT])
        self._settings.setValue("folder", str(path.resolve().parent))
