import warnings

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.formats.projects import import_data
from tests.builders import changed, dated, planners_project
from tests.formats.planners.test_planning_tools import PLANT, told

CODED = changed(
    dated({"a": 1, "b": 2}), a={"codes": {"Área": "=North, 2", "project": 'The "one"'}}, b={"codes": {"Área": "S"}}
)


def codes(data):
    return [job.codes for job in import_data(data, "p").project.jobs]


def with_tables(values):
    task = next(line for line in PLANT.split(b"%T\tTASK\n")[1].splitlines() if line.startswith(b"%R")).split(b"\t")[1]
    tables = (
        b"%T\tACTVTYPE\n%F\tactv_code_type_id\tactv_code_type\n%R\t1\tArea\n%R\t2\tArea\n"
        b"%T\tACTVCODE\n%F\tactv_code_id\tactv_code_type_id\tshort_name\tactv_code_name\n"
        + values
        + b"%T\tTASKACTV\n%F\ttask_id\tactv_code_id\n"
        + b"".join(b"%R\t" + task + b"\t" + code + b"\n" for code in (b"7", b"8", b"99"))
    )
    return PLANT.replace(b"%E", tables + b"%E")


def test_primavera_codes_have_their_descriptions_and_a_flaw_in_one_refuses_nothing():
    data = with_tables("%R\t7\t1\tN\tNörd\nwing\n%R\t8\t2\tL2\tl2\nstray\tcells\there\n".encode())
    assert next(filter(None, codes(data)))["Area"] == "N - Nörd wing"
    assert next(filter(None, codes(with_tables(b"%R\t7\t1\tN\t\n%R\t8\t2\tL2\tL2\n")))) == {"Area": "N", "Area 2": "L2"}


def test_a_code_that_no_activity_has_does_not_decide_the_encoding():
    assert told(import_data(with_tables(b"%R\t5\t1\tN\t\xc7\xe1\xe3\n"), "p")) == told(import_data(PLANT, "p"))


def test_primaveras_xml_has_global_codes_and_those_of_the_project():
    data = b"""<APIBusinessObjects>
    <ActivityCodeType><ObjectId>1</ObjectId><Name>Trade</Name></ActivityCodeType>
    <ActivityCode><ObjectId>5</ObjectId><CodeTypeObjectId>1</CodeTypeObjectId><CodeValue>EL</CodeValue>
    <Description>Electrical</Description></ActivityCode>
    <Project><Id>P</Id><ActivityCodeType><ObjectId>2</ObjectId><Name>Area</Name></ActivityCodeType>
    <ActivityCode><ObjectId>6</ObjectId><CodeTypeObjectId>2</CodeTypeObjectId><CodeValue>N</CodeValue></ActivityCode>
    <Activity><ObjectId>9</ObjectId><Id>A</Id><PlannedDuration>8</PlannedDuration>
    <Code><TypeObjectId>1</TypeObjectId><ValueObjectId>5</ValueObjectId></Code>
    <Code><TypeObjectId>2</TypeObjectId><ValueObjectId>6</ValueObjectId></Code></Activity>
    </Project></APIBusinessObjects>"""
    assert codes(data) == [{"Trade": "EL - Electrical", "Area": "N"}]


def test_ms_project_has_outline_codes_and_text_fields():
    data = b"""<Project xmlns="http://schemas.microsoft.com/project"><OutlineCodes><OutlineCode>
    <FieldID>188744096</FieldID><Alias>Place</Alias><Values>
    <Value><ValueID>1</ValueID><ParentValueID>0</ParentValueID><Value>North</Value></Value>
    <Value><ValueID>2</ValueID><ParentValueID>1</ParentValueID><Value>L2</Value></Value>
    <Value><ValueID>3</ValueID><FieldGUID>G</FieldGUID><ParentValueID>3</ParentValueID><Value>Civil</Value></Value>
    </Values></OutlineCode></OutlineCodes><ExtendedAttributes>
    <ExtendedAttribute><FieldID>188743731</FieldID><Alias>Trade</Alias></ExtendedAttribute></ExtendedAttributes>
    <Tasks><Task><UID>1</UID><Duration>PT8H0M0S</Duration>
    <ExtendedAttribute><FieldID>188743731</FieldID><Value>3</Value><ValueGUID>G</ValueGUID></ExtendedAttribute>
    <ExtendedAttribute><FieldID>188743734</FieldID><Value>Night work</Value></ExtendedAttribute>
    <ExtendedAttribute><FieldID>188743767</FieldID><Value>12</Value></ExtendedAttribute>
    <OutlineCode><FieldID>188744096</FieldID><ValueID>2</ValueID></OutlineCode></Task></Tasks></Project>"""
    assert codes(data) == [{"Trade": "Civil", "Text2": "Night work", "Place": "North.L2"}]
    assert "custom fields" in told(import_data(data, "p"))  # Number1


@pytest.mark.parametrize("ending", [".riskplan", ".csv", ".xlsx", ".xml"])
def test_codes_come_back_from_every_export(tmp_path, ending):
    rp.save(CODED, tmp_path / f"p{ending}")
    assert codes((tmp_path / f"p{ending}").read_bytes()) == [job.codes for job in CODED.jobs]


def test_codes_change_no_result():
    plain = planners_project(1)
    coded = replace(plain, jobs=tuple(replace(job, codes={"Area": job.id}) for job in plain.jobs))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        one, other = (rp.simulate(each, scenarios=50) for each in (plain, coded))
    assert (one.schedule, one.plan) == (other.schedule, other.plan)


def test_the_codes_of_a_real_file(data):
    jobs = import_data((data / "primavera" / "monthly-update.xer").read_bytes(), "p").project.jobs
    rows = (data / "primavera" / "monthly-update.xer").read_text("latin-1").split("%T\tTASKACTV")[1].count("%R")
    assert 0.9 * rows < sum(len(job.codes) for job in jobs) <= rows  # less those of level-of-effort activities
