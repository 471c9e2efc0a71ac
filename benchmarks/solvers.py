"""How much `auto` and `auto-pos` gain over `lft` and `cp-sat`, on public instances.

    RISKPLANNER_DATA=FOLDER python benchmarks/solvers.py [--quick]

Every solver gets the same time and cores, and is judged on the same fresh scenarios.
"""

import argparse
import os
import statistics
from pathlib import Path

import riskplanner as rp

SETS = (("j120/j120?5_1.sm", "u1"), ("j120/j120?5_1.sm", "u2"), ("jobshop/[ft][ta][01][01]", "normal:0.3"))
PAIRS = (("auto", "lft"), ("auto", "cp-sat"), ("auto-pos", "cp-sat"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    count, seconds = (1, 1) if parser.parse_args().quick else (3, 10)
    if "RISKPLANNER_DATA" not in os.environ:
        parser.error("set RISKPLANNER_DATA to the folder of public instances")
    for pattern, uncertainty in SETS:
        files, p80s = sorted(Path(os.environ["RISKPLANNER_DATA"]).glob(pattern))[:count], []
        for file in files:
            project = rp.load(file, uncertainty=uncertainty)
            names = sorted({name for pair in PAIRS for name in pair})
            p80s.append(
                {name: rp.solve(project, name, objective="p80", time_limit=seconds).makespan.p80 for name in names}
            )
        print(f"{', '.join(file.stem for file in files)} with {uncertainty}, {seconds} s, change in P80")
        for one, other in PAIRS:
            changes = [p80[one] / p80[other] - 1 for p80 in p80s]
            print(f"  {one} against {other}: {statistics.mean(changes):+.1%} on average, {max(changes):+.1%} at worst")


if __name__ == "__main__":
    main()
