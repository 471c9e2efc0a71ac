"""How long the window keeps a planner waiting, in projects of 500 and 5,000 jobs.

    python benchmarks/window.py [--quick]

It needs a display, which may be Xvfb. An answer is timed from the action until the window is drawn again. A stall
is the longest pause of a 5 ms timer. The target for both is 100 ms. Each is given by the clock, and in the processor
time of the window's thread, which a busy machine disturbs less. Kernels are compiled beforehand.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from harness import arguments, print_table
from large_instances import planners_project
from msgspec.structs import replace
from PySide6.QtCore import QEventLoop, QPoint, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollBar

import riskplanner as rp
from riskplanner.app.document import targets
from riskplanner.app.editors.sheet import Entry
from riskplanner.app.schedule.handles import handles
from riskplanner.app.shell.launch import open_window
from riskplanner.app.shell.window import MainWindow
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.application import start_qt
from riskplanner.model.project import edits
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.parts import Constraint, Link

Times = list[np.ndarray]
Figure = tuple[str, Times]
LEFT = Qt.MouseButton.LeftButton


def now() -> np.ndarray:
    return np.array([time.perf_counter(), time.thread_time()])


class Trial:
    def __init__(self, window: MainWindow, folder: Path, repeats: int) -> None:
        self.window, self.space, self.document = window, window.workspace, window.document
        self.gantt, self.folder, self.repeats = window.workspace.schedule.gantt, folder, repeats

    def stall(self, begin: Callable[[], object] = lambda: None) -> Times:
        """The longest, from the beginning until all work in the background is done."""
        runs, loop, timer, beats = self.window.runs, QEventLoop(), QTimer(interval=5), [now()]
        calm = []

        def beat() -> None:
            beats.append(now())
            if runs.running or runs.inquiries.busy or self.document.inquiries.busy or self.window.files.saving.busy:
                calm.clear()
            calm.append(beats[-1][0])
            if calm[-1] - calm[0] > 0.25:
                loop.quit()

        timer.timeout.connect(beat)
        timer.start()
        begin()
        calm.clear()
        loop.exec()
        return [np.diff(beats, axis=0).max(axis=0)]

    def timed(self, act: Callable[[], object]) -> np.ndarray:
        began = now()
        act()
        QApplication.processEvents()
        return now() - began

    def settled(self, act: Callable[[], object]) -> Times:
        """Its time. What it starts in the background is done before the next."""
        taken = self.timed(act)
        self.stall()
        return [taken]

    def answers(self, act: Callable[[int], object]) -> Times:
        return [taken for number in range(self.repeats) for taken in self.settled(partial(act, number))]

    def turn_to(self, page: object) -> Times:
        return self.stall(partial(self.space.show_page, page))

    def scroll(self, bar: QScrollBar) -> Times:
        return self.answers(lambda number: bar.setValue(bar.maximum() * (number + 1) // (self.repeats + 1)))

    def zoom(self, view: object) -> Times:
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
        self.timed(history.redo)
        yield "Stall: the dates follow an edit", self.stall()
        waits = []
        for row, wish in enumerate(("critical", f"path={self.document.project.jobs[-1].id}")):
            self.timed(partial(view.cells.fill, "edit", [Entry(20 + row, "Duration", "7")]))
            waits += self.stall(partial(self.document.set_filter, JobFilter.parse(wish)))
            self.settled(partial(self.document.set_filter, JobFilter()))
        yield "Stall: filter just after an edit", waits

    def hold(self, name: str) -> None:
        """Give the job a start constraint, and a link from the first summary."""
        project = self.document.project
        held = (Constraint(type="start-no-earlier", date=self.document.timings.known[name].early_finish),)
        jobs = tuple(replace(job, constraints=held) if job.id == name else job for job in project.jobs)
        links = (*project.links, Link(predecessor=project.summaries[0].id, successor=name))
        self.document.edit("hold", replace(project, jobs=jobs, links=links))
        self.stall()

    def dragging(self) -> Iterator[Figure]:
        """Each time on another job, in the middle of the project."""
        gantt, paper, jobs = self.gantt, self.gantt.viewport(), self.document.project.jobs
        for title, part, by in (
            ("a bar's end", "end", QPoint(60, 0)),
            ("a whisker", "worst", QPoint(60, 0)),
            ("a bar", "body", QPoint(120, 0)),
            ("a held bar that follows a summary", "held", QPoint(120, 0)),
            ("a link", "F", QPoint(40, 5 * gantt.chart.row_height)),
            ("a new job", "new", QPoint(120, 0)),
        ):
            moves, drops = [], []
            for number in range(self.repeats):
                name = jobs[len(jobs) // 2 + 10 + number].id
                if part == "held":
                    self.hold(name)
                steps = self.document.history.index()
                self.document.select(name)
                gantt.fit()
                gantt.go_to_job()
                row = len(gantt.chart.rows) if part == "new" else gantt.chart.row_of[name]
                gantt.verticalScrollBar().setValue((row - 5) * gantt.chart.row_height)
                self.stall()
                frame, bars = gantt.frame, gantt.chart.bars
                x = handles(frame, bars, name).get(part, frame.x(sum(bars[name][:2]) / 2))
                start = QPoint(round(x), round(frame.y(row)))
                moves.append(self.timed(partial(QTest.mousePress, paper, LEFT, pos=start)))
                moves += [self.timed(partial(QTest.mouseMove, paper, start + by * (step / 5))) for step in range(1, 6)]
                drops.append(self.timed(partial(QTest.mouseRelease, paper, LEFT, pos=start + by)))
                assert self.document.history.index() == steps + 1
            yield from ((f"Drag {title}", moves), (f"Drop {title}", drops))
        self.stall()

    def looking(self, what: str) -> Iterator[Figure]:
        gantt, document, jobs = self.gantt, self.document, self.document.project.jobs
        gantt.fit()
        yield f"Scroll {what}", self.scroll(gantt.verticalScrollBar())
        yield f"Zoom {what}", self.zoom(gantt)
        yield f"Scroll along {what}", self.scroll(gantt.horizontalScrollBar())
        yield f"Select a job in {what}", self.answers(lambda number: document.select(jobs[37 * number + 9].id))
        wishes = ("text=package 1", "critical", "resource=r1", f"path={jobs[-1].id}", "")
        filters = [partial(document.set_filter, JobFilter.parse(wish)) for wish in wishes]
        yield f"Filter {what}", [taken for each in filters * (1 + self.repeats // 4) for taken in self.settled(each)]
        summaries = [each.id for each in document.project.summaries]
        yield f"Fold and unfold {what}", self.answers(lambda number: document.fold(summaries * (1 - number % 2)))
        document.fold(())

    def finding(self) -> Iterator[Figure]:
        field = self.space.find_bar.field
        yield (
            "Type in Find",
            [taken for key in "package 321" for taken in self.settled(partial(QTest.keyClick, field, key))],
        )
        yield "Find the next", self.answers(lambda _: QTest.keyClick(field, Qt.Key.Key_Return))
        field.clear()
        jobs, columns = self.space.jobs, ("Total float", "Name", "Predecessors", "Resources")
        yield "Sort the job table", self.answers(lambda number: jobs.sort(columns[number % len(columns)]))
        jobs.sort(None)
        self.document.set_filter(JobFilter(text="package 1"))
        enter = partial(Entry, column="Worst", text="99")
        yield "Edit under a filter", self.answers(lambda row: jobs.view.cells.fill("edit", [enter(5 + row)]))
        self.document.set_filter(JobFilter())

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
        yield "Stall: filter the network", self.stall(partial(document.set_filter, JobFilter.parse("resource=r1")))
        self.turn_to(self.space.jobs)
        document.set_filter(JobFilter())

    def solving(self) -> Iterator[Figure]:
        window, view = self.window, self.space.schedule.rows.view
        window.run_bar.seconds.setValue(self.repeats)
        window.run_bar.settings = window.run_bar.settings._replace(scenarios=1000)
        yield "Stall: solve, until the plan is shown", self.stall(window.run_bar.run_action.trigger)
        yield from self.looking("the plan")
        yield "Show the plan by resource", self.settled(partial(view.setCurrentIndex, view.findData("resource")))
        self.gantt.fit()
        yield "Scroll the plan by resource", self.scroll(self.gantt.verticalScrollBar())
        yield "Zoom the plan by resource", self.zoom(self.gantt)
        view.setCurrentIndex(0)
        yield "Stall: layout of the plan's network", self.turn_to(self.space.network)
        for action, name in zip(window.menus.exports, ("p.pdf", "p.xlsx", "p.csv", "p.xml"), strict=True):
            with (
                patch.object(targets, "choose_target", return_value=self.folder / name),
                patch.object(widgets, "accepted", return_value=True),
                patch.object(widgets, "choose", return_value=0),
                patch.object(widgets, "ask"),
            ):
                yield f"Stall: export {name[2:].upper()}", self.stall(action.trigger)
            assert (self.folder / name).exists()
        yield "Stall: save", self.stall(window.menus.save.trigger)
        for page, title in list(self.space.pages.items())[1:]:
            yield f"Stall: first turn to {title}", self.turn_to(page)
        yield "Pin a run", self.answers(lambda _: window.runs.toggle_pin(window.runs.all[0]))
        self.turn_to(self.space.resources)
        yield "Scroll the resources", self.scroll(self.space.resources.capacities.view.verticalScrollBar())

    def all(self, jobs: int) -> Iterator[Figure]:
        rp.save(planners_project(jobs), self.folder / "p.riskplan")
        self.document.history.setClean()
        yield "Stall: open", self.stall(partial(self.window.files.open, self.folder / "p.riskplan"))
        yield from self.looking("the early dates")
        yield from self.finding()
        yield from self.drawing()
        yield from self.solving()
        yield from self.editing()
        yield from self.dragging()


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

    def cells(times: Times) -> list[str]:
        return [f"{max(ms):.0f}" + f" ({np.median(ms):.0f})" * (len(ms) > 1) for ms in 1000 * np.transpose(times)]

    rows = ([name, *(cell for column in columns for cell in cells(column[name]))] for name in columns[0])
    header = ["", *(title for jobs in sizes for title in (f"{jobs:,} jobs", "Processor"))]
    print_table("Milliseconds: the longest (and the median)", header, rows)


if __name__ == "__main__":
    main()
