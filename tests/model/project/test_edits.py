import pytest

from riskplanner.model.project import edits
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job
from riskplanner.model.validation.errors import LoopError
from tests.builders import link, project


@pytest.mark.parametrize("ends", [("all", "one"), ("one", "all")])
def test_a_link_between_a_summary_and_its_own_job_is_a_loop(ends):
    with pytest.raises(LoopError) as refusal:
        edits.add_link(edits.indent(project({"all": 1, "one": 1}), [1], 1), link(*ends))
    assert refusal.value.loop == (*ends, ends[0])


def test_the_same_links_are_a_loop_in_another_outline():
    rows, links = [Job(id=name, duration=1) for name in "Sab"], (link("S", "b"),)
    apart = with_outline(project({}), rows, [0, 1, 0], links)
    with pytest.raises(LoopError):
        with_outline(apart, rows, [0, 1, 1])
