"""Making task lists, and looking at what they give."""

import io
from typing import NamedTuple

import openpyxl
from openpyxl.styles import Alignment, Font

from riskplanner.formats.projects import import_data
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.model.time.critical_path import TemporalNetwork


class Styled(NamedTuple):
    value: object
    number_format: str = "General"
    indent: int = 0
    is_struck: bool = False


def read(text, encoding="utf-8", **options):
    return import_data(
        text if isinstance(text, bytes) else text.encode(encoding or "utf-8"), "list", ReadingOptions(**options)
    )


def workbook(*sheets, depths=()):
    """`depths` are those of the first sheet's rows, as Excel groups them."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"S{number}")
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells, 1):
                value, number_format, indent, is_struck = cell if isinstance(cell, Styled) else Styled(cell, "")
                made = sheet.cell(row, column, value)
                if number_format:
                    made.number_format, made.alignment = number_format, Alignment(indent=indent)
                    made.font = Font(strike=is_struck)
    for row, depth in enumerate(depths, 1):
        book["S0"].row_dimensions[row].outlineLevel = depth
    book.save(content)
    return content.getvalue()


def last_finish(project):
    """With resources ignored: its date if the project has dates, and else in the project's unit."""
    network = TemporalNetwork(project)
    starts, finishes, _ = network.early_times()
    if project.start is None:
        return round(max(finishes), 6)
    return f"{max(finish for _, finish in network.all_dates(starts, finishes)):%Y-%m-%d}"
