"""The one row above the pages: their tabs, Find, Check, Run and Export."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QToolBar, QToolButton, QWidget

from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.shell.menus import Menus
from riskplanner.app.shell.workspace import Workspace
from riskplanner.app.widgets import basic as widgets

Style = Qt.ToolButtonStyle
# In a narrower window, buttons lose their words before any has to go.
_ROOMY = 1240


class ToolBar(QToolBar):
    def __init__(self, workspace: Workspace, run_bar: RunBar, menus: Menus, window: QWidget) -> None:
        super().__init__("Tools", window, movable=False)
        self.setObjectName("main")
        self.setIconSize(QSize(18, 18))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.addWidget(workspace.navigation)
        self.addWidget(widgets.spacer())
        self.addWidget(workspace.find_bar)
        self.addActions([workspace.badge, menus.settings])
        self.addWidget(run_bar.button)
        self.addActions([run_bar.stop_action, run_bar.compare_action])
        export = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        export.setDefaultAction(widgets.action(self.window(), "Export", export.showMenu, "export-variant"))
        export.setMenu(menus.export)
        self.addWidget(export)
        self._worded = [export, self.widgetForAction(run_bar.compare_action)]
        self.widgetForAction(workspace.badge).setProperty("toolButtonStyle", Style.ToolButtonTextBesideIcon)

    def resizeEvent(self, event: QResizeEvent) -> None:
        style = Style.ToolButtonTextBesideIcon if self.width() >= _ROOMY else Style.ToolButtonIconOnly
        for button in self._worded:
            button.setProperty("toolButtonStyle", style)
        super().resizeEvent(event)
