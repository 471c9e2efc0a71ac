"""Work on other threads, while the window stays live."""

import gc
import logging
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QThread, QTimer

from riskplanner.model.errors import InputError
from riskplanner.study import precompile


class Compiler:
    """Fills the kernels' disk cache from another process, if that is needed. Should it fail, runs compile."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        if self._process is None and precompile.is_needed():
            quiet = subprocess.DEVNULL
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", precompile.__name__], stdout=quiet, stderr=quiet
            )

    @property
    def busy(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def cancel(self) -> None:
        if self._process is not None:
            self._process.terminate()
            self._process.wait()


class Worker(QThread):
    """Calls `done` on the window's thread with an answer, or a failure, or neither if it never began."""

    _under_way: ClassVar[int] = 0

    def __init__(
        self, work: Callable[[], Any], done: Callable[[Any, str | None], None], compiler: Compiler, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._work, self._compiler = work, compiler
        self._done: Callable[[Any, str | None], None] | None = done
        self._outcome: tuple[Any, str | None] = (None, None)
        #: Set this, and it no longer waits for the compiler.
        self.given_up = threading.Event()
        self._collector = QTimer(self, interval=100)
        self._collector.timeout.connect(lambda: gc.collect(0))
        self.finished.connect(self.conclude)

    def begin(self) -> None:
        # A collection on the other thread could destroy widgets there, which Qt does not survive.
        gc.disable()
        Worker._under_way += 1
        self._compiler.start()
        self._collector.start()
        self.start()

    def run(self) -> None:
        while self._compiler.busy:
            if self.given_up.wait(0.05):
                return
        try:
            self._outcome = (self._work(), None)
        except InputError as error:
            self._outcome = (None, str(error))
        except Exception as error:
            logging.getLogger(__name__).exception("work in the background failed")
            self._outcome = (None, f"{type(error).__name__}: {error}")

    def conclude(self) -> None:
        """Wait for the thread, which `finished` comes just before the end of."""
        done, self._done = self._done, None
        if done is not None:
            self.wait()
            self._collector.stop()
            self.deleteLater()
            Worker._under_way -= 1
            if not Worker._under_way:
                gc.enable()
            done(*self._outcome)


class Inquiries(QObject):
    """Questions that views ask about a result, answered one at a time. A newer one on a topic drops the older."""

    def __init__(self, compiler: Compiler, parent: QObject) -> None:
        super().__init__(parent)
        self._compiler = compiler
        self._open: dict[str, tuple[Callable[[], Any], Callable[[Any, str | None], None]]] = {}
        self._worker: Worker | None = None

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def ask(self, topic: str, work: Callable[[], Any], done: Callable[[Any, str | None], None]) -> None:
        self._open[topic] = (work, done)
        self._take_next()

    def drop(self, topic: str) -> None:
        self._open.pop(topic, None)

    def shut_down(self) -> None:
        self._open.clear()
        if self._worker is not None:
            self._worker.given_up.set()
            self._worker.conclude()

    def _take_next(self) -> None:
        if self._worker is not None or not self._open:
            return
        topic, question = next(iter(self._open.items()))

        def answered(answer: object, failure: str | None) -> None:
            self._worker = None
            if self._open.get(topic) is question:
                self._open.pop(topic)[1](answer, failure)
            self._take_next()

        self._worker = Worker(question[0], answered, self._compiler, self)
        self._worker.begin()
