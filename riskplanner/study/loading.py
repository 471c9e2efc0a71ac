"""A project for a script, with the warnings that a command would print. Importing this does not import numba."""

import os
import warnings
from pathlib import Path

from msgspec.structs import replace

from riskplanner.formats.overruns import read_overrun
from riskplanner.formats.projects import import_file
from riskplanner.model.project.project import Project
from riskplanner.model.validation import checks
from riskplanner.model.validation.errors import located
from riskplanner.reports import caveats


def load(
    path: str | os.PathLike[str], *, uncertainty: str | None = None, overrun: str | os.PathLike[str] | None = None
) -> Project:
    """Read a project in any known format.

    `uncertainty`, such as `pert:0.8,1.5`, gives a distribution to every job whose duration is fixed. `overrun` takes
    the place of the project's own: `typical`, `none`, `lognormal:MEAN,SD`, or the path of a table of past projects.
    A `UserWarning` tells of each guess that changes the forecast, of progress that cannot be true, and of
    overloaded resources.
    """
    imported = import_file(Path(path), uncertainty)
    project = imported.project if overrun is None else replace(imported.project, overrun=read_overrun(overrun))
    with located(path):
        checks.refuse(checks.overdemands(project))
    for text in caveats.on_loading(imported):
        warnings.warn(f"{path}: {text}", stacklevel=2)
    return project
