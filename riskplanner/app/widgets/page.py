"""The pages of the window, and pages made of further ones."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from riskplanner.app.widgets import basic as widgets


class Page(QWidget):
    """It is brought up to date only while it can be seen."""

    def __init__(self) -> None:
        super().__init__()
        widgets.styled(self, "page")
        #: What the Edit menu offers while this page is shown.
        self.edit_actions: list[QAction] = []
        #: What gets the focus when the page is turned to. A focus proxy would make Tab skip what stands above it.
        self.lead: QWidget = self
        self._stale = True

    @property
    def front(self) -> "Page":
        """The innermost page that is shown."""
        return self

    def show_part(self, part: QWidget) -> None:
        """Bring that into view, on a page that shows one of its parts at a time."""

    def refresh(self) -> None:
        """Show the present state. A page whose widgets follow it by themselves has nothing to do."""

    def invalidate(self) -> None:
        self._stale = not self.isVisible()
        if not self._stale:
            self.refresh()

    def redraw(self) -> None:
        """Also what has not changed."""
        self.invalidate()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self._stale = False
            self.refresh()


class Tabs(Page):
    """While it offers one page only, it shows no tabs."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.tabs, self.parts = QTabWidget(documentMode=True), list[Page]()
        self.tabs.tabBar().setAccessibleName(name)
        self.tabs.tabBar().setDrawBase(False)
        widgets.stack(self, self.tabs)
        self.tabs.tabBarClicked.connect(widgets.finish_typing)

    def add(self, page: Page, title: str, *, scrolls: bool = False) -> None:
        self.parts.append(page)
        self.tabs.addTab(widgets.scrolling(page) if scrolls else page, title)

    def offer(self, page: Page, offered: bool) -> None:
        if self.tabs.isTabVisible(place := self.parts.index(page)) != offered:
            self.tabs.setTabVisible(place, offered)
        self.tabs.tabBar().setVisible(several := len(self.offered()) > 1)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus if several else Qt.FocusPolicy.NoFocus)

    def offered(self) -> list[Page]:
        return [page for place, page in enumerate(self.parts) if self.tabs.isTabVisible(place)]

    @property
    def front(self) -> Page:
        return self.parts[self.tabs.currentIndex()].front

    def show_part(self, part: QWidget) -> None:
        for place, page in enumerate(self.parts):
            if page.isAncestorOf(part):
                self.offer(page, True)
                self.tabs.setCurrentIndex(place)

    def redraw(self) -> None:
        super().redraw()
        for page in self.parts:
            page.redraw()


def reveal(part: QWidget) -> None:
    above = part.parentWidget()
    while above is not None:
        if isinstance(above, Page):
            above.show_part(part)
        above = above.parentWidget()
