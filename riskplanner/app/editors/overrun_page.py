"""What the project as a whole runs over: nothing, what is typical, the planner's own history, or a distribution."""

from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QFileDialog, QFormLayout, QLineEdit, QPushButton, QRadioButton, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.formats.io.files import read_bytes
from riskplanner.formats.io.overwriting import UsedFile
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.overruns import read_history
from riskplanner.model.uncertainty.overrun import History, Overrun
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports import overrun_texts, wording

_INTRO = (
    "Ranges on jobs average out, and real work also waits for things that are in no schedule. An overrun stretches "
    "all the time that is left. It moves the odds and the dates that you can promise, never your planned schedule."
)


class OverrunPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.none, self.typical = QRadioButton("None"), QRadioButton("Typical")
        self.own, self.given = QRadioButton("My past projects"), QRadioButton("A factor")
        self.table, self.factor = QPushButton("Choose a table…"), QLineEdit("lognormal(1.1, 0.2)")
        self.factor.setMaximumWidth(280)
        self.table.setMaximumWidth(180)
        self.factor.setAccessibleName("The overrun's factor")
        self.effect, self.message = widgets.label(wrap=True), widgets.label(role="error", wrap=True)

        body = QWidget(maximumWidth=720)
        form = QFormLayout(body, verticalSpacing=12, horizontalSpacing=18)
        form.addRow(widgets.label(_INTRO, wrap=True))
        for choice, field, hint in (
            (self.none, None, "The odds come from your ranges and risks alone."),
            (self.typical, None, overrun_texts.OFFER),
            (self.own, self.table, "CSV or Excel, with each finished project's planned and actual duration."),
            (self.given, self.factor, "On top of the ranges and risks: 1.1, 1/1.1/1.5, or any distribution."),
        ):
            form.addRow(choice, widgets.label(hint, "hint", wrap=True))
            if field:
                form.addRow("", field)
        form.addRow(self.effect)
        form.addRow(self.message)
        widgets.stack(self, body, margin=14).addStretch()

        self.none.clicked.connect(lambda: self._set(lambda: None))
        self.typical.clicked.connect(lambda: self._set(lambda: "typical"))
        self.own.clicked.connect(lambda: self._set(self._kept_history))
        self.table.clicked.connect(lambda: self._set(self._history))
        self.given.clicked.connect(lambda: self._set(self._typed))
        self.factor.editingFinished.connect(lambda: self._set(self._typed) if self.factor.isModified() else None)
        document.changed.connect(self.invalidate)

    def refresh(self) -> None:
        overrun = self._document.project.overrun
        if overrun is None or isinstance(overrun, str | History):
            (self.none if overrun is None else self.typical if overrun == "typical" else self.own).setChecked(True)
        else:
            self.given.setChecked(True)
            self.factor.setText(notation.duration_text(overrun))
        texts = () if overrun is None else (overrun_texts.source(overrun), overrun_texts.doubt(overrun))
        self.effect.setText("\n\n".join(filter(None, texts)))
        self.message.clear()

    def _set(self, chosen: Callable[[], Overrun | None]) -> None:
        cause = ""
        try:
            overrun = chosen()
            self._document.edit("set overrun", replace(self._document.project, overrun=overrun))
        except InputError as error:
            cause = wording.sentence(wording.without_flags(f"not changed: {error}"))
        self.refresh()
        self.message.setText(cause)

    def _typed(self) -> Overrun:
        self.factor.setModified(False)
        with located("the factor"):
            return notation.parse_duration(self.factor.text(), self._document.project.units)

    def _kept_history(self) -> Overrun | None:
        overrun = self._document.project.overrun
        return overrun if isinstance(overrun, History) else self._history()

    def _history(self) -> Overrun | None:
        name, _ = QFileDialog.getOpenFileName(self, "Past projects", "", "Tables (*.csv *.xlsx *.txt);;All files (*)")
        if not name:
            return self._document.project.overrun
        path = Path(name).absolute()
        with located(path.name):
            history = read_history(read_bytes(path))
        self._document.inputs.append(UsedFile(path))
        return history
