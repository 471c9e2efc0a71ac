"""The Risks page: the register, the correlation groups and the weather."""

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox

from riskplanner.app.document.document import Document
from riskplanner.app.editors.hazard_sheets import CorrelationSheet, RiskSheet
from riskplanner.app.editors.sheet_pages import SheetPage
from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.app.editors.weather_page import WeatherPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Tabs


class RisksPage(Tabs):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__("Risks")
        self._document = document
        self.register = SheetPage(SheetView(document, RiskSheet, [340, 90, 190, 340, 110]))
        self.correlations = SheetPage(SheetView(document, CorrelationSheet, [530]))
        self.weather, self.mitigated = WeatherPage(document, runs), QCheckBox("Forecast as after mitigation")
        self.register.tools.addWidget(widgets.spacer())
        self.register.tools.addWidget(self.mitigated)
        for page in (self.register, self.correlations, self.weather):
            self.add(page, "", scrolls=page is self.weather)
        self.mitigated.clicked.connect(
            lambda on: document.edit("switch mitigation", replace(document.project, mitigated=on))
        )
        document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        project = self._document.project
        self.mitigated.setChecked(project.mitigated)
        listed = {"Register": project.risks, "Correlations": project.correlations, "Weather": project.weather}
        for place, (title, items) in enumerate(listed.items()):
            self.tabs.setTabText(place, title + f" ({len(items)})" * bool(items))
