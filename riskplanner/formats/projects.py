"""Loading a project from any format, recognised by its content, and saving one."""

import os
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.formats import jobshop, patterson, progen_max, psplib, riskplan
from riskplanner.formats.files import read_text, write_atomically
from riskplanner.model import checks
from riskplanner.model.errors import InputError, located
from riskplanner.model.project import Project
from riskplanner.model.uncertainty import parse_rule, with_uncertainty

NATIVE = "riskplanner project"
ENDINGS = (riskplan.SUFFIX, ".json")

# In the order in which they are tried: the last ones are recognised by the least.
_FORMATS = (
    (NATIVE, riskplan.recognises, riskplan.read),
    ("PSPLIB", psplib.recognises, psplib.read),
    ("job shop", jobshop.recognises, jobshop.read),
    ("ProGen/max", progen_max.recognises, progen_max.read),
    ("Patterson", patterson.recognises, patterson.read),
)


class Imported(NamedTuple):
    """`notes` say what was in the file and is not in the project."""

    project: Project
    format: str
    notes: tuple[str, ...]


def import_file(path: Path, uncertainty: str | None = None) -> Imported:
    """The project may still have problems, such as a demand above capacity, that an editor can mend."""
    rule = None if uncertainty is None else parse_rule(uncertainty)
    with located(path):
        text = read_text(path)
        if not text.strip():
            raise InputError("the file is empty")
        for name, recognises, read in _FORMATS:
            if recognises(text):
                notes: list[str] = []
                project = read(text, notes)
                if name != NATIVE:
                    project = replace(project, name=os.fsencode(path.stem).decode(errors="replace"))
                return Imported(with_uncertainty(project, rule) if rule else project, name, tuple(notes))
        raise InputError(
            f"the file is in none of the formats that can be read ({', '.join(row[0] for row in _FORMATS)})"
        )


def load(path: str | os.PathLike[str], *, uncertainty: str | None = None) -> Project:
    """Read a project in any known format.

    `uncertainty`, such as `pert:0.8,1.5`, gives a distribution to every job whose duration is fixed.
    """
    project = import_file(Path(path), uncertainty).project
    with located(path):
        checks.refuse(checks.overdemands(project))
    return project


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Write a .riskplan file. If that fails, a file that was there before is left whole."""
    if Path(path).suffix.lower() not in ENDINGS:
        raise InputError(f"{path}: a project can be written only to a file ending in {riskplan.SUFFIX}")
    write_atomically(Path(path), riskplan.write(project))
