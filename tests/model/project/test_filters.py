import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.filters import Code, JobFilter, fitted, found, kept
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job, Resource
from riskplanner.model.validation.errors import InputError
from tests.builders import at, dated, link

ROWS = [
    (0, Job(id="S", name="Shell", duration=0)),
    (1, Job(id="1", name="Dig", duration=2, actual_start=at("1 08:00"), codes={"Area": "N - North"})),
    (1, Job(id="2", name="Pour slab", duration=3, demands={"c": 1}, codes={"Area": "S - South"})),
    (0, Job(id="3", name="Lift steel", duration=3, demands={"c": 1}, codes={"Area": "N - North"})),
    (0, Job(id="4", name="Pour roof", duration=1)),
    (0, Job(id="5", name="Fence", duration=1)),
]
SITE = with_outline(
    replace(dated({}), resources=(Resource(id="c", name="Crane"),)),
    [job for _, job in ROWS],
    [level for level, _ in ROWS],
    [link(1, 2), link(2, 4), link(3, 4)],
)


def passing(text, result=None):
    return "".join(sorted(kept(SITE, JobFilter.parse(text), result)))


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("", "12345S"),
        ("text=POUR", "24S"),
        ("text=roof pour", "4"),
        ("text=shell", "12S"),
        ("critical", "124S"),
        ("in-progress", "1S"),
        ("moved", ""),
        ("resource=crane", "23S"),
        ("code:Area=north", "13S"),
        ("code:Area=S", "2S"),
        ("path=2", "12S"),
        ("path=S", "12S"),
        ("path=3", "3"),
        ("Critical; resource = c", "2S"),
    ],
)
def test_filters_combine_and_keep_the_summaries_above(text, ids):
    assert passing(text) == ids


def test_after_a_run_they_follow_the_plan():
    result = rp.simulate(SITE, scenarios=10)  # the steel has the crane for three days, so the slab waits a day
    assert [passing(text, result) for text in ("moved", "critical", "path=4")] == ["24S", "234S", "234S"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("late", "not one of critical"),
        ("resource=Van", "resource 'Van'"),
        ("code:Zone=A", "there are: Area"),
        ("path=9", "'9'"),
    ],
)
def test_a_filter_that_cannot_be_applied_says_why(text, message):
    with pytest.raises(InputError, match=message):
        passing(text)


def test_what_the_project_has_lost_is_dropped_from_a_filter():
    wanted = JobFilter(critical=True, resource="gone", codes=(Code("Zone", "A"), Code("Area", "N")), path_to="9")
    assert fitted(wanted, SITE).describe(SITE) == "critical, Area: N"


def test_find_goes_by_id_name_and_code_in_the_order_of_the_outline():
    assert [found(SITE, text) for text in ("north", "5", "l s", " ")] == [["1", "3"], ["5"], ["S", "2", "3"], []]
