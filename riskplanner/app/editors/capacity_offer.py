"""The offer to raise a capacity, at the cell that asks for more than there is."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from riskplanner.app.document.document import Document
from riskplanner.app.editors.job_view import JobView
from riskplanner.app.widgets import basic as widgets
from riskplanner.formats.notation.jobs import number_text
from riskplanner.reports import wording


class CapacityOffer(QPushButton):
    """It is there from the edit that asks too much until the next edit or click, and while the cursor is on that cell.

    It never takes the focus, so typing goes on.
    """

    def __init__(self, document: Document, view: JobView) -> None:
        super().__init__(view.viewport())
        self.setObjectName("primary")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._document, self._view = document, view
        self._marked: set[str] = set()
        self._new: set[str] = set()
        self._wanted: dict[str, float] = {}
        self.command = widgets.action(view, "Raise the capacit&y", self._raise, "account-plus-outline", "Alt+Return")
        self.clicked.connect(self._raise)
        view.pressed.connect(self._follow_edit)
        document.changed.connect(self._follow_edit)
        document.opened.connect(self._follow_edit)
        for moved in (
            view.selectionModel().currentChanged,
            view.verticalScrollBar().valueChanged,
            document.filtered,
            document.refolded,
        ):
            moved.connect(self._refresh)
        self._refresh()

    def _follow_edit(self) -> None:
        cells = (problem.cell for problem in self._document.problems if problem.cell)
        marked = {cell.id for cell in cells if (cell.sheet, cell.column) == ("job", "Resources")}
        self._marked, self._new = marked, marked - self._marked
        self._refresh()

    def _refresh(self) -> None:
        view, project, self._wanted = self._view, self._document.project, {}
        ids, current, jobs = view.sheet.ids, view.currentIndex(), self._new
        if 0 <= current.row() < len(ids) and view.cells.titles[current.column()] == "Resources" and not jobs:
            jobs = self._marked & {ids[current.row()]}
        for resource in project.resources if jobs else ():
            most = max((job.demands.get(resource.id, 0) for job in project.jobs if job.id in jobs), default=0)
            if most > resource.capacity:
                self._wanted[resource.id] = most
        row = next((row for row, name in enumerate(ids) if name in jobs), None) if self._wanted else None
        self.command.setEnabled(row is not None)
        self.setVisible(row is not None)
        if row is not None:
            labels = project.resource_labels()
            raised = ", ".join(f"{labels[name]} to {number_text(units)}" for name, units in self._wanted.items())
            self.setText(f"Raise {wording.shortened(raised, 32).replace('&', '&&')} (Alt+Enter)")
            top, height = view.rowViewportPosition(row), view.rowHeight(row)
            self.resize(self.sizeHint().width(), height)
            right = min(view.viewport().width(), view.horizontalHeader().length())
            self.move(right - self.width() - 2, top - height if top >= height else top + height)

    def _raise(self) -> None:
        wanted = self._wanted
        widgets.finish_typing()
        project, wanted = self._document.project, self._wanted or wanted
        resources = (replace(each, capacity=wanted.get(each.id, each.capacity)) for each in project.resources)
        self._document.edit("raise capacity", replace(project, resources=tuple(resources)))
