"""Work on other threads, while the window stays live."""

import gc
import logging
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QThread, QTimer

from riskplanner.model.errors import InputError
from riskplanner.study import precompile


class Compiler:
    """Fills the kernels' disk cache from another process. Should that fail, runs compile."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._tried: set[str] = set()
        self._lock = threading.Lock()

    def prepare(self, names: Iterable[str]) -> bool:
        """Whether these solvers and parts of solvers are ready. If not, ask again later."""
        with self._lock:
            busy, needed = self.busy, [name for name in names if precompile.is_needed(name)]
            if busy or self._tried.issuperset(needed):
                return not (busy and needed)
            self._tried.update(needed)
            command, quiet = [sys.executable, "-P", "-m", precompile.__name__, *needed], subprocess.DEVNULL
            self._process = subprocess.Popen(command, stdout=quiet, stderr=quiet)
            return False

    @property
    def busy(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def cancel(self) -> None:
        with self._lock:
            if self._process is not None:
                self._process.terminate()
                self._process.wait()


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
        self._open: dict[str, tuple[Callable[[], Any], Callable[[Any, str | None], None], tuple[str, ...]]] = {}
        self._worker: Worker | None = None

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def ask(
        self,
        topic: str,
        work: Callable[[], Any],
        done: Callable[[Any, str | None], None],
        needs: tuple[str, ...] = precompile.CORE,
    ) -> None:
        """`needs` are the solvers, or their parts, whose kernels the work uses."""
        self._open[topic] = (work, done, needs)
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

        self._worker = Worker(question[0], answered, partial(self._compiler.prepare, question[2]), self)
        self._worker.begin()
