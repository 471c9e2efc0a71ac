"""The Help menu's pages: the terms, and the keys."""

from collections.abc import Mapping
from html import escape

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from riskplanner.app.widgets import basic as widgets
from riskplanner.reports.terms import MEANINGS


def _show(window: QWidget, title: str, rows: Mapping[str, str]) -> None:
    dialog, text = QDialog(window), QTextBrowser()
    dialog.setWindowTitle(title)
    text.setAccessibleName(title)
    cells = (f"<tr><td width=170><b>{escape(key)}</b></td><td>{escape(value)}</td></tr>" for key, value in rows.items())
    text.setHtml(f"<table cellpadding=5>{''.join(cells)}</table>")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    widgets.stack(dialog, text, buttons, margin=12, gap=10)
    widgets.fit(dialog, 720, 720)
    widgets.accepted(dialog)


def show_terms(window: QWidget) -> None:
    _show(window, "Terms", MEANINGS)


def show_keys(window: QWidget) -> None:
    """As the actions have them, so that the list is never out of date."""
    uses: dict[str, dict[str, None]] = {}
    for action in window.findChildren(QAction):
        if keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
            uses.setdefault(keys, {})[action.iconText().rstrip("…")] = None
    _show(window, "Keys", {keys: ", ".join(texts) for keys, texts in sorted(uses.items())})
