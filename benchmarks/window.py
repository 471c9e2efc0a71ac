"""How long the window keeps a planner waiting, in projects of 500 and 5,000 jobs.

    python benchmarks/window.py [--quick]

It needs a display, which may be Xvfb. An answer is timed from the action until the window is drawn again. A stall
is the longest pause of a 5 ms timer. The target for both is 100 ms. Kernels are compiled beforehand.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from unittest.mock import patch

from harness import arguments, print_table
from large_instances import planners_project
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication, QScrollBar

import riskplanner as rp
from riskplanner.app.editors.sheet import Entry
from riskplanner.app.shell.launch import open_window
from riskplanner.app.shell.window import MainWindow
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.application import start_qt
from riskplanner.model.project import edits

Figure = tuple[str, list[float]]


class Trial:
    def __init__(self, window: MainWindow, folder: Path, repeats: int) -> None:
        self.window, self.space, self.document = window, window.workspace, window.document
        self.folder, self.repeats = folder, repeats

    def stall(self, begin: Callable[[], object] = lambda: None) -> list[float]:
        """The longest, from the beginning until all work in the background is done."""
        runs, loop, timer, beats = self.window.runs, QEventLoop(), QTimer(interval=5), [time.perf_counter()]
        calm = []

        def beat() -> None:
            beats.append(time.perf_counter())
            if runs.running or runs.inquiries.busy or self.document.inquiries.busy:
                calm.clear()
            calm.append(beats[-1])
            if calm[-1] - calm[0] > 0.25:
                loop.quit()

        timer.timeout.connect(beat)
        timer.start()
        begin()
        calm.clear()
        loop.exec()
        return [max(later - earlier for earlier, later in pairwise(beats))]

    def answers(self, act: Callable[[int], object]) -> list[float]:
        times = []
        for number in range(self.repeats):
            began = time.perf_counter()
            act(number)
            QApplication.processEvents()
            times.append(time.perf_counter() - began)
            self.stall()
        return times

    def turn_to(self, page: object) -> list[float]:
        return self.stall(partial(self.space.show_page, page))

    def scroll(self, bar: QScrollBar) -> list[float]:
        return self.answers(lambda number: bar.setValue(bar.maximum() * (number + 1) // (self.repeats + 1)))

    def zoom(self, view: object) -> list[float]:
        return self.answers(lambda number: view.zoom_by(2 if number < 0.7 * self.repeats else 0.2))

    def editing(self) -> Iterator[Figure]:
        view, history = self.space.jobs.view, self.document.history
        self.turn_to(self.space.jobs)
        for title, text in (("Duration", "3/5/9"), ("Predecessors", "0, 1SS+2")):
            enter = partial(Entry, column=title, text=text)
            yield (
                f"Edit {title.lower()}",
                self.answers(lambda row, enter=enter: view.cells.fill("edit", [enter(5 + row)])),
            )
        yield "Insert a job", self.answers(lambda _: self.space.jobs.insert_action.trigger())
        yield "Undo", [each for _ in range(3) for each in self.answers(lambda _: history.undo())]
        yield "Scroll the job table", self.scroll(view.verticalScrollBar())

    def drawing(self) -> Iterator[Figure]:
        canvas, document = self.space.network.canvas, self.document
        yield "Stall: layout of the network", self.turn_to(self.space.network)
        yield (
            "Remove a link in the network",
            self.answers(
                lambda _: document.edit("remove", edits.remove_link(document.project, document.project.links[0]))
            ),
        )
        yield "Undo in the network", self.answers(lambda _: document.history.undo())
        canvas.fit()
        yield "Zoom the network", self.zoom(canvas)

    def solving(self) -> Iterator[Figure]:
        window, gantt = self.window, self.space.gantt
        self.turn_to(self.space.jobs)
        window.run_bar.seconds.setValue(self.repeats)
        window.run_bar.settings = window.run_bar.settings._replace(scenarios=1000)
        yield "Stall: solve, until the Gantt chart is shown", self.stall(window.run_bar.run_action.trigger)
        self.turn_to(gantt)
        for grouping in ("job", "resource"):
            self.stall(partial(gantt.grouping.setCurrentIndex, gantt.grouping.findData(grouping)))
            gantt.view.zoom_by(0)
            yield f"Scroll the Gantt chart by {grouping}", self.scroll(gantt.view.verticalScrollBar())
            yield f"Zoom the Gantt chart by {grouping}", self.zoom(gantt.view)
        gantt.grouping.setCurrentIndex(0)
        yield "Stall: layout of the plan network", self.turn_to(self.space.order)
        for action, name in zip(window.menus.exports, ("p.pdf", "p.xlsx", "p.csv", "p.xml"), strict=True):
            with patch.object(widgets, "choose_target", return_value=self.folder / name), patch.object(widgets, "ask"):
                yield f"Stall: export {name[2:].upper()}", self.stall(action.trigger)
            assert (self.folder / name).exists()
        for page, title in self.space.pages.items():
            if page not in (self.space.order, self.space.network):
                yield f"Stall: first turn to {title}", self.turn_to(page)

    def all(self, jobs: int) -> Iterator[Figure]:
        rp.save(planners_project(jobs), self.folder / "p.riskplan")
        self.document.history.setClean()
        yield "Stall: open", self.stall(partial(self.window.files.open, self.folder / "p.riskplan"))
        yield from self.drawing()
        yield from self.solving()
        yield from self.editing()


def main() -> None:
    quick = arguments(__doc__, ()).quick
    sizes = (500,) if quick else (500, 5000)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RISKPLANNER_HOME"] = folder
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = open_window(start_qt(window=True), None)
        sys.excepthook = sys.__excepthook__
        trial = Trial(window, Path(folder), 2 if quick else 9)
        trial.stall()
        while window.runs.compiler.busy:
            time.sleep(1)
        columns = [dict(trial.all(jobs)) for jobs in sizes]
        window.document.history.setClean()
        window.close()

    def cell(times: list[float]) -> str:
        return f"{1000 * max(times):.0f}" + f" ({1000 * median(times):.0f})" * (len(times) > 1)

    rows = ([name, *(cell(column[name]) for column in columns)] for name in columns[0])
    print_table("Milliseconds: the longest (and the median)", ["", *(f"{jobs:,} jobs" for jobs in sizes)], rows)


if __name__ == "__main__":
    main()
