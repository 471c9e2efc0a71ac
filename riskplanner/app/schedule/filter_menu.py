"""The menu of filters. Each entry is switched on or off by itself, and a job must pass all that are on."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.widgets import basic as widgets
from riskplanner.model.project.filters import CRITICAL_SHARE, Code, JobFilter
from riskplanner.reports import wording


def _entry(menu: QMenu, text: str, is_on: bool, do: Callable[[], object], meaning: str = "", lack: str = "") -> None:
    """`lack` says why it cannot be switched on."""
    entry = menu.addAction(wording.shortened(text, 70).replace("&", "&&"), do)
    entry.setCheckable(True)
    entry.setChecked(is_on)
    entry.setEnabled(is_on or not lack)
    entry.setToolTip(lack or meaning)


class FilterMenu(QMenu):
    def __init__(self, document: Document, field: QLineEdit, parent: QWidget) -> None:
        super().__init__("Filt&er", parent)
        self._document, self._field = document, field
        self.setToolTipsVisible(True)
        self.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self.aboutToShow.connect(self._list)

    def toggle_text(self) -> None:
        self._change(text="" if self._document.filter.text else self._field.text().strip())

    def _change(self, **fields: object) -> None:
        widgets.finish_typing()
        self._document.set_filter(replace(self._document.filter, **fields))

    def _list(self) -> None:
        document, on, text = self._document, self._document.filter, self._field.text().strip()
        project, has_run = document.project, document.result is not None
        for menu in self.findChildren(QMenu):
            menu.deleteLater()
        self.clear()
        _entry(self, "All jobs", not on, partial(document.set_filter, JobFilter()))
        self.addSeparator()
        _entry(
            self,
            f"With “{on.text or text}”" if on.text or text else "With the words in Find",
            bool(on.text),
            self.toggle_text,
            "In their ID, name or codes, or in a summary above them. Ctrl+Enter in Find does this too.",
            "" if text else "Type them in Find first.",
        )
        critical = f"They decide the finish in {wording.share(CRITICAL_SHARE)} of the run's scenarios, or more."
        for title, field, meaning, lack in (
            ("Critical", "critical", critical if has_run else "They have no total float.", ""),
            (
                "Moved by the plan",
                "moved",
                "They are later than their early dates.",
                "" if has_run else "Press Run first.",
            ),
            ("In progress", "in_progress", "They have started, and not finished.", ""),
        ):
            is_on = getattr(on, field)
            _entry(self, title, is_on, partial(self._change, **{field: not is_on}), meaning, lack)
        self._list_paths()
        if project.resources:
            menu = self.addMenu("Resource")
            for name, label in sorted(project.resource_labels().items(), key=lambda pair: pair[1].casefold()):
                is_on = on.resource == name
                _entry(menu, label, is_on, partial(self._change, resource=None if is_on else name))
        codes = project.code_names()
        self.addSeparator()
        holder = self.addMenu("Activity code") if len(codes) > 6 else self
        for name in codes:
            menu = holder.addMenu(wording.shortened(name, 50).replace("&", "&&"))
            menu.aboutToShow.connect(partial(self._list_values, menu, name))

    def _list_paths(self) -> None:
        target, job = self._document.filter.path_to, self._document.selection
        meaning = "The chain of jobs that decides when it starts."
        if target is not None:
            _entry(self, f"Driving path to {target}", True, partial(self._change, path_to=None), meaning)
        if target is None or job not in (None, target):
            choose, lack = partial(self._change, path_to=job), "" if job else "Select a job first."
            _entry(self, "Driving path to the selected job", False, choose, meaning, lack)

    def _list_values(self, menu: QMenu, name: str) -> None:
        chosen = self._document.filter.codes
        others = tuple(code for code in chosen if code.name != name)
        menu.clear()
        for value in sorted({job.codes[name] for job in self._document.project.jobs if name in job.codes}):
            is_on = Code(name, value) in chosen
            _entry(menu, value, is_on, partial(self._change, codes=others if is_on else (*others, Code(name, value))))
