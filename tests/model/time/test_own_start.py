import pytest

from riskplanner.model.time.floats import timings_of
from riskplanner.model.time.own_start import early_start
from tests.builders import planners_project


@pytest.mark.parametrize("seed", range(30))
def test_a_jobs_start_from_its_predecessors_alone_is_that_of_the_whole_pass(seed):
    subject = planners_project(seed)
    known = timings_of(subject)
    for job in filter(lambda each: each.duration, subject.jobs):
        assert early_start(subject, job, known) == known[job.id].early_start
