import numpy as np
import pytest

from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.auto.improver import Setting
from riskplanner.solvers.auto.partial_orders.machine_annealing import MachineAnnealing, anneal_machines, in_ticks
from tests.builders import random_shop, run_plan
from tests.solvers.auto.projects import SMOOTH


@pytest.mark.parametrize("seed", range(6))
def test_machine_annealing_scores_its_sequences_as_the_core_does_and_when_cold_only_improves(seed):
    subject = random_shop(seed, orders=5, machines=4, durations=SMOOTH)
    instance, dice = Instance(subject), np.random.default_rng(seed).random((300, 4))
    source = instance.source(0, Stream.SEARCH)
    annealing = MachineAnnealing(Setting(instance, source, (0,), 1, 1, 0), instance.links_only.order)
    durations, scores = (100 * sample(source, 64)).round(), []
    for heat, moves in ((0, 0), (0, 30), (0, 300), (500, 300)):
        scores.append(anneal_machines(annealing.shop, in_ticks(durations, 1), dice[:moves], 1.5, float(heat)))
        makespans = run_plan(subject, annealing.plan(), durations).finish.max(axis=0)
        assert scores[-1] == pytest.approx(makespans.mean() + 1.5 * makespans.std())
    assert scores[0] > scores[1] >= scores[2]
