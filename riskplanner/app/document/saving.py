"""Saving the open project while the window stays live."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from riskplanner.app.document import targets
from riskplanner.app.document.document import Document, Origin
from riskplanner.app.document.state import State
from riskplanner.app.runs.runs import Runs
from riskplanner.app.shell.preferences import Preferences
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.basic import Answer
from riskplanner.app.workers.background import Worker
from riskplanner.formats.io.files import fingerprint, has_changed, write_atomically
from riskplanner.formats.native import riskplan
from riskplanner.model.project.project import Forecast, SavedRun
from riskplanner.reports import wording

_Work = tuple[State, tuple[SavedRun, ...], tuple[Forecast, ...]]


def _write(work: _Work, path: Path, known: str | None) -> str | None:
    """The new fingerprint. None, with nothing written, if the file no longer has the `known` one."""
    if known is not None and has_changed(path, known):
        return None
    content = riskplan.write(replace(work[0].project, runs=work[1], forecasts=work[2]))
    write_atomically(path, content)
    return fingerprint(content)


class Saving:
    """One save at a time, on a thread. The project counts as saved only if it is still what was written."""

    def __init__(self, document: Document, runs: Runs, preferences: Preferences, window: QWidget) -> None:
        self._document, self._runs, self._preferences, self._window = document, runs, preferences, window
        self._worker: Worker | None = None
        self._waiting: list[Callable[[], None]] = []

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def save(self) -> None:
        origin = self._document.origin
        if self.busy:
            self._waiting += [self.save] * (self._waiting[-1:] != [self.save])
        elif origin is None:
            self.save_as()
        elif self._agrees_to_drafts():
            self._begin(*origin)

    def save_as(self, mark: str = "") -> None:
        suggestion = self._preferences.folder / f"{self._document.stem}{mark}{riskplan.SUFFIX}"
        path = targets.choose_target(self._window, "Save project", "riskplanner projects", suggestion)
        if path is not None and self._agrees_to_drafts():
            self._begin(path.absolute(), None)

    def finish(self) -> None:
        while self._worker is not None:
            self._worker.conclude()

    def _agrees_to_drafts(self) -> bool:
        widgets.finish_typing()
        cells = wording.counted(drafts := len(self._document.state.drafts), "marked cell")
        question = f"{cells} could not be read, and the file will have the earlier value. Save anyway?"
        return not drafts or widgets.ask(self._window, question, Answer.Save | Answer.Cancel) == Answer.Save

    def _work(self) -> _Work:
        return self._document.state, self._runs.records(), self._runs.kept_forecasts()

    def _begin(self, path: Path, known: str | None) -> None:
        if self.busy:
            self._waiting.append(partial(self._begin, path, known))
            return
        work = self._work()
        self._worker = Worker(partial(_write, work, path, known), partial(self._end, work, path), self._window)
        self._worker.begin()
        self._document.noticed.emit(f"Saving {path}…")

    def _end(self, work: _Work, path: Path, written: str | None, failure: str | None) -> None:
        document, self._worker = self._document, None
        if written:
            document.origin = Origin(path, written)
            (document.history.setClean if self._work() == work else document.history.resetClean)()
            self._preferences.add_recent(path)
            document.noticed.emit(f"Saved {path}")
        else:
            document.noticed.emit("Not saved")
            self._waiting = [each for each in self._waiting if each != self.save]  # it would meet the same
            if failure:
                widgets.ask(self._window, wording.without_flags(f"{failure}."))
            else:
                self._settle_conflict(path)
        while self._waiting and not self.busy:
            self._waiting.pop(0)()

    def _settle_conflict(self, path: Path) -> None:
        question = (
            f"{path.name} has been changed elsewhere since you opened or saved it. "
            "Overwriting it would lose those changes."
        )
        answer = widgets.choose(self._window, question, "Save under another name…", "Overwrite")
        if answer == 0:
            self.save_as(" (copy)")
        elif answer == 1:
            self._begin(path, None)
