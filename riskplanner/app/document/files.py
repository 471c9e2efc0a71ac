"""Beginning, opening and closing a project in the window."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QWidget

from riskplanner.app.document.document import Document, Origin
from riskplanner.app.document.import_dialog import ENCODINGS, ImportDialog
from riskplanner.app.document.saving import Saving
from riskplanner.app.runs.runs import Runs
from riskplanner.app.shell.preferences import Preferences
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.basic import Answer
from riskplanner.app.workers import waiting
from riskplanner.formats import projects
from riskplanner.formats.io.files import fingerprint, read_bytes
from riskplanner.formats.io.overwriting import UsedFile
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.saving import NATIVE_ENDINGS
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.validation.errors import located
from riskplanner.reports import overrun_texts


def _as_offered(imported: Imported) -> Project:
    """With the typical overrun, if it suits. What riskplanner itself has written keeps its figures."""
    project = imported.project
    suits = not imported.exported and overrun_texts.suits_typical(project)
    return replace(project, overrun="typical") if suits else project


class Files:
    def __init__(self, document: Document, runs: Runs, preferences: Preferences, window: QWidget) -> None:
        self._document, self._preferences, self._window = document, preferences, window
        self.saving = Saving(document, runs, preferences, window)

    def recent(self) -> list[Path]:
        return self._preferences.recent()

    def new(self) -> None:
        """It starts on the coming Monday."""
        if self.may_close():
            monday = (today := date.today()) + timedelta(days=-today.weekday() % 7)
            self._document.open(Project(jobs=(), start=monday, calendar=Calendar(), overrun="typical"), None)

    def choose_and_open(self) -> None:
        if path := self._choose_source():
            self.open(path)

    def open(self, path: Path, encoding: str | None = None) -> None:
        if self.may_close() and self._read(path, save_in_place=True, encoding=encoding):
            self._preferences.add_recent(path)

    def open_example(self, path: Path) -> None:
        if self.may_close():
            self._read(path, save_in_place=False)

    def import_clipboard(self) -> None:
        data = QApplication.clipboard().text().encode(errors="replace")
        if self.may_close():
            waiting.attempt(self._window, lambda: self._import(data, "clipboard", "", None))

    def open_with_encoding(self) -> None:
        """For a file whose encoding was guessed wrongly."""
        title, chosen = QInputDialog.getItem(
            self._window, "Text encoding", "The file is written in:", list(ENCODINGS), editable=False
        )
        if chosen and (path := self._choose_source()):
            self.open(path, ENCODINGS[title])

    def read_another(self, title: str) -> tuple[str, Imported]:
        """A file that the open project takes something from, and its name."""
        if (path := self._choose_source(title)) is None:
            raise waiting.CancelledError
        with located(path):
            imported = self._imported(read_bytes(path), path.name, projects.name_of(path))
        self._document.inputs.append(UsedFile(path.absolute(), native=imported.format == projects.NATIVE))
        return path.name, imported

    def may_close(self) -> bool:
        """Ask about unsaved work, if there is any. What is being saved is waited for."""
        widgets.finish_typing()
        self.saving.finish()
        if self._document.history.isClean():
            return True
        question = f"Save the changes to “{self._document.title}”?"
        answer = widgets.ask(self._window, question, Answer.Save | Answer.Discard | Answer.Cancel)
        if answer == Answer.Save:
            self.saving.save()
            self.saving.finish()
        return self._document.history.isClean() if answer == Answer.Save else answer == Answer.Discard

    def _choose_source(self, title: str = "Open or import") -> Path | None:
        # Formats are recognised by content, and job shops have no ending.
        kinds = (
            "All files (*);;riskplanner (*.riskplan);;Planning tools "
            "(*.xml *.mpp *.xer *.gan);;Task lists (*.xlsx *.csv *.txt)"
        )
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self._preferences.folder), kinds)
        return Path(name) if name else None

    def _read(self, path: Path, *, save_in_place: bool, encoding: str | None = None) -> bool:
        def read() -> None:
            with located(path):
                own = path.absolute() if save_in_place and path.suffix.lower() in NATIVE_ENDINGS else None
                self._import(read_bytes(path), path.name, projects.name_of(path), own, encoding)
            self._document.inputs.append(UsedFile(path.absolute(), native=self._document.imported is None))

        return waiting.attempt(self._window, read)

    def _imported(self, data: bytes, title: str, name: str, encoding: str | None = None) -> Imported:
        if not projects.is_task_list(data):
            return self._read_asking(data, title, name, ReadingOptions(encoding=encoding))
        dialog = ImportDialog(data, title, name, self._window)
        if not (widgets.accepted(dialog) and dialog.imported):
            raise waiting.CancelledError
        return dialog.imported

    def _import(self, data: bytes, title: str, name: str, path: Path | None, encoding: str | None = None) -> None:
        imported = self._imported(data, title, name, encoding)
        if imported.format == projects.NATIVE:
            self._document.open(imported.project, Origin(path, fingerprint(data)) if path else None)
        else:
            self._document.open(_as_offered(imported), None, imported)

    def _read_asking(self, data: bytes, title: str, name: str, options: ReadingOptions) -> Imported:
        while True:
            outcome = waiting.read(self._window, title, data, partial(projects.import_or_ask, data, name, options))
            if isinstance(outcome, Imported):
                return outcome
            readings = [choice.text[0].upper() + choice.text[1:] for choice in outcome.choices]
            question = "\n".join([f"In {title}, {outcome.subject} could be:\n", *readings, "\nWhich is right?"])
            names = (reading.partition(",")[0] for reading in readings)  # a button has no room for the sample
            if (answer := widgets.choose(self._window, question, *names)) is None:
                raise waiting.CancelledError
            options = outcome.choices[answer].added_to(options)
