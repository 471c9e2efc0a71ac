"""The page with the job table and its outline."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from msgspec.structs import replace
from PySide6.QtCore import QAbstractItemModel, QEvent, QModelIndex, QPersistentModelIndex, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu, QStyleOptionViewItem, QToolButton

from riskplanner.app.assets import icon
from riskplanner.app.document.document import Document
from riskplanner.app.editors.capacity_offer import CapacityOffer
from riskplanner.app.editors.cell_painter import CellPainter
from riskplanner.app.editors.column_chooser import ColumnChooser
from riskplanner.app.editors.job_figures import RunFigures
from riskplanner.app.editors.job_sheet import JobSheet
from riskplanner.app.editors.job_sorting import ranks_by
from riskplanner.app.editors.job_view import JobView
from riskplanner.app.editors.range_dialog import RangeDialog
from riskplanner.app.editors.sheet_pages import SheetPage
from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.model.project import edits
from riskplanner.model.project.outline import Row
from riskplanner.model.project.parts import Job, Link, Summary
from riskplanner.model.project.project import Project
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording

Index = QModelIndex | QPersistentModelIndex

_INDENT = 11


class _OutlinePainter(CellPainter):
    """Indents names, and gives each summary a mark that folds it."""

    def __init__(self, view: SheetView, document: Document) -> None:
        super().__init__(view.cells, view)
        self._document = document

    def _place(self, index: Index) -> tuple[int, str | None]:
        """The row's indentation in pixels, and its id if it is a summary."""
        sheet = self.cells.sheet
        assert isinstance(sheet, JobSheet)
        if not sheet.state.project.summaries or sheet.ranks is not None or index.row() >= len(sheet.rows):
            return 0, None
        item, level, _ = sheet.rows[index.row()]
        return _INDENT * (level + 1), item.id if isinstance(item, Summary) else None

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        indent, summary = self._place(index)
        if summary is None:
            self.paint_cell(painter, option, index, indent)
            return
        painter.save()
        bold = painter.font()
        bold.setBold(True)
        painter.setFont(bold)
        self.paint_cell(painter, option, index, indent)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        box = QRectF(option.rect)
        theme.fold_mark(painter, box.left() + indent - 4, box.center().y(), folded=summary in self._document.folded)
        painter.restore()

    def editorEvent(
        self, event: QEvent, _model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        indent, summary = self._place(index)
        if (
            summary is None
            or not isinstance(event, QMouseEvent)
            or event.position().x() > option.rect.left() + indent + 4
        ):
            return False
        if event.type() == QEvent.Type.MouseButtonRelease:
            self._document.fold(self._document.folded ^ {summary})
        return True


class JobsPage(SheetPage):
    #: The clipboard holds a table that needs the import preview.
    import_wanted = Signal()

    #: An edit, a fold or a filter may have changed `rows`.
    rows_changed = Signal()

    view: JobView

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(view := JobView(document))
        self._document, self._runs = document, runs
        self._figures: RunFigures | None = None
        self._sorted_by = (-1, Qt.SortOrder.AscendingOrder)
        view.setItemDelegateForColumn(view.cells.titles.index("Name"), _OutlinePainter(view, document))
        action = partial(widgets.action, view)
        self.insert_action = action("&Insert job", self._insert, "plus", "Ins")
        indents = [
            action("&Outdent", partial(self._indent, -1), "format-indent-decrease", "Alt+Shift+Left"),
            action("I&ndent", partial(self._indent, 1), "format-indent-increase", "Alt+Shift+Right"),
        ]
        links = [
            action("Lin&k the selected jobs", self._link, "link-variant", "Ctrl+F2"),
            action("&Unlink the selected jobs", self._unlink, "link-variant-off", "Ctrl+Shift+F2"),
        ]
        fold = action("Fo&ld or unfold all", self._fold_all, "unfold-less-horizontal")
        self.range_action = action("&Give a range…", self.give_range, "chart-bell-curve", "Ctrl+R")
        self.unsort_action = action("Back to the outlin&e", partial(self.sort, None), "sort-variant-remove")
        self.unsort_action.setVisible(False)
        self.sorting = QMenu(view)
        #: Those that work on the selected rows, from the Gantt chart too.
        self.outline_actions = [self.insert_action, *indents, *links, self.range_action]
        self.columns, self.offer = ColumnChooser(view), CapacityOffer(document, view)
        self.columns.setIcon(icon("table-column"))
        self.tools.insertAction(view.remove_action, self.insert_action)
        self.tools.removeAction(view.fill_action)
        self.tools.addActions(
            [*indents, *links, fold, self.range_action, self.columns.menuAction(), self.unsort_action]
        )
        for each in (self.unsort_action, self.insert_action, view.remove_action, *indents, *links, fold):
            widgets.icon_only(self.tools, each)
        button = self.tools.widgetForAction(self.columns.menuAction())
        button.setProperty("popupMode", QToolButton.ToolButtonPopupMode.InstantPopup)
        self.edit_actions = [*view.actions(), self.columns.menuAction()]

        header = view.horizontalHeader()
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._offer_sorting)
        document.opened.connect(partial(self.sort, None))
        header.sectionClicked.connect(lambda: header.setSortIndicator(*self._sorted_by))  # a click only selects
        view.selectionModel().currentChanged.connect(self.select_current)
        view.cells.dataChanged.connect(self._follow_rows)
        document.selected.connect(self._follow_selection)
        document.refolded.connect(self._refold)
        document.filtered.connect(self._follow_filter)
        document.timings.changed.connect(self._show_figures)
        runs.changed.connect(self._show_figures)
        self._show_figures()

    @property
    def rows(self) -> list[Row]:
        """Those in the table, before its empty last one. Their `end` counts in the whole outline."""
        return self.view.sheet.rows

    def refuse_paste(self, cause: str) -> None:
        if self._document.project.jobs:
            super().refuse_paste(f"{cause} File > Import from clipboard takes any task list, as a new project.")
        else:
            self.import_wanted.emit()

    def show_cell(self, row: str, column: str) -> None:
        self.columns.include(column)
        self._document.reveal(row)
        self.view.go_to(row, column)

    def select_current(self) -> None:
        if self.isVisible() and not self.view.cells.is_following:
            self._document.select(self._current())

    def sort(self, column: str | None, *, descending: bool = False) -> None:
        """Only what is shown, and only now: an edit moves no row. None is the order of the outline."""
        widgets.finish_typing()
        view, header = self.view, self.view.horizontalHeader()
        view.sheet.ranks = None if column is None else ranks_by(view.sheet, column, descending=descending)
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self._sorted_by = (-1 if column is None else view.cells.titles.index(column), order)
        header.setSortIndicator(*self._sorted_by)
        header.setSortIndicatorShown(column is not None)
        self.unsort_action.setVisible(column is not None)
        self._follow_filter()
        if column is not None:
            view.scrollToTop()

    def _offer_sorting(self, point: QPoint) -> None:
        header, menu = self.view.horizontalHeader(), self.sorting
        menu.clear()
        if (place := header.logicalIndexAt(point)) >= 0:
            column = self.view.cells.titles[place]
            menu.addAction(icon("sort-ascending"), "Sort &ascending", partial(self.sort, column))
            menu.addAction(icon("sort-descending"), "Sort &descending", partial(self.sort, column, descending=True))
        menu.addActions([self.unsort_action, self.columns.menuAction()])
        menu.popup(header.mapToGlobal(point))

    def _show_figures(self) -> None:
        run, sheet = self._runs.current, self.view.sheet
        result = run.result if run and run.series else None
        if result is not (self._figures and self._figures.result):
            self._figures = RunFigures(result) if result else None
        sheet.timings, sheet.figures = self._document.timings.known, self._figures
        sheet.is_out_of_date = bool(run and run.out_of_date)
        self.columns.apply()
        self.view.viewport().update()
        self.view.horizontalHeader().viewport().update()

    def _fold_all(self) -> None:
        document = self._document
        document.fold(() if document.folded else (summary.id for summary in document.project.summaries))

    def _current(self) -> str | None:
        ids, row = self.view.cells.sheet.ids, self.view.currentIndex().row()
        return ids[row] if 0 <= row < len(ids) else None

    def _follow_rows(self) -> None:
        """The cursor stays with its job. If that has gone, the job that is now under it is selected."""
        self._show_figures()
        self.rows_changed.emit()
        self._follow_selection()
        self.select_current()

    def _refold(self) -> None:
        """What is being typed goes to its job, before another takes that row."""
        if self.view.state() == self.view.State.EditingState:
            widgets.finish_typing()
        self.view.cells.follow()

    def _follow_filter(self) -> None:
        selected = self._document.selection
        self._refold()
        if selected is None and self._document.shown is not None:
            first = next((place for place, row in enumerate(self.rows) if isinstance(row.item, Job)), 0)
            self.view.move_to(first, self.view.currentIndex().column())
            self.view.scrollToTop()
        else:  # a block of selected rows would now be one of other jobs
            self.view.move_to(self.view.currentIndex().row(), self.view.currentIndex().column())

    def _follow_selection(self) -> None:
        """Under a folded summary, the cursor is on that."""
        job, sheet = self._document.selection, self.view.sheet
        while job is not None and job in sheet.places and job not in sheet.ids:
            job = sheet.outline[sheet.places[job]].item.parent
        if job is not None and job in sheet.places and job != self._current():
            self.view.go_to(job)

    def _insert(self) -> None:
        """As many as there are selected rows, above the first."""
        widgets.finish_typing()
        rows = self.view.selected_rows() or [len(self.rows)]
        place = self.view.sheet.place_of(rows[0])
        self._document.edit("insert jobs", edits.insert_jobs(self._document.project, place, len(rows)))
        self.view.go_to(self.view.sheet.outline[place].item.id, "Name")

    def _link(self) -> None:
        """Finish to start, from the top down. A summary that is selected with jobs of its own is passed over."""
        widgets.finish_typing()
        project, sheet, rows = self._document.project, self.view.sheet, self.view.selected_rows()
        nested = {
            row for row, after in pairwise(rows) if sheet.place_of(row) < sheet.place_of(after) < sheet.rows[row].end
        }
        ids = [sheet.ids[row] for row in rows if row not in nested]
        if len(ids) < 2:
            self._document.noticed.emit("Select two jobs or more to link them, with Shift or Ctrl and a click.")
            return
        linked = {(link.predecessor, link.successor) for link in project.links}
        links = (Link(predecessor=one, successor=other) for one, other in pairwise(ids) if (one, other) not in linked)
        self._edit("link jobs", lambda: replace(project, links=(*project.links, *links)))

    def _unlink(self) -> None:
        """From each other; or a single job from all that are not filtered out."""
        widgets.finish_typing()
        project, shown = self._document.project, self._document.shown
        ids = {self.view.sheet.ids[row] for row in self.view.selected_rows()}
        others = ids if len(ids) > 1 else project.ids() if shown is None else shown
        ends = ((link, {link.predecessor, link.successor}) for link in project.links)
        links = tuple(link for link, both in ends if not (both & ids and both <= others))
        self._edit("unlink jobs", lambda: replace(project, links=links))

    def _edit(self, step: str, changed: Callable[[], Project]) -> None:
        try:
            self._document.edit(step, changed())
        except InputError as error:
            widgets.ask(self, f"Nothing was changed: {error}.")

    def _indent(self, by: int) -> None:
        widgets.finish_typing()
        document, before = self._document, self._document.project
        if document.shown is not None or self.view.sheet.ranks is not None:
            document.noticed.emit("Show the whole outline first, unfiltered and unsorted: this changes other rows too.")
            return
        places = [self.view.sheet.place_of(row) for row in self.view.selected_rows()]
        self._edit("indent" if by > 0 else "outdent", partial(edits.indent, before, places, by))
        if lost := len(before.links) - len(document.project.links):
            document.noticed.emit(
                f"{wording.counted(lost, 'link')} between a summary and its own jobs went. Undo brings all back."
            )

    def give_range(self) -> None:
        """A selected summary stands for its jobs."""
        widgets.finish_typing()
        project, rows = self._document.project, self.view.selected_rows()
        under = self.view.sheet.under(rows)
        selected = [job.id for job in project.jobs if job.id in under]
        is_group = len(rows) > 1 or (len(under) > 1 and bool(rows[0]))  # the cursor rests on the first row by itself
        dialog = RangeDialog(project, selected, self, prefer_selected=is_group, shown=self._document.shown)
        if widgets.accepted(dialog):
            self._edit("give a range", dialog.applied)
            self.view.fit_durations()
