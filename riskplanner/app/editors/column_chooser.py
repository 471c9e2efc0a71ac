"""The menu that chooses the job table's columns. The choice is remembered from one start to the next."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QMenu

from riskplanner.app.editors import job_columns
from riskplanner.app.editors.job_columns import CODE, COLUMNS, DATED, FROZEN, OF_PLANS, OF_RUNS, SETS
from riskplanner.app.editors.job_view import JobView
from riskplanner.app.shell.preferences import Preferences

_GROUPS = {
    "Estimates and links": (
        "Duration",
        *job_columns.THREE_POINTS,
        "Range class",
        "Predecessors",
        "Successors",
        "Resources",
    ),
    "Dates": (*job_columns.OF_TIMINGS, *DATED, *job_columns.OF_BASELINE),
    "The current run": (*OF_RUNS, *OF_PLANS),
    "Disruptions": ("Delay cost", "Disruption", "Weight"),
}


class ColumnChooser(QMenu):
    """A chosen column that the project or the run has nothing for stays away until it has."""

    def __init__(self, view: JobView) -> None:
        super().__init__("Colu&mns", view)
        self._view, self._preferences = view, Preferences()
        self._chosen = set(self._preferences.columns) or set(SETS["Links and resources"])
        self.setToolTipsVisible(True)
        self.aboutToShow.connect(self._list)

    def choose(self, titles: Iterable[str]) -> None:
        self._chosen = set(titles)
        self._preferences.keep("columns", "\n".join(sorted({*FROZEN, *self._chosen})))
        self.apply()

    def choose_set(self, name: str) -> None:
        """Activity codes stay."""
        self.choose([*SETS[name], *(title for title in self._chosen if title.startswith(CODE))])
        self._view.scroller.setValue(0)

    def toggle(self, title: str) -> None:
        self.choose(self._chosen ^ {title})
        self._view.reveal(title)

    def include(self, title: str) -> None:
        if title not in self._chosen and title not in FROZEN:
            self.toggle(title)

    def apply(self) -> None:
        chosen = self._chosen.difference(self._view.sheet.unused)
        self._view.show_columns([title for title in chosen if not self._lack(title)])

    def _lack(self, title: str) -> str:
        sheet = self._view.sheet
        if title in DATED and sheet.state.project.start is None:
            marked = any(cell.column == title for cell in sheet.state.drafts)
            return "" if marked else "The project needs a start date for this."
        if title in OF_RUNS or title in OF_PLANS:
            figures = sheet.figures
            return "Press Run for this." if figures is None else "This plan has none." * (title in figures.empty)
        return ""

    def _list(self) -> None:
        for menu in self.findChildren(QMenu):
            menu.deleteLater()
        self.clear()
        unused = self._view.sheet.unused
        for name, titles in (each for each in SETS.items() if each[1][0] not in unused):
            choice, lack = self.addAction(name, partial(self.choose_set, name)), self._lack(titles[1])
            choice.setCheckable(True)
            choice.setChecked(self._chosen & COLUMNS.keys() - set(FROZEN) == set(titles))
            choice.setEnabled(not lack)
            choice.setToolTip(lack or ", ".join(title for title in titles if title not in unused))
        self.addSection("Single columns")
        codes = tuple(title for title in self._view.cells.titles if title.startswith(CODE))
        for name, titles in (_GROUPS | ({"Activity codes": codes} if codes else {})).items():
            menu = self.addMenu(name)
            menu.setToolTipsVisible(True)
            for title in (title for title in titles if title not in unused):
                choice = menu.addAction(job_columns.heading(title).replace("&", "&&"), partial(self.toggle, title))
                choice.setCheckable(True)
                choice.setChecked(title in self._chosen)
                choice.setEnabled(not self._lack(title))
                choice.setToolTip(self._lack(title) or self._view.sheet.hint(title))
