"""Processes that do the window's long work: searches, questions about a result, layouts, imports and exports.

On a thread, such work would hold the GIL and freeze the window. A process can also be ended at any moment, and
its crash takes nothing along. The two ends take turns: the window sends pickled work, and until the answer is
there the helper sends its progress, to which the window replies whether to stop.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, Generic, TypeVar, cast

from riskplanner.model.validation.errors import InputError
from riskplanner.solvers.monitor import Monitor

Answer = TypeVar("Answer")
Process = subprocess.Popen[bytes]

_BEAT_SECONDS = 0.04
_MOST_IDLE = 2
_idle: list[Process] = []


class HelperError(Exception):
    """A fault in a helper, or its end. The notes have its traceback."""


def start_module(name: str, *arguments: str) -> Process:
    """At a priority below the window's, and out of reach of a terminal's Ctrl-C."""
    command = [sys.executable, "-P", "-m", name, *arguments]
    quiet, link = subprocess.DEVNULL, subprocess.PIPE
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS
        return subprocess.Popen(command, stdin=link, stdout=link, stderr=quiet, creationflags=flags)
    process = subprocess.Popen(command, stdin=link, stdout=link, stderr=quiet, process_group=0)
    with suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + 10)
    return process


def _send(message: object, pipe: IO[bytes]) -> None:
    try:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    except RuntimeError:  # meanwhile the window's thread has made a result keep one more of its figures
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(data)
    pipe.flush()


def _take() -> Process:
    """The one that worked last, since it has most loaded already."""
    with suppress(IndexError):
        while (process := _idle.pop()).poll() is not None:
            end(process)
        return process
    return start_module(__name__)


def end(process: Process) -> None:
    with suppress(OSError), process:
        process.kill()


@atexit.register
def _end_idle(keep: int = 0) -> None:
    with suppress(IndexError):
        while len(_idle) > keep:
            end(_idle.pop(0))


class Call(Generic[Answer]):
    """Work for a helper. Calling it waits for the answer. A `monitor` that the work uses is kept up to date here."""

    def __init__(self, work: Callable[[], Answer], monitor: Monitor | None = None) -> None:
        self._work, self._monitor = work, monitor
        self.process: Process | None = None
        self._abandoned, self._lock = False, threading.Lock()

    def abandon(self) -> None:
        """From any thread."""
        with self._lock:
            self._abandoned = True
            if self.process is not None:
                self.process.kill()

    def __call__(self) -> Answer | None:
        """None if it was abandoned."""
        with self._lock:
            if self._abandoned:
                return None
            process = self.process = _take()
        kind, value = "lost", None
        try:
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                kind, value = self._converse(process)
        finally:
            with self._lock:
                self.process = None
            if kind == "lost" or self._abandoned:
                end(process)
            else:
                _idle.append(process)
                _end_idle(_MOST_IDLE)
        return None if self._abandoned else cast(Answer, _unpacked(kind, value))

    def _converse(self, process: Process) -> tuple[str, Any]:
        assert process.stdin is not None
        assert process.stdout is not None
        _send((self._work, self._monitor), process.stdin)
        while True:
            kind, value = pickle.load(process.stdout)
            if kind != "progress":
                return kind, value
            if self._monitor is not None:
                self._monitor.mirror(value)
            _send(self._monitor is not None and self._monitor.stopped, process.stdin)


def _unpacked(kind: str, value: Any) -> Any:
    if kind == "refusal":
        raise InputError(value)
    if kind == "lost":
        raise HelperError("the process that did the work has ended, perhaps for lack of memory")
    if kind == "fault":
        error = HelperError(value[0])
        error.add_note(value[1])
        raise error
    return value


def _beat(monitor: Monitor, done: threading.Event, inbox: IO[bytes], outbox: IO[bytes]) -> None:
    try:
        while not done.wait(_BEAT_SECONDS):
            _send(("progress", monitor.snapshot()), outbox)
            if pickle.load(inbox):
                monitor.stop()
    except (EOFError, OSError):  # the window is gone
        os._exit(0)


def _outcome(work: Callable[[], object]) -> tuple[str, object]:
    try:
        return "answer", work()
    except InputError as error:
        return "refusal", str(error)
    except Exception as error:
        return "fault", (f"{type(error).__name__}: {error}", traceback.format_exc())


def _serve() -> None:
    """The pipes are moved aside, so that nothing that a library prints or reads gets into them."""
    with os.fdopen(os.dup(0), "rb") as inbox, os.fdopen(os.dup(1), "wb") as outbox:
        for number in (0, 1):
            os.dup2(os.open(os.devnull, os.O_RDWR), number)
        while inbox.peek(1):
            work, monitor = pickle.load(inbox)
            done = threading.Event()
            beating = threading.Thread(target=_beat, args=(monitor or Monitor(), done, inbox, outbox))
            beating.start()
            outcome = _outcome(work)
            done.set()
            beating.join()
            _send(outcome, outbox)


if __name__ == "__main__":
    _serve()
