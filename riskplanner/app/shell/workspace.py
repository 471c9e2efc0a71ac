"""An open project: the side bar with pages and runs, and the current page."""

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QListWidget, QListWidgetItem, QSplitter, QStackedWidget, QWidget

from riskplanner.app.assets import icon
from riskplanner.app.document.caveats import Caveats, CaveatStrip
from riskplanner.app.document.document import Document
from riskplanner.app.document.state import Cell
from riskplanner.app.editors.calendars_page import CalendarsPage
from riskplanner.app.editors.check_page import CheckPage
from riskplanner.app.editors.hazard_pages import RisksPage
from riskplanner.app.editors.inspector import Inspector
from riskplanner.app.editors.jobs_page import JobsPage
from riskplanner.app.editors.network_page import NetworkPage
from riskplanner.app.editors.project_page import ProjectPage
from riskplanner.app.editors.sheet_pages import OrdersPage, ResourcesPage
from riskplanner.app.editors.weather_page import WeatherPage
from riskplanner.app.results.compare_page import ComparePage
from riskplanner.app.results.deadline_page import DeadlinePage
from riskplanner.app.results.drivers_page import DriversPage
from riskplanner.app.results.finish_page import FinishPage
from riskplanner.app.results.gantt_page import GanttPage
from riskplanner.app.results.load_page import LoadPage
from riskplanner.app.results.order_page import OrderPage
from riskplanner.app.results.schedule_page import SchedulePage
from riskplanner.app.runs.run_list import RunList
from riskplanner.app.runs.runs import Runs
from riskplanner.app.shell.banner import Banner
from riskplanner.app.shell.next_step import NextStep
from riskplanner.app.shell.problem_list import ProblemList
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.charts import theme
from riskplanner.charts.plots import base


class Workspace(QSplitter):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(handleWidth=1, childrenCollapsible=False)
        self.jobs, self.resources = JobsPage(document, runs), ResourcesPage(document)
        self.network, self.project = NetworkPage(document), ProjectPage(document)
        self.caveats = Caveats(document)
        self.calendars, self.check = CalendarsPage(document), CheckPage(document, self.caveats)
        self.next_step, self.warnings = NextStep(document), CaveatStrip(document, self.caveats)
        self.risks, self.weather, self.drivers = (
            RisksPage(document),
            WeatherPage(document, runs),
            DriversPage(document, runs),
        )
        self.gantt, self.order = GanttPage(document, runs), OrderPage(document, runs)
        self.finish, self.compare = FinishPage(document, runs), ComparePage(document, runs)
        self.load, self.schedule = LoadPage(document, runs), SchedulePage(document, runs)
        self.orders, self.deadlines = OrdersPage(document), DeadlinePage(document, runs)
        self.inspector, self.banner = Inspector(document, runs), Banner(runs)
        self.problems, self.run_list = ProblemList(document), RunList(runs)

        self.navigation, self._stack = QListWidget(), QStackedWidget()
        self.navigation.setObjectName("pages")
        self.navigation.setAccessibleName("Pages")
        self.navigation.setIconSize(QSize(20, 20))
        self.navigation.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.pages: dict[Page, QListWidgetItem] = {}
        self._add_heading("PLAN")
        self._add_page(self.jobs, "Jobs", "table")
        self._add_page(self.network, "Network", "graph-outline")
        self._add_page(self.orders, "Shop orders", "factory")
        self._add_page(self.resources, "Resources", "account-hard-hat-outline")
        self._add_page(self.risks, "Risks", "alert-outline")
        self._add_page(self.weather, "Weather", "weather-windy")
        self._add_page(self.calendars, "Calendars", "calendar-month-outline")
        self._add_page(self.project, "Project", "flag-checkered")
        self._add_page(self.check, "Check", "stethoscope")
        self._add_heading("RESULT")
        self._add_page(self.gantt, "Gantt chart", "chart-gantt")
        self._add_page(self.finish, "Finish odds", "chart-bell-curve-cumulative")
        self._add_page(self.drivers, "Drivers", "weather-tornado")
        self._add_page(self.order, "Plan network", "source-branch")
        self._add_page(self.load, "Resource load", "chart-histogram")
        self._add_page(self.schedule, "Schedule", "format-list-numbered")
        self._add_page(self.deadlines, "Later deadline", "timer-sand")
        self._add_page(self.compare, "Comparison", "scale-balance")
        self._add_heading("RUNS")
        self.navigation.ensurePolished()
        self.navigation.setMaximumHeight(sum(map(self.navigation.sizeHintForRow, range(self.navigation.count()))) + 4)

        side, main, self._beside = (
            widgets.panel("side"),
            QWidget(),
            QSplitter(handleWidth=1, childrenCollapsible=False),
        )
        widgets.stack(side, self.navigation, self.run_list, grow=self.run_list).setStretch(0, 100)
        side.setMinimumWidth(160)
        self.run_list.setMinimumHeight(92)
        self._beside.addWidget(self._stack)
        self._beside.addWidget(self.inspector)
        self._beside.setStretchFactor(0, 1)
        self._beside.setSizes([950, 250])
        widgets.stack(main, self.next_step, self.banner, self.warnings, self._beside, self.problems, grow=self._beside)
        self.addWidget(side)
        self.addWidget(main)
        self.setStretchFactor(1, 1)
        self.setSizes([170, 1200])

        #: What the planner can drag to other sizes, by the name under which that is remembered.
        self.adjustable: dict[str, QSplitter] = {"sides": self, "inspector": self._beside}
        self.navigation.currentItemChanged.connect(self._turn_to)
        self.problems.pointed.connect(self._show_cell)
        self.check.pointed.connect(lambda job: self._show_cell(Cell("job", job, "Name")))
        self.next_step.report.clicked.connect(lambda: self.show_page(self.check))
        self.warnings.details.clicked.connect(lambda: self.show_page(self.check))
        self.next_step.give_range.clicked.connect(self.jobs.give_range)
        runs.progressed.connect(self.next_step.dismiss)
        runs.ended.connect(self.next_step.dismiss)
        self.show_page(self.jobs)

    @property
    def page(self) -> Page:
        return list(self.pages)[self._stack.currentIndex()]

    def show_page(self, page: Page) -> None:
        self.navigation.setCurrentItem(self.pages[page])

    def redraw(self) -> None:
        """In the colours of another theme."""
        for view in self.findChildren(pg.GraphicsView):
            base.restyle(view)
        for page in self.pages:
            page.redraw()
        self.inspector.redraw()

    def is_typing(self) -> bool:
        focused = QApplication.focusWidget()
        return isinstance(focused, QLineEdit) and focused.isModified() and self.isAncestorOf(focused)

    def _add_heading(self, text: str) -> None:
        item = QListWidgetItem(text, self.navigation)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setFont(theme.font(10, bold=True))
        item.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        item.setSizeHint(QSize(0, 28))

    def _add_page(self, page: Page, title: str, icon_name: str) -> None:
        self.pages[page] = QListWidgetItem(icon(icon_name), title, self.navigation)
        self.pages[page].setSizeHint(QSize(0, 26))
        self._stack.addWidget(widgets.scrolling(page) if page in (self.calendars, self.project, self.weather) else page)

    def _turn_to(self, item: QListWidgetItem) -> None:
        widgets.finish_typing()
        page = next(page for page, own in self.pages.items() if own is item)
        self.inspector.setVisible(page in (self.jobs, self.network))
        self._stack.setCurrentIndex(list(self.pages).index(page))
        if not self.navigation.hasFocus():
            page.lead.setFocus()

    def _show_cell(self, cell: Cell) -> None:
        page = {
            "job": self.jobs,
            "order": self.orders,
            "resource": self.resources,
            "risk": self.risks.risks,
            "correlation": self.risks.correlations,
        }[cell.sheet]
        self.show_page(page if page in self.pages else self.risks)
        page.show_cell(cell.id, cell.column)
        page.lead.setFocus()
