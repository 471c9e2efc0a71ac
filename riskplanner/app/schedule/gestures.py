"""A drag on the Gantt chart, from the press to the drop."""

from collections.abc import Container
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import Cell, State
from riskplanner.app.schedule import handles
from riskplanner.app.schedule.drags import Proposal, Reshaping
from riskplanner.app.schedule.handles import Part
from riskplanner.app.schedule.linking import refusal_of
from riskplanner.charts import theme
from riskplanner.charts.gantt.chart import HEADER, GanttChart
from riskplanner.charts.gantt.frame import Frame
from riskplanner.charts.gantt.links import paint_arrows
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Constraint, Job, Link, LinkType
from riskplanner.model.project.project import Project

#: The id of a job that was drawn on the empty row, and the constraints that that gave it.
Sketch = tuple[str, tuple[Constraint, ...]]

_TYPES: dict[tuple[bool, bool], tuple[LinkType, str]] = {
    (False, False): ("FS", "starts after {} finishes"),
    (True, False): ("SS", "starts after {} starts"),
    (False, True): ("FF", "finishes after {} finishes"),
    (True, True): ("SF", "finishes after {} starts"),
}
_STEPS = {"end": "change duration", "best": "change range", "worst": "change range", "body": "move job"}


class Hold(NamedTuple):
    """A part of a job or summary; or the empty row, which has no `name`."""

    name: str
    part: Part


def new_job(project: Project) -> Job:
    return Job(id=next(edits.fresh_ids(project.ids())), duration=edits.NEW_DURATION)


class Gesture:
    """Nothing is changed before `drop`. A bar that is dragged out of its row draws a link."""

    def __init__(self, document: Document, chart: GanttChart, frame: Frame, hold: Hold, point: QPointF) -> None:
        self._document, self._chart, self.hold, self._origin = document, chart, hold, frame.position(point.x())
        self.pointer, self._row = point, chart.row_of.get(hold.name, len(chart.rows))
        # The chart's may be a what-if's.
        self._jobs = {job.id: job for job in document.project.jobs}
        job = new_job(document.project) if hold.part == "new" else self._jobs.get(hold.name)
        self._shaping = Reshaping(chart.bars, job, frame.pixels) if job else None
        self.proposal, self.is_linking = Proposal(""), False
        self.link: Link | None = None
        self._refusals: dict[Link, str] = {}

    @property
    def refusal(self) -> str:
        if self.is_linking:
            return self._refusals.get(self.link, "") if self.link else ""
        return self.proposal.text if self.proposal.job is None else ""

    def follow(self, frame: Frame, point: QPointF) -> None:
        part, shaping, by = self.hold.part, self._shaping, frame.position(point.x()) - self._origin
        away = abs(point.y() - frame.y(self._row)) > 0.7 * frame.row_height
        self.pointer, self.is_linking, self.link = point, part in ("S", "F") or (part == "body" and away), None
        if self.is_linking:
            self.proposal = self._aim(frame, point)
        elif shaping is None:
            self.proposal = Proposal("A summary spans its jobs: move those. Drag it up or down to link it.")
        elif part == "new":
            self.proposal = shaping.drawn(self._origin, self._origin + by)
        elif part in ("body", "end"):
            self.proposal = shaping.moved(by) if part == "body" else shaping.resized(by)
        else:
            self.proposal = shaping.ranged(by, worst=part == "worst")

    def _aim(self, frame: Frame, point: QPointF) -> Proposal:
        """Anywhere on a row will do. On the empty one, a new job follows."""
        chart, (name, part), row = self._chart, self.hold, frame.row(point.y())
        if not frame.plot.contains(point) or row == self._row or row > len(chart.rows):
            return Proposal("Drop on a job to link it")
        job = new_job(self._document.project) if row == len(chart.rows) else None
        head, label = (job.id, "A new job") if job else (chart.rows[row].jobs[0], chart.rows[row].label)
        to_finish = not job and part != "body" and self._is_on_finish(frame, head, point)
        kind, words = _TYPES[part == "S", to_finish]
        self.link = Link(predecessor=name, successor=head, type=kind)
        if job is None and self.link not in self._refusals:
            self._refusals[self.link] = refusal_of(self._document.project, self.link)[0]
        return Proposal(self.refusal or f"{label} {words.format(chart.rows[self._row].label)} ({kind})", job)

    def _is_on_finish(self, frame: Frame, name: str, point: QPointF) -> bool:
        bars = self._chart.bars
        return bars.has(name) and abs(handles.dots(frame, bars[name])["F"] - point.x()) <= 6

    def drop(self, sketched: Container[Sketch]) -> Job | None:
        """One step to undo. Returns the job that it adds, if so.

        The date of a job that was `sketched` on the empty row is only where the pen fell, so its first link takes over.
        """
        document, project, job, link = self._document, self._document.project, self.proposal.job, self.link
        if self.refusal or not (job or link):
            return None
        links = (*project.links, link) if link else project.links
        if job and (link or self.hold.part == "new"):
            document.edit("add job", replace(project, jobs=(*project.jobs, job), links=links))
            return job
        if link:
            head = self._jobs.get(link.successor)
            jobs = project.jobs
            if head and head.constraints and (head.id, head.constraints) in sketched:
                jobs = tuple(replace(each, constraints=()) if each is head else each for each in jobs)
            document.edit("add link", replace(project, jobs=jobs, links=links))
        elif job and job != self._jobs[job.id]:
            mended = Cell("job", job.id, "Constraint" if self.hold.part == "body" else "Duration")
            drafts = {cell: draft for cell, draft in document.state.drafts.items() if cell != mended}
            document.edit(_STEPS[self.hold.part], State(edits.change_jobs(project, {job.id}, lambda _: job), drafts))
        return None

    def paint(self, painter: QPainter, frame: Frame) -> None:
        colour, bars, near = theme.ALARM if self.refusal else theme.ACCENT, self._chart.bars, self.pointer
        if self.is_linking:
            bar, head = bars[self.hold.name], self.link.successor if self.link else ""
            if self.link and head in self._chart.row_of and bars.has(head):
                y = frame.y(self._chart.row_of[head])
                handles.paint_outline(painter, frame, y, bars[head], colour)
                if self.hold.part != "body" and not self.refusal:
                    handles.paint_handles(
                        painter, y, handles.dots(frame, bars[head]), "F" if self.link.type[1] == "F" else "S"
                    )
            start = frame.x(bar.start if self.hold.part == "S" else bar.finish), frame.y(self._row)
            paint_arrows(painter, theme.pen(colour, 1.8), [[start, (near.x(), near.y())]])
        else:
            near = QPointF(near.x(), frame.y(self._row))
            if self.proposal.bar:
                handles.paint_proposed(painter, frame, near.y(), self.proposal.bar, self.hold.part)
        painter.setClipping(False)
        room = frame.plot.adjusted(0, -HEADER, 0, 0)
        handles.paint_callout(painter, room, near, self.proposal.text, theme.ALARM if self.refusal else theme.INK)
