import pytest

from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.reshaping import range_of, scaled_to, with_case
from riskplanner.model.validation.errors import InputError
from tests.builders import EVERY_KIND


@pytest.mark.parametrize("duration", EVERY_KIND)
def test_a_range_scales_with_the_planned_duration(duration):
    scaled, factor = scaled_to(duration, 7), 7 / laws.planned(duration)
    assert (type(scaled), laws.planned(scaled)) == (type(duration), pytest.approx(7, rel=1e-10))
    assert range_of(scaled) == pytest.approx([factor * end for end in range_of(duration)], rel=0.005)


@pytest.mark.parametrize(
    ("before", "value", "worst", "after"),
    [
        (4, 6, True, laws.Pert(4, 4, 6)),
        (laws.Pert(4, 4, 6), 1, True, 4),
        (laws.Triangular(2, 4, 6), -1, False, laws.Triangular(0, 4, 6)),
        (laws.Trigen(3, 4, 8), 9, True, laws.Trigen(3, 4, 9)),
        (laws.Uniform(2, 6), 3, False, laws.Uniform(3, 6)),
        (laws.Normal(10, 1), 16, True, laws.Normal(10, 3)),
        (laws.Gamma(10, 1), 11, False, 10),
    ],
)
def test_an_end_of_a_range_keeps_its_kind_and_stops_at_the_planned_duration(before, value, worst, after):
    assert with_case(before, value, worst=worst) == after


def test_a_list_of_values_has_no_end_to_move():
    with pytest.raises(InputError, match="discrete has no range to drag"):
        with_case(laws.Discrete((1, 3), (0.5, 0.5)), 5, worst=True)
