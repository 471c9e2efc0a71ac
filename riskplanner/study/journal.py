"""The finished searches of a batch, on disk until the batch is complete, so that an interrupted one goes on."""

import hashlib
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version

import msgspec

from riskplanner import folders
from riskplanner.formats.io.files import write_atomically
from riskplanner.model.project.project import SavedRun
from riskplanner.model.validation.errors import InputError
from riskplanner.study.request import Request


class Journal:
    """It is named after all that decides the searches, so an edited project or another limit starts afresh.

    It is an aid only: what cannot be written or read is searched for again.
    """

    def __init__(self, requests: Sequence[Request], limits: tuple[float | None, int | None]) -> None:
        digest = hashlib.sha256(msgspec.json.encode((version("riskplanner"), limits)))
        for each in requests:
            options = each.solver.read_options(each.options)
            digest.update(
                msgspec.json.encode(
                    (
                        each.project,
                        each.basis,
                        each.solver.name,
                        each.objective.name,
                        each.seed,
                        each.scenarios,
                        options,
                    )
                )
            )
        self._folder, self._count = folders.studies() / digest.hexdigest()[:24], len(requests)

    def read(self) -> Iterator[tuple[int, SavedRun]]:
        for place in range(self._count):
            with suppress(OSError, msgspec.DecodeError):
                yield place, msgspec.json.decode((self._folder / f"{place}.json").read_bytes(), type=SavedRun)

    def write(self, place: int, run: SavedRun) -> None:
        with suppress(OSError, InputError):
            self._folder.mkdir(parents=True, exist_ok=True)
            write_atomically(self._folder / f"{place}.json", msgspec.json.encode(run))

    def remove(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
