import json
from typing import NamedTuple

import pytest

from riskplanner.cli.main import main


class Ending(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch, qapp):
    """Runs `riskplanner` with the given arguments, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as leaving:
            main([str(argument) for argument in arguments])
        return Ending(leaving.value.code, *capsys.readouterr())

    return run
