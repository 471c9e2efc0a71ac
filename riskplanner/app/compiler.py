"""Filling the kernels' disk cache from another process. Should that fail, runs compile for themselves."""

import threading
from collections.abc import Iterable

from riskplanner.app.helpers import Process, end, start_module
from riskplanner.study import precompile


class Compiler:
    """Once begun, it goes on until all solvers are compiled, and takes first what a run waits for."""

    def __init__(self) -> None:
        self._process: Process | None = None
        self._urgent: list[str] = []
        self._lock = threading.Lock()

    def prepare(self, names: Iterable[str]) -> bool:
        """Whether these solvers and parts of solvers are ready. If not, ask again later."""
        needed = list(filter(precompile.is_needed, names))
        with self._lock:
            if not needed or (self._process is not None and not self.busy):
                return True
            if self._process is None or not set(needed) <= set(self._urgent):
                self._end()
                self._urgent = list(dict.fromkeys([*needed, *self._urgent]))
                self._process = start_module(precompile.__name__, *self._urgent, *precompile.EVERYTHING)
            return False

    def begin(self) -> None:
        """Go on with whatever earlier starts have left."""
        if self.prepare(precompile.USUAL) and self.left():
            with self._lock:
                self._process = self._process or start_module(precompile.__name__)

    @staticmethod
    def left() -> int:
        return sum(map(precompile.is_needed, precompile.EVERYTHING))

    @property
    def busy(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def cancel(self) -> None:
        with self._lock:
            self._end()

    def _end(self) -> None:
        if self._process is not None:
            end(self._process)
