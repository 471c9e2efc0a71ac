"""`auto` with the objective stability, against the `cp-sat` plan with its starts stretched to the deadline.

    RISKPLANNER_DATA=FOLDER python benchmarks/baselines.py [--quick]

On j30 with `u2`. The deadline is 1.3 times the makespan of the `cp-sat` plan, and every delay cost is 1. All plans
are judged on the same fresh scenarios.
"""

import statistics
from functools import partial
from pathlib import Path

from harness import arguments, data_folder, one_core_each
from msgspec.structs import replace

import riskplanner as rp

STRETCH = 1.3


def costs(file: Path, seconds: float) -> tuple[float, float, float]:
    """Of the unbuffered plan, of the stretched one, and of `auto`'s."""
    project = rp.load(file, uncertainty="u2")
    shortest = rp.solve(project, "cp-sat", time_limit=seconds, scenarios=1)
    project = replace(project, deadline=STRETCH * shortest.last_job.finish)
    unbuffered, stretched = (
        rp.simulate(
            project, replace(shortest.plan, not_before={row.job: factor * row.start for row in shortest.schedule})
        )
        for factor in (1, STRETCH)
    )
    found = rp.solve(project, "auto", objective="stability", time_limit=seconds)
    assert found.last_job.finish <= project.deadline + 1e-6
    return unbuffered.stability_cost, stretched.stability_cost, found.stability_cost


def main() -> None:
    files, seconds = sorted(data_folder("j30").glob("*.sm")), 2
    if arguments(__doc__, ["j30"]).quick:
        files, seconds = files[::16], 1
    rows = one_core_each(partial(costs, seconds=seconds), files)
    print(f"{len(files)} instances, {seconds} s on one core\n")
    print("| Change in stability cost | Mean | Least gain | Most gain |\n|---|---|---|---|")
    for title, changes in (
        ("Stretched, against unbuffered", [stretched / unbuffered - 1 for unbuffered, stretched, _ in rows]),
        ("`auto`, against stretched", [found / stretched - 1 for _, stretched, found in rows]),
    ):
        print(f"| {title} | {statistics.mean(changes):+.1%} | {max(changes):+.1%} | {min(changes):+.1%} |")


if __name__ == "__main__":
    main()
