"""Primavera's activity codes."""

from riskplanner.formats.planners.primavera.tables import NO_ROW, Tables
from riskplanner.formats.planners.source import Task


def assign(tables: Tables, tasks: dict[str, Task]) -> None:
    """A value is written with its description, as in `B4 - Basement`."""
    kinds, codes = tables.by("ACTVTYPE", "actv_code_type_id"), {}
    for key, row in tables.by("ACTVCODE", "actv_code_id").items():
        name = kinds.get(row.text("actv_code_type_id"), NO_ROW).text("actv_code_type")
        texts = {text.casefold(): text for text in (row.text("short_name"), row.text("actv_code_name")) if text}
        codes[key] = (name or f"Code {row.text('actv_code_type_id')}", " - ".join(texts.values()))
    by_task: dict[str, list[tuple[str, str]]] = {}
    for row in tables["TASKACTV"]:
        if row.text("task_id") in tasks and row.text("actv_code_id") in codes:
            by_task.setdefault(row.text("task_id"), []).append(codes[row.text("actv_code_id")])
    for key, own in by_task.items():
        tasks[key].add_codes(own)
