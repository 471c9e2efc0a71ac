"""The part that compiles the annealing of orders with weather, which other projects need not wait for."""

from functools import cache

from msgspec.structs import replace

from riskplanner.model.uncertainty.hazards import Weather
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.auto.partial_orders import annealing


@cache
def compile_kernels() -> None:
    jobs = tuple(replace(job, weather="wind") for job in SMALL_PROJECT.jobs)
    annealing.compile_for(replace(SMALL_PROJECT, jobs=jobs, weather=(Weather(id="wind", monthly=(0.9,) * 12),)))
