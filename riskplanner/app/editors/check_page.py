"""The list of warnings, the import report and the health check, and the badge that opens it."""

from collections.abc import Iterable
from functools import partial
from html import escape

from PySide6.QtCore import QTimer, QUrl, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from riskplanner.app.assets import icon
from riskplanner.app.document.caveats import Caveats
from riskplanner.app.document.document import Document
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.charts import theme
from riskplanner.formats.planners.source import Imported
from riskplanner.model.project.outline import outline
from riskplanner.model.validation.health import Caution
from riskplanner.reports import caveats, wording
from riskplanner.reports.import_report import dates_verdict, difference_text

# Longer lists are cut, with a link that shows all.
_FEW = 12


class CheckPage(Page):
    #: The id of a job that was clicked.
    pointed = Signal(str)

    def __init__(self, document: Document, known: Caveats) -> None:
        super().__init__()
        self._caveats = known
        self._document, self._in_full = document, set[str]()
        self._labels: dict[str, str] = {}
        self._targets: list[tuple[str, bool]] = []
        self._found: tuple[list[Caution] | None, str | None] = (None, None)
        self.text = QTextBrowser(openLinks=False)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setAccessibleName("Import report and health check")
        self.text.document().setDocumentMargin(14)
        self.badge = widgets.action(self, "Chec&k", lambda: None, "stethoscope", "F7")
        self.badge.setCheckable(True)
        self.badge.toggled.connect(self.setVisible)
        close = widgets.close_button("Close the check", self.badge.toggle)
        widgets.stack(self, widgets.tool_strip(widgets.label(" Check", "heading"), widgets.spacer(), close), self.text)
        self.lead = self.text
        self.setMinimumWidth(260)
        self.text.anchorClicked.connect(self._follow)
        self._timer = QTimer(self, interval=1000, singleShot=True)
        self._timer.timeout.connect(self._examine)
        document.changed.connect(self._follow_project)
        known.changed.connect(self._tell)
        document.opened.connect(self._begin_anew)

    def _begin_anew(self) -> None:
        self._in_full.clear()
        self._take(None, None)
        self._examine()

    def _follow_project(self) -> None:
        """It waits for a pause in the editing, unless a small project's list is open."""
        self._document.inquiries.drop("health")
        self._timer.start()
        if self.isVisible() and not self._document.is_large:
            self._examine()

    def showEvent(self, event: QShowEvent) -> None:
        if self._timer.isActive():
            self._examine()
        super().showEvent(event)

    def _examine(self) -> None:
        self._timer.stop()
        work = partial(caveats.all_cautions, self._document.project)
        if self._document.is_large:
            self._document.inquiries.ask("health", work, self._take)
        else:
            self._take(work(), None)

    def _take(self, found: list[Caution] | None, failure: str | None) -> None:
        self._found = found, failure
        self._tell()

    def _tell(self) -> None:
        """The badge counts the kinds of thing that bear on the forecast."""
        imported, known = self._document.imported, self._caveats
        count = len(self._found[0] or ()) + bool(known.undecided.resources)
        if imported:
            count += sum(note.decisive for note in imported.notes) + bool(imported.differences)
        self.badge.setIconText(f"Check {count}" if count else "Check")
        self.badge.setIcon(icon("alert", theme.MAX_LAG) if known.texts() else icon("stethoscope"))
        self.invalidate()

    def refresh(self) -> None:
        project, imported, bar = self._document.project, self._document.imported, self.text.verticalScrollBar()
        found, failure = self._found
        self._labels, self._targets = {row.item.id: row.item.label for row in outline(project)}, []
        parts = [*self._overloads(imported), *self._import_report(imported)] if imported else []
        parts.append("<h3>Health check</h3>")
        for title, effect, ids in found or ():
            jobs = self._listed(title, [self._job(job) for job in ids], ", ")
            parts.append(
                f"<p><b>{title}</b>: {wording.counted(len(ids), 'job')}<br><span "
                f"class='quiet'>{escape(effect)}</span><br>{jobs}</p>"
            )
        if found is None:
            parts.append(f"<p>{escape(wording.sentence(failure)) if failure else 'Checking…'}</p>")
        elif not found:
            parts.append("<p>Nothing was found that would distort the forecast.</p>")
        self.text.document().setDefaultStyleSheet(
            f"a {{ color: {theme.ACCENT.name()}; text-decoration: none }} .quiet {{ color: {theme.MUTED.name()} }}"
        )
        scrolled = bar.value()
        self.text.setHtml("".join(parts))
        bar.setValue(scrolled)

    def _overloads(self, imported: Imported) -> Iterable[str]:
        overloads = self._caveats.overloads
        if texts := caveats.of_overloads(imported.project, overloads, most=None):
            headline, *lines = map(escape, texts)
            yield f"<h3>Overloaded resources</h3><p>{headline}<br><span class='quiet'>"
            yield f"{self._listed('overloads', lines, '<br>')}</span><br>"
            yield "<a href='#capacities'><b>Keep, raise or lift these capacities…</b></a></p>"

    def _import_report(self, imported: Imported) -> Iterable[str]:
        yield "<h3>Import report</h3>"
        told = (f"{imported.format}, {wording.size(imported.project)}", dates_verdict(imported))
        yield f"<p>{' '.join(wording.sentence(text) for text in told if text)}</p>"
        for text, subjects, ids, decisive in sorted(imported.notes, key=lambda note: not note.decisive):
            named = self._listed(
                text, [self._job(job) for job in ids] or list(map(escape, subjects)), ", " if ids else "; "
            )
            yield (
                "<p>"
                + "<b>Changes the forecast.</b> " * decisive
                + escape(wording.sentence(wording.without_flags(text)))
                + f"<br><span class='quiet'>{named}</span>" * bool(named)
                + "</p>"
            )
        if imported.differences:
            lines = [f"{self._job(each.job)}: {escape(difference_text(each))}" for each in imported.differences]
            yield f"<p><b>Jobs whose dates differ from the file's</b><br>{self._listed('dates', lines, '<br>')}</p>"

    def _anchor(self, target: str, text: str, *, is_job: bool) -> str:
        self._targets.append((target, is_job))
        return f"<a href='#{len(self._targets) - 1}'>{escape(text)}</a>"

    def _job(self, job: str) -> str:
        return self._anchor(job, f"{job} {self._labels[job]}", is_job=True) if job in self._labels else escape(job)

    def _listed(self, key: str, items: list[str], separator: str) -> str:
        if len(items) > _FEW and key not in self._in_full:
            items = [
                *items[:_FEW],
                "<b>" + self._anchor(key, f"show {len(items) - _FEW:,} more", is_job=False) + "</b>",
            ]
        return separator.join(items)

    def _follow(self, url: QUrl) -> None:
        if url.fragment() == "capacities":
            self._caveats.offer_choices(self)
            return
        target, is_job = self._targets[int(url.fragment())]
        if is_job:
            self.pointed.emit(target)
        else:
            self._in_full.add(target)
            self.refresh()
