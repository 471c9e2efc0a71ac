"""Linking by hand, in the Gantt chart and the network alike."""

from PySide6.QtWidgets import QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.editors.link_dialog import LinkDialog
from riskplanner.app.widgets import basic as widgets
from riskplanner.model.project import edits
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Job, Link
from riskplanner.model.project.project import Project
from riskplanner.reports import wording

_MOST_NAMES = 7


def _has_happened(item: object, end: str) -> bool:
    return isinstance(item, Job) and (item.actual_start if end == "S" else item.actual_finish) is not None


def refusal_of(project: Project, link: Link) -> tuple[str, tuple[str, ...]]:
    """Why the link cannot be added, if so, and the loop that it would close."""
    items = {row.item.id: row.item for row in outline(project)}
    tail, head = items[link.predecessor], items[link.successor]
    same = (each for each in project.links if each.successor == head.id and each.predecessor == tail.id)
    if any(each.type == link.type and each.lag is not None for each in same):
        return "These jobs are linked already. Double-click the arrow to change its type or lags.", ()
    if loop := edits.loop_closed_by(project, link):
        names = [wording.shortened(items[name].label, 40) for name in loop]
        if len(names) > _MOST_NAMES:
            names[3:-2] = [f"{len(names) - 5} more"]
        return f"That link would close a loop: {' → '.join(names)}", loop
    if _has_happened(head, link.type[1]) and not _has_happened(tail, link.type[0]):
        state = "finished" if _has_happened(head, "F") else "started"
        return f"{head.label} has {state} already, so it cannot wait for {tail.label}.", ()
    return "", ()


def edit_link(document: Document, link: Link, parent: QWidget) -> None:
    dialog = LinkDialog(document.project, link, parent)
    if widgets.accepted(dialog):
        document.edit("edit link", dialog.project)


def remove_chosen(document: Document, link: Link | None) -> None:
    """The link, or else the selected job."""
    if link is not None:
        document.edit("remove link", edits.remove_link(document.project, link))
    elif document.selected_job is not None:
        document.edit("remove job", edits.remove_jobs(document.project, [document.selected_job.id]))
