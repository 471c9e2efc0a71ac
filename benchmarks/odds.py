"""Do the odds come true? Forecasts of real projects against their outcomes, and the fit of the typical overrun.

Near copies of a project form a family, which counts once in a fit and is left out whole. A held-out forecast uses
a fit that was made without its family. `--part plot` redraws the manual's figure.
"""

import csv
import warnings
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from earned_schedule import pace
from harness import arguments, data_folder, print_table
from scipy import optimize, stats

import riskplanner as rp
from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.clock import status_time
from riskplanner.model.uncertainty import overrun
from riskplanner.model.uncertainty.overrun import TYPICAL, History, ReferenceClass, reference_class

RANGES = "pert:0.8,1.5"
STAGES = {"Start": "plan", "A quarter": "at-25", "Half way": "at-50"}
PERCENTS = np.array([10, 20, 30, 40, 50, 60, 70, 80, 90, 95])
SCORED, SHOWN = np.isin(PERCENTS, (50, 80, 90, 95)), np.isin(PERCENTS, (50, 80, 95))
PACE_WEIGHTS = (0, 0.5, 1)
# The groups of near copies among the projects that have totals only.
FAMILIES = (("C2015-10", "C2015-24"), ("C2016-16", "C2016-26"))
FIGURE = Path(__file__).parents[1] / "docs" / "images" / "reliability.png"


class Outcome(NamedTuple):
    name: str
    family: str
    planned: float
    actual: float


@cache
def outcomes(table: str) -> list[Outcome]:
    def family(name: str) -> str:
        return next((first for first, last in FAMILIES if first <= name <= last), name)

    with (data_folder("outcomes") / f"{table}.csv").open(newline="") as rows:
        return [
            Outcome(
                row["project"],
                row.get("family") or family(row["project"]),
                float(row["planned_duration"]),
                float(row["actual_duration"]),
            )
            for row in csv.DictReader(rows)
        ]


def every_outcome() -> list[Outcome]:
    return outcomes("outcomes") + outcomes("totals")


def ratios(projects: list[Outcome]) -> Floats:
    return np.array([each.actual / each.planned for each in projects])


def weights(projects: list[Outcome]) -> Floats:
    sizes = Counter(each.family for each in projects)
    return np.array([1 / sizes[each.family] for each in projects])


def pinball(forecasts: Floats, actual: Floats) -> Floats:
    """By project, from its forecast at each of `PERCENTS`. All are shares of the planned duration."""
    errors, chances = (actual[:, None] - forecasts)[:, SCORED], PERCENTS[SCORED] / 100
    return np.asarray(np.maximum(chances * errors, (chances - 1) * errors).mean(axis=1))


def met(forecasts: Floats, actual: Floats) -> Floats:
    return (actual[:, None] <= forecasts + 1e-9).astype(float)


def percentiles(reference: ReferenceClass) -> Floats:
    return np.exp(reference.logs(PERCENTS / 100))


@cache
def fitted(without: str = "") -> ReferenceClass:
    """The share on plan and the tail with the least pinball loss on the ratios of actual to planned duration."""
    projects = [each for each in every_outcome() if each.family != without]
    actual, counted = ratios(projects), weights(projects)

    def made(point: Floats) -> ReferenceClass:
        return TYPICAL._replace(shares=(float(point[0]),), tail=float(point[1]))

    def loss(point: Floats) -> float:
        return float(np.average(pinball(percentiles(made(point))[None], actual), weights=counted))

    return made(optimize.minimize(loss, [0.3, 0.3], method="Nelder-Mead", bounds=[(0, 0.5), (0, 1)]).x)


def loaded(project: Outcome, stage: str, given: str | None = None) -> Project:
    file = data_folder("outcomes") / project.name / f"{STAGES.get(stage, stage)}.riskplan"
    with warnings.catch_warnings(action="ignore"):
        return rp.load(file, uncertainty=RANGES, overrun=given)


@cache
def progress(project: Outcome, stage: str) -> tuple[float, float]:
    """The status date, as a share of the planned duration, and the pace by then."""
    subject = loaded(project, stage)
    now = status_time(subject)
    return now / project.planned, pace(subject, now)


@cache
def forecast(project: Outcome, stage: str, typical: ReferenceClass | None, scenarios: int) -> Floats:
    """Through the product, with this class as `typical`, or with the ranges alone."""
    with patch.object(overrun, "TYPICAL", typical):
        result = rp.simulate(loaded(project, stage, typical and "typical"), scenarios=scenarios)
    assert result.makespan is not None
    return np.array([result.makespan.percentile(percent) for percent in PERCENTS]) / project.planned


class Study:
    """Of the projects that have schedules. Forecasts are projects x `PERCENTS`."""

    def __init__(self, scenarios: int) -> None:
        self.projects, self._scenarios = outcomes("outcomes"), scenarios
        self.actual, self.weights = ratios(self.projects), weights(self.projects)

    def with_class(self, stage: str, typical: ReferenceClass | None) -> Floats:
        return np.array([forecast(each, stage, typical, self._scenarios) for each in self.projects])

    def held_out(self, stage: str) -> Floats:
        return np.array([forecast(each, stage, fitted(each.family), self._scenarios) for each in self.projects])

    def at_pace(self, stage: str, weight: float | Floats) -> Floats:
        """Held out, with the time that is left multiplied by the pace to this power."""
        now, paces = np.array([progress(each, stage) for each in self.projects]).T
        return np.asarray(now + (self.held_out(stage).T - now) * paces**weight).T

    def best_pace_weight(self, without: str) -> float:
        counted = self.weights * [each.family != without for each in self.projects]

        def loss(weight: float) -> float:
            return sum(float(counted @ pinball(self.at_pace(stage, weight), self.actual)) for stage in STAGES)

        return min(PACE_WEIGHTS, key=loss)

    def losses(self, stage: str, forecasts: Floats) -> list[str]:
        """By project and by family, each with its change from the ranges alone."""
        own, alone = (pinball(each, self.actual) for each in (forecasts, self.with_class(stage, None)))
        pairs = [[np.average(each, weights=counted) for each in (own, alone)] for counted in (None, self.weights)]
        return [f"{100 * loss:.1f} %" + f" ({loss / base - 1:+.0%})" * int(loss != base) for loss, base in pairs]

    def gain_interval(self, stage: str, forecasts: Floats) -> str:
        """Of the change in loss by family, from drawing families again."""
        families = sorted({each.family for each in self.projects})
        member = np.array([[each.family == family for each in self.projects] for family in families]) * self.weights
        own, alone = (member @ pinball(each, self.actual) for each in (forecasts, self.with_class(stage, None)))
        drawn = np.random.default_rng(0).integers(len(families), size=(4000, len(families)))
        low, high = np.quantile(own[drawn].sum(axis=1) / alone[drawn].sum(axis=1) - 1, [0.05, 0.95])
        return f"{low:+.0%} to {high:+.0%}" if low < high else ""


def interval(share: float, count: int) -> tuple[float, float]:
    """Jeffreys's, at 90 %."""
    low, high = stats.beta.interval(0.9, share * count + 0.5, (1 - share) * count + 0.5)
    return float(low), float(high)


def shares(forecasts: Floats, projects: list[Outcome], *, by_family: bool = False) -> list[str]:
    """That met P50, P80 and P95, and the interval for P80 that so many families allow."""
    own = np.average(met(forecasts, ratios(projects)), axis=0, weights=weights(projects) if by_family else None)[SHOWN]
    low, high = interval(own[1], len({each.family for each in projects}))
    return [*(f"{100 * share:.0f} %" for share in own), f"{100 * low:.0f} to {100 * high:.0f} %"]


def totals_held_out() -> Floats:
    return np.array([percentiles(fitted(each.family)) for each in every_outcome()])


MET = ("Met P50", "Met P80", "Met P95", "P80, 90 % interval")


def fit(_study: Study) -> None:
    every = every_outcome()
    print_table(
        f"The fit, to {len(every)} projects in {len({each.family for each in every})} families",
        ("Class", "On plan", "Tail", "P50", "P80", "P95"),
        (
            (name, f"{each.shares[0]:.3f}", f"{each.tail:.3f}", *(f"{x:.2f}" for x in percentiles(each)[SHOWN]))
            for name, each in (("Fitted now", fitted()), ("Shipped", TYPICAL))
        ),
    )
    forecasts = {
        "The plan": np.ones((len(every), len(PERCENTS))),
        "Typical, held out": totals_held_out(),
        "Typical, shipped": np.tile(percentiles(TYPICAL), (len(every), 1)),
    }
    print_table(
        "From the planned duration alone, each family counting once",
        ("Forecast", *MET, "Loss"),
        (
            (
                name,
                *shares(each, every, by_family=True),
                f"{100 * np.average(pinball(each, ratios(every)), weights=weights(every)):.1f} %",
            )
            for name, each in forecasts.items()
        ),
    )


def stages(study: Study) -> None:
    print_table(
        f"{len(study.projects)} schedules with {RANGES}. The loss is a share of the planned duration",
        ("Stage", "Forecast", *MET, "Loss", "Loss by family", "Its change, 90 % interval"),
        (
            (stage, name, *shares(each, study.projects), *study.losses(stage, each), study.gain_interval(stage, each))
            for stage in STAGES
            for name, each in (
                ("Ranges alone", study.with_class(stage, None)),
                ("Typical, held out", study.held_out(stage)),
                ("Typical, shipped", study.with_class(stage, TYPICAL)),
            )
        ),
    )


def paces(study: Study) -> None:
    """The product does without the pace, as long as its gain rests on a single project."""
    chosen = np.array([study.best_pace_weight(each.family) for each in study.projects])
    tried: dict[str, float | Floats] = {str(weight): weight for weight in PACE_WEIGHTS}
    rows = []
    for stage, (name, weight) in product(list(STAGES)[1:], (tried | {"Best for the other families": chosen}).items()):
        forecasts = study.at_pace(stage, weight)
        change = 100 * (pinball(forecasts, study.actual) - pinball(study.held_out(stage), study.actual))
        counts = np.count_nonzero(change < -0.05), np.count_nonzero(change > 0.05)
        rows.append((stage, name, *study.losses(stage, forecasts), *counts, f"{np.sort(change)[1:].mean():+.1f}"))
    print_table(
        "Allowing for the pace so far, with held-out fits",
        ("Stage", "Weight", "Loss", "Loss by family", "Better", "Worse", "Points lost without the one that gains most"),
        rows,
    )


def jobs(study: Study) -> None:
    def share_met(project: Outcome, stage: str, given: str | None) -> list[float]:
        """Of the jobs that are not finished at that stage."""
        subject = loaded(project, stage, given)
        ends = {job.id: job.actual_finish for job in loaded(project, "done").jobs}
        with patch.object(overrun, "TYPICAL", fitted(project.family)):
            rows = zip(subject.jobs, rp.simulate(subject, scenarios=1000).schedule, strict=True)
        kept = [
            [end <= (row.finish_percentile_dates[name] or end) for name in ("p50", "p80", "p90")]
            for job, row in rows
            if not job.actual_finish and (end := ends[job.id])
        ]
        return np.mean(kept, axis=0).tolist() if kept else [np.nan] * 3

    rows = []
    for stage, (name, given) in product(STAGES, (("Ranges alone", None), ("Typical, held out", "typical"))):
        own = np.ma.masked_invalid([share_met(each, stage, given) for each in study.projects])
        rows.append((stage, name, *(f"{100 * x:.0f} %" for x in np.ma.average(own, axis=0, weights=study.weights))))
    print_table(
        "Jobs' own finishes, each family counting once", ("Stage", "Forecast", "Met P50", "Met P80", "Met P90"), rows
    )


def history(_study: Study) -> None:
    """Some families' projects as a planner's own table, and the other families' as their next project."""
    actual = ratios(list({each.family: each for each in every_outcome()}.values()))
    random, rows = np.random.default_rng(0), []
    for count in (3, 5, 10, 20, 50):
        kept, losses = [], []
        for order in (random.permutation(actual) for _ in range(500)):
            reference = reference_class(History(tuple(order[:count])))
            assert reference is not None
            kept.append(met(percentiles(reference)[None], order[count:]).mean(axis=0)[SHOWN])
            losses.append(pinball(percentiles(reference)[None], order[count:]).mean())
        low, high = np.quantile(np.array(kept)[:, 1], [0.05, 0.95])
        means = (f"{100 * share:.0f} %" for share in np.mean(kept, axis=0))
        rows.append((count, *means, f"{100 * low:.0f} to {100 * high:.0f} %", f"{100 * np.mean(losses):.1f} %"))
    print_table("A history of so many projects, over 500 draws", ("Projects", *MET, "Loss"), rows)


def plot(study: Study) -> None:
    from reliability_plot import Curve, draw

    def curve(label: str, forecasts: Floats, projects: list[Outcome], *, banded: bool) -> Curve:
        own = np.average(met(forecasts, ratios(projects)), axis=0, weights=weights(projects))
        families = len({each.family for each in projects})
        return Curve(label, PERCENTS / 100, own, [interval(share, families) for share in own] if banded else [])

    every = every_outcome()
    panels = {
        f"{len(every)} projects, totals only": [
            curve("With the typical overrun", totals_held_out(), every, banded=True)
        ]
    } | {
        f"{len(study.projects)} schedules: {stage.lower()}": [
            curve("With the typical overrun", study.held_out(stage), study.projects, banded=True),
            curve("From the ranges alone", study.with_class(stage, None), study.projects, banded=False),
        ]
        for stage in STAGES
    }
    draw(panels, FIGURE)


if __name__ == "__main__":
    PARTS = {"fit": fit, "stages": stages, "jobs": jobs, "pace": paces, "history": history, "plot": plot}
    given = arguments(__doc__, PARTS)
    subject = Study(500 if given.quick else 10_000)
    for part in given.parts if len(given.parts) < len(PARTS) else list(PARTS)[:-1]:
        PARTS[part](subject)
