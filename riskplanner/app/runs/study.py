"""A study that goes on in the background."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from riskplanner.app.runs.runs import Runs
from riskplanner.app.workers.background import Worker
from riskplanner.app.workers.processes import Call
from riskplanner.solvers.monitor import Monitor
from riskplanner.study import precompile
from riskplanner.study.trials import Design, Trial, Tried, carry_out_trial


class Study(QObject):
    """A trial that is cut short would count against its solver. So it is dropped, and made again later.

    That happens on Stop, and while the open project's runs need the cores.
    """

    changed = Signal()

    def __init__(self, runs: Runs, parent: QObject) -> None:
        super().__init__(parent)
        self._runs = runs
        self._worker: Worker | None = None
        self.design: Design | None = None
        #: Each with its outcome, or why it failed.
        self.done: dict[Trial, Tried | str] = {}
        self.left: list[Trial] = []
        self.monitor, self.stopped = Monitor(), False
        runs.changed.connect(self._advance)

    @property
    def busy(self) -> bool:
        return bool(self.left) and not self.stopped

    @property
    def is_waiting(self) -> bool:
        return self.busy and self._runs.running is not None

    def begin(self, design: Design) -> None:
        self.shut_down()
        self.design, self.done, self.left = design, {}, design.trials()
        self.go_on()

    def go_on(self) -> None:
        self.stopped = False
        self._advance()

    def stop(self) -> None:
        self.stopped = True
        self._advance()

    def shut_down(self) -> None:
        self.stop()
        if self._worker is not None:
            self._worker.conclude()

    def _advance(self) -> None:
        if self.design is None:
            return
        if self._worker is not None and (self.stopped or self.is_waiting):
            self._worker.abandon()
        elif self._worker is None and self.busy and not self.is_waiting:
            trial, self.monitor = self.left[0], Monitor(*self.design.limits)
            work = Call(partial(carry_out_trial, self.design, trial, self.monitor), self.monitor)
            ready = partial(self._runs.compiler.prepare, (*precompile.CORE[:-1], trial.solver))
            self._worker = Worker(work, self._collect, self, ready)
            self._worker.begin()
        self.changed.emit()

    def _collect(self, tried: Tried | None, failure: str | None) -> None:
        self._worker = None
        if outcome := tried or failure:
            self.done[self.left.pop(0)] = outcome
        self._advance()
