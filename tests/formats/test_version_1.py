"""version-1.riskplan is never edited: every later release must open it whole."""

import hashlib
import json
from pathlib import Path

import msgspec
from msgspec import inspect

import riskplanner as rp
from riskplanner.model.project.project import Project
from riskplanner.study.saved_runs import judge_again, request_of

FILE = Path(__file__).with_name("version-1.riskplan")
#: Optional fields that the file cannot have, as (record, field).
ADDED_SINCE = {("Job", "codes"), ("Project", "overrun"), ("History", "ratios")}
ADDED_SINCE |= {(plan, "lagged_arcs") for plan in ("PartialOrder", "Preselective", "JobList", "Dispatch")}
ADDED_SINCE |= {("LaggedArc", field) for field in ("predecessor", "successor", "type", "lag")}
ADDED_SINCE |= {("SavedRun", "pinned"), ("SavedRun", "ticked")}
ADDED_SINCE |= {("Job", "baseline"), ("Baseline", "start"), ("Baseline", "finish")}
ADDED_SINCE |= {("Project", "range_classes"), *(("RangeClass", name) for name in ("name", "low", "high", "kind"))}
ADDED_SINCE |= {("Project", "forecasts"), *(("Forecast", name) for name in ("status_date", "planned", "p50", "p80"))}
ADDED_SINCE |= {("Link", "locked"), ("Constraint", "locked"), ("SavedRun", "in_force")}
ADDED_SINCE |= {("PlanInForce", "plan"), ("PlanInForce", "starts")}


def fields_in_use(value):
    if isinstance(value, msgspec.Struct):
        written = msgspec.to_builtins(value)
        for field, key in zip(value.__struct_fields__, value.__struct_encode_fields__, strict=True):
            yield from [(type(value).__name__, field)] * (key in written)
            yield from fields_in_use(getattr(value, field))
    for each in value if isinstance(value, tuple) else ():
        yield from fields_in_use(each)


def fields_of(kind, found):
    if isinstance(kind, inspect.StructType):
        for field in kind.fields:
            if (kind.cls.__name__, field.name) not in found:
                found.add((kind.cls.__name__, field.name))
                fields_of(field.type, found)
    for inner in (*getattr(kind, "types", ()), *filter(None, [getattr(kind, "item_type", None)])):
        fields_of(inner, found)
    return found


def test_the_file_is_as_it_was_first_written():
    assert hashlib.sha256(FILE.read_text("utf-8").encode()).hexdigest()[:16] == "a0a888e25fc7aa01"


def test_it_uses_every_field():
    unused = fields_of(inspect.type_info(Project), set()) - set(fields_in_use(rp.load(FILE)))
    assert unused == ADDED_SINCE


def test_nothing_is_lost_by_opening_and_saving_it(tmp_path):
    rp.save(rp.load(FILE), tmp_path / "again.riskplan")
    assert json.loads((tmp_path / "again.riskplan").read_bytes()) == json.loads(FILE.read_bytes())


def test_its_saved_runs_of_every_kind_of_plan_are_shown_again():
    opened = rp.load(FILE)
    results = [judge_again(run, request_of(run, opened)) for run in opened.runs]
    assert [result.plan.kind for result in results] == ["dispatch", "dispatch", "pos", "preselective", "job-list"]
    assert [len(result.schedule) for result in results[:2]] == [11, 11]
    assert [result.makespan.mean for result in results[2:]] == [2 + 3] * 3
