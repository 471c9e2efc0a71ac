"""An open project: the answer, the five pages, and the check beside them."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QSplitter, QStackedWidget, QTabBar, QWidget

from riskplanner.app.document.caveats import Caveats, CaveatStrip
from riskplanner.app.document.document import Document
from riskplanner.app.document.state import Cell
from riskplanner.app.editors.check_page import CheckPage
from riskplanner.app.editors.hazard_pages import RisksPage
from riskplanner.app.editors.project_dialog import ProjectDialog
from riskplanner.app.resources.page import ResourcesPage
from riskplanner.app.results.forecast_page import ForecastPage
from riskplanner.app.runs.page import RunsPage
from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.find_bar import FindBar
from riskplanner.app.schedule.page import SchedulePage
from riskplanner.app.shell.banner import Banner
from riskplanner.app.shell.overrun_strip import OverrunStrip
from riskplanner.app.shell.problem_list import ProblemList
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page, reveal
from riskplanner.charts.plots import base


class Workspace(QWidget):
    def __init__(self, document: Document, runs: Runs, run_bar: RunBar) -> None:
        super().__init__()
        self.schedule = SchedulePage(document, runs)
        self.jobs, self.network = self.schedule.jobs, self.schedule.network
        #: What the planner can drag to other sizes, by the name under which that is remembered.
        self.adjustable: dict[str, QSplitter] = dict(self.schedule.adjustable)
        self.resources, self.risks = ResourcesPage(document, runs, run_bar), RisksPage(document, runs)
        self.forecast = ForecastPage(document, runs)
        self.runs_page = RunsPage(document, runs, run_bar)
        self.pages: dict[Page, str] = {
            self.schedule: "Schedule",
            self.resources: "Resources",
            self.risks: "Risks",
            self.forecast: "Forecast",
            self.runs_page: "Runs",
        }
        self.caveats, self.settings = Caveats(document), ProjectDialog(document, self)
        self.check, self.problems = CheckPage(document, self.caveats), ProblemList(document)
        self.badge = self.check.badge
        self.warnings = CaveatStrip(document, runs, self.caveats)
        self.banner, self.find_bar = Banner(document, runs, run_bar, self.caveats), FindBar(document, runs)
        self.overrun = OverrunStrip(document, runs)

        #: The toolbar shows it.
        self.navigation, self._stack = QTabBar(expanding=False, drawBase=False), QStackedWidget()
        self.navigation.setObjectName("pages")
        self.navigation.setAccessibleName("Pages")
        self.navigation.setUsesScrollButtons(False)
        self.navigation.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for page, title in self.pages.items():
            self.navigation.addTab(title)
            self._stack.addWidget(page)
        beside = self.adjustable["check"] = QSplitter(handleWidth=1, childrenCollapsible=False)
        beside.addWidget(self._stack)
        beside.addWidget(self.check)
        beside.setStretchFactor(0, 1)
        beside.setSizes([920, 360])
        self.check.hide()
        widgets.stack(self, self.banner, self.overrun, self.warnings, beside, self.problems, grow=beside)

        self.navigation.currentChanged.connect(self._turn_to)
        self.find_bar.used.connect(lambda: self.show_page(self.schedule))
        self.problems.pointed.connect(self._show_cell)
        self.check.pointed.connect(lambda job: self._show_cell(Cell("job", job, "Name")))
        self.warnings.details.clicked.connect(lambda: self.show_page(self.check))
        self.banner.report.clicked.connect(lambda: self.show_page(self.check))
        self.banner.give_range.clicked.connect(self.jobs.give_range)

    @property
    def page(self) -> Page:
        """The one of the five that is shown."""
        return list(self.pages)[self._stack.currentIndex()]

    def show_page(self, part: Page) -> None:
        """One of the five, a part of one, the check, or a page of the project's settings."""
        widgets.finish_typing()
        reveal(part)
        if part is self.check:
            self.badge.setChecked(True)
        elif self.settings.isAncestorOf(part):
            self.settings.present()
        else:
            self.navigation.setCurrentIndex([page.isAncestorOf(part) for page in self.pages].index(True))
        part.front.lead.setFocus()

    def redraw(self) -> None:
        """In the colours of another theme."""
        for view in self.findChildren(pg.GraphicsView):
            base.restyle(view)
        for page in (*self.pages, self.check, self.settings.pages):
            page.redraw()
        self.banner.refresh()

    def is_typing(self) -> bool:
        focused = QApplication.focusWidget()
        return isinstance(focused, QLineEdit) and focused.isModified()

    def _turn_to(self, place: int) -> None:
        widgets.finish_typing()
        self._stack.setCurrentIndex(place)
        if not self.navigation.hasFocus():
            self.page.front.lead.setFocus()

    def _show_cell(self, cell: Cell) -> None:
        page = {
            "job": self.jobs,
            "order": self.resources.orders,
            "resource": self.resources.capacities,
            "risk": self.risks.register,
            "correlation": self.risks.correlations,
        }[cell.sheet]
        self.show_page(page)
        page.show_cell(cell.id, cell.column)
