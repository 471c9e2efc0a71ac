"""Where an overrun comes from, and what a forecast without one leaves out."""

import math

from riskplanner.formats.notation.jobs import duration_text
from riskplanner.model.project.project import Project
from riskplanner.model.project.routings import is_shop, orders_of
from riskplanner.model.results.result import Result
from riskplanner.model.time.clock import status_time
from riskplanner.model.uncertainty.overrun import TYPICAL, TYPICAL_PROJECTS, History, Overrun, reference_class
from riskplanner.reports import wording

OFFER = (
    f"Real projects finish later than job ranges suggest. This goes by {TYPICAL_PROJECTS} of them in Ghent "
    "University's database, mostly construction."
)
# A forecast is much narrower than real outcomes below this share of their span from P50 to P95.
_NARROW = 0.5


def source(overrun: Overrun) -> str:
    if not isinstance(overrun, str | History):
        return f"All the time that is left is multiplied by {duration_text(overrun, 4)}."
    reference = reference_class(overrun)
    assert reference is not None
    projects = (
        f"your {len(overrun.ratios):,} past projects"
        if isinstance(overrun, History)
        else f"{TYPICAL_PROJECTS} real projects, mostly construction (Ghent University's database)"
    )
    return (
        f"Going by {projects}, a project is 50 % sure to take at most {reference.ratio(50):.2f} times its plan, and "
        f"80 % sure at {reference.ratio(80):.2f}. The overrun adds only what your ranges and risks lack of that."
    )


def doubt(overrun: Overrun | None) -> str:
    """How little a short history says. The true chance of beating the k-th of n projects is beta(k, n + 1 - k)."""
    if not isinstance(overrun, History) or (count := len(overrun.ratios)) >= 50:
        return ""
    from scipy.special import betaincinv

    rank = min(0.8 * (count + 1), count)
    low, high = (round(100 * betaincinv(rank, count + 1 - rank, each)) for each in (0.05, 0.95))
    text = f"{count} past projects are few: the date called 80 % sure may really be {low} to {min(high, 99)} % sure."
    tail = f" Odds above {100 * count // (count + 1)} % lie beyond your worst project, and follow typical projects."
    return text + tail * (count < 19)


def suits_typical(project: Project) -> bool:
    """Whether it is like the projects on record: it has dates, is not counted in minutes, and is no shop."""
    if project.start is None or project.unit == "minutes":
        return False
    on_one_each = all(len(job.demands) == 1 for job in project.jobs if job.takes_time)
    return not (on_one_each and is_shop(project) and all(order.is_routing for order in orders_of(project)))


def note(result: Result) -> str:
    """To go with the answer: where the overrun comes from, or else that the odds may need one."""
    overrun = result.project.overrun
    return too_narrow(result) if overrun is None or result.makespan is None else source(overrun)


def too_narrow(result: Result) -> str:
    """A line for a dated project that has no overrun, if its forecast is much narrower than real outcomes."""
    project, makespan = result.project, result.makespan
    if project.overrun is not None or makespan is None or not makespan.sd or result.part or not suits_typical(project):
        return ""
    left = makespan.p50 - status_time(project)
    own, real = makespan.p95 - makespan.p50, left * (TYPICAL.ratio(95) / TYPICAL.ratio(50) - 1)
    if own >= _NARROW * real:
        return ""
    about = round(real, 1 - math.floor(math.log10(real)))
    return (
        f"These odds are much narrower than real projects' outcomes: {wording.length(project, own)} from P50 to P95, "
        f"against about {wording.figure(about)}. The typical overrun allows for that (--overrun typical)."
    )
