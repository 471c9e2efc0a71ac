import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskplanner.formats.notation import jobs as notation
from riskplanner.model.project.parts import Resource
from riskplanner.model.project.project import Project
from riskplanner.model.time.dates import Units
from riskplanner.model.uncertainty.distributions import Normal, Pert, Uniform
from riskplanner.model.validation.errors import InputError
from tests.builders import EVERY_KIND, link

NAMES = st.text('ab1FS+-,;"[] .m', min_size=1, max_size=5).filter(str.strip)


@pytest.mark.parametrize(
    ("text", "duration"),
    [
        ("5", 5),
        (" 2,5 ", 2.5),
        ("4h", 0.5),
        ("2 wks", 10),
        ("5 days?", 5),
        ("4/5/9", Pert(4, 5, 9)),
        ("4 / 8 / 16h", Pert(0.5, 1, 2)),
        ("4/9", Uniform(4, 9)),
        ("3-5-8", Pert(3, 5, 8)),
        ("4h – 2d", Uniform(0.5, 2)),
        ("1e-1", 0.1),
        ("Normal(5; 1,5)", Normal(5, 1.5)),
    ],
)
def test_durations_as_planners_type_them(text, duration):
    assert notation.parse_duration(text, Units()) == duration


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("soon", "not a duration"),
        ("9/5/4", "low .9. is above mode"),
        ("-1", "negative"),
        ("2027-03-01", "low .2027. is above"),
        ("1,500", "could be 1500 or 1.500"),
        ("nan", "not a duration"),
        ("1e99", "beyond the limit"),
        ("normal(5)", r"normal\(mean, sd\)"),
        ("5 parsecs", "not a number"),
    ],
)
def test_durations_that_cannot_be_read_say_why(text, message):
    with pytest.raises(InputError, match=message):
        notation.parse_duration(text, Units())


@pytest.mark.parametrize("duration", [0, 1234567.25, *EVERY_KIND[:-2], EVERY_KIND[-1]])
def test_a_duration_reads_back_from_its_text(duration):
    assert notation.parse_duration(notation.duration_text(duration), Units()) == duration


def test_links_as_planners_type_them():
    expected = [link(3, "x"), link(5, "x", "SS", 2), link("a-1", "x", "FF", -0.5), link(7, "x", "FS", 1, 4)]
    assert (
        notation.parse_links("3, 5ss+2, a-1 FF - 4h, 7+1 max 4", "x", {"3", "5", "7", "a-1", "a"}, Units()) == expected
    )


def test_an_unknown_predecessor_is_named():
    with pytest.raises(InputError, match="there is no job '9'"):
        notation.parse_links("3, 9SS+2", "x", {"3"}, Units())


@given(
    st.lists(
        st.tuples(
            NAMES, st.sampled_from(["FS", "SS", "SF"]), st.sampled_from([(0, None), (1, None), (-1.5, 2), (None, 3)])
        ),
        max_size=4,
        unique=True,
    )
)
def test_links_read_back_from_their_text_whatever_the_ids(rows):
    links, ids = [link(name, "x", kind, *lags) for name, kind, lags in rows], {row[0] for row in rows}
    assert notation.parse_links(notation.links_text(links, ids, Units()), "x", ids, Units()) == links


@given(st.dictionaries(NAMES, st.sampled_from([1, 0.5, 3])))
def test_demands_read_back_from_their_text_whatever_the_names(demands):
    assert dict(notation.parse_demands(notation.demands_text(demands, {name: name for name in demands}))) == demands


def test_demands_in_percent():
    assert notation.parse_demands("Plumber; Electrician[300%]") == [("Plumber", 1), ("Electrician", 3)]


def test_a_resource_goes_by_its_name_even_where_its_id_is_much_the_same():
    resources = (Resource(id="crane", name="Crane"), Resource(id="a", name="Crew"), Resource(id="b", name="Crew"))
    assert Project(jobs=(), resources=resources).resource_labels() == {"crane": "Crane", "a": "a", "b": "b"}
