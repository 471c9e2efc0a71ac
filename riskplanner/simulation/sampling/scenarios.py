"""A project's scenarios."""

from collections.abc import Sequence
from enum import Enum
from hashlib import blake2b

import numpy as np

from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.clock import Clock, clock_of
from riskplanner.model.uncertainty.distributions import Duration
from riskplanner.simulation.calendars.weather_tables import CLEAR, used_weather
from riskplanner.simulation.instance.arrays import Workability, floats, ints
from riskplanner.simulation.sampling import draws
from riskplanner.simulation.sampling.hazards import compile_copula, compile_risks
from riskplanner.simulation.sampling.laws import Laws, compile_laws


class Stream(Enum):
    """Independent sequences of scenarios for one seed. A plan looks better on those it was chosen on."""

    JUDGE = "judge"
    SEARCH = "search"
    SELECT = "select"
    OVERRUN = "overrun"


def _keys(purpose: str, ids: Sequence[str]) -> draws.Keys:
    digests = [blake2b(f"{purpose}:{each}".encode(), digest_size=8).digest() for each in ids]
    return np.frombuffer(b"".join(digests), "<u8").astype(np.uint64)


def chances(purpose: str, count: int) -> Floats:
    """One uniform draw for each scenario. Asking for more leaves the first ones as they are."""
    return (np.random.PCG64(_keys(purpose, [""])).random_raw(count) >> np.uint64(11)) * 2.0**-53


def _scaled(laws: Laws, factors: Floats) -> Laws:
    return laws._replace(offset=laws.offset * factors, scale=laws.scale * factors)


def scenario_source(
    project: Project,
    seed: int,
    stream: Stream,
    scales: Floats | None = None,
    clock: Clock | None = None,
    workability: Workability = CLEAR,
) -> draws.Source:
    """`scales` multiply the jobs' durations."""
    jobs, purpose = project.jobs, f"{seed}:{stream.value}"
    exposed = [
        (place, job.disruption)
        for place, job in enumerate(jobs)
        if job.disruption and job.disruption.weight and job.takes_time
    ]
    exposed_ids = [jobs[place].id for place, _ in exposed]
    clock = clock or clock_of(project)
    stretches = floats([clock.stretch(jobs[place].calendar) for place, _ in exposed])
    disruptions = draws.Disruptions(
        struck=min(project.disrupted_jobs, len(exposed)),
        jobs=ints([place for place, _ in exposed]),
        weights=floats([disruption.weight for _, disruption in exposed]),
        choice_keys=_keys(f"{purpose}:disrupted", exposed_ids),
        lengths=_scaled(compile_laws([disruption.length for _, disruption in exposed]), stretches),
        length_keys=_keys(f"{purpose}:disruption", exposed_ids),
    )
    laws = compile_laws([job.duration for job in jobs])
    if scales is not None:
        laws = _scaled(laws, scales)

    def keys(kind: str, ids: Sequence[str]) -> draws.Keys:
        return _keys(f"{purpose}:{kind}", ids)

    if len(workability.of_job):  # profiles from one record replay the same year, and so meet the same storms
        names = [
            f"{each.replay.first}+{len(each.replay.days)}" if each.replay else each.id for each in used_weather(project)
        ]
        workability = workability._replace(keys=keys("weather", names))
    risks = compile_risks(project, clock, keys)
    return draws.Source(
        laws, keys("duration", [job.id for job in jobs]), compile_copula(project), risks, disruptions, workability
    )


def sample(source: draws.Source, count: int, first: int = 0) -> Floats:
    """Durations, jobs x scenarios."""
    durations = np.empty((len(source.keys), count))
    draws.draw(source, first, durations)
    return durations


def quantiles(durations: Sequence[Duration], probabilities: Floats) -> Floats:
    """Durations x probabilities, exactly as they would be drawn."""
    bits = np.clip(probabilities * 2.0**32, 0, 2.0**32 - 1).astype(np.uint32)
    return draws.quantiles(compile_laws(durations), bits)
