"""Projects that reach the rarer paths of auto's kernels."""

from msgspec.structs import replace

from riskplanner.model.uncertainty.distributions import Pert, Uniform

SMOOTH = (0, Pert(1, 2, 6), Uniform(1, 9))


def with_forward_lags(subject):
    kinds = [("FS", 0), ("FS", 1.5), ("SS", 0), ("SS", 2)]
    links = (replace(link, type=kinds[k % 4][0], lag=kinds[k % 4][1]) for k, link in enumerate(subject.links))
    return replace(subject, links=tuple(links))


def many_resources(subject):
    resources = (*subject.resources, *(replace(each, id=each.id + "2") for each in subject.resources))
    jobs = (
        replace(job, demands=job.demands | {name + "2": units for name, units in other.demands.items()})
        for job, other in zip(subject.jobs, subject.jobs[::-1], strict=True)
    )
    return replace(subject, resources=resources, jobs=tuple(jobs))
