"""The look of the widgets."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QToolTip

from riskplanner.charts import theme

_SHEET = """
QToolBar#main {{ background: {panel}; border: 0; border-bottom: 1px solid {rule}; padding: 0 8px 0 4px; spacing: 4px; }}
QToolBar#tools {{ background: {paper}; border: 0; border-bottom: 1px solid {grid}; padding: 4px 6px; spacing: 4px; }}
QToolBar QToolButton {{ padding: 4px 6px; border: 0; border-radius: 4px; }}
QToolBar QToolButton#qt_toolbar_ext_button {{ padding: 0; }}
QToolBar QToolButton:hover {{ background: {grid}; }}
QToolBar QToolButton:checked {{ background: {selected}; }}
QToolBar QToolButton#primary, QPushButton#primary {{
    background: {accent}; color: {paper}; font-weight: bold; border: 0; border-radius: 4px; padding: 5px 14px; }}
QToolBar QToolButton#primary {{ padding: 4px 28px 4px 8px; }}
QToolButton#primary::menu-button {{ border: 0; border-left: 1px solid {paper}; width: 20px; }}
QToolBar QToolButton#primary:hover, QPushButton#primary:hover {{ background: {pressed}; }}
QToolBar QToolButton#primary:disabled {{ background: {rule}; }}
QWidget#side {{ background: {panel}; }}
QWidget#side QListWidget {{ background: {panel}; border: 0; outline: 0; }}
QTabBar::tab {{ color: {muted}; padding: 5px 12px; border: 0; border-bottom: 2px solid transparent; }}
QTabBar::tab:hover {{ background: {grid}; }}
QTabBar::tab:selected {{ color: {ink}; border-bottom-color: {accent}; }}
QTabBar#pages {{ font-weight: bold; }}
QTabBar#pages::tab {{ padding: 10px 12px 8px; border-bottom-width: 3px; }}
QWidget#banner {{ background: {paper}; border-bottom: 1px solid {rule}; }}
QWidget#banner[stale="true"] {{ background: {warning_pale}; }}
QLabel[role="steps"] {{ font-size: 15px; }}
QLabel[role="gain"] {{ color: {plan_wait}; font-weight: bold; }}
QLabel[role="loss"] {{ color: {alarm}; font-weight: bold; }}
QWidget#advice {{ background: {panel}; border-bottom: 1px solid {rule}; }}
QWidget#caveats {{ background: {warning_pale}; border-bottom: 1px solid {rule}; }}
QWidget#page {{ background: {paper}; }}
QDialog QWidget#page, QDialog QToolBar#tools {{ background: {panel}; }}
QTableView {{ border: 0; gridline-color: {grid}; selection-background-color: {selected}; selection-color: {ink}; }}
QTableView::item {{ padding: 0 4px; }}
QTableView::item:selected {{ background: {selected}; color: {ink}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QToolButton::menu-indicator {{ image: none; }}
QHeaderView {{ background: {paper}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {panel}; color: {muted}; border: 0; border-right: 1px solid {grid};
    border-bottom: 1px solid {rule}; padding: 4px 7px; }}
QListWidget#problems {{ background: {alarm_pale}; border: 0; border-top: 1px solid {rule}; padding: 4px; }}
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked, QListView::indicator:unchecked {{
    width: 12px; height: 12px; background: {paper}; border: 1px solid {link}; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QSplitter::handle {{ background: {rule}; }}
QStatusBar {{ border-top: 1px solid {rule}; }}
QLabel[role="title"] {{ font-size: 28px; font-weight: bold; }}
QLabel[role="heading"] {{ font-size: 16px; font-weight: bold; }}
QLabel[role="hint"] {{ color: {muted}; }}
QLabel[role="error"] {{ color: {alarm}; }}
QPushButton#card {{
    text-align: left; padding: 10px 14px; background: {paper}; border: 1px solid {rule}; border-radius: 6px; }}
QPushButton#card:hover, QPushButton#card:focus {{ border-color: {accent}; background: {selected}; }}
"""


def apply_style(application: QApplication, theme_name: str = "light") -> None:
    application.setStyle("Fusion")
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), 9.5))
    application.setFont(font)
    apply_theme(theme_name)


def apply_theme(name: str) -> None:
    """`light`, `dark`, or anything else for that of the system."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    by_system = name != "light" and application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme.use(dark=name == "dark" or by_system)
    palette, role = QPalette(theme.PANEL, theme.PANEL), QPalette.ColorRole
    for part, colour in (
        (role.Base, theme.PAPER),
        (role.Highlight, theme.ACCENT),
        (role.HighlightedText, theme.PAPER),
        (role.PlaceholderText, theme.LINK),
        (role.Link, theme.ACCENT),
        (role.ToolTipBase, theme.PAPER),
        (role.ToolTipText, theme.INK),
    ):
        palette.setColor(part, colour)
    for part in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(part, theme.INK)
        palette.setColor(QPalette.ColorGroup.Disabled, part, theme.LINK)
    application.setPalette(palette)
    QToolTip.setPalette(palette)
    names = ("paper", "panel", "rule", "grid", "selected", "accent", "ink", "muted", "link", "alarm", "alarm_pale")
    colours = {name: getattr(theme, name.upper()).name() for name in (*names, "warning_pale", "plan_wait")}
    application.setStyleSheet(_SHEET.format(**colours, pressed=theme.ACCENT.darker(120).name()))
