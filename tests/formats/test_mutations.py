"""A damaged file of any format gives a project or one sentence. MUTANTS sets how many of each are tried."""

import io
import json
import os
import random
import re
import zipfile

import msgspec
import pytest

import riskplanner as rp
from riskplanner.formats.native.result_json import read_plan
from riskplanner.formats.projects import import_data
from riskplanner.formats.weather_records import Record, profile
from riskplanner.model.time.critical_path import TemporalNetwork
from riskplanner.model.validation import checks, health
from tests.formats.instances.test_benchmark_formats import ALL
from tests.formats.planners.test_planning_tools import GANTT, PLANT, RICH
from tests.formats.task_lists.test_task_lists import CLEAN
from tests.formats.test_version_1 import FILE
from tests.formats.test_weather_records import DAYS

MUTANTS = int(os.environ.get("MUTANTS", 250))
ODD = [b"", b"x", b"-1", b"0", b"0.5", b"99999999", b"1e30", b"1e999", b"nan", b"null", b"9999-12-31", b"0001-01-01"]
ODD += [b"9" * 5000, b".", b"\n", b"\t", b",", b'"', b"<", b"[", b"\0", b"\xff", "٣²".encode()]
VALUES = {"value": rb"[\w.:-]+", "number": rb"\d+", "line": rb".*\n|<[^>]*>", "byte": rb"(?s:.)"}


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        found = list(re.finditer(VALUES[rng.choice(list(VALUES))], data))
        if found:
            one, other = rng.choice(found), rng.choice(found)
            new = rng.choice([rng.choice(ODD), rng.choice(ODD), b"", other[0], one[0] * 2])
            data = data[: one.start()] + new + (data[one.end() :] if rng.random() < 0.95 else b"")
    return data


def mutated_workbook(data, rng):
    """Mostly inside the archive, whose checksums would catch anything else."""
    if rng.random() < 0.1:
        return mutated(data, rng)
    made = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(made, "w") as target:
        victim = rng.choice([name for name in source.namelist() for _ in range(8 if "sheets/" in name else 1)])
        for name in source.namelist():
            target.writestr(name, mutated(source.read(name), rng) if name == victim else source.read(name))
    return made.getvalue()


def open_as_the_window_does(data):
    project = import_data(data, "p").project
    list(checks.errors(project))
    health.cautions(project)
    network = TemporalNetwork(project)
    network.all_dates(*network.early_times()[:2])


def assert_read_or_refused(data, read, mutate=mutated):
    read(data)
    refusals = []
    for seed in range(MUTANTS):
        try:
            read(mutate(data, random.Random(seed)))
        except rp.InputError as error:
            refusals.append(str(error))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert 0 < len(refusals) < MUTANTS
    assert [text for text in refusals if "\n" in text or len(text) < 10] == []


SAMPLES = {
    **{name: text.encode() for name, text in ALL.items()},
    "riskplan": FILE.read_bytes(),
    "MS Project": RICH,
    "Primavera": PLANT,
    "GanttProject": GANTT,
    "task list": CLEAN.encode(),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_project_file(name):
    assert_read_or_refused(SAMPLES[name], open_as_the_window_does)


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_an_exported_task_list(ending, tmp_path):
    rp.save(import_data(RICH, "p").project, tmp_path / f"p{ending}")
    data = (tmp_path / f"p{ending}").read_bytes()
    assert_read_or_refused(data, open_as_the_window_does, mutated_workbook if ending == ".xlsx" else mutated)


def test_a_plan(tmp_path):
    def simulate(data):
        (tmp_path / "plan.json").write_bytes(data)
        rp.simulate(subject, read_plan(tmp_path / "plan.json"), scenarios=2)

    for run in rp.load(FILE).runs[2:]:
        subject = run.project
        assert_read_or_refused(json.dumps({"plan": msgspec.to_builtins(run.plan)}).encode(), simulate)


def test_a_weather_record():
    def derive(data):
        record = Record(data)
        profile("w", record.workable_days(record.limits("wind under 10"), None, (0, 24)), replay=False)

    days = (f"{day} 12:00,{day.day}\n" for day in DAYS)
    assert_read_or_refused(("Time,Wind (m/s)\n" + "".join(days)).encode(), derive)
