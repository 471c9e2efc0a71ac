"""The page with the project's calendar and the further ones that jobs can name."""

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox

from riskplanner.app.document.document import Document
from riskplanner.app.editors.calendar_editor import CalendarEditor
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.model.project import edits
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.validation.errors import InputError


class CalendarsPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.choice, self.editor, self._hint = (
            QComboBox(minimumContentsLength=24),
            CalendarEditor(),
            widgets.hint_strip(""),
        )
        self.choice.setAccessibleName("Calendar")
        self.editor.setMaximumWidth(760)
        self.add_action = widgets.action(self, "&Add calendar", self._add, "plus")
        self.remove_action = widgets.action(self, "&Remove calendar", self._remove, "delete-outline")
        self.edit_actions = [self.add_action, self.remove_action]
        widgets.stack(
            self, widgets.tool_strip(self.choice, *self.edit_actions), self.editor, self._hint, grow=self.editor
        )
        self.choice.activated.connect(self.refresh)
        self.editor.entered.connect(self._change)
        document.changed.connect(self.invalidate)

    def _shown(self) -> Calendar:
        project = self._document.project
        own = project.calendar or (project.own_calendar if project.start else Calendar())
        return (own.anonymous(), *project.calendars)[self.choice.currentIndex()]

    def refresh(self) -> None:
        project, place = self._document.project, self.choice.currentIndex()
        self.choice.clear()
        self.choice.addItems(["The project's calendar", *(calendar.id for calendar in project.calendars)])
        self.choice.setCurrentIndex(min(max(place, 0), len(project.calendars)))
        self.remove_action.setEnabled(self.choice.currentIndex() > 0)
        self.editor.show_calendar(self._shown())
        how = "To give a job its own calendar, show “Dates and progress” in the job table and type the calendar's name."
        self._hint.setText(how if project.start else "Calendars take effect once the project has a start date.")

    def _change(self, calendar: Calendar) -> None:
        try:
            self._document.edit(
                "edit calendar", edits.change_calendar(self._document.project, self._shown().id, calendar)
            )
        except InputError as error:
            self.editor.refuse(error)

    def _add(self) -> None:
        """As a copy of the one shown."""
        project = self._document.project
        added = replace(self._shown(), id=edits.unique("Calendar", {each.id for each in project.calendars}))
        self._document.edit("add calendar", replace(project, calendars=(*project.calendars, added)))
        self.choice.setCurrentIndex(self.choice.count() - 1)
        self.refresh()
        self.editor.name.setFocus()
        self.editor.name.selectAll()

    def _remove(self) -> None:
        self._document.edit("remove calendar", edits.change_calendar(self._document.project, self._shown().id, None))
