"""What an import or an export dropped, assumed or changed."""

from typing import NamedTuple


class Note(NamedTuple):
    """`subjects` are what it concerns; `ids` are those of them that are jobs or summaries of the project."""

    text: str
    subjects: tuple[str, ...] = ()
    ids: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.text}: {'; '.join(self.subjects)}" if self.subjects else self.text


class Notes:
    """The same thing said of many subjects makes one note."""

    def __init__(self) -> None:
        self._notes: dict[str, dict[str, bool]] = {}

    def add(self, text: str, subject: str | None = None) -> None:
        subjects = self._notes.setdefault(text, {})
        if subject is not None:
            subjects.setdefault(subject, False)

    def add_job(self, text: str, job: str) -> None:
        self._notes.setdefault(text, {})[job] = True

    def all(self) -> tuple[Note, ...]:
        return tuple(
            Note(
                text,
                tuple(f"job {name}" if is_job else name for name, is_job in subjects.items()),
                tuple(filter(subjects.get, subjects)),
            )
            for text, subjects in self._notes.items()
        )
