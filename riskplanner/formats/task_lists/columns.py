"""What each column of a task list holds, guessed from its header."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from riskplanner.model.dates import Unit
from riskplanner.model.errors import InputError

#: By field: its title, and its headers in the languages of MS Project and GanttProject, the surest first.
FIELDS: dict[str, tuple[str, str]] = {
    "id": ("ID", "id|task id|activity id|job id|#|no|nr|n°|nº|number|code|task no|task number|ид|아이디|标识号"),
    "name": (
        "Name",
        "name|task name|activity name|job name|task|activity|job|"
        "title|description|vorgangsname|vorgang|aufgabe|bezeichnung|"
        "nom|nom de la tache|tache|nombre|nombre de tarea|tarea|"
        "actividad|nome|nome da tarefa|tarefa|attivita|nome attivita|"
        "название|название задачи|задача|наименование|"
        "이름|작업 이름|名称|任务名称|タスク名|名前|الاسم|اسم المهمة|المهمة",
    ),
    "duration": (
        "Duration",
        "estimate|duration|original duration|planned duration|dur|dauer|duree|duracion|duracao|durata|длительность|"
        "продолжительность|기간|工期|期間|المدة|days|hours|length|time",
    ),
    "optimistic": (
        "Best case",
        "optimistic|best case|best|min|minimum|low|opt|o|a|optimistisch|"
        "optimistische|optimiste|optimista|otimista|оптимистическая",
    ),
    "likely": (
        "Most likely",
        "most likely|likely|mode|expected|ml|m|realistic|wahrscheinlich|"
        "realistisch|realistische|probable|mas probable|mais provavel|ожидаемая",
    ),
    "pessimistic": (
        "Worst case",
        "pessimistic|worst case|worst|max|maximum|high|pess|p|b|"
        "pessimistisch|pessimistische|pessimiste|pesimista|pessimista|пессимистическая",
    ),
    "predecessors": (
        "Predecessors",
        "predecessors|predecessor|predecessor ids|immediate predecessors|preds|pred|"
        "depends on|dependencies|dependency|after|vorganger|predecesseurs|predecesoras|"
        "predecesores|antecesores|predecessoras|predecessori|"
        "предшественники|선행 작업|前置任务|先行タスク|المهام السابقة",
    ),
    "resources": (
        "Resources",
        "resources|resource names|resource|resource name|assigned to|"
        "ressourcen|ressourcennamen|ressources|noms ressources|recursos|"
        "nombres de los recursos|nomes dos recursos|risorse|nomi "
        "risorse|ресурсы|названия ресурсов|자원|资源名称|リソース名|الموارد",
    ),
    "level": (
        "Outline level",
        "outline level|level|indent|gliederungsebene|niveau hierarchique|nivel de esquema|уровень структуры|개요 수준",
    ),
    "wbs": ("WBS", "outline number|wbs|wbs code|psp code|gliederungsnummer|edt|eap|сдр|개요 번호"),
    "start": (
        "Start",
        "start date|start|begin date|begin|early start|anfang|beginn|debut|date de debut|"
        "comienzo|inicio|fecha de inicio|inizio|начало|дата начала|시작일|시작|开始时间|開始日|البدء",
    ),
    "finish": (
        "Finish",
        "finish date|finish|end date|end|early finish|ende|fin|date de fin|"
        "fecha de fin|termino|fine|окончание|дата окончания|종료일|完成时间|終了日|الانتهاء",
    ),
    "done": (
        "% done",
        "% done|% complete|percent complete|complete|completion|progress|done|"
        "% abgeschlossen|% acheve|% completado|% concluida|% завершения|완료",
    ),
    "actual_start": ("Actual start", "actual start"),
    "actual_finish": ("Actual finish", "actual finish|actual end"),
    "constraint": ("Constraint", "constraint|constraints|constraint type"),
    "constraint_date": ("Constraint date", "constraint date"),
    "calendar": ("Calendar", "calendar|task calendar"),
    "extras": ("riskplanner's own", "riskplanner"),
}
_RANKED = {
    header: (field, rank) for field, (_, headers) in FIELDS.items() for rank, header in enumerate(headers.split("|"))
}
_UNITS: dict[str, Unit | None] = {
    **dict.fromkeys(("d", "day", "days", "working days", "tage", "jours", "dias"), "days"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden", "heures", "horas"), "hours"),
    **dict.fromkeys(("min", "mins", "minutes", "minuten"), "minutes"),
}
_WEEKS = ("w", "wk", "wks", "week", "weeks", "wochen", "semaines", "semanas")


class UnclearColumns(InputError):
    """The planner has to say which column is which."""


def _words(header: str) -> str:
    """In lower case, without accents on Latin letters, and with single spaces for all punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold()
    bare = "".join(
        unicodedata.normalize("NFD", char)[0] if char < "\u0250" else char
        for char in unicodedata.normalize("NFC", spaced)
    )
    return " ".join(re.sub(r"[-_./:*?()\[\]]", " ", bare.replace("(s)", "s").replace("%", "% ")).split())


def _split_unit(header: str) -> tuple[str, str]:
    words = _words(header)
    found = re.fullmatch(rf"(.+?) (?:in |en )?({'|'.join((*_UNITS, *_WEEKS))})", words)
    return (
        (found[1], found[2]) if found and words not in _RANKED else (words, words if words in ("days", "hours") else "")
    )


def _match(header: str) -> tuple[str, int] | None:
    words = _split_unit(header)[0]
    plain = re.sub(r"^(duration|estimate|time) | (duration|dur|estimate|time|dauer)\b", "", words)
    return _RANKED.get(words) or _RANKED.get(plain) or _RANKED.get(re.sub(r" [a-z%]$", "", plain))


def field_of(header: str) -> str | None:
    match = _match(header)
    return match[0] if match else None


def unit_of(header: str) -> str:
    """The unit of a column's bare numbers, as the notation of durations spells it; empty if it names none."""
    word = _split_unit(header)[1]
    return "weeks" if word in _WEEKS else _UNITS.get(word) or ""


def guess(headers: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    """Each field's column. What the planner has chosen comes first."""
    columns = {field: _find(field, name, headers) for field, name in chosen.items() if name}
    candidates: dict[str, list[tuple[int, int]]] = {}
    for column, header in enumerate(headers):
        if (match := _match(header)) and match[0] not in chosen and column not in columns.values():
            candidates.setdefault(match[0], []).append((match[1], column))
    for field, found in candidates.items():
        found.sort()
        if len(found) > 1 and found[0][0] == found[1][0]:
            first, second = (column + 1 for _, column in found[:2])
            raise UnclearColumns(
                f"columns {first} and {second} both look like '{field}'; say which it is (--column {field}={first})"
            )
        columns[field] = found[0][1]
    # Beside a column of names, one headed Task, Activity or Job has their codes.
    codes = [
        column for _, column in candidates.get("name", ()) if _words(headers[column]) in ("task", "activity", "job")
    ]
    if codes and len(candidates["name"]) > 1 and "id" not in columns and "id" not in chosen:
        columns["id"] = min(codes)
        columns["name"] = next(column for _, column in candidates["name"] if column != columns["id"])
    return columns


def _find(field: str, name: str, headers: Sequence[str]) -> int:
    if field not in FIELDS:
        raise InputError(f"'{field}' is not one of the fields {', '.join(FIELDS)}")
    for column, header in enumerate(headers):
        if header.strip().casefold() == name.strip().casefold():
            return column
    if name.isdecimal() and 1 <= int(name) <= len(headers):
        return int(name) - 1
    raise InputError(f"there is no column '{name}' (there are: {', '.join(filter(None, headers))})")


def check_enough(columns: Mapping[str, int], headers: Sequence[str]) -> None:
    has = columns.keys()
    lengths = {"duration", "likely"} & has or {"optimistic", "pessimistic"} <= has or {"start", "finish"} <= has
    for field, present in (("name", {"name", "id"} & has), ("duration", lengths)):
        if not present:
            listed = ", ".join(f"'{header.strip()[:30]}'" for header in headers[:20] if header.strip())
            raise UnclearColumns(
                f"none of the columns {listed} is recognised as the {field}; say which it is (--column {field}=HEADER)"
            )
