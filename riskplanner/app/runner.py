"""Carrying out one request on a thread, while the window stays live."""

import logging
import subprocess
import sys
import time

from PySide6.QtCore import QObject, QThread

from riskplanner.model.errors import InputError
from riskplanner.model.result import Result
from riskplanner.solvers.monitor import Monitor
from riskplanner.study import precompile
from riskplanner.study.request import Request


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


class Runner(QThread):
    """When it has finished, it has a result, or a failure, or neither if it was stopped before it began."""

    def __init__(self, request: Request, monitor: Monitor, compiler: Compiler, parent: QObject) -> None:
        super().__init__(parent)
        self._request, self._monitor, self._compiler = request, monitor, compiler
        self.result: Result | None = None
        self.failure: str | None = None

    def run(self) -> None:
        while self._compiler.busy:
            if self._monitor.stopped:
                return
            time.sleep(0.05)
        try:
            from riskplanner.study.solving import carry_out

            result = carry_out(self._request, self._monitor)
            _ = result.schedule  # worked out here, and not when a view first asks
            self.result = result
        except InputError as error:
            self.failure = str(error)
        except Exception as error:
            logging.getLogger(__name__).exception("solver %s failed", self._request.solver.name)
            self.failure = f"{type(error).__name__}: {error}"
