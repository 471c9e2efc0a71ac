"""A copy of unsaved work, which is offered again after the program was killed or the power failed.

Each window has one file in the recovery folder, and holds a lock on it for as long as it lives.
"""

import os
import secrets
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

import msgspec
from msgspec.structs import replace
from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from riskplanner import folders
from riskplanner.app.document.document import Document, Origin, title_of
from riskplanner.app.document.state import Cell, Draft, State
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.workers.background import Worker
from riskplanner.formats.io.files import write_atomically
from riskplanner.formats.native import riskplan
from riskplanner.model.project.project import Project
from riskplanner.model.validation.errors import InputError

_DELAY_MS = 2000


class _Copy(msgspec.Struct):
    """`origin` is the file's path, as bytes since it may be no valid text, and its fingerprint."""

    version: int
    origin: tuple[bytes, str] | None
    drafts: list[tuple[Cell, Draft]]
    project: Project


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock


class Recovery(QObject):
    def __init__(self, document: Document, runs: Runs, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._runs, self._window = document, runs, window
        self.path = folders.recovery() / f"{secrets.token_hex(8)}.json"
        self._lock, self._warned = _lock_of(self.path), False
        self._worker: Worker | None = None
        self._timer = QTimer(self, interval=_DELAY_MS, singleShot=True)
        self._timer.timeout.connect(self.keep)
        for signal in (document.changed, document.history.cleanChanged, runs.changed):
            signal.connect(self._follow)

    def _follow(self) -> None:
        if self._document.history.isClean():
            self.discard()
        elif not self._timer.isActive():
            self._timer.start()

    def keep(self) -> None:
        """The disk may be slow, so it is written to on a thread."""
        document = self._document
        if self._worker is not None:
            self._timer.start()
        elif not document.history.isClean():
            origin = document.origin and (os.fsencode(document.origin.path), document.origin.fingerprint)
            project = replace(document.project, runs=self._runs.records(), forecasts=self._runs.kept_forecasts())
            content = msgspec.json.encode(_Copy(riskplan.VERSION, origin, list(document.state.drafts.items()), project))
            self._worker = Worker(partial(self._write, content), self._written, self)
            self._worker.begin()

    def _write(self, content: bytes) -> None:
        with suppress(OSError):  # which the writing then reports
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        write_atomically(self.path, content)

    def _written(self, _answer: None, failure: str | None) -> None:
        self._worker = None
        if failure and not self._warned:
            self._document.noticed.emit(f"Autosave has failed, so save your work soon: {failure}.")
        self._warned = failure is not None

    def discard(self) -> None:
        self._timer.stop()
        if self._worker is not None:
            self._worker.conclude()
        with suppress(OSError):
            self.path.unlink()
        self._lock.unlock()

    def offer(self) -> bool:
        """Ask about the copies that no living window has, the latest first. True once one is open."""
        found = []
        for path in self.path.parent.glob("*.json"):
            with suppress(OSError):  # another window has just saved
                found.append((datetime.fromtimestamp(path.stat().st_mtime), path))
        for moment, path in sorted(found, reverse=True):
            lock = _lock_of(path)
            if lock.tryLock(0) and self._offer(path, moment):
                self.discard()
                self.path, self._lock = path, lock
                return True
            lock.unlock()
        return False

    def _offer(self, path: Path, moment: datetime) -> bool:
        try:
            copy = msgspec.json.decode(path.read_bytes(), type=_Copy)
            riskplan.check_version({"version": copy.version})
        except (OSError, msgspec.DecodeError, InputError) as error:
            question = f"There is a copy of unsaved work in {path}, but it cannot be read: {error}."
            if widgets.choose(self._window, question, "Discard", cancel="Keep it") == 0:
                path.unlink(missing_ok=True)
            return False
        origin = copy.origin and Origin(Path(os.fsdecode(copy.origin[0])), copy.origin[1])
        title = title_of(copy.project, origin)
        question = (
            f"riskplanner ended before “{title}” was saved. There is a copy of your work from {moment:%d %b %Y, %H:%M}."
        )
        answer = widgets.choose(self._window, question, "Recover", "Discard", cancel="Decide later")
        if answer == 0:
            self._document.open(copy.project, origin)
            self._document.show_state(State(self._document.project, dict(copy.drafts)))
            self._document.history.resetClean()
        elif answer == 1:
            path.unlink(missing_ok=True)
        return answer == 0
