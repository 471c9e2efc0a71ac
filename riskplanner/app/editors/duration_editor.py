"""The editor of one duration: its kind, its parameters, and its density, redrawn at every key."""

import numpy as np
from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.charts import theme
from riskplanner.charts.plots.density import paint_density
from riskplanner.formats.notation import jobs as notation
from riskplanner.model.time.dates import Units
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.density import shape_of
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording

_KINDS = {
    "fixed": "Fixed",
    "pert": "Three-point (PERT)",
    "triangular": "Triangular",
    "trigen": "Triangular by P10 and P90",
    "uniform": "Uniform",
    "normal": "Normal",
    "lognormal": "Lognormal",
    "gamma": "Gamma",
    "exponential": "Exponential",
    "beta": "Beta",
    "discrete": "A few values",
}
_FIELDS = {
    "value": "Duration",
    "low": "Best case",
    "p10": "Good case (P10)",
    "mode": "Most likely",
    "p90": "Bad case (P90)",
    "high": "Worst case",
    "mean": "Mean",
    "sd": "Standard deviation",
    "a": "Shape a",
    "b": "Shape b",
    "values": "Values",
    "probabilities": "Probabilities",
}


def _parameters(duration: laws.Duration) -> dict[str, float | tuple[float, ...]]:
    if isinstance(duration, float | int):
        return {"value": duration}
    return {name: getattr(duration, name) for name in duration.__struct_fields__}


def converted(duration: laws.Duration, kind: str) -> laws.Duration:
    """A duration of another kind with about the same centre and spread."""
    centre, (times, heights, _) = laws.planned(duration), shape_of(duration)
    if kind == "fixed":
        return centre
    if times.min() == times.max():
        centre = centre or 1
        times, heights, _ = shape_of(laws.Pert(0.8 * centre, centre, 1.5 * centre))
    mean = float(np.average(times, weights=heights))
    sd = float(np.average((times - mean) ** 2, weights=heights)) ** 0.5
    shares = np.cumsum(heights) / heights.sum()
    low, p10, p90, high = times[np.searchsorted(shares, (0, 0.1, 0.9, 1 - 1e-12))].tolist()
    guesses = {"low": low, "p10": p10, "p90": p90, "high": high, "mean": mean, "sd": sd, "a": 2, "b": 3}
    values = {name: float(f"{value:.3g}") for name, value in guesses.items()}
    values.update({name: value for name, value in _parameters(duration).items() if not isinstance(value, tuple)})
    values.update({name: min(values[name], centre) for name in ("low", "p10")}, mode=centre)
    values.update({name: max(values[name], centre) for name in ("high", "p90")})
    if kind == "discrete":
        return laws.Discrete((max(values["p10"], 0), centre, values["p90"]), (0.25, 0.5, 0.25))
    return laws.build(kind, [values[name] for name in laws.KINDS[kind].__struct_fields__])


class _Density(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.duration: laws.Duration | None = None
        self.setAccessibleName("Density of the duration")
        self.setFixedHeight(124)
        offer_picture(self)

    def show_duration(self, duration: laws.Duration | None) -> None:
        self.duration = duration
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.PAPER)
            if self.duration is not None:
                paint_density(painter, QRectF(self.rect()), shape_of(self.duration), laws.planned(self.duration))


class DurationEditor(QWidget):
    #: A valid duration that the planner has finished entering.
    entered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._duration: laws.Duration = 0.0
        self._units = Units()
        self.kind, self.message, self.chart = (QComboBox(), widgets.label(role="error", wrap=True), _Density())
        self.kind.setAccessibleName("Kind of duration")
        for name, title in _KINDS.items():
            self.kind.addItem(title, name)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.addRow(self.kind)
        self.fields = {name: QLineEdit() for name in _FIELDS}
        for name, field in self.fields.items():
            self._form.addRow(_FIELDS[name], field)
            field.textEdited.connect(self._preview)
            field.editingFinished.connect(self._enter)
        self.fields["value"].setToolTip("Or a range, like 2/3/5")
        self._form.addRow(self.chart)
        self._form.addRow(self.message)
        self.kind.activated.connect(self._change_kind)

    def show_duration(self, duration: laws.Duration, units: Units) -> None:
        self._duration, self._units = duration, units
        self.kind.setCurrentIndex(self.kind.findData(laws.kind_of(duration)))
        values = _parameters(duration)
        for name, field in self.fields.items():
            value = values.get(name, ())
            field.setText(", ".join(map(notation.number_text, value if isinstance(value, tuple) else [value])))
            self._form.setRowVisible(field, name in values)
        self._preview()

    def _typed(self) -> laws.Duration:
        kind = laws.kind_of(self._duration)
        texts = {name: self.fields[name].text() for name in _parameters(self._duration)}
        if kind == "discrete":
            values, chances = (
                tuple(notation.parse_number(item, "the entry") for item in notation.items(text))
                for text in texts.values()
            )
            return laws.Discrete(values, chances)
        if kind == "fixed":
            return notation.parse_duration(texts["value"], self._units)
        numbers = [notation.parse_time(text, _FIELDS[name].lower(), self._units) for name, text in texts.items()]
        return laws.build(kind, numbers)

    def _preview(self) -> laws.Duration | None:
        try:
            duration = self._typed()
        except InputError as error:
            self.message.setText(wording.sentence(str(error)))
            self._form.setRowVisible(self.message, True)
            self.chart.show_duration(None)
            return None
        self.message.clear()
        self._form.setRowVisible(self.message, False)
        self.chart.show_duration(duration)
        return duration

    def _enter(self) -> None:
        if any(field.isModified() for field in self.fields.values()) and (duration := self._preview()) is not None:
            self.entered.emit(duration)

    def _change_kind(self) -> None:
        if self.kind.currentData() != laws.kind_of(self._duration):
            self.entered.emit(converted(self._duration, self.kind.currentData()))
