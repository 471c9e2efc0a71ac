"""Loading a project from any format, recognised by its content."""

import os
from pathlib import Path

from msgspec.structs import replace

from riskplanner.formats.instances import jobshop, patterson, progen_max, psplib
from riskplanner.formats.io import xmltext
from riskplanner.formats.io.encodings import decode, marked_encoding
from riskplanner.formats.io.files import read_bytes
from riskplanner.formats.native import riskplan
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners import ganttproject
from riskplanner.formats.planners.assembly import assemble
from riskplanner.formats.planners.msproject import mpxj_bridge
from riskplanner.formats.planners.msproject import reading as msproject
from riskplanner.formats.planners.primavera import p6_xml, xer
from riskplanner.formats.planners.primavera import reading as primavera
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists import reading, tables, workbooks
from riskplanner.formats.task_lists.doubts import DoubtError, Question, Questions
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.uncertainty.ranges import parse_rule, with_uncertainty
from riskplanner.model.validation.errors import InputError, located

NATIVE, TASK_LIST = "riskplanner project", "task list"
GUESS = ReadingOptions()

# In the order in which they are tried: the last ones are recognised by the least.
_PLAIN_FORMATS = (
    (NATIVE, riskplan.recognises, riskplan.read),
    ("PSPLIB", psplib.recognises, psplib.read),
    ("job shop", jobshop.recognises, jobshop.read),
    ("ProGen/max", progen_max.recognises, progen_max.read),
    ("Patterson", patterson.recognises, patterson.read),
)
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def _head(data: bytes) -> str:
    """Enough of the text to tell the format by, whatever the encoding."""
    return (
        data[:200_000]
        .decode(marked_encoding(data) or "latin-1", "ignore")
        .lstrip("\ufeff")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
    )


def _separator(data: bytes) -> str | None:
    head = _head(data)
    other = data.startswith(_COMPOUND_FILE) or head.lstrip().startswith("<") or xer.recognises(head)
    return None if other or any(row[1](head) for row in _PLAIN_FORMATS) else tables.separator_of(head)


def is_task_list(data: bytes) -> bool:
    return data.startswith(_ZIP) or _separator(data) is not None


def task_list_tables(
    data: bytes, options: ReadingOptions, notes: Notes, most_rows: int | None = None
) -> list[tables.Table]:
    if data.startswith(_ZIP):
        return workbooks.read_workbook(data, most_rows)
    return [tables.read_csv(decode(data, options.encoding, notes), _separator(data) or ",", most_rows)]


def import_data(data: bytes, name: str, options: ReadingOptions = GUESS) -> Imported:
    """The project may still have problems, such as a demand above capacity, that an editor can mend."""
    return completed(_read(data, Questions(options, Notes())), name, options)


def import_or_ask(data: bytes, name: str, options: ReadingOptions) -> Imported | Question:
    """For a planner who can be asked what a planning tool's file leaves open."""
    questions = Questions(options, Notes())
    try:
        imported = completed(_read(data, questions), name, options)
    except DoubtError as error:
        return error.question
    return next((each for each in questions.asked if each.choices[0].option == "encoding"), imported)


def completed(imported: Imported, name: str, options: ReadingOptions) -> Imported:
    """With the name and the start date that the file itself may lack."""
    project = imported.project
    if imported.format != NATIVE and not project.name:
        project = replace(project, name=name)
    if options.start and project.start is None:
        project = replace(
            project,
            start=options.start,
            calendar=project.calendar or (None if imported.format == NATIVE else Calendar()),
        )
    elif options.start and imported.format != TASK_LIST and options.start != project.start:
        raise InputError(f"the project already has a start date, {project.start}")
    return imported._replace(project=project)


def _read(data: bytes, questions: Questions) -> Imported:
    options, notes = questions.options, questions.notes
    if data.startswith(_COMPOUND_FILE):
        if b"MSProject" not in data and any(
            name.encode("utf-16-le") in data for name in ("Workbook", "EncryptedPackage")
        ):
            raise InputError(
                "the file is an old or password-protected Excel workbook; save it as a plain .xlsx or as CSV"
            )
        document = xmltext.Document(mpxj_bridge.converted(data), Questions(GUESS, notes))
        return assemble(msproject.read(document, notes), "MS Project", notes)
    if is_task_list(data):
        reader = reading.Reader(task_list_tables(data, options, notes), options, notes)
        return assemble(reader.source(), TASK_LIST, notes)
    head = _head(data)
    if not head.strip():
        raise InputError("the file is empty")
    if head.lstrip().startswith("<"):
        return _read_xml(xmltext.Document(data, questions), notes)
    if xer.recognises(head):
        return assemble(primavera.read(xer.read(data, questions)), "Primavera XER", notes)
    for name, recognises, read in _PLAIN_FORMATS:
        if recognises(head):
            return Imported(read(decode(data, options.encoding), notes), name, notes.all())
    raise InputError(
        "the file is in none of the formats that can be read (riskplanner, MS Project, Primavera, GanttProject, "
        "a task list in CSV or Excel, PSPLIB, Patterson, ProGen/max, job shop)"
    )


def _read_xml(document: xmltext.Document, notes: Notes) -> Imported:
    if document.root == "Project":
        return assemble(msproject.read(document, notes), "MS Project XML", notes)
    if document.root == "project":
        return assemble(ganttproject.read(document, notes), "GanttProject", notes)
    if document.root in ("APIBusinessObjects", "BusinessObjects"):
        return assemble(primavera.read(p6_xml.read(document, notes)), "Primavera XML", notes)
    raise InputError(
        f"the file is XML with the root '{document.root[:40]}', which is not from MS Project, Primavera or GanttProject"
    )


def name_of(path: Path) -> str:
    return os.fsencode(path.stem).decode(errors="replace")


def import_file(path: Path, uncertainty: str | None = None, options: ReadingOptions = GUESS) -> Imported:
    rule = None if uncertainty is None else parse_rule(uncertainty)
    with located(path):
        imported = import_data(read_bytes(path), name_of(path), options)
        return imported._replace(project=with_uncertainty(imported.project, rule)) if rule else imported
