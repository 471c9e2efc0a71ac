"""The runs of the open project: waiting, under way and finished."""

import gc
from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QColor

from riskplanner.app.document import Document
from riskplanner.app.runner import Compiler, Runner
from riskplanner.charts import theme
from riskplanner.charts.plots import Series
from riskplanner.model.project import Project
from riskplanner.model.result import Result, restated
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import Request


@dataclass(eq=False)
class Run:
    label: str
    colour: QColor
    request: Request
    monitor: Monitor
    stage: Literal["waiting", "running", "done", "failed"] = "waiting"
    result: Result | None = None
    failure: str = ""
    out_of_date: bool = False
    ticked: bool = True

    @property
    def series(self) -> Series | None:
        """None without a plan to show."""
        if self.result is None or self.result.plan is None:
            return None
        return Series(self.label + " (out of date)" * self.out_of_date, self.colour, self.result)


def _presented(solved: Project, now: Project) -> Project:
    """The project that was solved, with the parts of the present one that change no scenario."""
    return replace(solved, name=now.name, deadline=now.deadline)


class Runs(QObject):
    """One runs at a time, since each uses all cores."""

    #: The list, the current run, or what a finished run shows.
    changed = Signal()
    progressed = Signal()
    ended = Signal(Run)

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.all: list[Run] = []
        self.current: Run | None = None
        self.compiler = Compiler()
        self._document, self._count = document, 0
        self._active: tuple[Run, Runner] | None = None
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._tick)
        document.changed.connect(self._follow_project)
        document.opened.connect(self._forget_all)

    @property
    def running(self) -> Run | None:
        return self._active[0] if self._active else None

    def ticked(self) -> list[Run]:
        return [run for run in self.all if run.ticked and run.result is not None]

    def add(self, request: Request, monitor: Monitor) -> Run:
        run = Run(f"{self._count + 1} · {request.solver.name}", theme.run_colour(self._count), request, monitor)
        self._count += 1
        self.all.append(run)
        self._start_next()
        return run

    def choose(self, run: Run | None) -> None:
        self.current = run
        self.changed.emit()

    def tick(self, run: Run, ticked: bool) -> None:
        run.ticked = ticked
        self.changed.emit()

    def remove(self, run: Run) -> None:
        run.monitor.stop()
        self.all.remove(run)
        finished = [each for each in self.all if each.result is not None]
        self.choose(self.current if self.current is not run else finished[-1] if finished else None)

    def stop(self) -> None:
        """The run under way ends with its best plan; those waiting are dropped."""
        self.all = [run for run in self.all if run.stage != "waiting"]
        if self.running:
            self.running.monitor.stop()
        self.changed.emit()

    def shut_down(self) -> None:
        self._forget_all()
        if self._active:
            self._collect()
        self.compiler.cancel()

    def _forget_all(self) -> None:
        self.all, self.current, self._count = [], None, 0
        self.stop()

    def _start_next(self) -> None:
        run = next((run for run in self.all if run.stage == "waiting"), None)
        if run is not None and self._active is None:
            self.compiler.start()
            run.stage = "running"
            self._active = (run, Runner(run.request, run.monitor, self.compiler, self))
            self._active[1].finished.connect(self._collect)
            # A collection on the other thread could destroy widgets there, which Qt does not survive.
            gc.disable()
            self._active[1].start()
            self._timer.start()
        self.changed.emit()

    def _tick(self) -> None:
        gc.collect(0)
        self.progressed.emit()

    def _collect(self) -> None:
        if self._active is None:
            return
        (run, runner), self._active = self._active, None
        runner.wait()  # `finished` comes just before the thread ends
        runner.deleteLater()
        self._timer.stop()
        gc.enable()
        run.result, run.failure = runner.result, runner.failure or ""
        run.stage = "failed" if run.result is None else "done"
        if run in self.all and not (run.result or run.failure):
            self.all.remove(run)
        elif run in self.all:
            self.current = run if run.result else self.current
            self._update(run)
        self._start_next()
        if run in self.all:
            self.ended.emit(run)

    def _follow_project(self) -> None:
        if any([self._update(run) for run in self.all]):  # noqa: C419  # every run, not up to the first
            self.changed.emit()

    def _update(self, run: Run) -> bool:
        """Whether anything about the run has changed."""
        now, solved, before = self._document.project, run.request.project, (run.out_of_date, run.result)
        shown = run.result.project if run.result else solved
        if (shown.name, shown.deadline) != (now.name, now.deadline):
            shown = _presented(solved, now)
            run.result = restated(run.result, shown) if run.result else None
        run.out_of_date = shown != now
        return before != (run.out_of_date, run.result)
