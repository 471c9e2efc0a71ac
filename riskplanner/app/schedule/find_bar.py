"""Find and Filter, for the toolbar."""

from bisect import bisect_left
from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLineEdit, QSizePolicy, QToolButton, QWidget
from shiboken6 import isValid

from riskplanner.app.assets import icon
from riskplanner.app.document.document import Document
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.filter_menu import FilterMenu
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.model.project.filters import JobFilter, found
from riskplanner.model.project.outline import outline
from riskplanner.reports import wording


class FindBar(QWidget):
    #: The planner is finding or filtering, and so needs to see the jobs.
    used = Signal()

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self._document, self._runs = document, runs
        self._came_from: QWidget | None = None
        self.field, self.tally = (
            QLineEdit(placeholderText="Find (Ctrl+F)", clearButtonEnabled=True),
            widgets.label(role="hint"),
        )
        self.field.setAccessibleName("Find a job")
        self.field.addAction(icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        self.field.setFixedWidth(180)
        self.field.installEventFilter(self)
        self.menu = FilterMenu(document, self.field, self)
        self.menu.setIcon(icon("filter-outline"))
        self.clear_action = self._command(
            "Clea&r the filter", partial(document.set_filter, JobFilter()), "close", "Shift+Esc"
        )
        self.again_action = self._command("Filter a&gain", document.filter_again, "refresh", "Ctrl+F3")
        #: For the Edit menu. Their keys work anywhere in the window.
        self.commands = [
            self._command("F&ind…", self._begin, "magnify", "Ctrl+F"),
            self._command("Find ne&xt", partial(self._step, 1), keys="F3"),
            self._command("Find pre&vious", partial(self._step, -1), keys="Shift+F3"),
            self.menu.menuAction(),
            self.again_action,
            self.clear_action,
        ]
        self.filter, self.again, self.clear = buttons = [QToolButton(autoRaise=True) for _ in range(3)]
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for part in (self.tally, self.field, *buttons):
            layout.addWidget(part)
        for button, action in zip(buttons, self.commands[3:], strict=True):
            button.setDefaultAction(action)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.filter.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.filter.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.again_action.setToolTip("The project has changed since it was filtered. Filter again (Ctrl+F3)")
        self.field.textEdited.connect(self._follow_text)
        self.menu.triggered.connect(self.used)
        runs.changed.connect(self._follow_run)
        document.opened.connect(self._forget)
        document.filtered.connect(self._refresh)
        document.changed.connect(self._refresh)
        self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() == Qt.Key.Key_Escape:
            self._leave()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return False
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.menu.toggle_text()
        else:
            self._step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        return True

    def _command(self, text: str, do: Callable[[], object], icon_name: str = "", keys: str = "") -> QAction:
        made = widgets.action(self, text, do, icon_name, keys)
        made.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
        return made

    def _begin(self) -> None:
        widgets.finish_typing()
        self._show_jobs()
        self.field.setFocus()
        self.field.selectAll()

    def _show_jobs(self) -> None:
        """Turning to their page takes the focus, which is where Esc then returns it to."""
        was_here = self.field.hasFocus()
        self.used.emit()
        if not self.field.hasFocus():
            self._came_from = QApplication.focusWidget()
            if was_here:
                self.field.setFocus()

    def _leave(self) -> None:
        self.tally.hide()
        if self._came_from is not None and isValid(self._came_from) and self._came_from.isVisible():
            self._came_from.setFocus()
        else:
            self.field.clearFocus()
            self.used.emit()

    def _follow_text(self, text: str) -> None:
        if self._document.filter.text:
            self._document.set_filter(replace(self._document.filter, text=text.strip()))
        self._step(0)

    def _step(self, by: int) -> None:
        """From the selected job, and round again after the last. With 0, that job itself will do."""
        document, text = self._document, self.field.text()
        self.tally.setVisible(bool(text.strip()))
        if not text.strip():
            return self._begin() if by else None
        if not self.field.hasFocus():
            widgets.finish_typing()
        self._show_jobs()
        everywhere = found(document.project, text)
        matches = [name for name in everywhere if document.shown is None or name in document.shown]
        if not matches:
            return self.tally.setText(f"{len(everywhere):,} filtered out" if everywhere else "No match")
        places = {row.item.id: place for place, row in enumerate(outline(document.project))}
        here = places.get(document.selection or "", -1)
        number = bisect_left(matches, here + (by > 0), key=places.__getitem__) - (by < 0)
        number = matches.index(text.strip()) if not by and text.strip() in matches else number % len(matches)
        document.select(matches[number])
        return self.tally.setText(f"{number + 1:,} of {len(matches):,}")

    def _follow_run(self) -> None:
        run = self._runs.current
        result = run.result if run and run.series and not run.out_of_date else None
        is_typing = isinstance(QApplication.focusWidget(), QLineEdit) and not self.field.hasFocus()
        self._document.take_result(result, is_typing=is_typing)
        self._refresh()

    def _forget(self) -> None:
        self.field.clear()
        self.tally.hide()

    def _refresh(self) -> None:
        document, action = self._document, self.menu.menuAction()
        shown, jobs = document.shown, document.project.jobs
        if shown is None:
            action.setIconText("Filter")
            action.setToolTip("Show only some of the jobs")
        else:
            action.setIconText(f"{sum(job.id in shown for job in jobs):,} of {wording.counted(len(jobs), 'job')}")
            action.setToolTip(plain_tooltip(f"Only: {document.filter.describe(document.project)}"))
        self.filter.setCheckable(shown is not None)
        self.filter.setChecked(shown is not None)
        for button, is_there in ((self.clear, shown is not None), (self.again, document.filter_lags)):
            button.defaultAction().setEnabled(is_there)
            button.setVisible(is_there)
        self.tally.hide()
