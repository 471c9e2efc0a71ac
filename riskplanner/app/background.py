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

_USUAL = "auto"


class Compiler:
    """Fills the kernels' disk cache from other processes, one solver at a time. Should that fail, runs compile."""

    def __init__(self) -> None:
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()

    def prepare(self, solver: str = _USUAL) -> bool:
        """Whether the core and this solver are ready. If not, ask again later."""
        with self._lock:
            if solver in self._processes:
                return self._processes[solver].poll() is not None
            if not precompile.is_needed(solver):
                return True
            if not self.busy:
                command, quiet = [sys.executable, "-P", "-m", precompile.__name__, solver], subprocess.DEVNULL
                self._processes[solver] = subprocess.Popen(command, stdout=quiet, stderr=quiet)
            return False

    @property
    def busy(self) -> bool:
        return any(process.poll() is None for process in list(self._processes.values()))

    def cancel(self) -> None:
        with self._lock:
            for process in self._processes.values():
                process.terminate()
                process.wait()


class Worker(QThread):
    """Calls `done` on the window's thread with an answer, or a failure, or neither if it never began."""

    _under_way: ClassVar[int] = 0

    def __init__(
        self,
        work: Callable[[], Any],
        done: Callable[[Any, str | None], None],
        ready: Callable[[], bool],
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._work, self._ready = work, ready
        self._done: Callable[[Any, str | None], None] | None = done
        self._outcome: tuple[Any, str | None] = (None, None)
        #: Set this, and it no longer waits until it is `ready`.
        self.given_up = threading.Event()
        self._collector = QTimer(self, interval=100)
        self._collector.timeout.connect(lambda: gc.collect(0))
        self.finished.connect(self.conclude)

    def begin(self) -> None:
        # A collection on the other thread could destroy widgets there, which Qt does not survive.
        gc.disable()
        Worker._under_way += 1
        self._collector.start()
        self.start()

    def run(self) -> None:
        while not self._ready():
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

        self._worker = Worker(question[0], answered, self._compiler.prepare, self)
        self._worker.begin()
