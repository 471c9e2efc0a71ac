"""The menu that locks starts and orders, and lifts the locks again."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import partial
from itertools import pairwise

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QWidget

from riskplanner.app.assets import icon
from riskplanner.app.document.document import Document
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.linking import refusal_of
from riskplanner.app.widgets import basic as widgets
from riskplanner.model.project import edits, locks
from riskplanner.model.project.parts import Link
from riskplanner.model.time.driving import Driven
from riskplanner.reports import wording

_MOST_LISTED = 8


class LockMenu(QMenu):
    """It is about the `chosen` jobs. The current run's dates are on offer also once a first lock has outdated it."""

    def __init__(self, document: Document, runs: Runs, chosen: Callable[[], Sequence[str]], parent: QWidget) -> None:
        super().__init__("Loc&k", parent)
        self._document, self._runs, self._chosen, self._owner = document, runs, chosen, parent
        self.setIcon(icon("lock-outline"))
        self.menuAction().setToolTip("Lock a start or an order, or lift a lock (Ctrl+L)")
        self.aboutToShow.connect(self._fill)

    def put_on(self, strip: QToolBar, before: QAction | None = None) -> QToolButton:
        """As a button, which Ctrl+L presses while the focus is in the menu's parent."""
        strip.insertAction(before, self.menuAction()) if before else strip.addAction(self.menuAction())
        button = strip.widgetForAction(self.menuAction())
        assert isinstance(button, QToolButton)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        widgets.action(
            self._owner, "Lock…", lambda: self.popup(button.mapToGlobal(button.rect().bottomLeft())), keys="Ctrl+L"
        )
        return button

    def _fill(self) -> None:
        widgets.finish_typing()
        self.clear()
        project, run, chosen = self._document.project, self._runs.current, self._chosen()
        waiting = {job.id for job in project.jobs if not job.actual_start}
        planned = run.result.driving.jobs if run and run.result and not run.what_if else ()
        jobs = [job for job in chosen if job in waiting]
        self._labels = {job: wording.shortened(text, 40) for job, text in wording.job_labels(project).items()}
        if jobs:
            by_id = {each.job: each for each in planned}
            self._offer_starts(jobs, by_id)
            self.addSeparator()
            self._offer_orders(jobs + [each for each in _waited_for(jobs, planned) if each in waiting], by_id)
        else:
            self._add("Select jobs that have not begun", None)
        self.addSeparator()
        self._offer_lifting(set(chosen))

    def _add(self, text: str, do: Callable[[], None] | None) -> None:
        entry = self.addAction(text.replace("&", "&&"))
        entry.setEnabled(do is not None)
        if do:
            entry.triggered.connect(lambda: do())

    def _offer_starts(self, jobs: list[str], planned: Mapping[str, Driven]) -> None:
        project, timings = self._document.project, self._document.timings.known
        if project.start is None:
            self._add("A start can be locked once the project has a start date", None)
            return
        locked = locks.locked_starts(project)
        in_plan = {job: date for job in jobs if job in planned and (date := planned[job].start_date)}
        own = {job: date for job in jobs if job in timings and (date := timings[job].early_start)}
        for dates, whose in ((in_plan, "as in the plan"), ({} if own == in_plan else own, "as in your own schedule")):
            if not dates.items() <= locked.items():
                on = wording.date_text(project, next(iter(dates.values())))
                what = f"the start on {on}" if len(dates) == 1 else f"{len(dates):,} starts"
                self._add(f"Lock {what}, {whose}", partial(self._lock_starts, dates))

    def _offer_orders(self, jobs: list[str], planned: Mapping[str, Driven]) -> None:
        """Jobs that overlap in that order may go on doing so."""
        known = self._document.timings.known
        times = planned if all(job in planned for job in jobs) else known
        spans = {job: (times[job].start, times[job].finish) for job in jobs if job in times}
        order = sorted(spans, key=spans.__getitem__)
        links = [
            Link(
                predecessor=one,
                successor=other,
                type="SS" if spans[one][0] < spans[other][0] < spans[one][1] - 1e-6 else "FS",
                locked=True,
            )
            for one, other in pairwise(order)
        ]
        if len(links) > 1:
            self._add(f"Lock the order of these {len(order):,} jobs", partial(self._lock_orders, links))
        elif links:
            for link in (links[0], Link(predecessor=order[1], successor=order[0], locked=True)):
                if link not in self._document.project.links:
                    self._add(f"Lock {self._order_text(link)}", partial(self._lock_orders, [link]))
        else:
            self._add("Select two jobs to lock their order", None)

    def _order_text(self, link: Link) -> str:
        return (
            f"{self._labels[link.predecessor]} {'to start ' * (link.type == 'SS')}before {self._labels[link.successor]}"
        )

    def _offer_lifting(self, chosen: set[str]) -> None:
        project = self._document.project
        starts, orders = locks.locked_starts(project), locks.locked_orders(project)
        own: list[tuple[str, list[str], list[Link]]] = [
            (f"{self._labels[job]} on {wording.date_text(project, date)}", [job], [])
            for job, date in starts.items()
            if job in chosen
        ]
        own += ((self._order_text(link), [], [link]) for link in orders if {link.predecessor, link.successor} & chosen)
        for text, jobs, links in own[:_MOST_LISTED]:
            self._add(f"Lift the lock: {text}", partial(self._lift, jobs, links))
        if len(starts) + len(orders) > (len(own) == 1):
            self._add(f"Lift all locks ({len(starts) + len(orders):,})", partial(self._lift, list(starts), orders))

    def _lock_starts(self, dates: dict[str, datetime]) -> None:
        self._document.edit("lock the start", locks.lock_starts(self._document.project, dates))

    def _lock_orders(self, links: Sequence[Link]) -> None:
        """One takes the place of a lock the other way round. Jobs that are linked in that order need none."""
        project = self._document.project
        for link in links:
            ends = {link.predecessor, link.successor}
            between = [each for each in project.links if {each.predecessor, each.successor} == ends]
            if any(
                each.predecessor == link.predecessor
                and each.type == link.type
                and (each.lag or 0) >= 0
                and each.lag is not None
                for each in between
            ):
                continue
            project = locks.lift_locks(project, (), between)
            if refusal := refusal_of(project, link)[0]:
                widgets.ask(self._owner, f"That order cannot be locked. {refusal}")
                return
            project = edits.add_link(project, link)
        if project is self._document.project:
            self._document.noticed.emit("The links keep that order already.")
        self._document.edit("lock the order", project)

    def _lift(self, jobs: Sequence[str], links: Sequence[Link]) -> None:
        self._document.edit("lift the lock", locks.lift_locks(self._document.project, set(jobs), set(links)))


def _waited_for(jobs: Sequence[str], planned: Sequence[Driven]) -> list[str]:
    """The job that a single one waits for in the plan, if not by a link."""
    own = (each for each in planned if [each.job] == jobs and each.cause not in ("link", "hold"))
    return [planned[each.by[0]].job for each in own if each.by]
