"""What the jobs' gains cost, and whether the jobs that are replayed are those that gain most."""

import time
import warnings
from unittest.mock import patch

from harness import arguments, data_folder, heading, row

import riskplanner as rp
from riskplanner.model.project.project import Project
from riskplanner.study import gains, replaying

SMALL = ("planners/commercial-construction.xml", "planners/building.xer", "j120/j1201_1.sm", "jobshop/ft10")
LARGE = ("primavera/hotel.xer",)


def loaded(name: str) -> Project:
    with warnings.catch_warnings(action="ignore"):
        return rp.load(data_folder(name), uncertainty="pert:0.8,1.5")


def cost(quick: bool) -> None:
    heading("Under the lft rule", "Project", "Jobs", "Scenarios replayed", "Gains", "Against the run and its figures")
    for name in SMALL[:1] if quick else (*SMALL, *LARGE):
        project = loaded(name)
        gains.find_gains(rp.simulate(project, scenarios=10))
        began = time.perf_counter()
        result = rp.simulate(project, scenarios=1000 if quick else 10_000)
        _ = result.schedule
        judged = time.perf_counter()
        found = gains.find_gains(result)
        took = time.perf_counter() - judged
        row(name, f"{len(project.jobs):,}", f"{found.scenarios:,}", f"{took:.1f} s", f"{took / (judged - began):.1f}×")


def choice(quick: bool) -> None:
    heading("Against replaying every job", "Project", "Of the ten that gain most, found", "Best gain", "Best missed")
    for name in SMALL[: 1 if quick else None]:
        result = rp.simulate(loaded(name), scenarios=1000 if quick else 4000)
        tried = {each.id for each in gains.find_gains(result).durations}
        every = list(range(len(result.project.jobs)))
        with (
            patch.multiple(gains, _CANDIDATES=len(every), _likely_drivers=lambda *_, every=every: every),
            patch.object(replaying, "_BUDGET", 10**15),
        ):
            whole = gains.find_gains(result).durations
        missed = next(each.saved for each in whole if each.id not in tried)
        row(name, sum(each.id in tried for each in whole[:10]), f"{whole[0].saved:.1f}", f"{missed:.1f}")


if __name__ == "__main__":
    parts = {"cost": cost, "choice": choice}
    given = arguments(__doc__, parts)
    for part in given.parts:
        parts[part](given.quick)
