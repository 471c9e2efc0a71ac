"""The resources, and what only some projects or plans have of them: shop orders, sequences and hand-overs."""

from riskplanner.app.document.document import Document
from riskplanner.app.editors.order_sheet import OrderSheet
from riskplanner.app.editors.sheet_pages import SheetPage
from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.app.resources.capacities_page import CapacitiesPage
from riskplanner.app.results.plan_tables_page import PlanTablesPage
from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets.page import Tabs
from riskplanner.model.project.routings import is_shop


class ResourcesPage(Tabs):
    def __init__(self, document: Document, runs: Runs, run_bar: RunBar) -> None:
        super().__init__("Resources")
        self._document = document
        self.capacities = CapacitiesPage(document, runs, run_bar)
        self.orders = SheetPage(SheetView(document, OrderSheet, [200, 860]))
        self.tables = PlanTablesPage(document, runs)
        self.add(self.capacities, "Resources")
        self.add(self.orders, "Shop orders")
        self.add(self.tables, "Plan tables")
        document.opened.connect(lambda: self.show_part(self.capacities))
        document.changed.connect(self.invalidate)
        runs.changed.connect(self.invalidate)

    def refresh(self) -> None:
        """The orders stay while they are being typed."""
        self.offer(self.orders, self.front is self.orders or is_shop(self._document.project))
        self.offer(self.tables, self.tables.has_tables)
