"""The selected job's links, by the names of the jobs at their other ends."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.editors.job_sheet import JobSheet
from riskplanner.app.editors.link_dialog import LinkDialog
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.formats.notation.jobs import link_ending
from riskplanner.model.project.parts import Link
from riskplanner.reports import wording

_MOST_LISTED = 12


class JobLinks(QWidget):
    """A click on a name goes to that job, and one on a link's type changes the link."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: list[tuple[Link, str]] = []
        self.before, self.after = QLabel(wordWrap=True), QLabel(wordWrap=True)
        for label in (self.before, self.after):
            label.setTextFormat(Qt.TextFormat.RichText)
            label.setTextInteractionFlags(
                Qt.TextInteractionFlag.LinksAccessibleByMouse | Qt.TextInteractionFlag.LinksAccessibleByKeyboard
            )
            label.linkActivated.connect(self._follow, Qt.ConnectionType.QueuedConnection)
        widgets.stack(
            self, widgets.heading("Predecessors"), self.before, widgets.heading("Successors"), self.after, gap=4
        )

    def show_links(self, sheet: JobSheet, name: str) -> None:
        links, self._listed = sheet.state.project.links, []
        self.before.setText(self._table(sheet, [(each, each.predecessor) for each in links if each.successor == name]))
        self.after.setText(self._table(sheet, [(each, each.successor) for each in links if each.predecessor == name]))

    def _table(self, sheet: JobSheet, links: list[tuple[Link, str]]) -> str:
        rows, style = [], f'style="text-decoration: none; color: {theme.ACCENT.name()}"'
        for number, (link, other) in enumerate(links[:_MOST_LISTED], len(self._listed)):
            name = wording.shortened(f"{other} {sheet.rows[sheet.places[other]].item.name}", 70)
            ending = link_ending(link, sheet.state.project.units) or "FS"
            rows.append(
                f'<tr><td><a href="job {number}" {style}>{escape(name)}</a></td>'
                f'<td align="right" style="white-space: pre"> <a href="link {number}" {style}>{ending}</a></td></tr>'
            )
        self._listed += links[:_MOST_LISTED]
        rest = f"and {len(links) - len(rows):,} more" if len(links) > len(rows) else "" if links else "None"
        rows += [f'<tr><td style="color: {theme.MUTED.name()}">{rest}</td></tr>'] if rest else []
        return f'<table width="100%" cellspacing="0" cellpadding="1">{"".join(rows)}</table>'

    def _follow(self, address: str) -> None:
        kind, number = address.split()
        link, other = self._listed[int(number)]
        if kind == "job":
            self._document.select(other)
        elif widgets.accepted(dialog := LinkDialog(self._document.project, link, self)):
            self._document.edit("change link", dialog.project)
