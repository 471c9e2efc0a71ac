"""MS Project's outline codes and text fields, which are a job's activity codes here."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from riskplanner.formats.planners.fields import Fields
from riskplanner.model.validation import limits

_TEXTS = (*range(731, 746, 3), *range(746, 751), *range(997, 1017))
#: The names of a task's fields, by their ids.
TEXT_FIELDS = {str(188743000 + key): f"Text{number}" for number, key in enumerate(_TEXTS, 1)}
OUTLINE_FIELDS = {str(188744094 + 2 * number): f"Outline Code{number}" for number in range(1, 11)}


class Lookups:
    """The file's lists of values, which its tasks refer to. They come before the tasks."""

    def __init__(self) -> None:
        self._texts: dict[tuple[str, str], str] = {}

    def add(self, code: Element) -> None:
        """A value under others has theirs in front, as in `North.Level 2`."""
        values = {each.text("ValueID"): each for each in map(Fields.of, code.iterfind("Values/Value"))}
        for key, value in values.items():
            path = [value]
            while (above := values.get(path[-1].text("ParentValueID"))) and above not in path:
                path.append(above)
                limits.check("levels of an outline code", len(path), limits.OUTLINE_LEVELS)
            text = ".".join(each.text("Value") for each in reversed(path))
            for name in ((code.findtext("FieldID", "").strip(), key), ("", key), ("guid", value.text("FieldGUID"))):
                self._texts[name] = text

    def custom_fields(self, task: Element) -> Iterator[tuple[str, str]]:
        """Each field's id and text."""
        for fields in map(Fields.of, (*task.iterfind("ExtendedAttribute"), *task.iterfind("OutlineCode"))):
            field, key, guid = (fields.text(name) for name in ("FieldID", "ValueID", "ValueGUID"))
            names = [("guid", guid)] * bool(guid) + [(field, key), ("", key)] * bool(key)
            is_code = field in TEXT_FIELDS or field in OUTLINE_FIELDS or not fields.text("Value")
            listed = (self._texts[name] for name in names if is_code and name in self._texts)
            yield field, next(listed, fields.text("Value"))
