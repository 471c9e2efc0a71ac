"""Small widgets. Labels and messages made here show any text as it is, never as HTML."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut, QStandardItemModel
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QMessageBox,
    QScrollArea,
    QSizePolicy,
    QTableView,
    QToolBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from riskplanner.app.assets import icon
from riskplanner.charts import theme
from riskplanner.charts.tooltips import plain_tooltip

Answer = QMessageBox.StandardButton


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """`role` is one of the style's: title, heading, hint or error."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    return made


def heading(text: str = "") -> QLabel:
    """Of a part of a panel."""
    made = label(text)
    made.setStyleSheet("QLabel { font-weight: bold; padding-top: 6px; }")
    made.setIndent(0)
    return made


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def empty_note(text: str = "") -> QLabel:
    """What a page says in place of its content."""
    made = label(text, "hint", wrap=True)
    made.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return made


def hint_strip(text: str) -> QLabel:
    made = label(text, "hint", wrap=True)
    inset(made, 6)
    return made


def inset(line: QLabel, margin: int) -> None:
    """In line with the tools above. A label that has not been shown loses its contents margins with a new theme."""
    line.setMargin(margin)
    line.setIndent(12 - margin)


def action(
    owner: QWidget, text: str, do: Callable[[], object], icon_name: str = "", keys: QKeySequence.StandardKey | str = ""
) -> QAction:
    """Its shortcut works while the focus is in `owner`."""
    made = QAction(text, owner)
    if icon_name:
        made.setIcon(icon(icon_name))
    made.setShortcuts(
        QKeySequence.keyBindings(keys) if isinstance(keys, QKeySequence.StandardKey) else [QKeySequence(keys)]
    )
    made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    if keys:
        made.setToolTip(f"{made.iconText()} ({made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
    made.triggered.connect(lambda: do())
    owner.addAction(made)
    return made


def zoom_actions(owner: QWidget, zoom_by: Callable[[float], None], fit: Callable[[], None]) -> list[QAction]:
    return [
        action(owner, "Zoom in", lambda: zoom_by(1.4), "magnify-plus-outline", "+"),
        action(owner, "Zoom out", lambda: zoom_by(1 / 1.4), "magnify-minus-outline", "-"),
        action(owner, "Fit", fit, "fit-to-screen-outline", "F"),
    ]


def tool_strip(*items: QAction | QWidget) -> QToolBar:
    strip = QToolBar()
    strip.setObjectName("tools")
    strip.setIconSize(QSize(18, 18))
    strip.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    for item in items:
        if isinstance(item, QAction):
            strip.addAction(item)
        else:
            strip.addWidget(item)
    return strip


def icon_only(strip: QToolBar, shown: QAction) -> None:
    strip.widgetForAction(shown).setProperty("toolButtonStyle", Qt.ToolButtonStyle.ToolButtonIconOnly)


def close_button(name: str, do: Callable[[], object]) -> QToolButton:
    """For a strip that can be dismissed. `name` is for screen readers."""
    made = QToolButton(autoRaise=True)
    made.setIcon(icon("close"))
    made.setAccessibleName(name)
    made.clicked.connect(lambda: do())
    return made


def spacer() -> QWidget:
    made = QWidget()
    made.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    return made


def stack(owner: QWidget, *parts: QWidget, grow: QWidget | None = None, margin: int = 0, gap: int = 0) -> QBoxLayout:
    """Lay the parts out from top to bottom."""
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for part in parts:
        layout.addWidget(part, int(part is grow))
    return layout


def scrolling(content: QWidget) -> QScrollArea:
    """For what cannot shrink to a small screen."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def panel(name: str) -> QWidget:
    """A plain widget with the style's background of that name."""
    return styled(QWidget(), name)


def styled(widget: QWidget, name: str) -> QWidget:
    widget.setObjectName(name)
    widget.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
    return widget


def plain_table(table: QTableView) -> None:
    """Tab moves from cell to cell, so Ctrl+Tab is the way out."""
    for keys, onward in ((QKeySequence.StandardKey.NextChild, True), (QKeySequence.StandardKey.PreviousChild, False)):
        leave = QShortcut(keys, table, context=Qt.ShortcutContext.WidgetShortcut)
        leave.activated.connect(lambda onward=onward: table.window().focusNextPrevChild(onward))
    table.setWordWrap(False)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 10)
    fit_header(table)


def fit_header(table: QTableView) -> None:
    header = table.horizontalHeader()
    header.setStretchLastSection(True)
    header.setHighlightSections(False)
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)


def offer(box: QComboBox, row: int, tooltip: str, refusal: str | None) -> None:
    """Grey a choice out, with the reason, or offer it again."""
    model = box.model()
    assert isinstance(model, QStandardItemModel)
    model.item(row).setEnabled(refusal is None)
    model.item(row).setToolTip(plain_tooltip(refusal or tooltip))


def add_heading(box: QComboBox, text: str) -> None:
    """A line among the choices that cannot be chosen."""
    box.addItem(text.upper())
    box.setItemData(box.count() - 1, theme.font(10, bold=True), Qt.ItemDataRole.FontRole)
    offer(box, box.count() - 1, "", "")


def dialog_buttons(dialog: QDialog, accept: str) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.button(QDialogButtonBox.StandardButton.Ok).setText(accept)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def fit(dialog: QWidget, width: int, height: int) -> None:
    """As far as the screen has room for it and its title bar."""
    dialog.resize((dialog.screen().availableSize() - QSize(20, 70)).boundedTo(QSize(width, height)))


def accepted(dialog: QDialog) -> bool:
    """Show a dialog. It can be read until control returns to the event loop."""
    answer = dialog.exec()
    dialog.deleteLater()
    return answer == QDialog.DialogCode.Accepted


def ask(
    parent: QWidget, text: str, answers: Answer = Answer.Ok, kind: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> Answer:
    box = QMessageBox(kind, "riskplanner", text, answers, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    answer = Answer(box.exec())
    box.deleteLater()
    return answer


def choose(parent: QWidget, text: str, *options: str, cancel: str = "Cancel") -> int | None:
    """The number of the option that was chosen. The first is the default."""
    box = QMessageBox(QMessageBox.Icon.Warning, "riskplanner", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    roles = (QMessageBox.ButtonRole.AcceptRole, QMessageBox.ButtonRole.DestructiveRole)
    buttons = [box.addButton(option, roles[number > 0]) for number, option in enumerate(options)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.exec()
    box.deleteLater()
    return next((number for number, button in enumerate(buttons) if button is box.clickedButton()), None)


def finish_typing() -> None:
    """Buttons and shortcuts do not take the focus, so what is being typed has not been entered yet."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
        if focused.isVisible():
            focused.setFocus()
